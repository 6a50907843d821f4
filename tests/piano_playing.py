"""Short passages with given fingers, played by the piano's hands."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from benchmarks import piano_geometry as geometry
from benchmarks.piano_motion import drawn_joints, measure
from handrix_core.body.profile import AVERAGE_HAND_LENGTH
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.instruments.perform import all_frames, notes_as_played
from handrix_core.motion import signals
from handrix_core.music.instrument import Instrument
from handrix_core.music.keyboard import LOWEST_KEY
from handrix_core.music.score import Note, Score
from handrix_core.music.timeline import Timeline
from handrix_core.playing.options import MotionOptions
from handrix_core.playing.piano.performer import PianoPerformer
from handrix_core.side import Side

SCALE = "60/1 62/2 64/3 65/1 67/2 69/3 71/4 72/1 74/2 72/1 71/4 69/3 67/2 65/1 64/3 62/2"
CHORDS = "60/1+72/5 61/1+73/5 60/1+64/2+67/3+72/5 66/1+70/3+73/5 62/1+66/3+69/5 84/1+88/3+91/5"


class Played:
    """Each hand is steps of `pitch/finger`, joined by + in a chord. - is a rest, and 5-4 a change."""

    def __init__(self, right="", left="", seconds=0.25, marks=None, rolled=False, **options):
        length, notes = Fraction(seconds * 2).limit_denominator(1000), []
        for side, text in ((Side.RIGHT, right), (Side.LEFT, left)):
            for place, step in enumerate(text.split()):
                for pitch, finger in (key.split("/") for key in step.split("+") if key != "-"):
                    first, _, then = finger.partition("-")
                    fingers = {"finger": int(first) or None, "then": int(then) if then else None}
                    note = Note(f"n{len(notes)}", place * length, length, int(pitch), side, **fingers)
                    notes.append(replace(note, **(marks or {}).get(place, {})))
        score = Score(Instrument.PIANO, tuple(notes))
        placements = tuple(Placement(note.finger, rolled=rolled, then=note.then) for note in score.notes)
        self.timeline = timeline = Timeline(score)
        self.options = MotionOptions(**options)
        self.played_notes = notes_as_played(
            timeline, Fingering(placements, (), np.zeros((len(notes), 0))), self.options.hand
        )
        self.frames = all_frames(timeline, self.options.fps)
        self.clip = PianoPerformer(self.played_notes, self.options).play(self.frames)
        self.joints = drawn_joints(self.clip)
        self.tips = geometry.digits(self.joints["right"])[:, :, 3]
        self.states = self.clip.signals[signals.finger_states("right")]
        self.unreached = self.clip.signals[signals.unreached("right")]

    def figures(self):
        return measure(self.clip, self.played_notes, self.options.hand.length / AVERAGE_HAND_LENGTH)

    def depth(self, pitch):
        return self.clip.signals[signals.KEY_DEPTH][:, pitch - LOWEST_KEY]


def assert_true_to_the_keys(figures, fastest=3.0):
    assert (figures.notes_missed, figures.frames_too_deep, figures.past_limits) == (0, 0, 0)
    assert figures.bone_drift < 1e-6
    assert figures.joint_speed < fastest
    assert figures.trembling < 2.5
