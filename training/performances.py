"""Performances synthesised from scores, with the place in the score of every note."""

import io
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, takewhile

import mido
import numpy as np

from handrix_core.formats.midi.accents import find_onsets
from handrix_core.formats.midi.beats import METRES
from handrix_core.formats.musicxml import read_musicxml
from training.data import data_folder

_WRITTEN_AS = {(2, 2): (4, 4), (12, 8): (6, 8), (3, 8): (6, 8)}
_MOST_ONSETS = 400


@dataclass(frozen=True)
class Excerpt:
    """The opening of a score, for as long as its bars are whole and in one metre."""

    name: str
    time: tuple[int, int]
    notes: list[tuple[Fraction, Fraction, int, int]]
    """Quarters from a bar line, duration, pitch and grace."""
    period: float | None
    """Seconds to a quarter note, when the score says."""
    hands: dict[tuple[Fraction, int], str]
    """By quarters and pitch."""


@dataclass(frozen=True)
class Performance:
    time: tuple[int, int]
    starts: list[float]
    ends: list[float]
    pitches: list[int]
    quarters: list[Fraction]

    def onsets(self):
        return find_onsets(self.starts, self.ends, self.pitches)

    def as_midi(self):
        """As a recorder writes it: one track, at 120 a minute in 4/4 whatever was played."""
        events = [
            (second, velocity, pitch)
            for velocity, times in ((70, self.starts), (0, self.ends))
            for second, pitch in zip(times, self.pitches, strict=True)
        ]
        file, previous = mido.MidiFile(type=0, ticks_per_beat=480), 0
        track = file.add_track()
        for second, velocity, pitch in sorted(events):
            track.append(
                mido.Message("note_on", note=pitch, velocity=velocity, time=round(960 * second) - previous)
            )
            previous = round(960 * second)
        file.save(file=(stream := io.BytesIO()))
        return stream.getvalue()


def read_excerpts(*folders):
    paths = [path for folder in folders for path in sorted(data_folder(folder).glob("*.m*x*l"))]
    found = (_excerpt(path.stem, read_musicxml(path.read_bytes()).score) for path in paths)
    return [excerpt for excerpt in found if excerpt]


def _excerpt(name, score):
    first = score.bars[0]
    time, length = _WRITTEN_AS.get(first.time, first.time), Fraction(4 * first.time[0], first.time[1])
    if time not in METRES or first.length > length:
        return None
    whole = [first, *takewhile(lambda bar: (bar.time, bar.length) == (first.time, length), score.bars[1:])]
    onsets = sorted({note.onset for note in score.notes if note.onset < whole[-1].end})[:_MOST_ONSETS]
    if len(onsets) < 24:
        return None
    lead = length - first.length
    notes = {
        (note.onset + lead, -note.grace, note.pitch): (
            note.onset + lead,
            note.duration,
            note.pitch,
            note.grace,
        )
        for note in score.notes
        if note.onset <= onsets[-1]
    }
    hands = {(note.onset + lead, note.pitch): note.hand for note in score.notes}
    period = 60 / score.tempos[0].quarters_per_minute if score.tempos else None
    return Excerpt(name, time, [notes[key] for key in sorted(notes)], period, hands)


def perform(excerpt, seed, rubato=None):
    """At a tempo that wanders and slows at phrase ends, and never exactly."""
    chance = np.random.default_rng(seed)
    rubato = chance.uniform(0.03, 0.14) if rubato is None else rubato
    jitter = chance.uniform(0.006, 0.02)
    grid = np.arange(0, float(max(onset + length for onset, length, *_ in excerpt.notes)) + 1, 0.25)
    wander = np.zeros(len(grid))
    for index, kick in enumerate(chance.normal(0, rubato * np.sqrt(1 - 0.93**2), len(grid))):
        wander[index] = 0.93 * wander[index - 1] + kick
    phrase = 4 * 4 * excerpt.time[0] / excerpt.time[1]
    ending = np.maximum(0, 1 - (float(excerpt.notes[-1][0]) - grid) / chance.uniform(4, 12)).clip(max=1)
    slowing = 2 * rubato * (grid % phrase / phrase) ** 6 + chance.uniform(2, 8) * rubato * ending**2
    clock = np.cumsum(0.25 * _period(excerpt, chance) * np.exp(wander + slowing)) + chance.uniform(0.3, 2)
    overheld = chance.choice([0.0, 0.05, 0.25])
    played = []
    for onset, group in groupby(excerpt.notes, lambda note: note[0]):
        chord = list(group)
        struck = np.interp(float(onset), grid, clock) + chance.normal(0, jitter)
        roll = chance.uniform(0.02, 0.05) if len(chord) > 2 and chance.random() < 0.04 else 0.0
        for index, (_, length, pitch, grace) in enumerate(chord):
            start = struck + chance.normal(0, jitter * 0.7) + roll * (index - len(chord) / 2) - 0.07 * grace
            held = np.interp(float(onset + length), grid, clock) - struck + chance.exponential(overheld)
            if chance.random() > 0.01:
                played.append(
                    (max(0, start), start + max(0.05, held * chance.uniform(0.55, 1.2)), pitch, onset)
                )
    return Performance(excerpt.time, *map(list, zip(*sorted(played), strict=True)))


def _period(excerpt, chance):
    """Most scores give no tempo. Theirs lies between a usual beat and a usual pace of notes."""
    gaps = np.diff(sorted({float(onset) for onset, *_ in excerpt.notes}))
    usual = excerpt.period or np.sqrt(0.6 * 0.22 / np.median(gaps))
    return max(usual * np.exp(chance.normal(0.08, 0.2)), 0.085 / np.percentile(gaps, 15))
