"""An engraved system tied to its score: from notes and times to places on it, and back."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF

from handrix.music.notation.clearance import Clearance
from handrix.music.notation.engraving import Engraving, blank, engrave, with_pluck_row, with_tab_staff
from handrix.music.notation.slur_sides import with_low_slurs
from handrix_core.fingering.cache import SizedCache
from handrix_core.formats.musicxml.excerpt import Anchor, Excerpts
from handrix_core.formats.musicxml.source import with_source_marks
from handrix_core.formats.musicxml.staff_signs import staff_signs_of
from handrix_core.formats.musicxml.write_lines import OCTAVE_NAMES
from handrix_core.music.score import Note, Score
from handrix_core.music.sheet.breaks import SystemPlan, plan_systems
from handrix_core.music.sheet.sheet import Sheet
from handrix_core.side import Side

_REACH = 1.1
_SLOT_HEIGHT = 1.8
_EMPTY_BAR_INDENT = 2.0
_MOST_STOPS = 64
_OPENING = 7.5
_LAYOUT = ("plans", "_sheet", "_excerpts", "_systems")
_SYSTEMS_KEPT = 32


class PlacedHead(NamedTuple):
    note: Note
    centre: QPointF
    is_struck: bool


class FingerColumn(NamedTuple):
    """The stacked fingers of notes that are struck together."""

    notes: list[Note]
    """From the staff outward."""
    below: bool
    first_row: list[QPointF]
    second_row: list[QPointF]
    outermost: QPointF
    """On a guitar, this one is for the string or the barre."""
    named_hand: Side | None
    """With one, `outermost` is for L.H. or R.H."""


class StaffPoint(NamedTuple):
    """A place on a staff."""

    onset: Fraction
    staff: int
    step: int


class System:
    def __init__(self, sheet: Sheet, bars: range, engraving: Engraving, anchors: dict[str, Anchor]) -> None:
        self.bars = bars
        self.engraving = engraving
        self._sheet, self.staves = sheet, sheet.staves
        self.start, self.end = sheet.score.bars[bars.start].start, sheet.score.bars[bars[-1]].end
        shown = {name: anchor for name, anchor in anchors.items() if name in engraving.centres}
        self.heads = [
            PlacedHead(a.note, engraving.centres[name], a.is_struck) for name, a in shown.items() if a.note
        ]
        struck = (head.note for head in self.heads if head.is_struck)
        self.struck = sorted(struck, key=lambda note: (note.onset, -note.grace))
        self._spans = [(float(head.note.onset), float(head.note.end)) for head in self.heads]
        self.bar_edges = engraving.bar_edges or np.linspace(0, engraving.width, len(bars) + 1).tolist()
        self.staff_tops = engraving.staff_tops or [2.0] * len(sheet.staves)
        lines = [line for line, _ in self.octave_lines()]
        self.columns = list(_columns(shown, engraving, sheet.score.instrument.fretted, lines))
        self._stops: dict[Fraction, float] = {}
        for name, anchor in shown.items():
            if not (anchor.note and anchor.note.grace):
                x = engraving.centres[name].x()
                self._stops[anchor.onset] = min(x, self._stops.get(anchor.onset, x))
        for index, left in zip(bars, self.bar_edges, strict=False):
            bar = sheet.score.bars[index]
            opening = (_OPENING + abs(bar.key)) * engraving.space if index == bars.start else 0.0
            self._stops.setdefault(bar.start, left + opening + _EMPTY_BAR_INDENT * engraving.space)
        onsets = sorted(self._stops)
        self._times = [*map(float, onsets), float(self.end)]
        self._xs = [*(self._stops[onset] for onset in onsets), self.bar_edges[-1]]

    def x_at(self, quarters: Fraction | float) -> float:
        return float(np.interp(float(quarters), self._times, self._xs))

    def octave_lines(self) -> Iterator[tuple[QLineF, bool]]:
        """From each 8va's name to its last note here, and whether it is under the staff."""
        for staff, lines in self._sheet.signs.octave_lines.items():
            for line in (line for line in lines if line.start < self.end and line.end > self.start):
                xs = [
                    c.x() for n, c, _ in self.heads if n.staff == staff and line.start <= n.onset < line.end
                ]
                names = [each for each in self.engraving.labels if each.text == OCTAVE_NAMES[line.octaves]]
                if xs and names:
                    first = QPointF(min(xs), self._middle_line(staff))
                    name = min(names, key=lambda each: QLineF(each.origin, first).length())
                    start = name.origin + QPointF(0.55 * name.size * len(name.text), -0.1)
                    end = max(start.x() + 0.6, max(xs) + self.engraving.space)
                    yield QLineF(start, QPointF(end, start.y())), line.octaves < 0

    def sounding(self, quarters: float) -> list[PlacedHead]:
        return [
            head
            for head, (onset, end) in zip(self.heads, self._spans, strict=True)
            if onset <= quarters < end
        ]

    def staff_span(self, staff: int | None = None) -> tuple[float, float]:
        """The top and bottom line of one staff, or of them all."""
        tops = self.staff_tops if staff is None else self.staff_tops[staff - 1 : staff] or self.staff_tops
        return tops[0], tops[-1] + 4 * self.engraving.space

    def note_at(self, point: QPointF) -> tuple[Note | None, bool]:
        """The note whose head or finger is under the point, and whether it is the finger."""
        targets = [(head.centre, head.note, False) for head in self.heads]
        for column in self.columns:
            for row in (column.first_row, column.second_row):
                targets += [(slot, note, True) for slot, note in zip(row, column.notes, strict=False)]
        near = [
            target for target in targets if QLineF(target[0], point).length() <= _REACH * self.engraving.space
        ]
        return min(near, key=lambda target: QLineF(target[0], point).length())[1:] if near else (None, False)

    def spot_at(self, point: QPointF, grid: Fraction | None = None) -> StaffPoint:
        """The nearest note or rest's time; where the staff is silent, also a multiple of `grid`."""
        index = self.bars[min(max(0, bisect_right(self.bar_edges, point.x()) - 1), len(self.bars) - 1)]
        bar = self._sheet.score.bars[index]
        onsets = [onset for onset in self._stops if bar.start <= onset < bar.end]
        staff = min(self._sheet.staves, key=lambda staff: abs(self._middle_line(staff) - point.y()))
        if grid:
            voices = self._sheet.sounding[index].items()
            notes = [note for voice, sounding in voices if voice.staff == staff for note, _ in sounding]
            beats = (bar.start + step * grid for step in range(min(_MOST_STOPS, int(bar.length / grid))))
            onsets += [beat for beat in beats if not any(note.onset < beat < note.end for note in notes)]
        onset = min(onsets, key=lambda onset: abs(self.x_at(onset) - point.x()))
        steps = round(2 * (self._middle_line(staff) - point.y()) / self.engraving.space)
        return StaffPoint(onset, staff, self._sheet.middle_step(staff, onset) + steps)

    def point_of(self, spot: StaffPoint) -> tuple[QPointF, int]:
        """Also how many steps the spot lies above its staff's middle line."""
        steps = spot.step - self._sheet.middle_step(spot.staff, spot.onset)
        return QPointF(
            self.x_at(spot.onset), self._middle_line(spot.staff) - steps * self.engraving.space / 2
        ), steps

    def _middle_line(self, staff: int) -> float:
        return sum(self.staff_span(staff)) / 2


def _columns(
    anchors: dict[str, Anchor], engraving: Engraving, has_labels: bool, lines: list[QLineF]
) -> Iterator[FingerColumn]:
    members = defaultdict(list)
    named = {each.column: each.note.hand for each in anchors.values() if each.names_hand and each.note}
    for name, anchor in anchors.items():
        if anchor.note and name in engraving.slots:
            members[anchor.column].append((anchor.note, anchor.has_number, engraving.slots[name]))
    clearance = Clearance(engraving, lines) if members else None
    for key in sorted(members, key=lambda key: (key[0], -key[1])):
        below = key[-1]
        notes = sorted(
            (note for note, shown, _ in members[key] if shown), key=lambda note: note.pitch, reverse=below
        )
        slots = _stacked([slot for *_, slots in members[key] for slot in slots], below, engraving.space)
        slots = clearance.place(slots, below) if clearance else slots
        second_row = slots[len(notes) : len(slots) - (has_labels or key in named)]
        yield FingerColumn(notes, below, slots[: len(notes)], second_row, slots[-1], named.get(key))


def _stacked(slots: list[QPointF], below: bool, space: float) -> list[QPointF]:
    """In one straight line outward, though the heads of a second stand side by side."""
    outward, x = 1 if below else -1, min(slot.x() for slot in slots)
    distances = sorted(outward * slot.y() for slot in slots)
    spaced = accumulate(distances, lambda before, own: max(own, before + _SLOT_HEIGHT * space))
    return [QPointF(x, outward * distance) for distance in spaced]


class Typesetter:
    """A score at one width. Nothing is worked out until it is asked for, which belongs on a worker thread."""

    def __init__(
        self,
        score: Score,
        width: float,
        rows: int,
        numbered: Callable[[], Container[str]] | None = None,
        bars: range | None = None,
        with_tab: bool = False,
    ) -> None:
        """`numbered` gives the ids of the notes whose fingers are shown; without it, all are."""
        self.score, self.width, self.rows = score, width, rows
        self._find_numbered, self._bars, self._with_tab = numbered, bars, with_tab
        self._systems: SizedCache[System] = SizedCache(_SYSTEMS_KEPT, lambda _: 1)

    def take_layout(self, other: "Typesetter") -> None:
        """New fingers for the same music need no new layout."""
        if other.score is self.score and (other.width, other.rows, other._with_tab) == (
            self.width,
            self.rows,
            self._with_tab,
        ):
            vars(self).update({name: vars(other)[name] for name in _LAYOUT if name in vars(other)})

    @cached_property
    def plans(self) -> Sequence[SystemPlan]:
        return plan_systems(self._sheet, self.width, self._bars)

    def index_at(self, quarters: Fraction | float) -> int:
        """The system that holds a written position."""
        return max(
            0, bisect_right(self.plans, quarters, key=lambda p: self.score.bars[p.bars.start].start) - 1
        )

    def system(self, index: int) -> System:
        """The same one again, while the same notes in it have numbers."""
        bars, onsets = self.plans[index].bars, self.score.quarters[0]
        first = np.searchsorted(onsets, float(self.score.bars[bars.start].start))
        stop = np.searchsorted(onsets, float(self.score.bars[bars[-1]].end), "right")
        key = (bars, tuple(note.id in self._numbered for note in self.score.notes[first:stop]))
        return self._systems.get(key) or self._systems.keep(key, self._engraved(index))

    def _engraved(self, index: int) -> System:
        bars, needed = self.plans[index]
        excerpt = self._excerpts.of(bars, self._numbered)
        engraving = with_low_slurs(excerpt.xml, lambda xml: engrave(xml, excerpt.page, self.width, needed))
        if engraving.svg and len(engraving.bar_edges) != len(bars) + 1:
            engraving = blank(self.width, "These bars could not be engraved.")
        if self.score.instrument.fretted and engraving.svg:
            engraving = with_pluck_row(engraving)
        if self._with_tab and engraving.svg:
            engraving = with_tab_staff(engraving, self.score.guitar.string_count)
        return System(self._sheet, bars, engraving, excerpt.anchors)

    @cached_property
    def _numbered(self) -> Container[str]:
        return self._find_numbered() if self._find_numbered else self.score.index_of

    @cached_property
    def _sheet(self) -> Sheet:
        score = with_source_marks(self.score)
        return Sheet(score, staff_signs_of(score))

    @cached_property
    def _excerpts(self) -> Excerpts:
        return Excerpts(self._sheet, self.rows)
