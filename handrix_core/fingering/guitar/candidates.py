"""One step's grips, in the form that the cost tables are built from.

A move's cost is a sum over pairs of parts, one part from each grip: a finger's stance against a finger's
stance, a note's fretting against a note's fretting. So a table over all grips is A · C · Bᵀ, where C holds
the costs between the few distinct parts, and A and B say which grip has which.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.fingering.guitar.frettings import FINGERS, STRING
from handrix_core.fingering.guitar.grips import Grips
from handrix_core.fingering.guitar.move_cases import (
    STANCE_GRID,
    anchors,
    change_cases,
    link_cases,
    stance_numbers,
)
from handrix_core.fingering.guitar.steps import Move, Slot

_PART_NUMBERS = max(int(np.prod(STANCE_GRID)), len(STRING))


@dataclass(frozen=True, eq=False, slots=True)
class GripCandidates:
    frettings: Ints
    """(slots, grips)."""
    anchors: Ints
    parts: Ints
    """The distinct stances, then the distinct frettings of each slot."""
    groups: list[slice]
    """Where the stances lie in `parts`, then each slot's frettings."""
    members: Ints
    """(4 + slots, grips): each grip's indices into `parts`."""

    def __len__(self) -> int:
        return len(self.anchors)

    def membership(self) -> Floats:
        """(grips, parts), 1 where a grip has a part."""
        matrix = np.zeros((len(self), len(self.parts)), np.float32)
        matrix[np.arange(len(self)), self.members] = 1
        return matrix


NO_GRIP = GripCandidates(
    np.zeros((0, 1), int), np.zeros(1, int), np.zeros(1, int), [slice(0, 1)], np.zeros((len(FINGERS), 1), int)
)
"""What comes before the first step. Its position, 0, is anywhere."""


def split_candidates(
    shapes: Sequence[tuple[Slot, ...]], grips: Grips
) -> Iterator[tuple[GripCandidates, slice]]:
    """The candidates of each shape, and where they lie in `grips`."""
    group_count = 1 + len(grips.frettings)
    group = np.r_[np.zeros(len(FINGERS), int), 1:group_count][:, None]
    keys = (grips.owner * group_count + group) * _PART_NUMBERS + np.vstack(
        [stance_numbers(grips), grips.frettings]
    )
    present = np.zeros(len(shapes) * group_count * _PART_NUMBERS, bool)
    present[keys] = True
    distinct = np.flatnonzero(present)
    edges = np.searchsorted(distinct, np.arange(len(shapes) * group_count + 1) * _PART_NUMBERS)
    ranks = np.empty(len(present), np.int32)
    ranks[distinct] = np.arange(len(distinct))
    members = (ranks[keys] - edges[grips.owner * group_count]).astype(np.int16)
    parts, anchor = distinct % _PART_NUMBERS, anchors(grips).astype(np.int8)
    starts = np.searchsorted(grips.owner, np.arange(len(shapes) + 1)).tolist()
    for index, shape in enumerate(shapes):
        rows = slice(starts[index], starts[index + 1])
        first, *stops = edges[index * group_count :][: len(shape) + 2].tolist()
        groups = [
            slice(start - first, stop - first) for start, stop in zip([first, *stops], stops, strict=False)
        ]
        frettings, own = grips.frettings[: len(shape), rows], members[: len(FINGERS) + len(shape), rows]
        yield (
            GripCandidates(
                frettings.copy(), anchor[rows].copy(), parts[first : stops[-1]].copy(), groups, own.copy()
            ),
            rows,
        )


def part_cases(before: GripCandidates, after: GripCandidates, move: Move) -> Ints:
    """The case of each part of the earlier grips against each part of the later ones."""
    cases = np.zeros((len(before.parts), len(after.parts)), np.intp)
    rows, columns = before.groups[0], after.groups[0]
    cases[rows, columns] = change_cases(move.manner, before.parts[rows, None], after.parts[columns])
    for earlier, later, kind in move.links:
        rows, columns = before.groups[1 + earlier], after.groups[1 + later]
        cases[rows, columns] = link_cases(int(kind), before.parts[rows, None], after.parts[columns])
    return cases


def move_table(before: GripCandidates, after: GripCandidates, part_costs: Floats) -> Floats:
    """(later grips, earlier grips)."""
    return after.membership() @ part_costs.astype(np.float32).T @ before.membership().T
