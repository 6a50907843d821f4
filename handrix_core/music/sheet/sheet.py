"""The whole score's layout decisions, from which any bar can be written on its own."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from fractions import Fraction
from operator import attrgetter
from statistics import fmean
from threading import Lock

from cachetools import LRUCache, cachedmethod

from handrix_core.music.score import Note, Score
from handrix_core.music.sheet.clefs import Clef, choose_clefs
from handrix_core.music.sheet.lines import VoiceBar, mark_accidentals, write_line
from handrix_core.music.sheet.slurs import pair_slurs
from handrix_core.music.sheet.staff_signs import StaffSigns
from handrix_core.music.sheet.stems import choose_stems
from handrix_core.music.sheet.voices import Voice, sort_into_voices, staff_count
from handrix_core.music.spelling import Spelling, spell
from handrix_core.music.timing import bar_index

_BARS_KEPT = 64
"""New fingers have the bars in sight engraved again."""
_HIGHEST_BASS_STRING = 50
_LONGEST_SLIVER = Fraction(1, 32)
_SHORTEST_OWN_NOTE = 0.25
"""A second voice with only shorter notes is an ornament, and shows no rests."""


class Sheet:
    def __init__(self, score: Score, signs: StaffSigns | None = None) -> None:
        """`signs` are those of the score's file. Without them the clefs are chosen to suit the notes."""
        self.score, self.signs = score, signs or StaffSigns()
        self.staves = range(1, staff_count(score) + 1)
        self.slurs = pair_slurs(score.notes, self.signs.slurs)
        self._voices = sort_into_voices(score)
        self.sounding: list[dict[Voice, list[tuple[Note, Spelling]]]] = [
            defaultdict(list) for _ in score.bars
        ]
        """For each bar, the notes that have a head in it."""
        self.moments: list[set[float]] = [set() for _ in score.bars]
        """For each bar, when those notes start and end."""
        starts = [float(bar.start) for bar in score.bars]
        for voice in self._voices:
            for note, span in zip(voice.notes, voice.spans, strict=True):
                first = max(0, bisect_right(starts, span[0]) - 1)
                written = note.pitch - 12 * self.signs.octaves_at(note.staff, note.onset)
                spelled = (note, spell(written, note.alter, score.bars[first].key))
                for index in range(first, max(first + 1, bisect_left(starts, span[1], first))):
                    self.sounding[index][voice].append(spelled)
                    self.moments[index].update(span)
        self.clefs = {staff: self._clefs(staff) for staff in self.staves}
        """By staff, at the start of each bar."""
        self._lines: LRUCache[int, list[VoiceBar]] = LRUCache(_BARS_KEPT)
        self._lock = Lock()

    def middle_step(self, staff: int, onset: Fraction) -> int:
        """The step that sounds from the middle line."""
        clef = self.signs.clef_at(staff, onset) or self.clefs[staff][bar_index(self.score, onset)]
        return clef.value + 7 * self.signs.octaves_at(staff, onset)

    @cachedmethod(attrgetter("_lines"), lock=attrgetter("_lock"))
    def lines(self, index: int) -> list[VoiceBar]:
        """Every voice of a bar, not to be changed. A staff with no notes has one line of rests."""
        bar, sounding = self.score.bars[index], self.sounding[index]
        lines = []
        for staff in self.staves:
            of_staff = [voice for voice in self._voices if voice.staff == staff]
            present = [voice for voice in of_staff if voice in sounding] or of_staff[:1]
            written = [write_line(voice, sounding.get(voice, []), bar, len(self.staves)) for voice in present]
            if len(written) > 1:
                by_height = sorted(written, key=lambda line: -fmean(n.pitch for n, _ in sounding[line.voice]))
                for rank, line in enumerate(by_height):
                    line.stems_up = rank < len(written) / 2
                for rank, line in enumerate(written[1:], 1):
                    is_ornament = all(note.duration < _SHORTEST_OWN_NOTE for note, _ in sounding[line.voice])
                    line.shows_rests = rank < 2 and not (line.voice.is_overflow or is_ornament)
            lines += written
        self._carry_ties_across(lines)
        mark_accidentals(lines, bar.key)
        choose_stems(lines, self.signs.stems)
        self._hide_rests(lines)
        return lines

    def _carry_ties_across(self, lines: list[VoiceBar]) -> None:
        """A head that is tied into a chord on the other staff joins it there, or one stem would span both."""
        for chord in (chord for line in lines for chord in line.chords if chord.heads[1:]):
            staves = {head.staff for head in chord.heads if not head.tied_from}
            for head in chord.heads if len(staves) == 1 else ():
                (staff,) = staves
                if head.staff != staff and self.signs.octaves_at(staff, chord.onset) == self.signs.octaves_at(
                    head.staff, head.note.onset
                ):
                    head.staff = staff

    def _hide_rests(self, lines: list[VoiceBar]) -> None:
        """Where the staff has other notes, a rest is printed only if the file has one and there is room."""
        for line in lines:
            staff = line.voice.staff
            others = [
                chord
                for other in lines
                for chord in (other.chords if other is not line else ())
                if any(head.staff == staff for head in chord.heads)
            ]
            for rest in (chord for chord in line.chords if not chord.heads):
                start, end = rest.onset, rest.end
                beside = [each for each in others if each.onset < end and start < each.end]
                # Programs round tuplets, and leave slivers of time that nobody wrote.
                is_spare = bool(beside) or rest.figure.length <= _LONGEST_SLIVER
                is_crowded = sum(each.onset <= start for each in beside) > 1 or (
                    line.is_silent and bool(others)
                )
                rest.is_hidden = (
                    not line.shows_rests
                    or is_crowded
                    or (is_spare and self.signs.leaves_out_rest(staff, start, end))
                )

    def _clefs(self, staff: int) -> list[Clef]:
        if self.score.instrument.fretted:
            is_bass = max(self.score.guitar.tuning) < _HIGHEST_BASS_STRING
            return [Clef.BASS_GUITAR if is_bass else Clef.GUITAR] * len(self.sounding)
        if written := [c for bar in self.score.bars if (c := self.signs.clef_at(staff, bar.start))]:
            return written
        pitches = [
            [note.pitch for notes in bar.values() for note, _ in notes if note.staff == staff]
            for bar in self.sounding
        ]
        return choose_clefs(pitches, *((Clef.TREBLE, Clef.BASS) if staff == 1 else (Clef.BASS, Clef.TREBLE)))
