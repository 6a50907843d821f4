"""A MIDI file's notes in seconds, just as they were played."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from handrix_core.formats.midi.drums import DrumMap
from handrix_core.formats.midi.events import MidiFile
from handrix_core.music.instrument import FALLBACK_INSTRUMENT
from handrix_core.music.score import Score, Tempo
from handrix_core.music.timing import TempoMap


class TimedNote(NamedTuple):
    start: float
    pitch: int
    velocity: int
    is_drum: bool


def timed_notes(file: MidiFile) -> list[TimedNote]:
    marks = {tick: tempo for track in file.tracks for tick, tempo in track.tempos.items()}
    tempos = tuple(Tempo(Fraction(tick, file.ticks_per_quarter), marks[tick]) for tick in sorted(marks))
    tempo_map, drums = TempoMap(Score(FALLBACK_INSTRUMENT, tempos=tempos)), DrumMap(file.tracks)
    notes = []
    for track in file.tracks:
        starts = tempo_map.all_seconds(
            np.array([sound.start for sound in track.sounds]) / file.ticks_per_quarter
        )
        notes += [
            TimedNote(start, sound.pitch, sound.velocity, drums.is_drum(sound))
            for start, sound in zip(starts.tolist(), track.sounds, strict=True)
        ]
    return sorted(notes)
