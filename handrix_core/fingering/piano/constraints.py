"""Pins, written fingers, unusable fingers and combinations to avoid."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.fingering.constraints import (
    UNUSABLE_PENALTY,
    penalty_for_changing,
    required_finger,
    usable_fingers,
)
from handrix_core.fingering.piano.finger_changes import Changes, required_changes
from handrix_core.fingering.piano.lattice import KeyLattice
from handrix_core.fingering.piano.layouts import candidates
from handrix_core.fingering.piano.passage import KeyPassage
from handrix_core.fingering.piano.spans import FINGER_COUNT, KEYBOARD
from handrix_core.fingering.result import Combination
from handrix_core.fingering.settings import Settings
from handrix_core.music.score import Note, Score

AVOIDED = 1.0
"""The penalty for a finger of a combination to avoid: less than that for changing a written one."""
_COST_OF_AN_AVOIDED_COMBINATION = 1e4

Grip = dict[int, int]
"""A finger, from 0, for each of some strokes."""


class HandConstraints(NamedTuple):
    penalties: Floats
    only_here: Bools
    """The strokes whose pin is not to be copied where their music comes back."""
    changes: Changes
    grips: list[Grip]
    """To avoid."""


def hand_constraints(
    score: Score, passage: KeyPassage, settings: Settings, avoid: Collection[Combination]
) -> HandConstraints:
    notes = score.notes
    only_here = [
        notes[voices[0]].pin is not None and notes[voices[0]].pin_only_here
        for voices in passage.strokes.notes
    ]
    return HandConstraints(
        finger_penalties(notes, passage, settings),
        np.array(only_here),
        required_changes(notes, passage, settings),
        grips_to_avoid(score, passage, avoid),
    )


def finger_penalties(notes: Sequence[Note], passage: KeyPassage, settings: Settings) -> Floats:
    """(strokes, 5): the penalties for the constraints that each finger would break."""
    penalty = np.full((len(passage.strokes.notes), FINGER_COUNT), UNUSABLE_PENALTY)
    penalty[:, [finger - 1 for finger in usable_fingers(settings, KEYBOARD, passage.side)]] = 0
    required = [
        (stroke, finger - 1, penalty_for_changing(notes[index]))
        for stroke, voices in enumerate(passage.strokes.notes)
        for index in voices
        if (finger := required_finger(notes[index], settings)) and 0 < finger <= FINGER_COUNT
    ]
    strokes, fingers, weights = np.array(required, int).reshape(-1, 3).T
    np.add.at(penalty, strokes, weights[:, None] * (fingers[:, None] != np.arange(FINGER_COUNT)))
    return penalty


def grips_to_avoid(score: Score, passage: KeyPassage, avoid: Collection[Combination]) -> list[Grip]:
    """The combinations that lie wholly in this hand."""
    if not avoid:
        return []
    stroke_of = {
        score.notes[i].id: stroke for stroke, voices in enumerate(passage.strokes.notes) for i in voices
    }
    return [
        {stroke_of[note_id]: finger - 1 for note_id, finger in combination}
        for combination in avoid
        if combination and all(note_id in stroke_of for note_id, _ in combination)
    ]


def penalise_grip(tables: list[Floats], passage: KeyPassage, lattice: KeyLattice, grip: Grip) -> None:
    """Add a large cost for using all the fingers of `grip`, if one table spans all of its strokes."""
    step = int(passage.strokes.step[max(grip)])
    used = np.ones((1, 1, 1), bool)
    for stroke, finger in grip.items():
        back = step - int(passage.strokes.step[stroke])
        if back < 2 or (back == 2 and len(tables[step]) > 1):
            fingers = candidates(lattice.layouts[step - back]).struck[
                :, stroke - passage.steps.first[step - back]
            ]
            used = used & (fingers == finger).reshape(-1, *[1] * back)
        elif stroke in lattice.held[step]:
            used = used & (
                candidates(lattice.layouts[step]).held[:, lattice.held[step].index(stroke)] == finger
            )
        else:
            return
    tables[step] = tables[step] + _COST_OF_AN_AVOIDED_COMBINATION * used


def rule_out(grips: list[Grip], fingers: Ints, penalty: Floats) -> bool:
    """Penalise the last free finger of each grip that `fingers` still uses. False if there was none."""
    changed = False
    for grip in grips:
        if all(fingers[stroke] == finger for stroke, finger in grip.items()):
            free = [
                s for s, finger in grip.items() if np.count_nonzero(penalty[s] == 0) > 1 > penalty[s, finger]
            ]
            if free:
                penalty[max(free), grip[max(free)]] = AVOIDED
                changed = True
    return changed
