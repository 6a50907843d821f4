"""How long keys stay down, and changes of finger on them."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from benchmarks.piano_motion import written_lengths
from handrix_core.music.score import Pedal, Technique
from handrix_core.music.timeline import Timeline
from handrix_core.playing.piano.strokes import hand_strokes
from handrix_core.side import Side
from tests.piano_playing import Played, assert_true_to_the_keys

SLURRED = {0: {"techniques": frozenset({Technique.SLUR_START})}}


def shares(played, timeline=None):
    """By note: of its written length, what is held, and what is held or pedalled."""
    lengths = written_lengths(played.clip, timeline or played.timeline, played.played_notes)
    return (lengths[:, 1:] / lengths[:, :1]).T


@pytest.mark.parametrize(
    ("notes", "seconds"), [("60/1 64/2 67/3 72/1 76/2 79/3 84/5", 0.125), ("60/1 74/5 60/1", 0.5)]
)
def test_what_the_hand_can_join_is_held_to_its_end(notes, seconds):
    played = Played(notes, seconds=seconds)
    assert shares(played)[0].min() == 1
    assert_true_to_the_keys(played.figures())


def test_a_repeated_key_is_left_only_for_as_long_as_it_takes_to_strike_again():
    played = Played("60/2 60/2", seconds=0.5)
    assert shares(played)[0] == pytest.approx([0.9, 1], abs=0.035)
    assert played.depth(60)[:30].min() == 0


def test_a_leap_costs_written_length_unless_the_pedal_is_down():
    played = Played("48/1 84/5", seconds=0.5)
    held, sounding = shares(played)
    assert 0.4 < held[0] == sounding[0] < 0.6
    pedalled = replace(played.timeline.score, pedals=(Pedal(Fraction(0), Fraction(2)),))
    assert shares(played, Timeline(pedalled)).tolist() == [held.tolist(), [1, 1]]


def test_motion_keeps_the_ends_that_the_contacts_have():
    played = Played("60/1 60/1 84/5 62/2 64/2", marks=SLURRED)
    later = [
        replace(each, end=each.start + 0.24, contacts=(each.contacts[0]._replace(end=each.start + 0.24),))
        for each in played.played_notes
    ]
    for notes in (played.played_notes, later):
        strokes = hand_strokes(notes, played.options.hand)[Side.RIGHT]
        np.testing.assert_allclose(strokes.pull, [each.end for each in notes])


@pytest.mark.parametrize("velocity", [25, 80])
@pytest.mark.parametrize(
    "notes",
    [
        "77/4 79/5-4 81/5",
        "77/3 79/4-5 77/4",
        "72/1 74/2-1 76/2",
        "76/2 77/3-4 76/3",
        "77/3 78/4-3 80/4",
        "77/3 78/2-1 80/2",
        "72/1 72/1+76/2+79/5-4 81/5",
    ],
)
def test_two_fingers_share_a_key_that_stays_down(notes, velocity):
    played = Played(notes, seconds=0.6, marks={1: {"velocity": velocity}})
    (changed,) = (each for each in played.played_notes if len(each.contacts) == 2)
    assert changed.contacts[1].start < changed.contacts[0].end
    assert_true_to_the_keys(played.figures())
    assert played.depth(changed.note.pitch)[36:68].min() == 1
    assert not played.unreached.any()
