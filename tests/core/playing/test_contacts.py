from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from handrix_core.body.profile import HandProfile
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.instruments.perform import notes_as_played
from handrix_core.music.score import Technique
from handrix_core.music.timeline import Timeline
from tests.support import piano_score


def times(score, fingers, hand=None, **placed):
    placements = tuple(Placement(finger, **placed) for finger in fingers)
    played_notes = notes_as_played(
        Timeline(score), Fingering(placements, (), np.zeros((len(fingers), 0))), hand
    )
    return np.array([(played_note.start, played_note.end) for played_note in played_notes])


def test_legato_notes_meet():
    assert times(piano_score([60, 62, 64, 65]), [1, 2, 3, 1])[:, 1].tolist() == [0.5, 1.0, 1.5, 2.0]


def test_staccato_and_a_finger_needed_elsewhere_shorten_a_note():
    score = piano_score([60])
    staccato = replace(score, notes=(replace(score.notes[0], techniques=frozenset({Technique.STACCATO})),))
    assert times(staccato, [1])[0, 1] == 0.25
    assert times(score, [1], held=0.3)[0, 1] == 0.3


def test_the_further_the_leap_the_earlier_the_key_is_left():
    repeat, step, leap = (times(piano_score([60, pitch]), [2, 2])[0, 1] for pitch in (60, 62, 84))
    assert 0.25 < leap < step < repeat == pytest.approx(0.445)


def test_a_small_hand_cannot_join_an_octave():
    octave = piano_score([60, 72])
    assert times(octave, [1, 5])[0, 1] == 0.5
    assert times(octave, [1, 5], HandProfile(130))[0, 1] < 0.4


def test_a_rolled_chord_keeps_the_notes_that_the_hand_can_hold():
    rolled = times(piano_score([[48, 55, 64]], length=Fraction(2)), [1, 2, 5], rolled=True)
    assert rolled[:, 0] == pytest.approx([0, 0.07, 0.14])
    assert rolled[0, 1] <= rolled[2, 0]
    assert rolled[1, 1] == rolled[2, 1] == 1
