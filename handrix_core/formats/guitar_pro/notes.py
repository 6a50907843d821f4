"""Turns one track's beats into notes: ties are joined, and slurs and slides move to the note they reach."""

from dataclasses import replace
from fractions import Fraction

from handrix_core.errors import InputError
from handrix_core.formats.guitar_pro.song import THUMB, Beat, SongTrack, Stroke
from handrix_core.music.pitch import HIGHEST_PITCH
from handrix_core.music.score import Bar, Note, Technique
from handrix_core.side import Side


class TrackNotes:
    def __init__(self, track: SongTrack, bars: tuple[Bar, ...]) -> None:
        self._track = track
        self._last: dict[tuple[int, int, int | None, int | None], tuple[int, Technique | None]] = {}
        """For each staff, voice and string or key: its latest note, and how that leads to the next."""
        self.notes: list[Note] = []
        self.thumbs: list[Note] = []
        """Those given to the thumb, which does not stop strings here."""
        for number, bar in enumerate(bars):
            self._place = f"bar {number + 1}"
            for staff, of_staff in enumerate(track.staves, 1):
                for voice, beats in enumerate(of_staff[number], 1):
                    self._add_voice(beats, bar, staff, voice)

    def _add_voice(self, beats: list[Beat], bar: Bar, staff: int, voice: int) -> None:
        onset = bar.start
        graces = [0] * (len(beats) + 1)
        for index in reversed(range(len(beats))):
            graces[index] = 0 if beats[index].length else graces[index + 1] + 1
        hand = Side.RIGHT if staff < len(self._track.staves) else Side.LEFT
        for beat, grace in zip(beats, graces, strict=False):
            blank = Note("", onset, beat.length, 0, hand, staff, voice, velocity=beat.velocity, grace=grace)
            for stroke in beat.strokes:
                self._add(stroke, blank, onset == bar.start)
            onset += beat.length

    def _add(self, stroke: Stroke, blank: Note, on_bar_line: bool) -> None:
        key = (blank.staff, blank.voice, stroke.string, stroke.pitch)
        index, leads_on = self._last.get(key, (None, None))
        before = None if index is None else self.notes[index]
        if stroke.tied and index is not None and before and before.duration:
            self.notes[index] = replace(
                before,
                duration=max(before.end, blank.end) - before.onset,
                techniques=before.techniques | stroke.techniques,
                bend=max(before.bend, stroke.bend),
                ties=before.ties if on_bar_line else (*before.ties, blank.onset - before.onset),
            )
            self._last[key] = (index, stroke.leads_on or leads_on)
            return
        if stroke.tied and before and before.fret is not None:
            stroke = replace(stroke, fret=before.fret)
        note = self._note(stroke, blank)
        if leads_on and before:
            falls = leads_on is Technique.HAMMER_ON and note.pitch < before.pitch
            note = replace(note, techniques=note.techniques | {Technique.PULL_OFF if falls else leads_on})
        if stroke.finger == THUMB:
            self.thumbs.append(note)
        self._last[key] = (len(self.notes), stroke.leads_on)
        self.notes.append(note)

    def _note(self, stroke: Stroke, blank: Note) -> Note:
        tuning = self._track.tuning
        fret = 0 if Technique.DEAD in stroke.techniques else stroke.fret
        pitch = stroke.pitch
        if stroke.string is not None and 0 < stroke.string <= len(tuning) and fret >= 0:
            pitch = tuning[stroke.string - 1] + self._track.capo + fret
        if pitch is None or not 0 <= pitch <= HIGHEST_PITCH:
            raise InputError("the Guitar Pro file is damaged: a note is on no string or fret", self._place)
        return replace(
            blank,
            id=f"n{len(self.notes) + 1}",
            pitch=pitch,
            string=stroke.string,
            fret=None if stroke.string is None else fret,
            finger=stroke.finger if stroke.finger and (fret or stroke.string is None) else None,
            techniques=stroke.techniques,
            bend=stroke.bend,
        )


def filled_length(track: SongTrack, bar: int) -> Fraction:
    """How long the fullest voice of a bar is."""
    voices = (voice for staff in track.staves for voice in staff[bar])
    return max((sum((beat.length for beat in voice), Fraction(0)) for voice in voices), default=Fraction(0))
