"""How quickly the real window starts and answers its sliders, and whether looped playback grows its memory.

python -m benchmarks.window [MINUTES OF PLAYBACK]      (Linux; under xvfb-run when there is no display)
"""

import gc
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from math import ceil
from pathlib import Path
from statistics import median

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QSlider

from benchmarks.reduction import long_curves
from benchmarks.timing import repeated
from handrix.lab.workspace import LabWorkspace
from handrix.music.tab.view import TabView
from handrix.music.workspace import MusicWorkspace
from handrix.shell.catalogue import LAB
from handrix.shell.qt_setup import application
from handrix.shell.window import MainWindow
from handrix_core.fingering.piece import Piece
from handrix_core.formats.scores import read_score
from handrix_core.motion.angle_recording import AngleRecording
from handrix_core.motion.workbench import Workbench
from handrix_core.music.edits.pitches import transpose
from handrix_core.music.score import Score
from handrix_core.music.timeline import Timeline
from handrix_core.side import Digit
from handrix_core.teaching.skills import preset
from tests.driving import close_window, open_window, spin, wait_until_idle
from training.data import data_folder

PIECES = {
    "piano": ("piano", "chopin-nocturne-8.musicxml"),
    "tab": ("ascii-tab", "sor-grand-solo.txt"),
    "guitar from pitches": ("guitar", "capricho-arabe.musicxml"),
}
NOTES = 1000
MOVES = 12
EDITED_SECONDS = 300
EDITS = 5
_START = """
import gc
import os
from handrix.cli import main
from handrix.shell.window import MainWindow
MainWindow.paintEvent = lambda *_: os._exit(0)
main([])
"""


def start_seconds() -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-c", _START], check=True)
    return time.perf_counter() - started


class StallMeter:
    """The longest that a timer of the main thread has been kept waiting."""

    def __init__(self) -> None:
        self.longest, self._last = 0.0, time.perf_counter()
        self._timer = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self._timer.start()

    def _tick(self) -> None:
        now = time.perf_counter()
        self.longest, self._last = max(self.longest, now - self._last), now


def until(condition: Callable[[], bool]) -> float:
    while not condition():
        spin(5)
    QApplication.processEvents()
    return time.perf_counter()


def spread(seconds: list[float]) -> str:
    return f"{1000 * median(seconds):.0f} ms (worst {1000 * max(seconds):.0f})"


def time_move(music: MusicWorkspace, slider: QSlider, value: int) -> tuple[float, float]:
    """Seconds until the new numbers are painted, and until the hand is posed at the playhead."""
    old, buffer = music.state.fingering, music.lesson.buffers[0]
    started = time.perf_counter()
    slider.setValue(value)
    numbers = until(lambda: music.state.fingering is not old)
    if isinstance(view := music.pages.editor.view, TabView) and not view.is_current:
        numbers = until(lambda: view.is_current)
    moving = until(
        lambda: bool(buffer.nearby and buffer.take and buffer.take.fingering is music.state.fingering)
    )
    return numbers - started, moving - started


def read_piece(name: str) -> Score:
    return read_score(data_folder(PIECES[name][0]) / PIECES[name][1]).score


def open_score(music: MusicWorkspace, score: Score) -> None:
    music.document.reset(Piece(score, replace(preset(score.instrument), ignore_written=True)))


def time_sliders(music: MusicWorkspace, name: str) -> None:
    score = repeated(read_piece(name), NOTES)
    open_score(music, score)
    music.panels.setCurrentWidget(music.player)
    music.show_plots.setChecked(True)
    music.transport.seek(5.0)
    until(lambda: music.lesson.solver.is_current and bool(music.lesson.buffers[0].parts))
    spin(3000)
    sliders = (
        music.player.efforts[Digit.LITTLE].slider,
        music.player.look_ahead.slider,
        music.player.wrist.slider,
    )
    meter, times = StallMeter(), []
    for move in range(MOVES):
        slider = sliders[move % len(sliders)]
        times.append(time_move(music, slider, (slider.value() + 5) % (slider.maximum() + 1)))
        spin(700)
    numbers, moving = map(list, zip(*times, strict=True))
    print(
        f"{name}, {len(score.notes)} notes: numbers {spread(numbers)}, "
        f"hand {spread(moving)}, longest stall {1000 * meter.longest:.0f} ms"
    )


def five_minutes_of(score: Score) -> Score:
    """Played over and over, and cut off."""
    count = len(score.notes) * ceil(EDITED_SECONDS / Timeline(score).duration)
    long = repeated(score, count)
    played = Timeline(long).notes
    notes = long.notes[: played.indices[played.onsets < EDITED_SECONDS].max() + 1]
    end = max(note.end for note in notes)
    return replace(long, notes=notes, bars=tuple(bar for bar in long.bars if bar.start < end))


def time_edits(music: MusicWorkspace, name: str) -> list[float]:
    """Seconds from raising one note until the fingers, the reach check and all the motion are done."""
    lesson, times = music.lesson, []

    def is_idle() -> bool:
        return lesson.solver.is_settled and lesson.buffers[0].complete

    open_score(music, five_minutes_of(read_piece(name)))
    until(is_idle)
    for edit in range(EDITS):
        score = music.state.score
        note = score.notes[len(score.notes) * (edit + 1) // (EDITS + 1)]
        music.state.seek_to_note(note.id)
        spin(700)
        started = time.perf_counter()
        music.state.edit_score("Raise", transpose(score, [note.id], 2))
        times.append(until(is_idle) - started)
    return times


def time_thresholds(window: MainWindow, lab: LabWorkspace) -> None:
    lab.document.reset(Workbench("Long", AngleRecording(long_curves(), {})))
    wait_until_idle(window)
    times = []
    for value in range(5, 65, 5):
        started = time.perf_counter()
        lab.reduce.rmsd.slider.setValue(value)
        times.append(until(lambda: True) - started)
        spin(100)
    print(f"threshold slider on 50 curves of 100,000 frames: {spread(times)}")


def resident_megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


def watch_memory(music: MusicWorkspace, minutes: int) -> None:
    music.opener.open_example("guitar-romance")
    music.transport.set_loop((0.0, 20.0))
    music.transport.play()
    slider, readings = music.player.efforts[Digit.LITTLE].slider, []
    for move in range(30 * minutes):
        slider.setValue(move * 7 % slider.maximum())
        spin(2000)
        if move % 30 == 29:
            readings.append(f"{resident_megabytes():.0f}")
    print(f"resident MB after each minute of looping, with a slider move every 2 s: {', '.join(readings)}")


def main(minutes: int = 0) -> None:
    application()
    window = open_window()
    # What is loaded by now stays for good, and need not be searched for garbage.
    gc.freeze()
    music = window.current
    assert isinstance(music, MusicWorkspace)
    until(lambda: music.lesson.buffers[0].complete and music.hands.viewports[0].is_refined)
    if minutes:
        watch_memory(music, minutes)
    else:
        print(f"warm start to the first paint: {median(start_seconds() for _ in range(5)):.2f} s")
        for name in PIECES:
            time_sliders(music, name)
        edits = ", ".join(f"{name} {spread(time_edits(music, name))}" for name in PIECES)
        print(f"one changed note in a five-minute score, until idle: {edits}")
        window.activity.cancel_all()
        lab = window.workspace(LAB)
        assert isinstance(lab, LabWorkspace)
        time_thresholds(window, lab)
    close_window(window)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["HANDRIX_HOME"] = home
        main(*map(int, sys.argv[1:]))
