"""Notes as they are heard: the sound that plays each, how hard, how long, and how its pitch moves."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.result import Placement
from handrix_core.fingering.settings import GuitarStyle, Settings
from handrix_core.instruments.interface import implementation
from handrix_core.music.score import Note, Score, Technique
from handrix_core.music.timeline import Timeline
from handrix_core.music.timing import TempoMap
from handrix_core.playing.contacts import STACCATO_SHARE, PlayedNote

# General MIDI programs, from 1.
PIANO, NYLON, STEEL, ELECTRIC, MUTED, OVERDRIVEN, HARMONICS, BASS = 1, 25, 26, 28, 29, 30, 32, 34
KEYBOARDS, GUITARS, FRETTED = range(1, 9), range(25, 33), range(25, 41)
DRUMS = 0
"""No program of General MIDI: the standard kit, whose pitches choose the drum."""
PROGRAM_NAMES = {
    NYLON: "Nylon guitar",
    STEEL: "Steel guitar",
    ELECTRIC: "Electric guitar",
    OVERDRIVEN: "Overdriven guitar",
    BASS: "Bass",
    PIANO: "Piano",
}

_HIGHEST_BASS_STRING = 50
_SOFTER = {
    Technique.HAMMER_ON: 0.8,
    Technique.PULL_OFF: 0.8,
    Technique.SLIDE: 0.8,
    Technique.TAP: 0.85,
    Technique.GHOST: 0.6,
    Technique.DEAD: 0.7,
}
_LONGEST = {Technique.DEAD: 0.01, Technique.PALM_MUTE: 0.1}
_FRETTED_HARMONICS = {Technique.ARTIFICIAL_HARMONIC, Technique.PINCH_HARMONIC, Technique.TAPPED_HARMONIC}
_BEND_SECONDS, _SLIDE_SECONDS = 0.15, 0.09
_OPEN_SLIDE_SEMITONES = 4
_LONGEST_SLIDE_SEMITONES = 12
_VIBRATO_HERTZ, _VIBRATO_SEMITONES = 5.5, 0.25


class InstrumentSound(NamedTuple):
    """`start` and `end` are seconds of the piece, and the pitch's movements are semitones."""

    start: float
    end: float
    pitch: int
    velocity: int
    program: int
    longest: float = inf
    """Seconds of the clock, at any speed, before a muting hand stops it."""
    bend: float = 0.0
    released: bool = False
    vibrato: bool = False
    slide_from: int = 0
    slide_to: int = 0

    @property
    def glides(self) -> bool:
        return bool(self.bend or self.vibrato or self.slide_from or self.slide_to)

    def detuning(self, times: Floats, held: float) -> Floats:
        """Semitones above `pitch`, at these seconds into a note that is held for `held`."""
        rise, slide = (min(most, held / 3) + 1e-6 for most in (_BEND_SECONDS, _SLIDE_SECONDS))
        semitones = self.bend * np.clip(times / rise, 0, 1)
        if self.released:
            semitones = semitones * np.clip((held - times) / rise, 0, 1)
        semitones = semitones + self.slide_from * np.clip(1 - times / slide, 0, 1)
        semitones = semitones + self.slide_to * np.clip(1 - (held - times) / rise, 0, 1)
        if self.vibrato:
            semitones = semitones + _VIBRATO_SEMITONES * np.sin(2 * np.pi * _VIBRATO_HERTZ * times)
        return np.asarray(semitones)


def usual_program(score: Score, settings: Settings | None = None) -> int:
    """The file's, if it suits the instrument that is shown, and else one for the tuning and the style."""
    fretted = score.instrument.fretted
    if score.program is not None and score.program in (FRETTED if fretted else KEYBOARDS):
        return score.program
    if not fretted:
        return score.instrument.traits.program
    if max(score.guitar.tuning) <= _HIGHEST_BASS_STRING:
        return BASS
    style = implementation(score.instrument).with_guesses(score, settings or Settings()).style
    return STEEL if style is GuitarStyle.STEEL else NYLON


def sounding_pitch(score: Score, note: Note) -> int:
    """A harmonic that the picking hand makes is written at its fret, and sounds an octave above."""
    if not note.techniques & _FRETTED_HARMONICS:
        return note.pitch
    placed = note.string is not None and note.fret is not None
    written_at_fret = not placed or score.guitar.pitch(note.string or 1, note.fret or 0) == note.pitch
    return min(127, note.pitch + 12 * written_at_fret)


def sounds_of(score: Score, played_notes: Sequence[PlayedNote], program: int) -> tuple[InstrumentSound, ...]:
    """In order of start."""
    ends = _let_ring(played_notes, _with_pedal(score, played_notes).tolist())
    last_on_string: dict[int | None, int] = {}
    sounds = []
    for played, end in zip(played_notes, ends, strict=True):
        note, string = played.note, played.placement.string
        marks = note.techniques
        slide_from = -_OPEN_SLIDE_SEMITONES if Technique.SLIDE_IN in marks else 0
        if Technique.SLIDE in marks:
            interval = last_on_string.get(string, note.pitch) - note.pitch
            slide_from = max(-_LONGEST_SLIDE_SEMITONES, min(interval, _LONGEST_SLIDE_SEMITONES))
        last_on_string[string] = note.pitch
        sounds.append(
            InstrumentSound(
                played.start,
                end,
                sounding_pitch(score, note),
                max(1, min(127, round(note.velocity * min([1, *(_SOFTER.get(t, 1) for t in marks)])))),
                _program_for(marks, program) if marks else program,
                min([inf, *(_LONGEST.get(t, inf) for t in marks)]),
                note.bend if Technique.BEND in marks else 0.0,
                Technique.RELEASE in marks,
                Technique.VIBRATO in marks,
                slide_from,
                -_OPEN_SLIDE_SEMITONES if Technique.SLIDE_OUT in marks else 0,
            )
        )
    return tuple(sorted(sounds, key=lambda sound: sound.start))


def written_sounds(score: Score, program: int) -> tuple[InstrumentSound, ...]:
    """For a part that nobody fingers."""
    unfolded, played = Timeline(score).notes, []
    for index, start, end in zip(
        unfolded.indices.tolist(), unfolded.onsets.tolist(), unfolded.ends.tolist(), strict=True
    ):
        note = score.notes[index]
        length = (end - start) * (STACCATO_SHARE if Technique.STACCATO in note.techniques else 1.0)
        played.append(PlayedNote(note, Placement(None, note.string, note.fret), start, start + length))
    return sounds_of(score, played, program)


def _program_for(marks: frozenset[Technique], program: int) -> int:
    if program not in GUITARS:
        return program
    if Technique.DEAD in marks or (Technique.PALM_MUTE in marks and STEEL < program < OVERDRIVEN):
        return MUTED
    return HARMONICS if Technique.HARMONIC in marks or marks & _FRETTED_HARMONICS else program


def _let_ring(played_notes: Sequence[PlayedNote], ends: list[float]) -> list[float]:
    """A note that is left to ring lasts until its string is struck again, or the marked passage ends."""
    struck_next: dict[int | None, float] = {}
    passage_end = None
    for index in range(len(played_notes) - 1, -1, -1):
        played = played_notes[index]
        if Technique.LET_RING in played.note.techniques and played.placement.string:
            passage_end = max(passage_end or 0.0, played.end)
            ends[index] = max(ends[index], min(passage_end, struck_next.get(played.placement.string, inf)))
        else:
            passage_end = None
        struck_next[played.placement.string] = played.start
    return ends


def _with_pedal(score: Score, played_notes: Sequence[PlayedNote]) -> Floats:
    """When each note stops: at its release, or when the pedal that was down then comes up."""
    ends = np.array([played_note.end for played_note in played_notes])
    if not score.pedals or not played_notes:
        return ends
    tempo = TempoMap(score)
    downs, ups = tempo.all_seconds(np.array(sorted((float(p.start), float(p.end)) for p in score.pedals))).T
    shifts = np.array([t.start for t in played_notes]) - tempo.all_seconds(
        np.array([float(t.note.onset) for t in played_notes])
    )
    pedal = np.searchsorted(downs, ends - shifts - 1e-6) - 1
    return np.where(pedal >= 0, np.maximum(ends, ups[pedal] + shifts), ends)
