"""Music cut wherever a note starts or stops, which is how a tab lays it out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from handrix_core.music.score import Bar, Note


@dataclass(frozen=True, slots=True)
class Slice:
    start: Fraction
    end: Fraction
    struck: tuple[Note, ...]
    held: tuple[Note, ...]
    """Struck earlier and still sounding."""
    graces: tuple[Note, ...]

    @property
    def is_rest(self) -> bool:
        return not (self.struck or self.held)


def slice_bars(
    notes: Sequence[Note], bars: Iterable[Bar], cuts: Iterable[Fraction] = ()
) -> Iterator[list[Slice]]:
    """The slices of each bar. `notes` are in time order; `cuts` are further places to cut at."""
    ends = (note.end for note in notes)
    edges = sorted({*cuts, *ends, *(note.onset for note in notes)}, key=float)
    sounding: tuple[Note, ...] = ()
    next_note = next_edge = 0
    for bar in bars:
        points = [bar.start]
        while next_edge < len(edges) and edges[next_edge] < bar.end:
            if edges[next_edge] > bar.start:
                points.append(edges[next_edge])
            next_edge += 1
        slices = []
        for start, end in pairwise([*points, bar.end]):
            first = next_note
            while next_note < len(notes) and notes[next_note].onset <= start:
                next_note += 1
            new = notes[first:next_note]
            held = tuple(note for note in sounding if note.end > start)
            struck = tuple(note for note in new if note.duration)
            slices.append(Slice(start, end, struck, held, tuple(note for note in new if not note.duration)))
            sounding = held + struck
        yield slices
