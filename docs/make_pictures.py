"""Remakes the manual's pictures by taking each lesson's steps in the real window, from a clean start.

xvfb-run -s "-screen 0 1366x768x24" .venv/bin/python -m docs.make_pictures [LESSON...]
"""

import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import cast

from PIL import Image, ImageQt
from PySide6.QtCore import Qt
from PySide6.QtGui import QCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QSlider, QWidget

from handrix.lab.workspace import LabWorkspace
from handrix.music.handout.dialog import HandoutDialog
from handrix.music.panels.hand_dialog import HandDialog
from handrix.music.workspace import MusicWorkspace
from handrix.shell.catalogue import LAB, MUSIC, SIGNING
from handrix.shell.qt_setup import application
from handrix.shell.theme import Theme
from handrix.shell.window import MainWindow
from handrix.studio.workspace import StudioWorkspace
from handrix_core.fingering.settings import Level
from handrix_core.formats.examples import list_examples
from handrix_core.music.instrument import Instrument
from handrix_core.playing.stage.framing import Focus
from handrix_core.side import Side
from tests.driving import (
    click,
    click_row,
    close_window,
    open_window,
    press,
    spin,
    tick,
    wait_until,
    wait_until_drawn,
)

IMAGES = Path(__file__).resolve().parent / "images"
_ENGRAVING_MILLISECONDS = 1200
_FILM_FPS = 12.5
_FILM_FRAMES = 50
_FILM_TILE = (400, 226)


def grab(widget: QWidget) -> Image.Image:
    return ImageQt.fromqpixmap(widget.grab()).convert("RGB")


def settle(window: MainWindow) -> None:
    """The view draws a finer picture once it is at rest, and notation arrives from another process."""
    wait_until_drawn(window)
    spin(_ENGRAVING_MILLISECONDS)
    wait_until_drawn(window)
    window.statusBar().clearMessage()
    # That this display has no speakers is no part of a lesson.
    cast(MusicWorkspace, window.workspace(MUSIC)).practice.notice.hide()
    spin(50)


def shoot(window: MainWindow, name: str, widget: QWidget | None = None) -> None:
    settle(window)
    grab(widget or window).save(IMAGES / f"{name}.webp", quality=82, method=6)


def open_example(window: MainWindow, name: str) -> MusicWorkspace:
    music = cast(MusicWorkspace, window.workspace(MUSIC))
    instrument = Instrument(name.partition("-")[0])
    names = [example.name for example in list_examples() if example.instrument == instrument]
    music.document.history.setClean()
    music.panels.setCurrentWidget(music.start)
    click_row(music.start.tables[instrument], names.index(name))
    wait_until(lambda: music.transport.playing)
    music.transport.pause()
    wait_until_drawn(window)
    return music


def select(music: MusicWorkspace, index: int, hand: Side | None = None) -> None:
    note = [note for note in music.state.score.notes if hand in (None, note.hand)][index]
    music.state.select([note.id])
    music.state.seek_to_note(note.id)
    music.transport.seek(music.transport.time + 0.05)


def loop(music: MusicWorkspace, last_bar: int) -> None:
    music.panels.setCurrentWidget(music.practice)
    music.practice.last_bar.show_bar(last_bar - 1)
    tick(music.practice.looping)
    tick(music.practice.rising)
    music.transport.set_speed(0.6)


def guitar(window: MainWindow) -> None:
    shoot(window, "start")
    music = open_example(window, "guitar-ode-to-joy")
    click(music.player.levels[Level.BEGINNER])
    select(music, 3)
    shoot(window, "guitar-watch")
    music.panels.setCurrentWidget(music.why)
    shoot(window, "guitar-why")
    loop(music, 4)
    shoot(window, "guitar-loop")


def piano(window: MainWindow) -> None:
    music = open_example(window, "piano-ode-to-joy")
    click(music.player.levels[Level.BEGINNER])
    select(music, 0, Side.RIGHT)
    shoot(window, "piano-watch")
    loop(music, 4)
    music.practice.hands.setCurrentIndex(1)
    music.practice.hands.activated.emit(1)
    shoot(window, "piano-loop")
    music.lesson.choose(solo=None)
    open_example(window, "piano-c-major-scale")
    select(music, 3, Side.RIGHT)
    music.panels.setCurrentWidget(music.why)
    shoot(window, "piano-why")


def teacher(window: MainWindow) -> None:
    music = open_example(window, "guitar-note-before-chord")
    click(music.player.my_hand)
    hand = window.findChildren(HandDialog)[0]
    shoot(window, "teacher-hand", hand)
    hand.reject()
    music.panels.setCurrentWidget(music.comparing)
    tick(music.comparing.switch)
    wait_until_drawn(window)
    click(music.comparing.next)
    music.transport.seek(music.transport.time + 0.05)
    music.hands.options.focuses[Focus.LEFT].trigger()
    shoot(window, "teacher-compare")
    tick(music.comparing.switch)
    open_example(window, "piano-minuet")
    music.exports.handout.trigger()
    handout = window.findChildren(HandoutDialog)[0]
    handout.remarks.setPlainText("Hands apart first, then slowly together.")
    handout.pictures.setText("1, 5")
    shoot(window, "teacher-handout", handout)
    handout.reject()


def animator(window: MainWindow) -> None:
    window.show_workspace(SIGNING)
    studio = cast(StudioWorkspace, window.current)
    shoot(window, "animator-studio")
    panel = studio.hand_panel
    panel.tabs.setCurrentWidget(panel.target)
    panel.target.chart.picked.emit("chin", False)
    elbow = next(each for each in panel.arm.findChildren(QSlider) if each.accessibleName() == "Lift elbow")
    for _ in range(25):
        press(elbow, Qt.Key.Key_Right)
    shoot(window, "animator-target")
    studio.document.history.setClean()
    panel.tabs.setCurrentWidget(panel.shapes)
    QTest.keyClicks(studio.library.word, "Lily")
    click(studio.library.spell_word)
    wait_until(lambda: studio.transport.playing)
    studio.transport.pause()
    studio.state.select(3)
    shoot(window, "animator-spell")
    click(window.lab_button)
    wait_until(lambda: window.current is window.workspaces.get(LAB))
    lab = cast(LabWorkspace, window.current)
    wait_until_drawn(window)
    lab.transport.seek(lab.transport.duration * 0.9)
    shoot(window, "animator-lab")


def film(window: MainWindow) -> None:
    """The README's moving picture: the 3D view on guitar and on piano, side by side."""
    width, height = _FILM_TILE
    frames = [Image.new("RGB", (2 * width, height)) for _ in range(_FILM_FRAMES)]
    for column, (name, focus) in enumerate(
        (("guitar-greensleeves", Focus.LEFT), ("piano-minuet", Focus.ALL))
    ):
        music = open_example(window, name)
        music.hands.options.focuses[focus].trigger()
        viewport = music.hands.viewports[0]
        viewport.setFixedSize(width * 3 // 2, height * 3 // 2)
        for index, frame in enumerate(frames):
            music.transport.seek(index / _FILM_FPS)
            wait_until_drawn(window)
            frame.paste(grab(viewport).resize(_FILM_TILE, Image.Resampling.LANCZOS), (column * width, 0))
    frames[0].save(
        IMAGES / "hands.webp",
        save_all=True,
        append_images=frames[1:],
        duration=round(1000 / _FILM_FPS),
        loop=0,
        quality=70,
    )


LESSONS: dict[str, Callable[[MainWindow], None]] = {
    lesson.__name__: lesson for lesson in (guitar, piano, teacher, animator, film)
}


def main(names: list[str]) -> None:
    if unknown := set(names) - set(LESSONS):
        sys.exit(f"There is no lesson {min(unknown)}; choose from {', '.join(LESSONS)}.")
    # The pointer would light up whatever lay under it.
    QCursor.setPos(application().primaryScreen().geometry().bottomRight())
    for name in names or LESSONS:
        # A home of its own keeps this user's settings, pupils and files out of the pictures.
        with tempfile.TemporaryDirectory() as home:
            os.environ["HANDRIX_HOME"] = home
            window = open_window()
            window.set_theme(Theme.LIGHT)
            try:
                LESSONS[name](window)
            finally:
                close_window(window)


if __name__ == "__main__":
    main(sys.argv[1:])
