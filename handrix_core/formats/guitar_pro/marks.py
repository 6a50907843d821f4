"""What stands over the beats of a track: chord symbols, and marks of barres and positions."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from handrix_core.formats.guitar_pro.song import Beat, SongTrack, TrackStaff
from handrix_core.music.guitar import FRET_COUNT, STANDARD_TUNING
from handrix_core.music.score import Bar, ChordSymbol, Note, PositionMark
from handrix_core.music.sign_names import position_name

TEXT_SEPARATOR = "; "
_LONGEST_POSITION = 8
"""Quarter notes. A mark in words does not say where it ends."""


def timed_beats(staff: TrackStaff, bars: Sequence[Bar]) -> Iterator[tuple[Fraction, Beat]]:
    """Voice by voice within each bar."""
    for bar, voices in zip(bars, staff.bars, strict=True):
        for beats in voices:
            onset = bar.start
            for beat in beats:
                yield onset, beat
                onset += beat.length


def chord_symbols(track: SongTrack, bars: Sequence[Bar], with_frets: bool) -> tuple[ChordSymbol, ...]:
    found = {
        onset: ChordSymbol(onset, beat.chord.name, beat.chord.frets if with_frets else ())
        for staff in track.staves
        for onset, beat in timed_beats(staff, bars)
        if beat.chord and beat.chord.name and onset < bars[-1].end
    }
    return tuple(found[onset] for onset in sorted(found))


def position_marks(staff: TrackStaff, bars: Sequence[Bar], notes: Sequence[Note]) -> tuple[PositionMark, ...]:
    """Guitar Pro 6 and later mark each beat of a barre. Before that, people typed CII or VII as text."""
    found: dict[Fraction, PositionMark] = {}
    for onset, beat in timed_beats(staff, bars):
        if beat.barre and beat.length and 0 < beat.barre[0] <= FRET_COUNT:
            found[onset] = PositionMark(onset, onset + beat.length, *beat.barre)
        elif beat.text and (typed := _typed(beat.text, onset, len(staff.tuning), notes)):
            found.setdefault(onset, typed)
    marks: list[PositionMark] = []
    for start in sorted(found):
        mark = found[start]
        if marks and marks[-1].end >= start:
            before = marks.pop()
            if (before.fret, before.barre) == (mark.fret, mark.barre):
                mark = replace(before, end=max(before.end, mark.end))
            else:
                marks.append(replace(before, end=start))
        marks.append(mark)
    return tuple(marks)


def position_text(mark: PositionMark, strings: int) -> str:
    """In ASCII, since gp5 does not say which code page it uses."""
    return position_name(mark, strings).replace("½", "1/2")


def is_position_text(text: str) -> bool:
    from handrix_core.formats.ascii_tab.positions import typed_positions

    return len(text.split()) == 1 and bool(typed_positions(text, len(STANDARD_TUNING)))


def _typed(text: str, onset: Fraction, strings: int, notes: Sequence[Note]) -> PositionMark | None:
    """It lasts while the notes suit it. One that suits none is something else, such as the chord C5."""
    from handrix_core.formats.ascii_tab.positions import fits, typed_positions

    for typed in typed_positions(text.split(TEXT_SEPARATOR)[0], strings)[:1]:
        end = onset
        for index in range(bisect_left(notes, onset, key=lambda note: note.onset), len(notes)):
            note = notes[index]
            fret, is_barred = note.fret or 0, (note.string or strings + 1) <= typed.barre
            suits = (not fret or fits(typed.fret, [fret])) and not (is_barred and fret < typed.fret)
            if not suits or note.onset >= onset + _LONGEST_POSITION:
                end = min(end, note.onset)
                break
            end = max(end, note.end)
        if end > onset:
            return PositionMark(onset, end, typed.fret, typed.barre)
    return None
