from dataclasses import replace
from fractions import Fraction

import pytest

from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score, Tempo, plain_bars
from handrix_core.music.timeline import Timeline, played_bars
from handrix_core.music.timing import describe_place, note_times
from tests.support import piano_score

OPEN, CLOSE = {"repeat_start": True}, {"repeat_times": 2}


def ending(*passes):
    return {"endings": frozenset(passes)}


def bars(*marks):
    return tuple(replace(bar, **mark) for bar, mark in zip(plain_bars(4 * len(marks)), marks, strict=True))


@pytest.mark.parametrize(
    ("marks", "order"),
    [
        ([{}, CLOSE, {}], [0, 1, 0, 1, 2]),
        ([{}, OPEN | {"repeat_times": 3}], [0, 1, 1, 1]),
        ([CLOSE, {}, CLOSE], [0, 0, 1, 2, 1, 2]),
        ([OPEN, ending(1) | CLOSE, ending(2), {}, CLOSE], [0, 1, 0, 2, 3, 4, 3, 4]),
        ([OPEN, ending(1, 2) | CLOSE, ending(3)], [0, 1, 0, 1, 0, 2]),
        ([OPEN, ending(1) | CLOSE, ending(2) | CLOSE, ending(3)], [0, 1, 0, 2, 0, 3]),
    ],
)
def test_repeats_unfold(marks, order):
    assert played_bars(bars(*marks)) == order


def test_playhead_maps_to_the_page_and_back_on_the_nearest_pass():
    timeline = Timeline(replace(piano_score([60] * 8), bars=bars(CLOSE, {})))
    assert timeline.duration == 6
    assert timeline.notes.indices.tolist() == [0, 1, 2, 3, 0, 1, 2, 3, 4, 5, 6, 7]
    assert timeline.quarters_at(2.5) == 1
    assert (timeline.seconds_at(1, near=0), timeline.seconds_at(1, near=3)) == (0.5, 2.5)
    assert timeline.span_of_bars(range(2), near=2) == (2, 6)


def test_tempo_changes_apply_from_their_place():
    score = replace(piano_score([60, 62, 64]), tempos=(Tempo(Fraction(0), 60), Tempo(Fraction(1), 240)))
    assert note_times(score).onsets.tolist() == [0, 1, 1.25]


def test_a_grace_takes_its_time_from_the_note_before():
    one = Fraction(1)
    notes = (Note("a", 0 * one, one, 60), Note("g", one, 0 * one, 62, grace=1), Note("b", one, one, 64))
    times = note_times(Score(Instrument.PIANO, notes))
    assert times.onsets.tolist() == pytest.approx([0, 0.42, 0.5])
    assert times.ends.tolist() == pytest.approx([0.42, 0.5, 1])


def test_an_opening_grace_delays_its_main_note():
    notes = (Note("g", Fraction(0), Fraction(0), 62, grace=1), Note("b", Fraction(0), Fraction(1), 64))
    assert note_times(Score(Instrument.PIANO, notes)).onsets.tolist() == pytest.approx([0, 0.08])


def test_places_are_named_as_musicians_count():
    assert describe_place(piano_score([60] * 8), Fraction(11, 2)) == "bar 2, beat 2.5"
