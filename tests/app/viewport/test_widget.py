import os
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QToolButton

from handrix.viewport.camera import Orbit
from handrix.viewport.camera_bar import CameraBar
from handrix.viewport.options import ViewOptions
from handrix.viewport.overlay import Marker, Trail
from handrix.viewport.quality import Pace, Quality
from handrix.viewport.widget import Viewport
from handrix_core.body.skin.tones import SkinTone
from handrix_core.playing.scene import Scene
from tests.scenes import bare_hand, guitar_scene, piano_scene, played_note

PALM = (0.0, 50.0, 0.0)
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def show(qtbot):
    def show(scene, options=None):
        viewport = Viewport(options)
        qtbot.addWidget(viewport)
        viewport.resize(300, 200)
        viewport.set_scene(scene)
        viewport.show()
        return viewport

    return show


@pytest.fixture
def colour_at(qtbot):
    def colour_at(viewport, point):
        qtbot.waitUntil(lambda: viewport.is_current, timeout=120_000)
        return viewport.grab().toImage().pixelColor(viewport.project(point).toPoint())

    return colour_at


def drag(qtbot, viewport, step, modifier=Qt.KeyboardModifier.NoModifier):
    qtbot.mousePress(viewport, LEFT, modifier, QPoint(100, 100))
    qtbot.mouseMove(viewport, QPoint(100, 100) + step)
    qtbot.mouseRelease(viewport, LEFT, modifier, QPoint(100, 100) + step)


def test_the_newest_time_is_the_one_shown(show, colour_at):
    viewport = show(guitar_scene(played_note(48, 1, string=5, fret=3)))
    string = (160.0, -12.9, 2.0)
    for seconds in (0.3, 0.4, 0.1):
        viewport.set_time(seconds)
    lit = colour_at(viewport, string)
    viewport.set_time(0.4)
    assert lit.blue() > colour_at(viewport, string).blue() + 40


def test_a_still_picture_is_refined_even_if_it_was_hidden_meanwhile(qtbot, show, colour_at):
    viewport = show(bare_hand())
    colour_at(viewport, PALM)
    viewport.hide()
    qtbot.wait(400)
    viewport.show()
    qtbot.waitUntil(lambda: viewport.is_refined, timeout=120_000)
    assert colour_at(viewport, PALM).red() > 150


def test_motion_is_smoothed_only_while_there_is_time():
    pace, chosen = Pace(), []
    for seconds in (0.02, 0.005, 0.02, 0.05):
        for _ in range(10):
            pace.record(seconds)
        chosen.append(pace.quality)
    assert chosen == [Quality.QUICK, Quality.SMOOTH, Quality.SMOOTH, Quality.QUICK]


def test_only_a_large_view_on_a_software_renderer_is_drawn_smaller():
    pace = Pace()
    assert pace.size((2000, 1280)) == (2000, 1280)
    pace.record(0.1)
    assert pace.size((2000, 1280)) == (1000, 640)
    assert pace.size((900, 600)) == (900, 600)


def test_a_new_scene_keeps_the_camera(show):
    viewport = show(guitar_scene())
    viewport.options.move(turn=30.0, zoom=2.0)
    for scene in (None, guitar_scene()):
        viewport.set_scene(scene)
    assert viewport.options.orbit == Orbit(turn=30.0, zoom=2.0)


def test_two_viewports_stay_in_step(qtbot, show, colour_at):
    options = ViewOptions()
    first, second = show(bare_hand(), options), show(bare_hand(), options)
    light = colour_at(second, PALM)
    drag(qtbot, first, QPoint(40, 0))
    options.tones[SkinTone.DARK].trigger()
    assert options.orbit.turn > 0
    assert colour_at(second, PALM).red() < light.red() - 50
    assert first.project((30, 150, 0)) == second.project((30, 150, 0))


@pytest.mark.parametrize("mirrored", [False, True])
def test_the_scene_follows_the_keys(qtbot, show, mirrored):
    viewport = show(bare_hand())
    viewport.options.restyle(mirrored=mirrored)
    near = (0.0, 78.0, 60.0)
    start = viewport.project(near)
    for modifier in (Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier):
        qtbot.keyClick(viewport, Qt.Key.Key_Right, modifier)
        qtbot.keyClick(viewport, Qt.Key.Key_Down, modifier)
        moved = viewport.project(near) - start
        assert moved.x() > 3
        assert moved.y() > 3
        qtbot.keyClick(viewport, Qt.Key.Key_Home)
        assert viewport.project(near) == start
    qtbot.keyClick(viewport, Qt.Key.Key_Plus)
    assert viewport.options.orbit.zoom > 1
    qtbot.keyClick(viewport, Qt.Key.Key_3)
    assert viewport.options.orbit == Orbit("top")


def test_the_bar_chooses_cameras_and_offers_what_suits_the_scene(qtbot, show):
    viewport = show(piano_scene())
    bar = CameraBar(viewport.options)
    qtbot.addWidget(bar)
    buttons = {button.text(): button for button in bar.findChildren(QToolButton)}
    assert buttons["Player"].isChecked()
    assert viewport.options.switches["finger_states"].isVisible()
    buttons["Side"].click()
    assert viewport.options.orbit.camera == "side"
    viewport.set_scene(guitar_scene())
    assert not viewport.options.switches["finger_states"].isVisible()
    viewport.set_scene(Scene(guitar_scene().clip))
    assert buttons["Teacher"].text() == buttons["Teacher"].accessibleName() == "Front"


@pytest.mark.parametrize("mirrored", [False, True])
def test_a_ray_passes_through_what_its_pixel_shows(show, mirrored):
    viewport, point = show(bare_hand()), np.array([31.0, 120.0, -17.0])
    viewport.options.restyle(mirrored=mirrored)
    viewport.options.move(turn=50.0, tilt=-20.0, pan=(10.0, 5.0))
    origin, direction = viewport.ray_at(viewport.project(point))
    assert origin + np.linalg.norm(point - origin) * direction == pytest.approx(point)
    assert viewport.project(origin + 300 * viewport.ray_at(QPointF(7, 9))[1]).toPoint() == QPoint(7, 9)


def test_markers_and_paths_are_shown(show, colour_at):
    viewport = show(bare_hand())
    viewport.set_overlay(
        [Marker((100, 100, 0), 5, QColor("lime"))], [Trail([(-120, 0, 0), (-120, 150, 0)], QColor("red"))]
    )
    assert colour_at(viewport, (100, 100, 0)) == QColor("lime")
    assert colour_at(viewport, (-120, 78, 0)).red() > 120


def test_an_event_filter_can_take_a_drag(qtbot, show):
    class Taker(QObject):
        def eventFilter(self, watched, event):
            return event.type() == QEvent.Type.MouseButtonPress

    viewport = show(bare_hand())
    viewport.installEventFilter(Taker(viewport))
    drag(qtbot, viewport, QPoint(40, 10))
    assert viewport.options.orbit == Orbit()


WITHOUT_OPENGL = """
from PySide6.QtCore import QTimer
from handrix.shell.qt_setup import application
from handrix.viewport.widget import Viewport
from tests.scenes import bare_hand

application = application()
viewport = Viewport()
viewport.set_scene(bare_hand())
viewport.show()
timer = QTimer(interval=10)
timer.timeout.connect(lambda: viewport.is_current and application.quit())
timer.start()
application.exec()
viewport.set_time(1.0)
print(viewport.problem, viewport.grab().width() > 0, viewport.project((0, 0, 0)).x() > 0)
"""


def test_without_opengl_it_says_so(pytestconfig):
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    environment["QT_QPA_PLATFORM"] = "offscreen"
    command = [sys.executable, "-c", WITHOUT_OPENGL]
    result = subprocess.run(
        command, env=environment, cwd=pytestconfig.rootpath, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    assert "needs OpenGL 3.3" in result.stdout
    assert result.stdout.endswith("True True\n")
