"""Scores for the guitar solver, and a check from outside that a hand can play its answer."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations, groupby

from hypothesis import strategies as st

from handrix_core.instruments.solve import find_fingering
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score, Technique
from handrix_core.music.timing import note_times

C_MAJOR_SCALE = [(5, 3), (5, 5), (4, 2), (4, 3), (4, 5), (3, 2), (3, 4), (3, 5)]
GUITARS = [Guitar(), Guitar(capo=3), Guitar((43, 38, 33, 28)), Guitar((64, 59, 55, 50, 45, 40, 35, 30))]


def fingers(score, settings=None, **options):
    """For example "4 32010": the steps, each from its lowest note up, with ? for no finger."""
    placements = find_fingering(score, settings, **options).placements
    steps = groupby(zip(score.notes, placements, strict=True), lambda pair: pair[0].onset)
    return " ".join("".join("?" if p.finger is None else str(p.finger) for _, p in step) for _, step in steps)


def without_strings(score):
    return replace(score, notes=tuple(replace(note, string=None, fret=None) for note in score.notes))


@st.composite
def random_scores(draw, most_notes=12, tabbed=None):
    """Notes near one position that overlap freely, some with strings, pins or techniques."""
    guitar, position = draw(st.sampled_from(GUITARS)), draw(st.integers(1, 12))
    tabbed = draw(st.booleans()) if tabbed is None else tabbed
    notes, onset = [], 0
    for number in range(draw(st.integers(1, most_notes))):
        onset += draw(st.sampled_from([0, 0, 1, 1, 2]))
        string = draw(st.integers(1, guitar.string_count))
        fret = draw(st.sampled_from([0, position, *range(position, position + 5)]))
        note = Note(
            f"n{number}",
            Fraction(onset, 2),
            Fraction(draw(st.integers(1, 5)), 2),
            guitar.pitch(string, fret),
            pin=draw(st.sampled_from([None] * 20 + [1, 2, 3, 4])),
            techniques=frozenset(draw(st.sampled_from([()] * 60 + [(each,) for each in Technique]))),
        )
        notes.append(replace(note, string=string, fret=fret) if tabbed else note)
    return Score(Instrument.GUITAR, tuple(notes), guitar=guitar)


def check_hand(score, fingering):
    """At every onset, what is sounding must fit one hand, and every blank must be explained."""
    times, guitar = note_times(score), score.guitar
    explained = {note_id for notice in fingering.notices for note_id in notice.note_ids}
    sounding = []
    for note, placed, onset, end in zip(
        score.notes, fingering.placements, times.onsets, times.ends, strict=True
    ):
        if placed.finger is None:
            assert note.id in explained
            continue
        assert note.string in (None, placed.string)
        assert note.pin in (None, placed.finger) or note.id in explained
        if note.techniques & {Technique.DEAD, Technique.TAP}:
            assert placed.finger == 0
            continue
        assert Technique.HARMONIC in note.techniques or guitar.pitch(placed.string, placed.fret) == note.pitch
        assert (placed.finger == 0) == (placed.fret == 0)
        sounding = [(other, stop) for other, stop in sounding if stop > onset + 1e-7]
        sounding.append((placed, end if placed.held is None else onset + placed.held))
        _check_grip([other for other, _ in sounding], note)


def _check_grip(grip, note):
    for low, high in combinations(sorted(grip, key=lambda placed: placed.finger), 2):
        if low.string == high.string:
            assert (low.fret, low.finger) == (high.fret, high.finger), f"two notes on a string at {note}"
        elif low.finger and low.finger == high.finger:
            assert low.fret == high.fret, f"one finger on two frets at {note}"
            assert low.barre and high.barre
            strings = range(min(low.string, high.string), max(low.string, high.string) + 1)
            assert all(each.fret >= low.fret for each in grip if each.string in strings), f"buried at {note}"
        elif low.finger:
            assert 0 <= high.fret - low.fret <= 7, f"crossed or too wide at {note}"
