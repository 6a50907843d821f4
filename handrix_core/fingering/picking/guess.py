"""Whether a piece is for the fingers or for a pick."""

from collections.abc import Sequence

from handrix_core.fingering.guitar.style import style_of
from handrix_core.fingering.picking.steps import PickingStep
from handrix_core.fingering.settings import GuitarStyle, Picking, Settings
from handrix_core.music.plucks import STROKES
from handrix_core.music.score import Score

_PINCHED_SHARE = 0.1
_FINGERED_BASSES = (33, 34, 36)
"""General MIDI's acoustic, fingered and fretless basses."""
_FINGERED_PATTERNS = ("arpeggio", "travis")


def guess_picking(score: Score, settings: Settings, steps: Sequence[PickingStep]) -> Picking:
    """By the written marks, then by what a pick could not play, and last by the style."""
    marks = (
        [] if settings.ignore_written else [(s.single, n.pluck) for s in steps for n in s.notes if n.pluck]
    )
    fingers = sum(mark not in STROKES for _, mark in marks)
    picked = sum(single and mark in STROKES for single, mark in marks)
    if fingers or picked:
        return Picking.PICK if picked >= fingers else Picking.FINGERS
    pinches = sum(_is_pinch(step) for step in steps)
    if pinches > _PINCHED_SHARE * len(steps) or score.program in _FINGERED_BASSES:
        return Picking.FINGERS
    if any(chord.pattern in _FINGERED_PATTERNS for chord in score.chords):
        return Picking.FINGERS
    steel = style_of(score, settings) is GuitarStyle.STEEL
    return Picking.PICK if steel or (marks and settings.style is None) else Picking.FINGERS


def _is_pinch(step: PickingStep) -> bool:
    """A few notes with strings between them. An octave is strummed with the one between damped."""
    skipped = step.strings[0] - step.strings[-1] + 1 - len(step.strings)
    is_octave = step.notes[-1].pitch - step.notes[0].pitch == 12
    return len(step.strings) <= 4 and skipped > is_octave
