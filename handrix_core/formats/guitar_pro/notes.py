"""Turns one track's beats into notes: ties are joined, and slurs and slides move to the note they reach."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from handrix_core.errors import InputError
from handrix_core.formats.guitar_pro.song import FRETTING_THUMB, THUMB, Beat, SongTrack, Stroke
from handrix_core.music.harmonics import NODES
from handrix_core.music.pitch import HIGHEST_PITCH
from handrix_core.music.plucks import DIGIT_OF
from handrix_core.music.score import Bar, Note, Pluck, Technique
from handrix_core.side import Side

_DIRECTIONS = {"Down": Pluck.DOWN, "Up": Pluck.UP}


class TrackNotes:
    def __init__(self, track: SongTrack, bars: tuple[Bar, ...], for_keyboard: bool) -> None:
        self._track, self._for_keyboard = track, for_keyboard
        # Many give every finger as the left hand's. Only a file that uses both kinds says which hand plays.
        self._names_hands = for_keyboard and all(
            any(getattr(stroke, name) is not None for stroke in _strokes(track))
            for name in ("finger", "right_finger")
        )
        self._last: dict[tuple[int, int, int | None, int | None], tuple[int, Technique | None]] = {}
        """For each staff, voice and string or key: its latest note, and how that leads to the next."""
        self.notes: list[Note] = []
        self.off_the_neck: list[Note] = []
        """Those with a negative fret, as a transposed piece may have."""
        for number, bar in enumerate(bars):
            self._place = f"bar {number + 1}"
            for staff, of_staff in enumerate(track.staves, 1):
                for voice, beats in enumerate(of_staff.bars[number], 1):
                    self._add_voice(beats, bar, staff, voice)

    def _add_voice(self, beats: list[Beat], bar: Bar, staff: int, voice: int) -> None:
        onset = bar.start
        graces = [0] * (len(beats) + 1)
        for index in reversed(range(len(beats))):
            graces[index] = 0 if beats[index].length else graces[index + 1] + bool(beats[index].strokes)
        hand = Side.RIGHT if staff < len(self._track.staves) else Side.LEFT
        for beat, grace in zip(beats, graces, strict=False):
            blank = Note("", onset, beat.length, 0, hand, staff, voice, velocity=beat.velocity, grace=grace)
            if beat.details and not self._for_keyboard:
                details = dict(beat.details)
                # A chord is rolled from the bass unless it is marked otherwise, and so by fingers too.
                rolled_up = "Up" if details.get("Arpeggio") == "Up" else ""
                direction = details.get("PickStroke") or details.get("Brush") or rolled_up
                blank = replace(blank, pluck=_DIRECTIONS.get(direction), arpeggiated="Arpeggio" in details)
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
        if stroke.string is not None and note.string is None:
            self.off_the_neck.append(note)
        self._last[key] = (len(self.notes), stroke.leads_on)
        self.notes.append(note)

    def _note(self, stroke: Stroke, blank: Note) -> Note:
        staff = self._track.staves[blank.staff - 1]
        fret = 0 if Technique.DEAD in stroke.techniques else stroke.fret
        pitch = stroke.pitch
        if stroke.string is not None and 0 < stroke.string <= len(staff.tuning):
            above = NODES.get(fret, fret) if Technique.HARMONIC in stroke.techniques else fret
            pitch = staff.tuning[stroke.string - 1] + staff.capo + above
        if pitch is None or not 0 <= pitch <= HIGHEST_PITCH:
            raise InputError("the Guitar Pro file is damaged: a note is on no string or fret", self._place)
        string = stroke.string if fret >= 0 else None
        note = replace(
            blank,
            id=f"n{len(self.notes) + 1}",
            pitch=pitch,
            string=string,
            fret=None if string is None else fret,
            techniques=stroke.techniques,
            bend=stroke.bend,
        )
        if self._for_keyboard:
            return self._with_key_finger(note, stroke)
        if stroke.right_finger is not None:
            note = replace(note, pluck=tuple(DIGIT_OF)[stroke.right_finger])
        if stroke.finger is None or not (fret > 0 or stroke.string is None):
            return note
        return replace(note, finger=FRETTING_THUMB if stroke.finger == THUMB else stroke.finger)

    def _with_key_finger(self, note: Note, stroke: Stroke) -> Note:
        given = {Side.LEFT: stroke.finger, Side.RIGHT: stroke.right_finger}
        for hand in (note.hand, note.hand.other):
            if (finger := given[hand]) is not None:
                note = replace(note, finger=finger - THUMB + 1)
                return replace(note, hand=hand, hand_given=True) if self._names_hands else note
        return note


def _strokes(track: SongTrack) -> Iterator[Stroke]:
    bars = (bar for staff in track.staves for bar in staff.bars)
    return (stroke for bar in bars for voice in bar for beat in voice for stroke in beat.strokes)


def filled_length(track: SongTrack, bar: int) -> Fraction:
    """How long the fullest voice of a bar is."""
    voices = (voice for staff in track.staves for voice in staff.bars[bar])
    return max((sum((beat.length for beat in voice), Fraction(0)) for voice in voices), default=Fraction(0))
