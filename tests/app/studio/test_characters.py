from concurrent.futures import Future
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QFontMetrics
from PySide6.QtTest import QTest

from handrix.export.filming_dialog import FilmingDialog
from handrix.shell.catalogue import LAB, SIGNING
from handrix.studio.bone_dialog import BoneDialog
from handrix.viewport.camera import Lens
from handrix.viewport.graphics import Graphics
from handrix.viewport.overlay import Marker, label_plates
from handrix_core.formats.sign_document import library_sign
from handrix_core.side import Side
from handrix_core.signing.sign import HandPose, Key, Sign, SignTarget
from tests.driving import click, wait_until, wait_until_idle
from tests.rigs import CHARACTERS, Glb
from tests.support import needs_data


@pytest.fixture
def studio(window, monkeypatch, request):
    if "draws" not in request.node.name:
        for method in ("draw", "prepare"):
            monkeypatch.setattr(Graphics, method, lambda *_: Future())
    window.show_workspace(SIGNING)
    workspace = window.workspace(SIGNING)
    workspace.document.reset(library_sign("MOTHER"))
    workspace.state.select(1)
    return workspace


def open_character(window, answers, path):
    studio = window.workspace(SIGNING)
    studio.sources.setCurrentWidget(studio.character_panel)
    answers.open_path = path
    click(studio.character_panel.open_character)
    wait_until_idle(window)


def export(window, actions, text):
    next(command for command in actions if command.text().startswith(text)).trigger()
    wait_until_idle(window)


@needs_data
def test_a_site_is_dragged_over_the_skin_and_saved(window, studio, answers):
    open_character(window, answers, CHARACTERS / "sintel.glb")
    view, before = studio.stage.viewport, studio.stage.handle(True)
    view.options.look_from("teacher", "face")
    assert view.scene.character and np.allclose(before, studio.stage.site_places()["chin"])
    start = view.project(before).toPoint()
    QTest.mousePress(view, Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(view, start + QPoint(-14, -8))
    QTest.mouseRelease(view, Qt.MouseButton.LeftButton, pos=start + QPoint(-14, -8))
    wait_until_idle(window)
    after = studio.stage.handle(True)
    assert (view.project(after).toPoint() - start - QPoint(-14, -8)).manhattanLength() <= 2
    assert abs(studio.state.signer.field(after[None])[0]) < 2 and not studio.document.modified
    click(studio.character_panel.own_figure)
    assert view.scene.character is None
    open_character(window, answers, CHARACTERS / "sintel.glb")
    assert np.allclose(studio.stage.handle(True), after)
    export(window, studio.menu_actions()["Export"], "glTF")
    assert Glb(answers.saved.read_bytes()).json["animations"][-1]["name"] == "MOTHER"


@needs_data
def test_unknown_bones_are_mapped_once(window, studio, answers, tmp_path):
    names = {f"ring_0{number}_r": f"Bone{number}" for number in (1, 2, 3)}
    path = Glb("woman").renamed(lambda name: names.get(name, name)).write(tmp_path / "odd.glb")
    open_character(window, answers, path)
    dialog = studio.findChild(BoneDialog)
    assert "right ring finger" in dialog.problem.text() and studio.state.character is None
    box = dialog.boxes["right_ring_1"]
    box.setCurrentText("Bone1")
    box.activated.emit(box.currentIndex())
    dialog.accept()
    wait_until_idle(window)
    click(studio.character_panel.own_figure)
    open_character(window, answers, path)
    assert studio.state.character.bones["right_ring_3"] == Glb("woman").node("ring_03_r")


def test_the_head_is_keyed_and_the_saved_sign_is_listed(window, studio, answers):
    page, before = studio.hand_panel.bearing, studio.stage.handle(True)
    studio.hand_panel.tabs.setCurrentWidget(page)
    for name, steps in (("shake", 30), ("lean", 10), ("brows", 10)):
        page.sliders[name].slider.setValue(page.sliders[name].slider.value() + steps)
    assert studio.stage.handle(True)[0] < before[0] - 30
    window.save()
    assert studio.library.signs.currentItem().text() == "OUT"
    saved = studio.state.sign
    studio.document.reset(library_sign("IDEA"))
    click(studio.library.open_sign)
    assert studio.state.sign == replace(saved, name="out")
    answers.button = type(answers.button).Yes
    click(studio.library.remove_sign)
    assert studio.library.signs.count() == 12 and answers.saved.exists()


def test_long_warnings_are_shown_whole(window, studio):
    awkward = HandPose(SignTarget("chest", (0, 0, -60)), wrist=(110, 60, 140), swivel=170)
    studio.document.reset(Sign("", (Key(awkward, mirrored=True),)))
    wait_until_idle(window)
    flags = studio.stage.flags
    assert len(flags.text()) > 300
    room = flags.fontMetrics().boundingRect(flags.contentsRect(), Qt.TextFlag.TextWordWrap, flags.text())
    assert room.height() <= flags.contentsRect().height()


def test_labels_keep_clear_of_each_other_and_inside_the_view(qapp):
    lens = Lens(np.array([0, 0, 1000.0]), np.zeros(3), np.array([0, 1.0, 0]), 28, (300, 200))
    markers = [Marker((360, -240 + step, 0), 7, QColor(), "out of reach") for step in range(5)]
    plates = [plate for _, plate in label_plates(QFontMetrics(qapp.font()), lens, markers)]
    assert len(plates) == 5 and not any(one.intersects(other) for one, other in combinations(plates, 2))
    assert all(plate.right() <= 300 and plate.bottom() <= 200 for plate in plates)


@needs_data
def test_it_draws_a_transparent_sequence_of_the_chosen_size(window, studio, answers):
    open_character(window, answers, CHARACTERS / "mannequin.glb")
    actions = studio.menu_actions()["Export"]
    export(window, actions, "Size")
    dialog = studio.findChild(FilmingDialog)
    for box, text in ((dialog.pixels, "9x9"), (dialog.rate, "2"), (dialog.background, "transparent")):
        box.setCurrentText(text)
    dialog.accept()
    assert "16 to 4096" in dialog.problem.text()
    dialog.pixels.setCurrentText("120x90")
    dialog.accept()
    export(window, actions, "PNG sequence")
    assert [path.name for path in sorted(answers.folder.glob("*.png"))] == ["out_0001.png", "out_0002.png"]
    pixels = np.asarray(Image.open(answers.folder / "out_0002.png"))
    assert pixels.shape == (90, 120, 4) and pixels[0, 0, 3] == 0 and pixels[70, 60, 3] == 255
    # The mannequin's own texture is blue on its right and orange on its left.
    assert pixels[80, 56, 2] > pixels[80, 56, 0] and pixels[80, 64, 0] > pixels[80, 64, 2]


@needs_data
def test_the_lab_puts_its_motion_on_a_character(window, answers):
    lab = window.workspace(LAB)
    answers.open_path = CHARACTERS / "woman.glb"
    standard = lab.menu_actions()["Export"][-1].menu()
    export(
        window, next(command for command in standard.actions() if command.menu()).menu().actions(), "Its glTF"
    )
    lab.open_file(answers.saved)
    wait_until(lambda: lab.title() == "out")
    assert Side.RIGHT in lab.state.work.recording.sides and not answers.errors
