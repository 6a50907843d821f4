"""The takes of GuitarSet, as Handrix reads them from MIDI, with the strings that their players used."""

import csv
import io
from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction

import mido

from handrix_core.formats.midi import read_midi
from handrix_core.formats.reading import Choice
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import TAB_INSTRUMENT
from handrix_core.music.score import Note, Score
from training.data import data_folder

_TICKS = 480
_STRUM_SECONDS = 0.05


@dataclass(frozen=True)
class Take:
    name: str
    score: Score
    """Pitches alone."""
    strings: tuple[int, ...]
    """Beside `score.notes`."""

    @property
    def player(self) -> str:
        return self.name[:2]

    @property
    def kind(self) -> str:
        return "solos" if self.name.endswith("solo") else "accompaniment"


def _played() -> dict[str, list[tuple[float, int, float, int]]]:
    """By take: onset, pitch, end and string."""
    played, guitar = defaultdict(list), Guitar()
    with (data_folder("guitarset") / "notes.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            onset, pitch, string = (
                float(row["onset"]),
                round(float(row["midi"])),
                6 - int(row["string_low_is_0"]),
            )
            if string in dict(guitar.places(pitch)):
                played[row["take"]].append((onset, pitch, onset + float(row["duration"]), string))
    return {name: sorted(notes) for name, notes in played.items()}


def takes() -> list[Take]:
    """Through a MIDI file with the times as played, no program, and nothing that tells the string."""
    found = []
    for name, notes in _played().items():
        tempo = int(name.split("-")[1])
        per_second = _TICKS * tempo / 60
        events, strings = [], {}
        for count, (onset, pitch, end, string) in enumerate(notes):
            start = round(onset * per_second)
            # Velocities, which the solver ignores, tell apart the notes of one pitch afterwards.
            velocity = 1 + count % 127
            strings.setdefault((pitch, velocity), []).append(string)
            events += [(start, velocity, pitch), (max(start + 1, round(end * per_second)), 0, pitch)]
        track, now = mido.MidiTrack([mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(tempo))]), 0
        for tick, velocity, pitch in sorted(events):
            track.append(mido.Message("note_on", note=pitch, velocity=velocity, time=tick - now))
            now = tick
        mido.MidiFile(ticks_per_beat=_TICKS, tracks=[track]).save(file=(stream := io.BytesIO()))
        score = read_midi(stream.getvalue(), Choice(instrument=TAB_INSTRUMENT)).score
        used = tuple(strings[note.pitch, note.velocity].pop(0) for note in score.notes)
        found.append(Take(name, replace(score, guitar=Guitar()), used))
    return found


def unquantised_takes() -> list[Take]:
    """The same with only strums gathered, so that a fit does not lean on one reader's rhythms."""
    found = []
    for name, played in _played().items():
        notes, strings, struck = [], {}, -1.0
        for count, (onset, pitch, end, string) in enumerate(played):
            struck = struck if onset - struck < _STRUM_SECONDS else onset
            start, stop = (Fraction(round(seconds * 2 * _TICKS), _TICKS) for seconds in (struck, end))
            notes.append(Note(f"n{count}", start, max(stop - start, Fraction(1, _TICKS)), pitch))
            strings[notes[-1].id] = string
        score = Score(TAB_INSTRUMENT, tuple(notes))
        found.append(Take(name, score, tuple(strings[note.id] for note in score.notes)))
    return found
