"""Short passages with their fingers given, so that these tests do not depend on the solver's choices."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from benchmarks.guitar_geometry import TOLERANCE, measure
from handrix_core.body.profile import HandProfile
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.instruments.perform import animate, notes_as_played
from handrix_core.motion.clip import Clip
from handrix_core.music.guitar import Guitar
from handrix_core.music.timeline import Timeline
from handrix_core.playing.contacts import PlayedNote
from handrix_core.playing.options import MotionOptions
from tests.support import shape, tab_score


def chord(frets, fingers):
    """A step such as `chord("x32010", "032010")`."""
    used = [int(finger) for finger in fingers]
    return [
        note(string, fret, used[-string], barre=fret > 0 and used.count(used[-string]) > 1)
        for string, fret in shape(frets)
    ]


def note(string, fret, finger, *techniques, barre=False, **changes):
    return Placement(finger, string, fret, barre), {"techniques": frozenset(techniques), **changes}


def passage(steps, length=Fraction(1), guitar=None):
    """A score and its fingering. Each step is a `note` or a list of them, and a quarter lasts 0.5 s."""
    steps = [step if isinstance(step, list) else [step] for step in steps]
    score = tab_score([[placement[1:3] for placement, _ in step] for step in steps], length, guitar)
    given = {f"n{number}": each for number, each in enumerate((n for step in steps for n in step), start=1)}
    score = replace(score, notes=tuple(replace(n, **given[n.id][1]) for n in score.notes))
    placements = tuple(given[n.id][0] for n in score.notes)
    return score, Fingering(placements, (), np.zeros((len(placements), 0)))


@dataclass
class Played:
    clip: Clip
    guitar: Guitar
    played_notes: tuple[PlayedNote, ...]

    def path(self, joint):
        track = self.clip.tracks["left"]
        return track.frames().positions[:, track.skeleton.joint_index[joint]]

    def at(self, joint, seconds):
        return self.path(joint)[self.clip.frame_at(seconds)]

    def assert_possible(self):
        found = measure(self.clip, self.guitar, self.played_notes)
        assert found.past_limit == 0
        assert found.stretch < 1e-6
        assert max(found.in_neck, found.in_finger) <= TOLERANCE
        assert found.speed <= 3.0
        assert found.thumb_behind
        assert found.wrist_bend < 50
        assert (found.misses[~found.reported] <= TOLERANCE).all()
        return found

    def assert_well_played(self):
        assert not self.assert_possible().reported.any()


def play(steps, length=Fraction(1), guitar=None, hand=185.0, **options):
    score, fingering = passage(steps, length, guitar)
    clip = animate(score, fingering, MotionOptions(HandProfile(hand), **options))
    return Played(clip, score.guitar, notes_as_played(Timeline(score), fingering))


C = chord("x32010", "032010")
G = chord("320003", "210003")
D = chord("xx0232", "000132")
F = chord("133211", "134211")
A = chord("x02220", "001230")
STRETCH = chord("xx4321", "004321")
TWELFTH = chord("x-12-14-14-13-12", "013421")
SCALE = [
    note(*each) for each in [(5, 3, 2), (5, 5, 4), (4, 2, 1), (4, 3, 2), (4, 5, 4), (3, 2, 1), (3, 4, 3)]
]
