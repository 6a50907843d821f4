"""Mixes any stretch of a performance, at any speed and always at its own pitch."""

from collections.abc import Sequence

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.music.score import Score, Technique
from handrix_core.music.timing import TempoMap
from handrix_core.playing.contacts import PlayedNote
from handrix_core.progress import Progress
from handrix_core.teaching.sound.metronome import Click
from handrix_core.teaching.sound.voices import SAMPLE_RATE, TONE_SECONDS, click, tone

_RELEASE_SECONDS = 0.09
_NOTE_LEVEL = 0.3
_SOFTER = {
    Technique.HAMMER_ON: 0.7,
    Technique.PULL_OFF: 0.7,
    Technique.SLIDE: 0.7,
    Technique.GHOST: 0.5,
    Technique.DEAD: 0.5,
}
_LONGEST = {Technique.DEAD: 0.005, Technique.PALM_MUTE: 0.1}
_BEND_SECONDS = 0.15
_VIBRATO_HERTZ, _VIBRATO_SEMITONES = 5.5, 0.25


class Mixer:
    """Samples count from the start of the piece as heard, so at half speed there are twice as many."""

    def __init__(self, score: Score, played_notes: Sequence[PlayedNote]) -> None:
        self._instrument = score.instrument
        self._played_notes = played_notes
        self._starts = np.array([played_note.start for played_note in played_notes])
        self._ends = _with_pedal(score, played_notes)

    def warm_up(self, progress: Progress) -> None:
        """Make every tone now, so that mixing never has to."""
        pitches = {played_note.note.pitch for played_note in self._played_notes}
        for done, pitch in enumerate(pitches):
            progress(done / len(pitches))
            tone(self._instrument, pitch)

    def render(self, start: float, end: float, speed: float = 1.0, clicks: Sequence[Click] = ()) -> Floats:
        """Mono samples for the piece's seconds from `start` to `end`."""
        first, last = (round(seconds / speed * SAMPLE_RATE) for seconds in (start, end))
        return self.mix(first, last - first, speed, clicks)

    def mix(
        self,
        first: int,
        count: int,
        speed: float,
        clicks: Sequence[Click] = (),
        span: tuple[float, float] = (0.0, np.inf),
    ) -> Floats:
        """`count` samples from `first`, with only the notes that start within `span` seconds of the piece."""
        block = np.zeros(count, dtype=np.float32)
        begin, finish = first / SAMPLE_RATE, (first + count) / SAMPLE_RATE
        earliest, latest = max(span[0], (begin - TONE_SECONDS) * speed), min(span[1], finish * speed)
        for index in range(*np.searchsorted(self._starts, (earliest - 1e-6, latest - 1e-6))):
            self._add_note(block, first, index, speed)
        for seconds, accented in clicks:
            if begin - 0.1 < seconds / speed < finish:
                offset = first - round(seconds / speed * SAMPLE_RATE)
                part = click(accented)[max(0, offset) : max(0, offset + count)]
                block[max(0, -offset) :][: len(part)] += part
        return np.asarray(np.tanh(block))

    def _add_note(self, block: Floats, first: int, index: int, speed: float) -> None:
        played_note = self._played_notes[index]
        techniques = played_note.note.techniques
        held = min(
            [(self._ends[index] - played_note.start) / speed, *(_LONGEST.get(t, np.inf) for t in techniques)]
        )
        sound = tone(self._instrument, played_note.note.pitch)
        offset = first - round(played_note.start / speed * SAMPLE_RATE)
        length = min(len(sound), round((held + _RELEASE_SECONDS) * SAMPLE_RATE))
        samples = np.arange(max(0, offset), min(length, offset + len(block)))
        if not len(samples):
            return
        if techniques & {Technique.BEND, Technique.VIBRATO}:
            places = np.cumsum(
                2.0 ** (_detuning(played_note, np.arange(samples[-1] + 1) / SAMPLE_RATE, held) / 12)
            )
            wave: Floats = np.interp(places[samples], np.arange(len(sound)), sound)
        else:
            wave = sound[samples]
        fading = np.clip(1 - (samples / SAMPLE_RATE - held) / _RELEASE_SECONDS, 0, 1) ** 2
        level = (
            _NOTE_LEVEL
            * (played_note.note.velocity / 100) ** 1.5
            * min([1, *(_SOFTER.get(t, 1) for t in techniques)])
        )
        block[samples - offset] += level * fading * wave


def _detuning(played_note: PlayedNote, times: Floats, held: float) -> Floats:
    """Semitones above the fretted pitch."""
    rise = min(_BEND_SECONDS, held / 3) + 1e-6
    semitones = played_note.note.bend * np.clip(times / rise, 0, 1)
    if Technique.RELEASE in played_note.note.techniques:
        semitones = semitones * np.clip((held - times) / rise, 0, 1)
    if Technique.VIBRATO in played_note.note.techniques:
        semitones = semitones + _VIBRATO_SEMITONES * np.sin(2 * np.pi * _VIBRATO_HERTZ * times)
    return np.asarray(semitones)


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
