"""What an imported file prints and a `Score` does not hold: words, dynamics, ornaments and lyrics.

Each hangs on the id of a note, so it follows that note through edits.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from lxml import etree

from handrix_core.errors import InputError
from handrix_core.formats.musicxml.read import ReadTree, read_tree
from handrix_core.formats.reading import Choice
from handrix_core.formats.xml import Element
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score, Source

_DIRECTIONS = ("words", "dynamics", "wedge", "rehearsal", "segno", "coda")
_ARTICULATIONS = ("accent", "strong-accent", "tenuto", "detached-legato", "breath-mark", "caesura")
_OTHER_MARKS = ("ornaments", "fermata", "arpeggiate", "pluck", "lyric")
_ANY_MARK = re.compile("|".join(f"<{tag}" for tag in (*_DIRECTIONS, *_ARTICULATIONS, *_OTHER_MARKS)).encode())
_POSITIONS = ("default-x", "default-y", "relative-x", "relative-y", "id", "color", "font-size", "font-family")


class Direction(NamedTuple):
    onset: Fraction
    xml: bytes
    staff: int
    placement: str


@dataclass(frozen=True)
class Markings:
    """Kept as bytes, since a tree must not be shared between threads."""

    on_notes: dict[str, list[bytes]] = field(default_factory=dict)
    directions: dict[str, list[Direction]] = field(default_factory=dict)
    """Their onsets count from that of their note."""

    def placed_directions(self, score: Score) -> list[Direction]:
        return [
            direction._replace(onset=max(Fraction(0), score.note(note_id).onset + direction.onset))
            for note_id, directions in self.directions.items()
            if note_id in score.index_of
            for direction in directions
        ]


def source_tree(source: Source, instrument: Instrument) -> ReadTree | None:
    """None when a saved document carries a source that cannot be read."""
    try:
        return read_tree(source.xml, Choice(source.part, instrument))
    except InputError:
        return None


def markings_of(score: Score) -> Markings:
    return Markings() if score.source is None else _markings(score.source, score.instrument)


@lru_cache(maxsize=2)
def _markings(source: Source, instrument: Instrument) -> Markings:
    tree = source_tree(source, instrument) if _ANY_MARK.search(source.xml) else None
    if tree is None or not tree.heads:
        return Markings()
    on_notes = {
        note_id: marks
        for note_id, head in tree.heads.items()
        if (
            marks := [
                _bare(m) for m in head.element.iter(*_ARTICULATIONS, *_OTHER_MARKS) if not _is_vibrato(m)
            ]
        )
    }
    ids, heads = list(tree.heads), list(tree.heads.values())
    directions = defaultdict(list)
    for order, part in enumerate(tree.player.parts):
        for start, bar in zip(tree.grid.starts, part.bars, strict=False):
            for at, mark, staff, placement in bar.printed:
                index = min(bisect_left(heads, start + at, key=lambda head: head.onset), len(heads) - 1)
                lead = Fraction(start + at - heads[index].onset, tree.grid.ticks)
                if mark.tag in _DIRECTIONS:
                    directions[ids[index]].append(Direction(lead, _bare(mark), staff + order, placement))
    return Markings(on_notes, dict(directions))


def _is_vibrato(mark: Element) -> bool:
    return mark.find("wavy-line") is not None and mark.find("trill-mark") is None


def _bare(mark: Element) -> bytes:
    """Without the positions of the old layout."""
    etree.strip_attributes(mark, *_POSITIONS)
    etree.strip_elements(mark, "wavy-line", etree.Entity, with_tail=False)
    return etree.tostring(mark, with_tail=False)
