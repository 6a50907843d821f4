"""Frames a second that the viewport shows at 900x600 while a guitar and a piano play.

    python -m benchmarks.viewport_speed

Without a display, put `xvfb-run -a -s '-screen 0 1600x1000x24'` before it.
"""

import time
from fractions import Fraction
from itertools import pairwise

from PySide6.QtCore import QEventLoop, QTimer

from handrix.shell.qt_setup import application
from handrix.shell.transport import Transport
from handrix.viewport.camera import Orbit
from handrix.viewport.graphics import Shot, graphics
from handrix.viewport.quality import Quality
from handrix.viewport.style import Style
from handrix.viewport.widget import Viewport
from handrix_core.fingering.settings import Settings
from handrix_core.instruments.perform import animate, notes_as_played
from handrix_core.instruments.solve import finger
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score
from handrix_core.music.timeline import Timeline
from handrix_core.side import Side
from handrix_core.teaching.stage import scene_of

SIZE = (900, 600)
SECONDS = 3.0
SCALE = (0, 2, 4, 5, 7, 9, 11, 12, 11, 9, 7, 5, 4, 2, 0)


def scale_scene(instrument, tonics):
    notes = tuple(
        Note(f"{hand}{index}", Fraction(index, 2), Fraction(1, 2), tonic + step, hand)
        for index, step in enumerate(SCALE)
        for hand, tonic in tonics.items()
    )
    score = Score(instrument, notes, guitar=Guitar())
    fingering = finger(score, Settings())
    return scene_of(score, animate(score, fingering), notes_as_played(Timeline(score), fingering))


def play(viewport, scene):
    """Frames a second; then, in milliseconds, processor time a frame and the longest gap between ticks."""
    transport, loop, frames, beats = Transport(), QEventLoop(), [], []
    transport.set_duration(scene.clip.end)
    transport.moved.connect(viewport.set_time)
    transport.moved.connect(lambda: beats.append(time.perf_counter()))
    viewport.drawn.connect(loop.quit)
    viewport.set_scene(scene)
    transport.seek(0.01)
    loop.exec()
    viewport.drawn.disconnect()
    viewport.drawn.connect(lambda: frames.append(time.perf_counter()))
    beats.clear()
    started = time.process_time()
    transport.play()
    QTimer.singleShot(round(1000 * SECONDS), loop.quit)
    loop.exec()
    transport.pause()
    viewport.drawn.disconnect()
    work = 1000 * (time.process_time() - started) / len(frames)
    longest = 1000 * max(later - earlier for earlier, later in pairwise(beats))
    return (len(frames) - 1) / (frames[-1] - frames[0]), work, longest


def still_milliseconds(scene):
    shot = Shot(scene, 1.0, Orbit(), SIZE, Style(), Quality.FINE)
    graphics().draw(shot).result()
    started = time.perf_counter()
    picture = graphics().draw(shot).result()
    return 1000 * (time.perf_counter() - started), picture.renderer


def main():
    application()
    scenes = {
        "guitar": scale_scene(Instrument.GUITAR, {Side.LEFT: 48}),
        "piano": scale_scene(Instrument.PIANO, {Side.LEFT: 48, Side.RIGHT: 60}),
    }
    viewport = Viewport()
    viewport.resize(*SIZE)
    viewport.show()
    for name, scene in scenes.items():
        still, renderer = still_milliseconds(scene)
        for camera in ("player", "teacher"):
            viewport.options.look_from(camera)
            rate, work, longest = play(viewport, scene)
            print(f"{name}, {camera}: {rate:.1f} fps, {work:.0f} ms of processor a frame, ", end="")
            print(f"longest gap between the playhead's 16 ms ticks {longest:.0f} ms")
        print(f"{name}, at rest: {still:.0f} ms a picture")
    print(renderer)


if __name__ == "__main__":
    main()
