from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from handrix_core.body.profile import HandProfile
from handrix_core.errors import Cancelled
from handrix_core.fingering.piano.solver import finger_piano
from handrix_core.fingering.settings import Settings
from handrix_core.formats.midi import read_midi
from handrix_core.formats.musicxml import read_musicxml
from handrix_core.formats.reading import Choice
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score
from handrix_core.side import DIGITS, Digit, Side
from tests.support import changed, data_files, piano_score, pinned
from training.piano.corpus import faults

EXPERT = Settings()
TUNE = [60, 64, 67, 72, 71, 69, 67, 65, 64, 62, 66, 69, 74, 72, 70, 67, [64, 67], 60, 62, 64, 65, 67, 76, 72]


def fingers(fingering):
    return [placement.finger for placement in fingering.placements]


def score_fingers(score, given, settings):
    return finger_piano(pinned(score, given), replace(settings, window=None))


def term(fingering, key):
    return fingering.term_costs[:, [each.key for each in fingering.terms].index(key)].sum()


def without(*digits):
    return Settings(hand=HandProfile(unusable=frozenset((Side.RIGHT, digit) for digit in digits)))


@pytest.mark.parametrize(
    "settings", [EXPERT, Settings(efforts=(3, 1, 0, 2, 1), wrist_effort=2, hand=HandProfile(150))]
)
def test_no_other_fingering_costs_less(settings):
    score = changed(piano_score([66, 60, 69]), n1={"duration": Fraction(2)})
    costs = [score_fingers(score, choice, settings).cost for choice in product(range(1, 6), repeat=3)]
    assert finger_piano(score, settings).cost == pytest.approx(min(costs), abs=1e-4)


def test_a_shorter_window_never_costs_less_and_a_long_one_changes_nothing():
    score = piano_score(TUNE)
    best = finger_piano(score, EXPERT)
    assert all(finger_piano(score, Settings(window=size)).cost >= best.cost - 1e-4 for size in range(6))
    assert fingers(finger_piano(score, Settings(window=0))) != fingers(best)
    assert fingers(finger_piano(score, Settings(window=len(TUNE)))) == fingers(best)


def test_costs_fall_where_they_arise():
    fingering = score_fingers(piano_score([60, 62, 64, 65, 67, 69, 71, 72]), [1, 2, 3, 1, 2, 3, 4, 5], EXPERT)
    crossing = fingering.term_costs[:, [each.key for each in fingering.terms].index("crossing")]
    assert np.flatnonzero(crossing).tolist() == [3]
    assert fingering.term_costs.sum(axis=1).argmax() == 3


@pytest.mark.parametrize("finger", range(1, 6))
def test_effort_and_weakness_make_a_finger_rarer(finger):
    score = piano_score(TUNE)
    efforts = [tuple(value if f == finger else 1 for f in range(1, 6)) for value in (0, 1, 3, 1e6)]
    uses = [fingers(finger_piano(score, Settings(efforts=each))).count(finger) for each in efforts]
    assert uses == sorted(uses, reverse=True) and uses[-1] == 0
    weak = HandProfile(weak=frozenset({(Side.RIGHT, DIGITS[finger - 1])}))
    assert fingers(finger_piano(score, Settings(hand=weak))).count(finger) < uses[1]


def under_wrist_efforts(score, key):
    solved = [finger_piano(score, Settings(wrist_effort=effort)) for effort in (0, 1, 20)]
    return [term(score_fingers(score, fingers(fingering), EXPERT), key) for fingering in solved]


def test_wrist_effort_makes_the_hand_shift_less():
    leaps = piano_score(np.random.default_rng(0).integers(60, 77, 150).tolist())
    free, usual, firm = under_wrist_efforts(leaps, "shift")
    assert free > usual > firm


def test_wrist_effort_stretches_where_that_saves_a_shift():
    free, _, firm = under_wrist_efforts(
        piano_score([60, 62, 64, 65, 69, 72], length=Fraction(1, 2)), "stretch"
    )
    assert firm > free


def test_a_small_hand_stretches_less():
    score = piano_score(np.random.default_rng(0).integers(60, 77, 150).tolist())
    small = Settings(hand=HandProfile(140))
    as_average = score_fingers(score, fingers(finger_piano(score, EXPERT)), small)
    assert term(finger_piano(score, small), "stretch") < term(as_average, "stretch")


def test_a_chord_too_wide_for_this_hand_is_rolled():
    octave, tenth = piano_score([[60, 64, 72]]), piano_score([[60, 67, 76]])

    def rolled(score, hand):
        fingering = finger_piano(score, Settings(hand=hand))
        assert [n.note_ids for n in fingering.notices] == [("n1", "n2", "n3")] * fingering.placements[
            0
        ].rolled
        return {placement.rolled for placement in fingering.placements}

    assert rolled(octave, HandProfile()) == rolled(tenth, HandProfile(210)) == {False}
    assert rolled(tenth, HandProfile()) == rolled(octave, HandProfile(140)) == {True}
    assert rolled(octave, HandProfile(185, span=160)) == {True}


def test_an_unusable_finger_is_left_out_of_that_hand_only():
    assert not {3, 4} & set(fingers(finger_piano(piano_score(TUNE), without(Digit.MIDDLE, Digit.RING))))
    assert 3 in fingers(finger_piano(piano_score(TUNE, Side.LEFT), without(Digit.MIDDLE)))
    fingering = finger_piano(piano_score([[60, 64, 67]]), without(*DIGITS[1:4]))
    assert fingers(fingering) == [1, None, 5]
    assert "usable fingers" in fingering.notices[0].cause
    assert fingers(finger_piano(piano_score([60]), without(*DIGITS))) == [None]


def test_pins_beat_written_fingers_which_can_be_ignored():
    score = changed(piano_score([60, 62, 64]), n1={"finger": 5}, n3={"finger": 2, "pin": 1})
    assert fingers(finger_piano(score, EXPERT))[::2] == [5, 1]
    first, _, last = fingers(finger_piano(score, Settings(ignore_written=True)))
    assert first != 5 and last == 1


@pytest.mark.parametrize(
    ("wishes", "settings", "says"),
    [
        ({"n1": {"finger": 4}, "n2": {"pin": 2}}, EXPERT, "not the written 4: it clashes"),
        ({"n1": {"pin": 5}}, EXPERT, "not the pinned 5: it clashes"),
        ({"n1": {"finger": 7}}, EXPERT, "fingers are 1 to 5"),
        ({"n1": {"finger": 2}}, without(Digit.INDEX), "unusable"),
    ],
)
def test_a_finger_that_cannot_be_kept_is_reported(wishes, settings, says):
    (notice,) = finger_piano(changed(piano_score([[60, 64]]), **wishes), settings).notices
    assert (notice.place, notice.note_ids) == ("bar 1, beat 1", ("n1",))
    assert says in notice.cause


def test_two_voices_on_one_key_share_a_finger():
    fingering = finger_piano(changed(piano_score([[60, 60, 64]]), n2={"pin": 2}), EXPERT)
    assert fingers(fingering)[:2] == [2, 2] and not fingering.notices


def test_the_thumb_takes_two_neighbours_and_notes_past_the_fingers_are_explained():
    assert fingers(finger_piano(piano_score([[60, 62, 65, 67, 69, 72]]), EXPERT)) == [1, 1, 2, 3, 4, 5]
    fingering = finger_piano(piano_score([[60, 63, 65, 67, 69, 72], 12, 120]), EXPERT)
    assert fingers(fingering) == [1, None, 2, 3, 4, 5, None, None]
    assert [notice.note_ids for notice in fingering.notices] == [("n2",), ("n7",), ("n8",)]
    for_two_hands = piano_score([[56, 60, 63, 68, 72, 75, 80]])
    assert fingers(finger_piano(for_two_hands, EXPERT)) == [None, None, 1, 2, 3, 4, 5]


@pytest.mark.parametrize(("pitch", "pin"), [(84, None), (60, None), (62, 2), (64, 1)])
def test_a_key_is_let_go_when_the_next_note_needs_it(pitch, pin):
    score = changed(piano_score([60, pitch]), n1={"duration": Fraction(4), "pin": 2}, n2={"pin": pin})
    placements = finger_piano(score, Settings(level="beginner")).placements
    assert [placement.held for placement in placements] == [0.5, None]


def test_a_grace_note_has_its_own_finger():
    score = changed(piano_score([62, 60]), n1={"onset": Fraction(1), "duration": Fraction(0), "grace": 1})
    grace, main = fingers(finger_piano(score, EXPERT))
    assert grace > main


@pytest.mark.parametrize("notes", [(3,), (16, 17), (4, 5), (4, 5, 6), (0, 9)])
def test_a_combination_to_avoid_is_not_used(notes):
    score = piano_score(TUNE)
    before = fingers(finger_piano(score, EXPERT))
    combination = frozenset((score.notes[index].id, before[index]) for index in notes)
    after = finger_piano(score, EXPERT, [combination])
    assert any(fingers(after)[index] != before[index] for index in notes)
    assert after.cost == pytest.approx(score_fingers(score, fingers(after), EXPERT).cost)


def test_progress_rises_and_a_cancelled_solve_leaves_nothing_behind():
    def cancel(share):
        if share > 0.3:
            raise Cancelled

    score, shares = piano_score(TUNE * 20), []
    with pytest.raises(Cancelled):
        finger_piano(score, EXPERT, progress=cancel)
    again = finger_piano(score, EXPERT, progress=shares.append)
    assert fingers(again) == fingers(finger_piano(replace(score), EXPERT))
    assert np.diff(shares).min() > -1e-9 and shares[0] >= 0 and shares[-1] <= 1


def test_threads_can_share_a_score():
    score = piano_score(TUNE * 4)
    sliders = [Settings(window=size, hand=HandProfile(140 + 10 * size)) for size in range(6)]
    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(lambda settings: fingers(finger_piano(score, settings)), sliders))
    assert together == [fingers(finger_piano(replace(score), settings)) for settings in sliders]


wild_notes = st.builds(
    Note,
    id=st.just(""),
    onset=st.integers(0, 8).map(lambda eighths: Fraction(eighths, 2)),
    duration=st.integers(0, 16).map(lambda sixteenths: Fraction(sixteenths, 4)),
    pitch=st.integers(55, 76) | st.integers(0, 127),
    hand=st.sampled_from(Side),
    finger=st.none() | st.integers(0, 6),
    pin=st.none() | st.integers(1, 5),
)


@given(
    st.lists(wild_notes, max_size=40),
    st.none() | st.integers(0, 3),
    st.floats(110, 250),
    st.frozensets(st.tuples(st.sampled_from(Side), st.sampled_from(Digit)), max_size=4),
)
def test_any_notes_get_a_possible_fingering(notes, window, length, unusable):
    score = Score(Instrument.PIANO, tuple(replace(note, id=f"n{i}") for i, note in enumerate(notes)))
    fingering = finger_piano(score, Settings(window=window, hand=HandProfile(length, unusable=unusable)))
    assert faults(score, fingering) == []
    assert np.isfinite(fingering.cost) and (fingering.term_costs >= 0).all()
    explained = {note_id for notice in fingering.notices for note_id in notice.note_ids}
    for note, finger in zip(score.notes, fingers(fingering), strict=True):
        assert note.pin in (None, finger) or note.id in explained


@pytest.mark.parametrize(
    "path",
    [
        *data_files("musicxml-suite", "*.*xml"),
        *data_files("midi", "*[!n].mid"),
        *data_files("piano", "grieg*"),
    ],
)
def test_real_files_are_fingered(path):
    read = read_midi if path.suffix == ".mid" else read_musicxml
    score = read(path.read_bytes(), Choice(instrument=Instrument.PIANO)).score
    assert faults(score, finger_piano(score, EXPERT)) == []
