"""The work that the window hands to the compute process. Each task takes `progress` by keyword."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from handrix.compute.messages import Resident
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.fingering.settings import Settings
from handrix_core.instruments.interface import Performer
from handrix_core.instruments.perform import make_reachable, notes_as_played, performer_of
from handrix_core.instruments.solve import finger
from handrix_core.motion.clip import Clip
from handrix_core.music.score import Score
from handrix_core.music.timeline import Timeline
from handrix_core.playing.contacts import PlayedNote
from handrix_core.playing.options import MotionOptions
from handrix_core.progress import Progress, stage
from handrix_core.teaching.compare import Comparison, compare, dragged_degrees
from handrix_core.teaching.curves import CostCurves, cost_curves, picking_curves
from handrix_core.teaching.difficulty import Difficulty, rate_bars
from handrix_core.teaching.draft import Span, draft_fingers, played_draft
from handrix_core.teaching.numbers import Numbers, printed_notes
from handrix_core.teaching.saved_fingers import changed_notes, finger_piece, make_piece_reachable

PART_FRAMES = 20


class Part(NamedTuple):
    """`PART_FRAMES` frames of motion, or fewer at its end."""

    clip: Clip
    dragged: float
    """The mean degrees by which a finger is dragged along."""


@dataclass(frozen=True, eq=False)
class Analysis:
    curves: tuple[CostCurves, ...]
    """One for each take; while comparing, both are under the comparison's model."""
    picking_curves: tuple[CostCurves, ...]
    """Likewise, or none without a picking hand."""
    difficulty: Difficulty
    comparison: Comparison | None


@dataclass(frozen=True, eq=False)
class Playing(Resident):
    """What played notes are made from. They are many, so the process keeps them and is never sent them."""

    score: Score
    fingering: Fingering
    settings: Settings
    spans: tuple[Span, ...] = ()
    """With any, the fingering is that of the excerpt which `draft` solved for them."""

    @cached_property
    def played_notes(self) -> tuple[PlayedNote, ...]:
        if self.spans:
            return played_draft(self.score, self.settings, self.spans, self.fingering)
        return notes_as_played(Timeline(self.score), self.fingering, self.settings.hand)


@dataclass(frozen=True, eq=False)
class MotionSource(Resident):
    """All that the motion of a take depends on. In the process it also keeps the poses solved so far."""

    playing: Playing
    options: MotionOptions

    @cached_property
    def performer(self) -> Performer:
        return performer_of(self.playing.score, self.playing.played_notes, self.options)

    def copy(self) -> "MotionSource":
        """With a performer of its own, for another worker."""
        return replace(self)


def solve(piece: Piece, passage: tuple[str, ...], *, progress: Progress) -> Fingering:
    return finger_piece(piece, passage=passage, progress=progress)


def draft(
    score: Score, settings: Settings, spans: Sequence[Span], *, progress: Progress
) -> tuple[dict[int, Placement], Fingering] | None:
    """The placements in the spans by index, and the fingering of the excerpt round them."""
    found = draft_fingers(score, settings, spans, progress)
    return found and (found.placements, found.fingering)


def refinger(piece: Piece, fingering: Fingering, *, progress: Progress) -> Fingering | None:
    """None when every grip is within reach."""
    reachable = make_piece_reachable(piece, fingering, progress)
    return None if reachable is fingering else reachable


def changed_by_edits(piece: Piece, fingering: Fingering, *, progress: Progress) -> tuple[str, ...]:
    return changed_notes(piece, fingering)


def changed_afresh(piece: Piece, *, progress: Progress) -> tuple[str, ...]:
    """The notes that would lose their saved fingers if the piece were fingered afresh."""
    score, settings = piece.score, piece.settings
    fresh = finger(score, settings, progress=stage(progress, 0.0, 0.5))
    if not changed_notes(piece, fresh):
        return ()
    return changed_notes(piece, make_reachable(score, fresh, settings, stage(progress, 0.5, 1.0)))


def printed(score: Score, fingering: Fingering, numbers: Numbers, *, progress: Progress) -> frozenset[str]:
    return printed_notes(score, fingering, numbers)


def play(playing: Playing, *, progress: Progress) -> tuple[Score, tuple[PlayedNote, ...]]:
    """The score comes first, so that its notes cross by number."""
    return playing.score, playing.played_notes


def analyse(
    timeline: Timeline, sides: list[tuple[str, Fingering]], settings: Settings, *, progress: Progress
) -> Analysis:
    comparison, plotted = None, [sides[0][1]]
    if len(sides) == 2:
        comparison = compare(timeline.score, sides[0], sides[1], settings, progress=progress)
        plotted = [side.scored for side in comparison.sides]
    curves = tuple(cost_curves(timeline, fingering) for fingering in plotted)
    picking = tuple(picking_curves(timeline, fingering) for _, fingering in sides if sides[0][1].picking)
    return Analysis(curves, picking, rate_bars(timeline.score, sides[0][1]), comparison)


def pose(source: MotionSource, frames: range, *, progress: Progress) -> Clip:
    return source.performer.play(frames, progress)


def pose_parts(source: MotionSource, frames: range, *, progress: Progress) -> list[Part]:
    clip = pose(source, frames, progress=progress)
    parts = (clip.part(start, start + PART_FRAMES) for start in range(0, len(frames), PART_FRAMES))
    return [Part(part, float(dragged_degrees(part).mean())) for part in parts]


def fingerprint_parts(source: MotionSource, frames: range, *, progress: Progress) -> list[int]:
    """Of the parts that `pose_parts` would give."""
    sums = np.add.reduceat(source.performer.fingerprints(frames), range(0, len(frames), PART_FRAMES))
    return list(sums.tolist())
