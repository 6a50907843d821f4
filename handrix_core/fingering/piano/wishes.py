"""Pins, written fingers, unusable fingers and combinations to avoid."""

from collections.abc import Collection, Sequence

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.fingering.piano.lattice import Lattice
from handrix_core.fingering.piano.layouts import candidates
from handrix_core.fingering.piano.line import Line
from handrix_core.fingering.piano.spans import FINGER_COUNT
from handrix_core.fingering.result import Combination
from handrix_core.fingering.settings import Settings, wished_finger
from handrix_core.music.score import Note, Score
from handrix_core.side import DIGITS, Side

# Each outweighs any number of the next that one chord can hold.
_AGAINST_A_PIN, _UNUSABLE, _AGAINST_THE_FILE, AVOIDED = 1e6, 1e4, 1e2, 1.0
_COST_OF_AN_AVOIDED_COMBINATION = 1e4

Grip = dict[int, int]
"""A finger, from 0, for each of some strokes."""


def usable_fingers(settings: Settings, side: Side) -> list[int]:
    return [finger for finger, digit in enumerate(DIGITS) if (side, digit) not in settings.hand.unusable]


def objections(notes: Sequence[Note], line: Line, settings: Settings) -> Floats:
    """(strokes, 5): how much speaks against each finger, apart from its cost."""
    against = np.full((len(line.strokes.notes), FINGER_COUNT), _UNUSABLE)
    against[:, usable_fingers(settings, line.side)] = 0
    wishes = [
        (stroke, finger - 1, _AGAINST_THE_FILE if notes[index].pin is None else _AGAINST_A_PIN)
        for stroke, voices in enumerate(line.strokes.notes)
        for index in voices
        if (finger := wished_finger(notes[index], settings)) and 0 < finger <= FINGER_COUNT
    ]
    strokes, fingers, weights = np.array(wishes, int).reshape(-1, 3).T
    np.add.at(against, strokes, weights[:, None] * (fingers[:, None] != np.arange(FINGER_COUNT)))
    return against


def grips_to_avoid(score: Score, line: Line, avoid: Collection[Combination]) -> list[Grip]:
    """The combinations that lie wholly in this hand."""
    if not avoid:
        return []
    stroke_of = {
        score.notes[i].id: stroke for stroke, voices in enumerate(line.strokes.notes) for i in voices
    }
    return [
        {stroke_of[note_id]: finger - 1 for note_id, finger in combination}
        for combination in avoid
        if combination and all(note_id in stroke_of for note_id, _ in combination)
    ]


def charge_grip(tables: list[Floats], line: Line, lattice: Lattice, grip: Grip) -> None:
    """Make a grip very dear, if the table of its last step knows all its fingers."""
    step = int(line.strokes.step[max(grip)])
    used = np.ones((1, 1, 1), bool)
    for stroke, finger in grip.items():
        back = step - int(line.strokes.step[stroke])
        if back < 2 or (back == 2 and len(tables[step]) > 1):
            fingers = candidates(lattice.layouts[step - back]).struck[
                :, stroke - line.steps.first[step - back]
            ]
            used = used & (fingers == finger).reshape(-1, *[1] * back)
        elif stroke in lattice.held[step]:
            used = used & (
                candidates(lattice.layouts[step]).held[:, lattice.held[step].index(stroke)] == finger
            )
        else:
            return
    tables[step] = tables[step] + _COST_OF_AN_AVOIDED_COMBINATION * used


def rule_out(grips: list[Grip], fingers: Ints, against: Floats) -> bool:
    """For each grip still in use, object to its last finger that can change. False if there was none."""
    changed = False
    for grip in grips:
        if all(fingers[stroke] == finger for stroke, finger in grip.items()):
            free = [
                s for s, finger in grip.items() if np.count_nonzero(against[s] == 0) > 1 > against[s, finger]
            ]
            if free:
                against[max(free), grip[max(free)]] = AVOIDED
                changed = True
    return changed
