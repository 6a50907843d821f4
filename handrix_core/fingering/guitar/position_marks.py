"""A transcriber's positions and barres, which the solver keeps as it keeps written fingers."""

from bisect import bisect_left

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.guitar.candidates import GripCandidates
from handrix_core.fingering.guitar.frettings import FINGER, FRET, NO_FRETTING, STRING
from handrix_core.fingering.guitar.move_cases import position_of
from handrix_core.fingering.guitar.passage import GuitarPassage
from handrix_core.fingering.guitar.steps import Step
from handrix_core.fingering.settings import Settings
from handrix_core.music.score import PositionMark

FULL_BARRE_STRINGS = 5
_OUT_OF_POSITION = 0.5
_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")


def roman(fret: int) -> str:
    return "X" * (fret // 10) + _UNITS[fret % 10]


def mark_name(mark: PositionMark) -> str:
    return ("C" if mark.barre >= FULL_BARRE_STRINGS else "½C" if mark.barre else "") + roman(mark.fret)


def marks_by_step(passage: GuitarPassage, settings: Settings) -> dict[int, PositionMark]:
    """Where marks overlap, the later one holds."""
    if settings.ignore_written or not passage.score.positions:
        return {}
    onsets = [step.sounds[0].note.onset for step in passage.steps]
    return {
        step: mark
        for mark in sorted(passage.score.positions, key=lambda mark: (mark.start, mark.barre))
        for step in range(bisect_left(onsets, mark.start), bisect_left(onsets, mark.end))
    }


def mark_faults(mark: PositionMark, step: Step, candidates: GripCandidates) -> Floats:
    """How far each grip is from the mark; below 8. A barre may hinge, so any string may still be open."""
    frettings = candidates.frettings[: step.struck]
    string, fret, index = STRING[frettings], FRET[frettings], FINGER[frettings] == 1
    faults = _OUT_OF_POSITION * (position_of(candidates.anchors) != mark.fret)
    if mark.barre:
        under = (string <= mark.barre) & (frettings != NO_FRETTING)
        wrong = (under & (fret == mark.fret) & ~index) | (index & (fret != mark.fret))
        # Of the notes under a barre, only an open bass is usual.
        wrong |= under & (fret < mark.fret) & ((fret > 0) | (string <= 3))
        faults = faults + np.minimum(wrong.sum(axis=0), 7)
    return np.asarray(faults)
