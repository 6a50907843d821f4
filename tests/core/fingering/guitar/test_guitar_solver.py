from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from benchmarks.guitar_speed import forget
from handrix_core.body.profile import HandProfile
from handrix_core.errors import Cancelled
from handrix_core.fingering.guitar import path, terms
from handrix_core.fingering.settings import Method, Settings
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score, Technique
from handrix_core.side import Digit, Side
from tests.guitar_support import C_MAJOR_SCALE, check_hand, fingers, without_strings
from tests.support import changed, tab_score

both_methods = pytest.mark.parametrize("method", [Method.OPTIMAL, Method.HANDRIX])
LITTLE = frozenset({(Side.LEFT, Digit.LITTLE)})


def pitches(*chords):
    notes = [(beat, pitch) for beat, chord in enumerate(chords) for pitch in chord]
    return Score(
        Instrument.GUITAR,
        tuple(Note(f"n{n}", Fraction(beat), Fraction(1), pitch) for n, (beat, pitch) in enumerate(notes, 1)),
    )


def playing(*techniques):
    return {"techniques": frozenset(techniques)}


def cost_of(term, fingering):
    return fingering.term_costs[:, fingering.terms.index(term)]


@both_methods
def test_an_empty_score_has_an_empty_fingering(method):
    fingering = find_fingering(Score(Instrument.GUITAR), Settings(method=method))
    assert fingering.placements == () and fingering.cost == 0


@both_methods
def test_a_pin_beats_a_written_finger_which_beats_the_solver(method):
    score = changed(tab_score(C_MAJOR_SCALE), n1={"finger": 1}, n4={"finger": 4, "pin": 3})
    assert fingers(score, Settings(method=method)).split()[0:4:3] == ["1", "3"]
    assert fingers(score, Settings(method=method, ignore_written=True)).split()[0:4:3] == ["2", "3"]


def test_a_pin_moves_a_note_off_its_open_string():
    (placed,) = find_fingering(changed(pitches([64]), n1={"pin": 2})).placements
    assert placed.finger == 2 and placed.fret > 0


@pytest.mark.parametrize(
    ("pins", "reason"),
    [
        ({"n1": 0}, "not on an open string"),
        ({"n3": 2}, "takes no finger"),
        ({"n1": 5}, "the thumb reaches only string 6"),
        ({"n1": 6}, "fingers are 1 to 4"),
        ({"n1": 1, "n4": 4}, "no hand can play the chord that way"),
    ],
)
def test_a_pin_that_cannot_be_kept_is_explained(pins, reason):
    score = changed(tab_score(["x32010"]), **{name: {"pin": pin} for name, pin in pins.items()})
    fingering = find_fingering(score)
    check_hand(score, fingering)
    assert fingering.notices and all(reason in notice.cause for notice in fingering.notices)
    assert fingering.notices[0].place == "bar 1, beat 1" and set(fingering.notices[0].note_ids) <= set(pins)


@both_methods
@pytest.mark.parametrize(
    ("chord", "reason"),
    [
        ([(6, 1), (1, 12)], "from fret 1 to fret 12"),
        ([(3, 2), (3, 4)], "two notes need string 3"),
        ("12345x", "more than four fingers"),
    ],
)
def test_an_unplayable_chord_is_marked_and_the_rest_is_fingered(method, chord, reason):
    score = tab_score([(3, 2), chord, (3, 2)])
    fingering = find_fingering(score, Settings(method=method))
    blanks = [note.id for note, p in zip(score.notes, fingering.placements, strict=True) if p.finger is None]
    assert len(blanks) == 1 and fingering.placements[-2].finger and fingering.placements[-1].finger
    assert reason in fingering.notices[0].cause
    assert (fingering.notices[0].place, fingering.notices[0].note_ids) == ("bar 1, beat 2", tuple(blanks))


def test_notes_out_of_range_are_marked_and_not_dropped():
    fingering = find_fingering(pitches([30], [48], [100]))
    assert [placed.finger is None for placed in fingering.placements] == [True, False, True]
    assert [notice.note_ids for notice in fingering.notices] == [("n1",), ("n3",)]
    assert "E2 to E6" in fingering.notices[0].cause


def test_a_chord_with_more_notes_than_strings_keeps_its_bass_and_melody():
    score = pitches([40, 43, 45, 47, 52, 55, 59, 64])
    fingering = find_fingering(score)
    check_hand(score, fingering)
    assert fingering.placements[0].finger == fingering.placements[-1].finger == 0
    assert "8 notes for 6 strings" in fingering.notices[0].cause


def test_two_voices_on_one_pitch_share_a_finger():
    first, second = find_fingering(changed(pitches([57, 57]), n2={"voice": 2})).placements
    assert first == second and first.finger and not first.barre


def test_a_unison_written_as_open_and_fretted_takes_two_strings():
    score = changed(pitches([64, 64]), n1={"finger": 0}, n2={"finger": 4})
    fingering = find_fingering(score)
    assert [placed.finger for placed in fingering.placements] == [0, 4] and not fingering.notices


def test_a_given_string_is_kept_among_chosen_ones():
    placements = find_fingering(changed(pitches([60], [62]), n1={"string": 4, "fret": 10})).placements
    assert (placements[0].string, placements[0].fret) == (4, 10) and placements[1].fret >= 7


def test_frets_count_from_the_capo():
    score = replace(pitches([42], [45]), guitar=Guitar(capo=2))
    assert [placed[1:3] for placed in find_fingering(score).placements] == [(6, 0), (6, 3)]


def test_a_held_note_keeps_its_finger():
    score = changed(tab_score([(5, 3), (2, 3), (1, 3), (2, 1)]), n1={"duration": Fraction(4)})
    bass, *melody = find_fingering(score).placements
    assert bass.held is None and bass.finger not in [placed.finger for placed in melody]


def test_a_held_note_out_of_reach_is_let_go_and_charged_for():
    score = changed(tab_score([(6, 1), (2, 3), (1, 12)]), n1={"duration": Fraction(4)})
    fingering = find_fingering(score)
    assert fingering.placements[0].held == pytest.approx(1.0)
    assert np.flatnonzero(cost_of(terms.SUSTAIN, fingering)).tolist() == [2]


def test_a_ringing_open_string_is_left_alone_when_another_will_do():
    score = changed(pitches([59], [60]), n1={"duration": Fraction(2)})
    first, second = find_fingering(score).placements
    assert first.string != second.string and first.held is None


def test_an_arpeggio_at_one_fret_is_barred():
    placements = find_fingering(tab_score([(4, 7), (3, 5), (2, 5), (1, 5)], Fraction(1, 2))).placements
    assert [(placed.finger, placed.barre) for placed in placements] == [(3, False), *[(1, True)] * 3]


def test_a_finger_other_than_the_index_can_barre():
    placements = find_fingering(tab_score(["x57777"])).placements
    assert any(placed.barre and placed.finger > 1 for placed in placements)


def test_a_guide_finger_stays_on_its_string():
    assert fingers(tab_score([[(2, 3), (1, 2)], [(2, 5), (1, 4)], [(2, 8), (1, 7)]])) == "21 21 21"


@both_methods
def test_a_slide_keeps_one_finger_and_a_slur_takes_two(method):
    score = tab_score([(3, 5), (3, 7), (3, 5)])
    settings = Settings(method=method)
    first, second, _ = fingers(changed(score, n2=playing(Technique.SLIDE)), settings).split()
    assert (first == second) == (method is Method.OPTIMAL)
    slurred = changed(score, n2=playing(Technique.HAMMER_ON), n3=playing(Technique.PULL_OFF))
    first, second, third = fingers(slurred, replace(settings, efforts=(1, 5, 5, 5))).split()
    assert first < second > third


def test_a_hammer_on_from_pitches_stays_on_one_string():
    first, second = find_fingering(changed(pitches([57], [59]), n2=playing(Technique.HAMMER_ON))).placements
    assert first.string == second.string and first.finger < second.finger


def test_a_bend_takes_a_strong_finger():
    score = tab_score([(2, 5), (2, 8), (2, 5)])
    assert fingers(score) == "1 4 1"
    assert fingers(changed(score, n2=playing(Technique.BEND))) == "1 3 1"


@pytest.mark.parametrize("technique", [Technique.DEAD, Technique.TAP])
def test_dead_and_tapped_notes_need_no_finger(technique):
    fingering = find_fingering(changed(tab_score([(1, 5), (1, 17), (1, 8)]), n2=playing(technique)))
    assert [placed[:3] for placed in fingering.placements] == [(1, 1, 5), (0, 1, 17), (4, 1, 8)]


def test_a_dead_note_from_pitches_takes_a_free_string():
    first, second = find_fingering(changed(pitches([60, 62]), n2=playing(Technique.DEAD))).placements
    assert first.string != second.string


def test_a_harmonic_from_pitches_is_touched_at_a_node():
    (placed,) = find_fingering(changed(pitches([67]), n1=playing(Technique.HARMONIC))).placements
    assert (placed.string, placed.fret) == (3, 12)


@both_methods
def test_an_unusable_finger_is_never_used_and_a_weak_one_less(method):
    score = tab_score(C_MAJOR_SCALE * 2)
    usual, weak, unusable = (
        fingers(score, Settings(method=method, hand=hand)).count("4")
        for hand in (HandProfile(), HandProfile(weak=LITTLE), HandProfile(unusable=LITTLE))
    )
    assert usual > weak >= unusable == 0


def test_a_chord_that_needs_an_unusable_finger_says_so():
    fingering = find_fingering(tab_score(["x21202"]), Settings(hand=HandProfile(unusable=LITTLE)))
    assert 4 not in [placed.finger for placed in fingering.placements]
    assert "3 of its four fingers" in fingering.notices[0].cause


def test_a_hand_with_no_usable_finger_plays_only_open_strings():
    hand = HandProfile(unusable=frozenset((Side.LEFT, digit) for digit in Digit))
    assert fingers(tab_score(["x32010", (1, 3)]), Settings(hand=hand)) == "??0?0 ?"


def test_the_other_hands_fingers_do_not_matter():
    hand = HandProfile(unusable=frozenset({(Side.RIGHT, Digit.LITTLE)}))
    assert fingers(tab_score(C_MAJOR_SCALE), Settings(hand=hand)) == fingers(tab_score(C_MAJOR_SCALE))


def test_a_small_span_shifts_more_and_is_warned_of_a_wide_chord():
    small = Settings(hand=HandProfile(span=140))
    line = tab_score([(6, 1), (6, 3), (6, 4), (6, 1), (6, 4), (6, 1)])
    usual, narrow = (cost_of(terms.SHIFT, find_fingering(line, each)).sum() for each in (Settings(), small))
    assert narrow > usual == 0
    wide = tab_score([[(6, 1), (1, 5)]])
    assert not find_fingering(wide).notices
    assert "too wide for this hand" in find_fingering(wide, small).notices[0].cause


def test_a_dear_wrist_shifts_less():
    score = tab_score([(6, 1), (6, 3), (6, 5), (5, 1), (5, 3), (5, 5), (4, 2), (4, 3), (4, 5)])
    free, dear = (
        np.count_nonzero(
            np.diff([p.position for p in find_fingering(score, Settings(wrist_effort=e)).placements])
        )
        for e in (0.0, 20.0)
    )
    assert dear < free


@both_methods
def test_a_combination_to_avoid_is_not_used(method):
    score = tab_score(["x32010"])
    avoid = [frozenset({("n1", 3), ("n2", 2), ("n4", 1)})]
    assert (
        fingers(score, Settings(method=method), avoid=avoid)
        != fingers(score, Settings(method=method))
        == "32010"
    )


def test_a_combination_may_reach_back_to_a_held_note():
    score = changed(tab_score([(5, 3), (2, 1)]), n1={"duration": Fraction(2)})
    assert fingers(score) == "3 1"
    assert fingers(score, avoid=[frozenset({("n1", 3), ("n2", 1)}), frozenset({("gone", 1)})]) != "3 1"


def test_costs_lie_where_they_arise():
    fingering = find_fingering(tab_score([(3, 2), (3, 0), (3, 2), (3, 12), "x-12-14-14-14-12"]))
    assert fingering.term_costs[1].sum() < 0.3
    assert cost_of(terms.SHIFT, fingering).argmax() == 3
    assert not cost_of(terms.PLACE, fingering).any()
    assert np.ptp(fingering.term_costs[4:], axis=0).max() == 0


def test_costs_do_not_depend_on_the_size_of_a_batch(monkeypatch):
    score = without_strings(tab_score(C_MAJOR_SCALE * 2))
    whole = find_fingering(score).term_costs
    monkeypatch.setattr(path, "STEPS_PER_BATCH", 3)
    assert np.allclose(find_fingering(score).term_costs, whole)


def test_solves_on_many_threads_agree_with_cold_ones():
    score = without_strings(tab_score([*C_MAJOR_SCALE, "x32010", "244322"] * 2))
    sliders = [
        Settings(efforts=(1, 1, n, n), wrist_effort=n, hand=HandProfile(130 + 20 * n)) for n in range(5)
    ]
    with ThreadPoolExecutor(3) as pool:
        warm = list(pool.map(lambda settings: find_fingering(score, settings), sliders))
    for settings, fingering in zip(sliders, warm, strict=True):
        forget()
        assert find_fingering(score, settings).placements == fingering.placements


@both_methods
def test_progress_rises_and_can_cancel(method):
    score, shares = tab_score(C_MAJOR_SCALE * 20), []
    find_fingering(score, Settings(method=method), progress=shares.append)
    assert len(shares) > 10 and np.diff(shares).min() > -1e-9 and shares[-1] <= 1

    def cancel(share):
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        find_fingering(score, Settings(method=method), progress=cancel)


def test_a_pile_of_held_notes_keeps_no_more_than_the_strings_can_sound():
    notes = (Note(f"n{n}", Fraction(n, 4), Fraction(16), 45 + n * 7 % 31) for n in range(30))
    score = Score(Instrument.GUITAR, tuple(notes))
    fingering = find_fingering(score)
    check_hand(score, fingering)
    assert sum(placed.held is None for placed in fingering.placements) <= 6
