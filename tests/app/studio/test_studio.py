from concurrent.futures import Future

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QScrollBar,
)

from handrix.shell import dialogs
from handrix.studio.workspace import StudioWorkspace
from handrix.viewport.graphics import Graphics
from handrix_core.errors import InputError
from handrix_core.formats.sign_document import library_sign
from handrix_core.side import Side
from handrix_core.signing.sign import UNREVIEWED, Looseness, PathKind, SignTarget
from handrix_core.signing.sites import site_named
from tests.driving import wait_until

LEFT = Qt.MouseButton.LeftButton
Key = Qt.Key
FIRST_PICTURE = 120_000


@pytest.fixture
def studio(qtbot, monkeypatch, request):
    """On the contact key of MOTHER. Drawing is slow without a graphics card, so only one test does it."""
    if "draws" not in request.node.name:
        for method in ("draw", "prepare"):
            monkeypatch.setattr(Graphics, method, lambda *_: Future())
    workspace = StudioWorkspace()
    qtbot.addWidget(workspace)
    workspace.messages = []
    workspace.message.connect(workspace.messages.append)
    workspace.document.reset(library_sign("MOTHER"))
    workspace.state.select(1)
    workspace.resize(1300, 620)
    with qtbot.waitExposed(workspace):
        workspace.show()
    yield workspace
    workspace.shut_down()


def settled(studio):
    wait_until(lambda: studio.state.whole)
    return studio.current_clip()


def page(studio, name):
    panel = studio.hand_panel
    panel.tabs.setCurrentWidget(getattr(panel, name))
    return getattr(panel, name)


def pose(studio):
    return studio.state.hand.pose


def click_spot(qtbot, chart, name, across=False):
    place = next(at for spot, at in chart.places() if (spot.name, spot.across) == (name, across))
    qtbot.mouseClick(chart, LEFT, pos=place.toPoint())


def drag(qtbot, widget, start, *steps):
    qtbot.mousePress(widget, LEFT, pos=start)
    for step in steps:
        qtbot.mouseMove(widget, start + step)
    qtbot.mouseRelease(widget, LEFT, pos=start + steps[-1])


def type_number(qtbot, box, number):
    box.selectAll()
    qtbot.keyClicks(box, str(number))
    qtbot.keyClick(box, Key.Key_Return)


def test_it_draws_the_signer_and_the_palette(qtbot, studio):
    def is_skin(colour):
        return colour.red() > colour.blue() + 30

    shapes, viewport = studio.hand_panel.shapes, studio.stage.viewport
    qtbot.waitUntil(lambda: viewport.is_current, timeout=FIRST_PICTURE)
    assert is_skin(viewport.grab().toImage().pixelColor(viewport.project((15, 255, 110)).toPoint()))
    qtbot.waitUntil(
        lambda: is_skin(shapes.item(0).icon().pixmap(56).toImage().pixelColor(28, 28)), timeout=FIRST_PICTURE
    )


def test_it_fits_a_small_window_names_its_controls_and_shows_the_notice(studio):
    assert studio.minimumSizeHint().width() <= 1280 and studio.minimumSizeHint().height() <= 600
    assert studio.library.notice.isVisible() and studio.library.notice.text() == UNREVIEWED
    for kind in (QComboBox, QAbstractSpinBox, QAbstractSlider, QLineEdit):
        for widget in studio.findChildren(kind):
            inner = isinstance(widget, QScrollBar) or isinstance(widget.parent(), QAbstractSpinBox)
            assert inner or widget.accessibleName(), widget
    assert all(b.text() or b.accessibleName() for b in studio.findChildren(QAbstractButton) if b.isVisible())


def test_shape_articulator_and_target_are_picked_on_pictures_and_undone(qtbot, studio):
    shapes = studio.hand_panel.shapes
    item = shapes.findItems("X", Qt.MatchFlag.MatchExactly)[0]
    shapes.scrollToItem(item)
    qtbot.mouseClick(shapes.viewport(), LEFT, pos=shapes.visualItemRect(item).center())
    click_spot(qtbot, page(studio, "articulator").chart, "index pad")
    click_spot(qtbot, page(studio, "target").chart, "cheek", across=True)
    assert (pose(studio).handshape, pose(studio).articulator) == ("X", "index pad")
    assert pose(studio).target == SignTarget("cheek", across=True)
    assert np.allclose(studio.stage.handle(True), site_named("cheek").place(Side.LEFT)[0])
    for _ in range(3):
        studio.document.history.undo()
    assert studio.document.value is library_sign("MOTHER") and not studio.document.modified
    assert shapes.selectedItems()[0].text() == "5"


def test_the_keyboard_reaches_the_same_choices(qtbot, studio):
    qtbot.keyClick(studio.hand_panel.shapes, Key.Key_Right)
    qtbot.keyClick(page(studio, "articulator").choice, Key.Key_Down)
    target = page(studio, "target")
    qtbot.keyClick(target.groups, Key.Key_Right)
    qtbot.keyClicks(target.choice, "st")
    type_number(qtbot, target.offsets[2], 80)
    assert (pose(studio).handshape, pose(studio).articulator) == ("6", "thumb pad")
    assert pose(studio).target == SignTarget("stomach", (0, 0, 80))


def test_sliders_turn_the_arm_while_the_contact_stays_and_strain_is_flagged(qtbot, studio):
    chin, before = studio.stage.handle(True), studio.state.hand.placed.limb.arm.elbow
    for slider in studio.hand_panel.arm.sliders:
        for _ in range(3):
            qtbot.keyClick(slider.slider, Key.Key_Right)
            assert np.allclose(studio.stage.handle(True), chin)
    assert studio.document.history.count() == 4
    assert np.linalg.norm(studio.state.hand.placed.limb.arm.elbow - before) > 5
    assert "⚠" not in studio.stage.flags.text()
    qtbot.keyClick(studio.hand_panel.arm.sliders[1].slider, Key.Key_End)
    assert "leans toward the thumb 20° too far" in studio.stage.flags.text()
    qtbot.mouseClick(studio.hand_panel.arm.ease, LEFT)
    wait_until(lambda: "⚠" not in studio.stage.flags.text())
    assert np.allclose(studio.stage.handle(True), chin, atol=0.01)


def test_a_palm_direction_is_chosen(qtbot, studio):
    qtbot.keyClicks(studio.hand_panel.arm.palm, "up")
    assert np.allclose(studio.state.hand.placed.limb.frames.rotations[0, 1, :, 2], (0, -1, 0))
    qtbot.keyClicks(studio.hand_panel.arm.fingers, "d")
    assert "cannot point" in studio.messages[-1] and studio.hand_panel.arm.fingers.currentIndex() == 0


def test_a_hand_is_dragged_in_one_undo_step_and_flagged_inside_the_body(qtbot, studio):
    viewport = studio.stage.viewport
    start = viewport.project(studio.stage.handle(True)).toPoint()
    drag(qtbot, viewport, start, QPoint(-10, 40), QPoint(-20, 110))
    assert (
        viewport.project(studio.stage.handle(True)).toPoint() - start - QPoint(-20, 110)
    ).manhattanLength() < 4
    assert pose(studio).target.site == "" and studio.document.history.count() == 1
    assert viewport.options.orbit.turn == 0
    type_number(qtbot, page(studio, "target").offsets[2], 20)
    assert "inside the body" in studio.stage.flags.text()
    drag(qtbot, viewport, QPoint(5, 60), QPoint(30, 0))
    assert viewport.options.orbit.turn != 0


def test_joints_and_the_relaxed_hand_are_edited(qtbot, studio):
    type_number(qtbot, page(studio, "joints").grid.boxes["index_pip"], 70)
    type_number(qtbot, page(studio, "relaxing").grid.boxes["ring_mcp"], 5)
    qtbot.keyClick(studio.hand_panel.relaxing.tension.slider, Key.Key_End)
    tracks = settled(studio).tracks
    hinges = tracks["right"].skeleton.hinge_index
    assert tracks["right"].angles[-1, hinges["index_pip"]] == pytest.approx(70)
    assert tracks["left"].angles[-1, hinges["ring_mcp"]] == pytest.approx(5, abs=2)


def test_the_other_hand_is_shaped_simulated_or_mirrored(qtbot, studio):
    panel = studio.hand_panel
    qtbot.keyClick(panel.which, Key.Key_Down)
    qtbot.keyClick(panel.mode, Key.Key_Up)
    assert studio.state.hand.key.other.looseness is Looseness.SIMULATED
    qtbot.keyClick(panel.mode, Key.Key_End)
    assert np.allclose(studio.stage.handle(False), studio.stage.handle(True) * (-1, 1, 1))
    target = page(studio, "target")
    target.groups.setCurrentIndex(2)
    click_spot(qtbot, target.chart, "other palm")
    assert "each hand has its target on the other" in studio.messages[-1]
    assert pose(studio).target.site == "chin"


def test_keys_are_added_timed_reordered_and_deleted(qtbot, studio):
    state, timeline = studio.state, studio.keys.timeline
    studio.activateWindow()
    qtbot.mouseClick(timeline, LEFT, pos=timeline.key_place(0).toPoint())
    wait_until(timeline.hasFocus)
    assert state.hand.index == 0 and not studio.document.modified
    qtbot.keyClick(timeline, Key.Key_Right)
    qtbot.keyClick(timeline, Key.Key_Insert)
    assert (state.hand.index, state.hand.keeps_contact) == (2, True)
    pixels = round(timeline.x_at(0.1) - timeline.x_at(0))
    drag(qtbot, timeline, timeline.key_place(2).toPoint(), QPoint(-5, 0), QPoint(-pixels, 0))
    qtbot.keyClick(timeline, Key.Key_Left, Qt.KeyboardModifier.ShiftModifier)
    assert state.hand.key.move == pytest.approx(0.25)
    assert studio.transport.time == state.schedule.arrivals[2]
    qtbot.keyClick(page(studio, "movement").kind, Key.Key_End)
    type_number(qtbot, studio.hand_panel.movement.repeats, 3)
    qtbot.keyClick(timeline, Key.Key_Left, Qt.KeyboardModifier.ControlModifier)
    assert (state.hand.index, state.hand.key.repeats, pose(studio).path.kind) == (1, 3, PathKind.CIRCLE)
    qtbot.keyClick(timeline, Key.Key_Delete)
    assert state.sign == library_sign("MOTHER")


def test_scrubbing_and_stepping_choose_keys_and_the_curves_follow_the_hand(qtbot, studio):
    timeline = studio.keys.timeline
    qtbot.mouseClick(timeline, LEFT, pos=QPoint(round(timeline.x_at(0.05)), 5))
    assert studio.state.hand.index == 0 and studio.transport.time == pytest.approx(0.05, abs=0.01)
    studio.step(1)
    assert studio.state.hand.index == 1
    clip = settled(studio)
    bend = next(series for series in studio.curves.plot.series if series.name == "bend")
    assert np.array_equal(bend.values, clip.tracks["right"].angles[:, 0])
    qtbot.keyClick(timeline, Key.Key_Down)
    assert np.ptp(studio.curves.plot.series[0].values) == 0


def test_words_are_spelled_and_signs_opened_and_added(qtbot, studio):
    library = studio.library
    qtbot.mouseClick(library.left, LEFT, pos=QPoint(6, library.left.height() // 2))
    qtbot.keyClicks(library.word, "hi!")
    qtbot.keyClick(library.word, Key.Key_Return)
    assert "'!' cannot be fingerspelled" in studio.messages[-1] and studio.title() == "MOTHER"
    qtbot.keyClick(library.word, Key.Key_Backspace)
    qtbot.keyClick(library.word, Key.Key_Return)
    wait_until(lambda: studio.transport.time > 0)
    qtbot.keyClicks(library.signs, "kn")
    qtbot.mouseClick(library.add_sign, LEFT)
    assert [key.label for key in studio.state.sign.keys] == ["H", "I", "KNOW", "KNOW"]
    studio.may_discard = lambda: False
    qtbot.mouseClick(library.open_sign, LEFT)
    assert studio.title() == "HI KNOW"
    studio.may_discard = lambda: True
    qtbot.keyClick(library.signs, Key.Key_Return)
    assert (studio.title(), studio.state.sign.dominant) == ("KNOW", Side.LEFT)


def test_the_sign_is_renamed_as_it_is_typed_in_one_undo_step(qtbot, studio):
    qtbot.keyClicks(studio.library.name, "MY ")
    assert (studio.title(), studio.document.history.count()) == ("MY MOTHER", 1)


def test_it_saves_opens_and_exports(qtbot, studio, tmp_path, monkeypatch):
    path = tmp_path / "name.handrix"
    path.write_bytes(studio.to_document(library_sign("NAME")))
    studio.open_file(path)
    assert (studio.state.sign, studio.document.path) == (library_sign("NAME"), path)
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(InputError):
        studio.open_file(path)
    assert studio.title() == "NAME"
    monkeypatch.setattr(dialogs, "ask_save_path", lambda *_: tmp_path / "name.bvh")
    next(action for action in studio.menu_actions()["Export"] if "BVH" in action.text()).trigger()
    wait_until((tmp_path / "name.bvh").exists)
    assert f"Frames: {settled(studio).frame_count}" in (tmp_path / "name.bvh").read_text()


def test_every_stop_of_the_tension_slider_is_taken(studio):
    tension, taken = page(studio, "relaxing").tension, []
    for stop in range(tension.slider.maximum() + 1):
        tension.slider.setValue(stop)
        taken.append(studio.state.sign.tension)
    assert taken == sorted(set(taken))
