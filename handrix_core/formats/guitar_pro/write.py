"""Writes gp5 through PyGuitarPro, with the left hand's fingers."""

import io
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from handrix_core.errors import InputError
from handrix_core.fingering.result import Fingering
from handrix_core.formats.fretted import fretted_notes
from handrix_core.formats.guitar_pro.song import EFFECT_FLAGS
from handrix_core.formats.guitar_pro.values import SHORTEST, written_pieces
from handrix_core.music.edits.common import full_length
from handrix_core.music.pitch import pitch_name
from handrix_core.music.rhythm import upbeat_offset
from handrix_core.music.score import DEFAULT_TEMPO, HAMMER_OR_PULL, Bar, Note, Score, Technique
from handrix_core.music.slices import Slice, slice_bars

_MOST_STRINGS = 7
_MOST_BEATS = 127
_NYLON_GUITAR, _FINGERED_BASS = 24, 33


def write_gp5(score: Score, fingering: Fingering) -> bytes:
    import guitarpro

    if score.guitar.string_count > _MOST_STRINGS:
        raise InputError(f"Guitar Pro 5 holds at most {_MOST_STRINGS} strings; use MusicXML or ASCII tab")
    stream = io.BytesIO()
    guitarpro.write(
        _Writer(guitarpro, score, fingering).song(), stream, version=(5, 1, 0), encoding="latin-1"
    )
    return stream.getvalue()


def _stored(text: str) -> str:
    """In the code page that Guitar Pro 5 expects, or in UTF-8 where that lacks the letters."""
    try:
        return text.encode("cp1252").decode("latin-1")
    except UnicodeEncodeError:
        return text[:60].encode(errors="replace").decode("latin-1")


def _time(bar: Bar, number: int) -> tuple[int, int]:
    """Only the first bar may be shorter than its time signature."""
    time = bar.time
    if bar.length != full_length(time) and not upbeat_offset(bar):
        unit = next((unit for unit in (4, 8, 16, 32) if (bar.length * unit / 4).denominator == 1), 32)
        time = (max(1, int(bar.length * unit / 4)), unit)
    if time[0] > _MOST_BEATS or time[1] not in (1, 2, 4, 8, 16, 32):
        raise InputError(f"Guitar Pro 5 cannot hold a bar of {time[0]}/{time[1]}", f"bar {number}")
    return time


class _Writer:
    def __init__(self, library: Any, score: Score, fingering: Fingering) -> None:
        self._gp, self._score = library, score
        self._graces: dict[str, Note] = {}
        notes, left_out = fretted_notes(score, fingering)
        self._voices = self._into_voices(notes, left_out)
        self._following = {
            before.id: after for voice in self._voices for before, after in _pairs_on_strings(voice)
        }
        self._tempos = {tempo.onset: max(1, round(tempo.quarters_per_minute)) for tempo in score.tempos}
        self._remarks: dict[Fraction, list[str]] = defaultdict(list)
        for note in left_out:
            self._remarks[note.onset].append(pitch_name(note.pitch))

    def song(self) -> Any:
        gp, score = self._gp, self._score
        song = gp.Song(title=_stored(score.title), music=_stored(score.composer), tempoName="", tracks=[])
        song.tempo = self._tempos.pop(Fraction(0), round(DEFAULT_TEMPO))
        song.key = gp.KeySignature((score.bars[0].key, 0))
        song.measureHeaders = [self._header(bar, number) for number, bar in enumerate(score.bars, 1)]
        is_bass = score.guitar.tuning[0] < 50
        track = gp.Track(song, name="Bass" if is_bass else "Guitar", offset=score.guitar.capo)
        track.strings = [
            gp.GuitarString(number, pitch) for number, pitch in enumerate(score.guitar.tuning, 1)
        ]
        track.channel.instrument = _FINGERED_BASS if is_bass else _NYLON_GUITAR
        song.tracks = [track]
        for index, notes in enumerate(self._voices):
            cuts = () if index else (*self._tempos, *self._remarks)
            sliced = slice_bars(notes, score.bars, cuts)
            for bar, slices, measure in zip(score.bars, sliced, track.measures, strict=True):
                voice = measure.voices[index]
                if index and all(piece.is_rest for piece in slices):
                    voice.beats = [gp.Beat(voice)]
                else:
                    voice.beats = list(self._beats(voice, bar, slices))
        return song

    def _into_voices(self, notes: list[Note], left_out: list[Note]) -> tuple[list[Note], list[Note]]:
        """gp5 has two voices, and one grace before a note on its own string. Other graces become 64ths."""
        mains = {(note.onset, note.string): note for note in notes if note.duration}
        first = min((note.voice for note in notes), default=1)
        timed = []
        for note in notes:
            main = mains.get((note.onset, note.string))
            if note.duration:
                timed.append(note)
            elif main and note.grace <= 1:
                self._graces[main.id] = note
            elif (onset := note.onset - max(1, note.grace) * SHORTEST) >= 0 and (
                onset,
                note.string,
            ) not in mains:
                timed.append(replace(note, onset=onset, duration=SHORTEST))
            else:
                left_out.append(note)
        timed.sort(key=lambda note: note.onset)
        return [note for note in timed if note.voice == first], [
            note for note in timed if note.voice != first
        ]

    def _header(self, bar: Bar, number: int) -> Any:
        gp, (count, unit) = self._gp, _time(bar, number)
        return gp.MeasureHeader(
            number=number,
            keySignature=gp.KeySignature((bar.key, 0)),
            timeSignature=gp.TimeSignature(count, gp.Duration(unit)),
            isRepeatOpen=bar.repeat_start,
            repeatClose=bar.repeat_times - 1,
            repeatAlternative=sum(1 << (ending - 1) for ending in bar.endings),
        )

    def _beats(self, voice: Any, bar: Bar, slices: list[Slice]) -> Iterator[Any]:
        gp = self._gp
        pieces = written_pieces(slices, bar)
        for place, (index, value) in enumerate(pieces):
            part = slices[index]
            opens = place == 0 or pieces[place - 1][0] != index
            closes = place + 1 == len(pieces) or pieces[place + 1][0] != index
            beat = gp.Beat(voice, status=gp.BeatStatus.rest if part.is_rest else gp.BeatStatus.normal)
            beat.duration = gp.Duration(
                int(4 / value.base), bool(value.dots), gp.Tuplet(*value.tuplet or (1, 1))
            )
            for note in {note.string: note for note in (*part.held, *part.struck)}.values():
                struck = opens and note.onset == part.start
                written = (
                    self._head(beat, note)
                    if struck
                    else gp.Note(beat, string=note.string, type=gp.NoteType.tie)
                )
                if closes and note.end == part.end:
                    self._lead_on(written.effect, note)
                beat.notes.append(written)
            if opens and (tempo := self._tempos.pop(part.start, None)):
                beat.effect.mixTableChange = gp.MixTableChange(tempo=gp.MixTableItem(tempo), hideTempo=False)
            if opens and (names := self._remarks.pop(part.start, None)):
                beat.text = "also " + " ".join(names)
            yield beat

    def _head(self, beat: Any, note: Note) -> Any:
        gp, techniques = self._gp, note.techniques
        effect = gp.NoteEffect(**{flag: technique in techniques for technique, flag in EFFECT_FLAGS.items()})
        effect.leftHandFinger = gp.Fingering(note.finger or -1)
        if Technique.HARMONIC in techniques:
            effect.harmonic = gp.NaturalHarmonic()
        if Technique.SLIDE_IN in techniques:
            effect.slides.append(gp.SlideType.intoFromBelow)
        if Technique.BEND in techniques:
            height, released = max(1, round(2 * (note.bend or 2))), Technique.RELEASE in techniques
            points = (
                [(0, 0), (3, height), (6, height), (9, 0), (12, 0)]
                if released
                else [(0, 0), (6, height), (12, height)]
            )
            kind = gp.BendType.bendRelease if released else gp.BendType.bend
            effect.bend = gp.BendEffect(kind, 25 * height, [gp.BendPoint(*point) for point in points])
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
        return gp.Note(beat, note.fret, max(15, note.velocity), note.string, effect, type=kind)

    def _lead_on(self, effect: Any, note: Note) -> None:
        """Guitar Pro marks a slur or a slide on the note that it leaves."""
        if Technique.SLIDE_OUT in note.techniques:
            effect.slides.append(self._gp.SlideType.outDownwards)
        following = self._following.get(note.id)
        if following and following.id not in self._graces:
            effect.hammer = bool(following.techniques & HAMMER_OR_PULL)
            if Technique.SLIDE in following.techniques:
                effect.slides.append(self._gp.SlideType.legatoSlideTo)


def _pairs_on_strings(notes: list[Note]) -> Iterator[tuple[Note, Note]]:
    last: dict[int | None, Note] = {}
    for note in notes:
        if note.string in last:
            yield last[note.string], note
        last[note.string] = note
