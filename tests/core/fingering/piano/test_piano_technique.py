"""Repeats, changes of finger, the pedal, and notes that go to the other hand."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from benchmarks.repeats import kept_runs
from handrix_core.fingering.settings import Settings
from handrix_core.formats.note_rows import written_rows
from handrix_core.instruments.perform import animate, notes_as_played
from handrix_core.instruments.solve import find_fingering
from handrix_core.motion import signals
from handrix_core.music.hand_sharing import share_between_hands
from handrix_core.music.keyboard import KEY_X, LOWEST_KEY
from handrix_core.music.score import Navigation, Note, Pedal, Technique
from handrix_core.music.timeline import Timeline
from handrix_core.side import Digit, Side
from tests.piano_music import fingers_of, music, with_notes
from training.piano.corpus import faults

THEME = "E G C5 B A F D G E C D F A G B C5"


@pytest.mark.parametrize("seed", range(8))
def test_music_that_comes_back_keeps_its_fingers(seed):
    random = np.random.default_rng(seed)
    theme, *between = (
        (66 + random.integers(-4, 5, size).cumsum().clip(-15, 15)).tolist() for size in (20, 5, 7)
    )
    score = music([*theme, *between[0], *theme, *between[1], *theme], length=Fraction(1, 2))
    kept, runs = kept_runs(score, find_fingering(score))
    assert kept == runs >= 18


def test_a_pin_carries_to_the_repeats_unless_it_is_only_here():
    score = music(f"{THEME} -:4 {THEME}")
    usual = fingers_of(score)
    other = 2 if usual[7] != "2" else 3
    carried = fingers_of(with_notes(score, n8={"pin": other}))
    assert carried[7] == carried[23] == str(other)
    alone = fingers_of(with_notes(score, n8={"pin": other, "pin_only_here": True}))
    assert alone[7] == str(other) and alone[16:] == usual[16:]


def test_a_finger_written_once_holds_when_its_music_comes_back():
    chosen = fingers_of(with_notes(music(f"{THEME} -:4 {THEME}"), n24={"finger": 2}))
    assert chosen[7] == chosen[23] == "2"


@pytest.mark.parametrize("sign", [{"repeat_times": 2}, {"navigation": frozenset({Navigation.DA_CAPO})}])
def test_the_end_leads_back_to_the_start_when_it_is_repeated(sign):
    score = with_notes(music("D5 C5 B A G:2 -:3 E G C5", length=Fraction(1, 3)), n1={"pin": 5})
    repeated = replace(score, bars=(replace(score.bars[0], **sign),))
    assert (fingers_of(score)[-1], fingers_of(repeated)[-1]) == ("5", "4")


def test_a_second_ending_does_not_follow_on_from_the_first():
    def solved(first_ending):
        score = with_notes(music(f"C D E F {first_ending} G A B C5"), n4={"pin": 1})
        one, two, three = score.bars
        bars = (
            one,
            replace(two, endings=frozenset({1}), repeat_times=2),
            replace(three, endings=frozenset({2})),
        )
        return fingers_of(replace(score, bars=bars))[8:]

    assert solved("G E D C") == solved("G A5 C6 E6") == solved("G A G F") == "2345"


def slurred(text, **by_id):
    score = music(text)
    first, last = score.notes[0].id, score.notes[-1].id
    score = with_notes(score, **by_id)
    marks = {first: Technique.SLUR_START, last: Technique.SLUR_END}
    return with_notes(score, **{id: {"techniques": frozenset({mark})} for id, mark in marks.items()})


LEGATO = slurred("G:2 A:2", n1={"pin": 5}, n2={"pin": 5})


def test_a_change_of_finger_saves_a_legato_but_not_for_a_beginner():
    fingering = find_fingering(LEGATO)
    assert [(placed.finger, placed.then) for placed in fingering.placements] == [(5, 4), (5, None)]
    assert [row.get("then") for row in written_rows(LEGATO, fingering)] == [4, None]
    assert find_fingering(LEGATO, Settings(level="beginner")).placements[0].then is None


def test_a_change_of_finger_lets_a_held_note_last():
    score = with_notes(music("C D"), n1={"duration": Fraction(4), "pin": 2}, n2={"pin": 2})
    fingering = find_fingering(score)
    assert (fingering.placements[0].then, fingering.placements[0].held) == (1, None)
    assert faults(score, fingering) == []


@pytest.mark.parametrize("change", [{"finger": 4, "then": 5}, {"pin": 4, "pin_then": 5}])
@pytest.mark.parametrize("level", ["beginner", "advanced"])
def test_a_written_or_pinned_change_is_kept_and_the_next_notes_follow_its_second_finger(change, level):
    fingering = find_fingering(with_notes(music("G:2 F E D C"), n1=change), Settings(level=level))
    assert [(placed.finger, placed.then) for placed in fingering.placements[:3]] == [
        (4, 5),
        (4, None),
        (3, None),
    ]
    assert not fingering.notices


def test_a_change_in_a_chord_leaves_both_its_fingers_to_its_key():
    score = with_notes(music("C+E+G:2 C+F+A:2"), n3={"pin": 5, "pin_then": 4})
    fingering = find_fingering(score)
    assert fingering.placements[2][0] == 5 and fingering.placements[2].then == 4
    assert fingering.placements[1].finger < 4 and faults(score, fingering) == []


def test_changes_that_contradict_each_other_never_double_a_finger():
    score = with_notes(
        music("F#3+G#3+C", Side.LEFT), n1={"finger": 2, "then": 1}, n2={"pin": 5, "pin_then": 4}
    )
    fingering = find_fingering(score)
    assert faults(score, fingering) == [] and fingering.notices


def test_both_fingers_of_a_change_are_drawn_on_the_key_and_it_stays_down():
    fingering = find_fingering(LEGATO)
    first, second = notes_as_played(Timeline(LEGATO), fingering)[0].contacts
    assert (first.digit, second.digit) == (Digit.LITTLE, Digit.RING) and second.start < first.end
    clip = animate(LEGATO, fingering)
    hand = clip.tracks["right"]
    for seconds, tip in ((0.2, "little_tip"), (0.7, "ring_tip")):
        x, _, z = hand.frames().positions[clip.frame_at(seconds), hand.skeleton.joint_index[tip]]
        assert abs(x - KEY_X[67]) < 11 and z < -4
    assert clip.signals[signals.KEY_DEPTH][: clip.frame_at(0.85), 67 - LOWEST_KEY].min() > 0.9


def test_under_the_pedal_a_note_may_be_let_go():
    score = music("C3 G3 C4 D4 E4 D4 C4 G3", Side.LEFT, length=Fraction(1, 2))
    score = with_notes(score, n2={"duration": Fraction(7, 2)})
    pedalled = replace(score, pedals=(Pedal(Fraction(0), Fraction(4)),))
    dry, wet = find_fingering(score), find_fingering(pedalled)
    assert wet.placements[1].held < dry.placements[1].held and wet.cost < dry.cost


def hands_after_sharing(right, left):
    notes = [
        Note(f"{hand}{pitch}", Fraction(0), Fraction(4), pitch, hand, 1 + (hand is Side.LEFT))
        for hand, pitches in ((Side.RIGHT, right), (Side.LEFT, left))
        for pitch in pitches
    ]
    score, notices = share_between_hands(replace(music([]), notes=tuple(notes)))
    return "".join(note.hand[0] for note in score.notes), len(notices)


@pytest.mark.parametrize(
    ("right", "left", "expected"),
    [
        ([64], [28, 40, 52, 55, 59], ("llrrrr", 1)),
        ([60, 64, 67, 72, 76, 79], [], ("lllrrr", 1)),
        ([], [48, 55, 64], ("lll", 0)),
        ([84, 88, 91], [36, 48, 60], ("lllrrr", 0)),
    ],
    ids=["a voice on the lower staff", "both hands on one staff", "a tenth", "the other hand is busy"],
)
def test_notes_go_to_a_free_hand_only_when_their_own_cannot_take_them(right, left, expected):
    assert hands_after_sharing(right, left) == expected
