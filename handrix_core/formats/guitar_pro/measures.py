"""Turns notes on strings into the measures of a PyGuitarPro track."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import guitarpro as gp

from handrix_core.fingering.result import Fingering
from handrix_core.formats.fretted import fretted_notes
from handrix_core.formats.guitar_pro.library import stored_text
from handrix_core.formats.guitar_pro.marks import TEXT_SEPARATOR
from handrix_core.formats.guitar_pro.song import (
    ARPEGGIO_VALUE,
    EFFECT_FLAGS,
    FRETTING_THUMB,
    HARMONIC_CLASSES,
    THUMB,
)
from handrix_core.formats.guitar_pro.values import SHORTEST, written_pieces
from handrix_core.music.pitch import pitch_name
from handrix_core.music.plucks import DIGIT_OF, STROKES
from handrix_core.music.score import HAMMER_OR_PULL, Bar, ChordSymbol, Note, Pluck, Score, Technique, Tempo
from handrix_core.music.slices import Slice, slice_bars

_CHORD_NAME_BYTES = 21
_FRETS_IN_A_DIAGRAM = 5


@dataclass
class BeatMarks:
    """What stands over the music at one time."""

    texts: list[str] = field(default_factory=list)
    chord: ChordSymbol | None = None
    tempo: Tempo | None = None


def gp5_notes(score: Score, fingering: Fingering) -> tuple[list[Note], list[Note]]:
    """As `fretted_notes`, but the voices of a Guitar Pro file may share a string, as they did there."""
    if score.guitar_pro is None:
        return fretted_notes(score, fingering)
    notes, left_out = [], []
    for is_first in (True, False):
        indices = [index for index, note in enumerate(score.notes) if (note.voice == 1) == is_first]
        placed, unplaced = fretted_notes(
            replace(score, notes=tuple(score.notes[index] for index in indices)),
            replace(fingering, placements=tuple(fingering.placements[index] for index in indices)),
        )
        notes += placed
        left_out += unplaced
    return notes, left_out


def write_measures(
    track: Any,
    bars: Sequence[Bar],
    notes: Sequence[Note],
    marks: Mapping[Fraction, BeatMarks],
    left_out: Sequence[Note] = (),
) -> list[Any]:
    """One for each bar, with no header yet. The notes that gp5 cannot take are named over their beats."""
    return _Writer(notes, marks, left_out).measures(track, bars)


def whole_tempo(tempo: Tempo) -> int:
    return max(1, round(min(tempo.quarters_per_minute, 10_000)))


class _Writer:
    def __init__(
        self, notes: Sequence[Note], marks: Mapping[Fraction, BeatMarks], left_out: Sequence[Note]
    ) -> None:
        self._graces: dict[str, Note] = {}
        self._left_out = list(left_out)
        self._voices = self._into_voices(notes)
        self._following = {
            before.id: after for voice in self._voices for before, after in _pairs_on_strings(voice)
        }
        self._sounding: dict[int | None, str] = {}
        self._marks = dict(marks)
        for note in self._left_out:
            before = self._marks.get(note.onset, BeatMarks())
            self._marks[note.onset] = replace(before, texts=[*before.texts, f"also {pitch_name(note.pitch)}"])

    def measures(self, track: Any, bars: Sequence[Bar]) -> list[Any]:
        measures = [gp.Measure(track, None) for _ in bars]
        # A mark where only the second voice strikes goes with that, and does not cut the first.
        cuts = self._marks.keys() - {note.onset for note in self._voices[1]}
        for index, notes in enumerate(self._voices):
            sliced = slice_bars(notes, bars, () if index else cuts)
            for bar, slices, measure in zip(bars, sliced, measures, strict=True):
                voice = measure.voices[index]
                if index and all(piece.is_rest for piece in slices):
                    voice.beats = [gp.Beat(voice)]
                else:
                    voice.beats = list(self._beats(voice, bar, slices))
        return measures

    def _into_voices(self, notes: Sequence[Note]) -> tuple[list[Note], list[Note]]:
        """gp5 has two voices, and one grace before a note on its own string. Other graces become 64ths."""
        mains = {(note.onset, note.string): note for note in reversed(notes) if note.duration}
        first = min((note.voice for note in notes), default=1)
        timed = []
        for note in notes:
            main = mains.get((note.onset, note.string))
            onset = note.onset - max(1, note.grace) * SHORTEST
            if note.duration:
                timed.append(note)
            elif main and note.grace <= 1:
                self._graces[main.id] = note
            elif onset >= 0 and (onset, note.string) not in mains:
                timed.append(replace(note, onset=onset, duration=SHORTEST))
            else:
                self._left_out.append(note)
        timed.sort(key=lambda note: note.onset)
        return [note for note in timed if note.voice == first], [
            note for note in timed if note.voice != first
        ]

    def _beats(self, voice: Any, bar: Bar, slices: list[Slice]) -> Iterator[Any]:
        pieces = written_pieces(slices, bar)
        for place, (index, value) in enumerate(pieces):
            part = slices[index]
            opens = place == 0 or pieces[place - 1][0] != index
            closes = place + 1 == len(pieces) or pieces[place + 1][0] != index
            beat = gp.Beat(voice)
            beat.duration = gp.Duration(
                int(4 / value.base), bool(value.dots), gp.Tuplet(*value.tuplet or (1, 1))
            )
            self._sounding |= {note.string: note.id for note in part.struck}
            for note in (*part.held, *part.struck):
                if self._sounding.get(note.string) != note.id:
                    continue
                if opens and note.onset == part.start:
                    written = self._head(beat, note)
                else:
                    written = gp.Note(beat, note.fret, string=note.string, type=gp.NoteType.tie)
                if closes and note.end == part.end:
                    self._lead_on(written.effect, note)
                beat.notes.append(written)
            beat.status = gp.BeatStatus.normal if beat.notes else gp.BeatStatus.rest
            if opens and (marks := self._marks.pop(part.start, None)):
                _mark(beat, marks)
            yield beat

    def _head(self, beat: Any, note: Note) -> Any:
        techniques = note.techniques
        effect = gp.NoteEffect(**{flag: technique in techniques for technique, flag in EFFECT_FLAGS.items()})
        effect.leftHandFinger = gp.Fingering(THUMB if note.finger == FRETTING_THUMB else note.finger or -1)
        if note.pluck in STROKES:
            beat.effect.pickStroke = gp.BeatStrokeDirection[str(note.pluck)]
        elif note.pluck:
            effect.rightHandFinger = gp.Fingering(tuple(DIGIT_OF).index(note.pluck))
        if note.arpeggiated:
            rolled = gp.BeatStrokeDirection["up" if note.pluck is Pluck.UP else "down"]
            beat.effect.stroke = gp.BeatStroke(rolled, ARPEGGIO_VALUE)
        for technique in sorted(techniques & HARMONIC_CLASSES.keys())[:1]:
            effect.harmonic = getattr(gp, HARMONIC_CLASSES[technique])()
            if technique is Technique.TAPPED_HARMONIC:
                effect.harmonic.fret = (note.fret or 0) + 12
        if Technique.SLIDE_IN in techniques:
            effect.slides.append(gp.SlideType.intoFromBelow)
        if Technique.BEND in techniques:
            height = note.bend or 2
            effect.bend = bend_effect(
                [0, height, height, 0, 0] if Technique.RELEASE in techniques else [0, height, height]
            )
        if Technique.TAP in techniques:
            beat.effect.slapEffect = gp.SlapEffect.tapping
        if grace := self._graces.get(note.id):
            way = (
                "slide"
                if Technique.SLIDE in techniques
                else "hammer"
                if techniques & HAMMER_OR_PULL
                else "none"
            )
            dead = Technique.DEAD in grace.techniques
            effect.grace = gp.GraceEffect(
                fret=grace.fret, isDead=dead, transition=gp.GraceEffectTransition[way]
            )
        kind = gp.NoteType.dead if Technique.DEAD in techniques else gp.NoteType.normal
        return gp.Note(beat, note.fret, min(127, max(15, note.velocity)), note.string, effect, type=kind)

    def _lead_on(self, effect: Any, note: Note) -> None:
        """Guitar Pro marks a slur or a slide on the note that it leaves."""
        if Technique.SLIDE_OUT in note.techniques:
            effect.slides.append(gp.SlideType.outDownwards)
        following = self._following.get(note.id)
        if following and following.id not in self._graces:
            effect.hammer = bool(following.techniques & HAMMER_OR_PULL)
            if Technique.SLIDE in following.techniques:
                effect.slides.append(gp.SlideType.legatoSlideTo)


def bend_effect(semitones: Sequence[float]) -> Any:
    """Through these heights, at even steps. Guitar Pro counts in quarter tones."""
    heights = [max(1, round(2 * height)) if height else 0 for height in semitones]
    kinds = ("prebend", "prebendRelease") if heights[0] else ("bend", "bendRelease")
    points = [gp.BendPoint(12 * step // (len(heights) - 1), height) for step, height in enumerate(heights)]
    return gp.BendEffect(gp.BendType[kinds[heights[-1] < max(heights)]], 25 * max(heights), points)


def _mark(beat: Any, marks: BeatMarks) -> None:
    if marks.texts:
        beat.text = stored_text(TEXT_SEPARATOR.join(marks.texts))
    if marks.tempo:
        tempo = gp.MixTableItem(whole_tempo(marks.tempo))
        beat.effect.mixTableChange = gp.MixTableChange(tempo=tempo, hideTempo=not marks.tempo.printed)
    if marks.chord:
        beat.effect.chord = _chord(marks.chord, len(beat.voice.measure.track.strings))


def _chord(symbol: ChordSymbol, strings: int) -> Any:
    frets = list(symbol.frets[::-1]) if len(symbol.frets) == strings else [-1] * strings
    stopped = [fret for fret in frets if fret > 0]
    first = min(stopped) if max(stopped, default=0) > _FRETS_IN_A_DIAGRAM else 1
    name = stored_text(symbol.name, _CHORD_NAME_BYTES)
    return gp.Chord(strings, name=name, firstFret=first, strings=frets, show=max(frets) >= 0, newFormat=True)


def _pairs_on_strings(notes: list[Note]) -> Iterator[tuple[Note, Note]]:
    last: dict[int | None, Note] = {}
    for note in notes:
        if note.string in last:
            yield last[note.string], note
        last[note.string] = note
