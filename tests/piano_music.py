"""Small pieces of piano music for tests, from note names."""

import re
from dataclasses import replace
from fractions import Fraction

from handrix_core.fingering.settings import Settings
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.instrument import Instrument
from handrix_core.music.pitch import STEP_SEMITONES
from handrix_core.music.score import Note, Score, Tempo
from handrix_core.side import Side


def pitch_of(name):
    letter, accidental, octave = re.fullmatch(r"([A-G])([#b]?)(\d?)", name).groups()
    return 12 * (int(octave or 4) + 1) + STEP_SEMITONES[letter] + {"#": 1, "b": -1, "": 0}[accidental]


def steps_of(text):
    """ "C E+G:2 -:1" is C4 for a quarter, a chord for two, and a rest."""
    for word in text.replace("|", " ").split():
        names, _, length = word.partition(":")
        yield [pitch_of(name) for name in names.split("+") if name != "-"], Fraction(length or 1)


def music(steps, hand=Side.RIGHT, shift=0, tempo=120, length=1):
    """From text, or from steps that are each a pitch or a list of them."""
    if isinstance(steps, str):
        timed = steps_of(steps)
    else:
        timed = ((step if isinstance(step, list) else [step], 1) for step in steps)
    notes, onset = [], Fraction(0)
    for pitches, beats in timed:
        for pitch in pitches:
            staff = Instrument.PIANO.staff_of(hand)
            notes.append(
                Note(f"n{len(notes) + 1}", onset, beats * Fraction(length), pitch + shift, hand, staff)
            )
        onset += beats * Fraction(length)
    return Score(Instrument.PIANO, tuple(notes), tempos=(Tempo(Fraction(0), tempo),))


def with_notes(score, **by_id):
    return replace(score, notes=tuple(replace(note, **by_id.get(note.id, {})) for note in score.notes))


def fingers_of(score, **settings):
    return "".join(
        str(placement.finger) for placement in find_fingering(score, Settings(**settings)).placements
    )
