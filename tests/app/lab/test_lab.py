import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest

from handrix.lab.labels import short_labels
from handrix.lab.mapping_dialog import MappingDialog
from handrix.shell.catalogue import LAB, MUSIC, SIGNING
from handrix_core.formats.recordings import read_recording
from handrix_core.side import Digit
from tests.driving import click, press, tick, wait_until, wait_until_idle
from tests.motion_samples import angles_csv, hand_bvh

FLEXING = [0] * 10 + [*range(0, 50, 5)] + [50] * 10


@pytest.fixture
def lab(window):
    window.show_workspace(LAB)
    wait_until_idle(window)
    return window.current


def open_text(window, folder, text):
    (folder / "clip").write_text(text)
    window.open_path(folder / "clip")
    wait_until_idle(window)


def place_in(plot, x, y):
    return plot.view.mapFromScene(plot.plot.getViewBox().mapViewToScene(QPointF(x, y)))


def test_steps_sliders_a_count_and_protection_change_the_rig(window, lab):
    click(lab.reduce.steps[0])
    assert not lab.state.rig.dependents and lab.findings.kept.rowCount() == 18
    press(lab.reduce.rmsd.slider, Qt.Key.Key_End)
    assert len(lab.state.rig.kept) == 1
    lab.reduce.count.setValue(7)
    lab.state.choose_curve(lab.state.rig.dependents[0].curve)
    tick(lab.curve.protect)
    wait_until_idle(window)
    assert len(lab.state.rig.kept) == 8 and lab.state.curve in lab.state.rig.kept
    assert lab.reduce.errors.item(1, 1).text().endswith("mm")


def test_a_cell_of_the_matrix_opens_its_scatter_plot(window, lab):
    lab.findings.setCurrentIndex(2)
    wait_until_idle(window)
    click(lab.findings.matrix.view.viewport(), place_in(lab.findings.matrix, 3.5, 7.5))
    across, up = lab.findings.points.getData()
    assert (np.column_stack([across, up]) == lab.state.statistics.curves.values[:, [3, 7]]).all()


def test_dragging_a_controlling_curve_moves_its_dependents(window, lab):
    lab.state.choose_curve("index_pip")
    wait_until_idle(window)
    before = lab.state.outcome.curves
    tick(lab.curve.dragging)
    start, surface = place_in(lab.curve, 7, 10), lab.curve.view.viewport()
    QTest.mousePress(surface, Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(surface, start - QPoint(0, 40))
    QTest.mouseRelease(surface, Qt.MouseButton.LeftButton, pos=start - QPoint(0, 40))
    wait_until_idle(window)
    change = (lab.state.outcome.curves.values - before.values)[210]
    assert {name for name, moved in zip(before.names, change, strict=True) if moved > 3} == {
        "index_mcp",
        "index_pip",
        "index_dip",
    }


def test_a_clip_is_naturalized_exported_and_its_rig_reused(window, lab, answers, tmp_path):
    open_text(window, tmp_path, angles_csv(FLEXING))
    lab.panels.setCurrentWidget(lab.improve)
    tick(lab.improve.holds[Digit.INDEX])
    click(lab.improve.naturalize)
    wait_until_idle(window)
    assert window.statusBar().currentMessage().startswith("Sympathetic motion: done.")
    lab.exports[".csv"].trigger()
    wait_until_idle(window)
    curves = read_recording(answers.saved)[0].curves
    assert np.ptp(curves.values[:, curves.column["middle_mcp"]]) > 7
    rig = lab.state.rig
    lab.save_rig.trigger()
    wait_until_idle(window)
    open_text(window, tmp_path, angles_csv([0, 20]))
    answers.open_path = answers.saved
    lab.apply_rig.trigger()
    wait_until_idle(window)
    assert lab.state.rig == rig


def test_unknown_names_are_mapped_by_the_user(window, lab, tmp_path):
    open_text(window, tmp_path, hand_bvh(FLEXING, name=lambda finger, number: f"B{ord(finger[0])}_{number}"))
    dialog = lab.findChild(MappingDialog)
    for target, name in (("right_index", "B73_1"), ("right_ring", "B82_1")):
        dialog.boxes[target].setCurrentText(name)
    dialog.accept()
    wait_until_idle(window)
    assert list(lab.state.outcome.after.tracks) == ["right"]


def test_the_clip_becomes_the_instruments_posture_database(window, lab):
    lab.panels.setCurrentWidget(lab.improve)
    click(lab.improve.database)
    wait_until(lambda: window.workspace(MUSIC).lesson.postures)
    assert len(window.workspace(MUSIC).lesson.postures.postures) == 301


@pytest.mark.parametrize("entry", [MUSIC, SIGNING], ids=lambda entry: entry.name)
def test_one_key_sends_a_workspaces_motion_to_the_lab(window, entry):
    window.workspace(MUSIC).opener.open_example("guitar-note-before-chord")
    window.show_workspace(entry)
    title = window.current.title()
    wait_until_idle(window)
    QTest.keyClick(window, Qt.Key.Key_F8)
    wait_until(lambda: window.current is window.workspaces.get(LAB))
    assert (
        window.current.title() == title and "left_index_mcp" in window.current.state.statistics.curves.names
    )


def test_held_fingers_are_exact_in_the_export_that_is_not_reduced(window, lab, answers, tmp_path):
    open_text(window, tmp_path, angles_csv([0, 0.2, 0.4]))
    tick(lab.improve.holds[Digit.INDEX])
    lab.improve.relax.click()
    press(lab.reduce.rmsd.slider, Qt.Key.Key_End)
    wait_until_idle(window)
    lab.unreduced_exports[".csv"].trigger()
    wait_until_idle(window)
    curves = read_recording(answers.saved)[0].curves
    assert lab.state.work.improved and curves.values[:, curves.column["index_mcp"]].tolist() == [0, 0.2, 0.4]


@pytest.mark.parametrize("text", [angles_csv([20]), hand_bvh([20])], ids=["csv", "bvh"])
def test_a_clip_of_one_frame_is_shown_improved_and_written(window, answers, tmp_path, text):
    open_text(window, tmp_path, text)
    lab = window.current
    for command in (lab.improve.naturalize.click, lab.improve.relax.click, lab.exports[".bvh"].trigger):
        command()
        wait_until_idle(window)
    assert not answers.errors and len(read_recording(answers.saved)[0].curves.times) == 1


def test_an_opened_rig_is_applied_without_a_question(window, lab, answers):
    click(lab.reduce.steps[3])
    rig = lab.state.rig
    lab.save_rig.trigger()
    wait_until_idle(window)
    click(lab.reduce.steps[0])
    window.show_workspace(MUSIC)
    window.open_path(answers.saved)
    wait_until_idle(window)
    assert window.current is lab and lab.state.rig == rig and not answers.questions


@pytest.mark.parametrize(
    ("names", "labels"),
    [
        (["rig:LeftHandRing1.Xrotation", "rig:RightHandRing1.Zrotation"], ["L Ring1 X", "R Ring1 Z"]),
        (["mixamorig_LeftHandThumb2.Yrotation"], ["L Thumb2 Y"]),
        (["index_mcp", "index_pip"], ["index_mcp", "index_pip"]),
        (["left_thumb_mcp_spread", "right_index_pip"], ["L thumb_mcp_spread", "R index_pip"]),
        (["LeftRing", "LeftHandRing"], ["LeftRing", "LeftHandRing"]),
    ],
)
def test_long_curve_names_are_shortened_unless_two_would_read_alike(names, labels):
    assert list(short_labels(names).values()) == labels


def test_one_click_does_the_same(window):
    window.current.opener.open_example("guitar-note-before-chord")
    wait_until_idle(window)
    click(window.lab_button)
    wait_until(lambda: window.current is window.workspaces.get(LAB))
    assert window.current.title() == "A note before a C chord" and not window.lab_button.isVisible()
