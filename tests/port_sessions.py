"""Plays along through real ports. Each runs in a process of its own, as Qt finds its sound server only once.

python -m tests.port_sessions keyboard|microphone     prints what it saw as JSON
"""

import json
import subprocess
import sys
import tempfile
import time
import wave
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject

from handrix.music.audio.feeder import AudioFeeder
from handrix.music.lesson import Lesson
from handrix.music.play_along.following import Following, FollowMode
from handrix.music.state import MusicState
from handrix.shell.qt_setup import application
from handrix.shell.transport import Transport
from handrix.shell.worker import Worker
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.settings import Settings
from handrix_core.side import Side
from handrix_core.teaching.sound.voices import SAMPLE_RATE, tone
from tests.driving import spin, wait_until
from tests.support import piano_score

TUNE = [72, 74, 76, 77, 79, 77, 76, 74]


class Session(QObject):
    def __init__(self, score):
        super().__init__()
        self.transport = Transport(self)
        self.state = MusicState(Piece(score, Settings()), self.transport, self)
        self.lesson = Lesson(self.state, self)
        self.audio = AudioFeeder(self.lesson, self)
        self.following = Following(self.lesson, self.audio, self)
        self.listener, self.notices = self.following.listener, []
        self.listener.notice.connect(lambda text: text and self.notices.append(text))
        self.audio.fell_silent.connect(self.notices.append)
        self.lesson.solver.solve()
        self.settle()

    def settle(self):
        wait_until(lambda: self.audio.mixer and not any(w.busy for w in self.findChildren(Worker)))

    def close(self):
        self.transport.pause()
        self.listener.open(None)
        self.audio.stop()
        for worker in self.findChildren(Worker):
            worker.shut_down()


def keyboard():
    import rtmidi

    keys = rtmidi.MidiOut(rtmidi.API_UNIX_JACK, "Piano")
    keys.open_virtual_port("out")
    session, answers, marked = Session(piano_score(TUNE)), [], []
    session.listener.open(next(each for each in session.listener.find_devices() if each.name == "Piano:out"))
    session.following.choose(FollowMode.WAIT)
    session.settle()
    session.state.marks_changed.connect(lambda: marked.append(time.monotonic()))
    session.transport.play()
    for pitch in TUNE[:6]:
        spin(60)
        marked.clear()
        sent = time.monotonic()
        keys.send_message([0x90, pitch, 80])
        keys.send_message([0x90, pitch, 0])
        wait_until(lambda: marked)
        answers.append(marked[0] - sent)
    seen = {"marks": list(session.state.marks.values()), "answers": answers}
    keys.delete()
    wait_until(lambda: session.listener.input is None and session.transport.time > 3.1)
    session.close()
    return {**seen, "notice": session.notices[-1]}


def pactl(*words):
    return subprocess.run(["pactl", *words], capture_output=True, text=True, check=True).stdout


def sinks_in_use():
    return [line.split()[1] for line in pactl("list", "short", "sink-inputs").splitlines()]


def student_plays(pitch, file):
    with wave.open(file, "wb") as sound:
        sound.setparams((1, 2, SAMPLE_RATE, 0, "NONE", ""))
        sound.writeframes(
            (9000 * tone(1, pitch)[: SAMPLE_RATE // 3] * np.linspace(1, 0, SAMPLE_RATE // 3)).astype("<i2")
        )
    player = subprocess.Popen(["paplay", "--latency-msec=100", "--device=first", file])
    wait_until(lambda: player.poll() is not None)


def microphone():
    """Handrix's left hand plays the very note that the student's right hand is to play next."""
    right, left = piano_score(TUNE), piano_score(TUNE[1:], Side.LEFT)
    session = Session(replace(right, notes=(*right.notes, *(replace(n, id=f"l{n.id}") for n in left.notes))))
    session.lesson.choose(solo=Side.RIGHT)
    session.listener.open(next(each for each in session.listener.find_devices() if each.name == "Room"))
    session.following.choose(FollowMode.WAIT)
    session.settle()
    answers = []
    session.listener.input.attacked.connect(lambda attack: answers.append(time.monotonic() - attack.time))
    session.listener.measure_delay()
    wait_until(lambda: "eight" not in session.notices[-1])
    seen = {"delay": session.listener.delays.get("Microphone: Room"), "answers": answers}
    session.transport.play()
    spin(300)
    with tempfile.TemporaryDirectory() as folder:
        student_plays(TUNE[0], f"{folder}/note.wav")
    spin(900)
    seen |= {"marks": dict(session.state.marks), "time": session.transport.time, "sinks": [sinks_in_use()]}
    pactl("unload-module", "module-remap-source")
    wait_until(lambda: session.listener.input is None)
    seen["notice"] = next(text for text in reversed(session.notices) if text)
    session.transport.set_loop((0.0, 2.0))
    pactl("set-default-sink", "second")
    spin(700)
    seen["sinks"].append(sinks_in_use())
    pactl("unload-module", "module-null-sink")
    wait_until(lambda: "without sound" in session.notices[-1])
    pactl("load-module", "module-null-sink", "sink_name=third", "norewinds=1")
    wait_until(lambda: not session.notices[-1] and sinks_in_use())
    seen["playing"] = session.transport.playing
    session.close()
    return seen


if __name__ == "__main__":
    application()
    print(json.dumps({"keyboard": keyboard, "microphone": microphone}[sys.argv[1]]()))
