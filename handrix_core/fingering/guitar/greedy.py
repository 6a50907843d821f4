"""The paper's own method: equations 4 and 5, Algorithm 1, the bar chord rule and the shrinking window."""

from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.fingering.constraints import required_finger
from handrix_core.fingering.guitar import factors
from handrix_core.fingering.guitar.factors import FRETS_TOLD_APART
from handrix_core.fingering.guitar.frettings import FINGER, FINGERS, FRET, STRING, fretting
from handrix_core.fingering.guitar.grips import GripLimits
from handrix_core.fingering.guitar.lattice import GripLattice
from handrix_core.fingering.guitar.model import Model
from handrix_core.fingering.guitar.move_cases import position_of
from handrix_core.fingering.guitar.path import GripPath
from handrix_core.fingering.guitar.steps import CHORD_NOTES, LinkKind, MetricPlace, Role
from handrix_core.fingering.settings import Settings
from handrix_core.progress import Progress, stage

_PROHIBITIVE = 1e10
"""L of equation 5."""
_STEPS_PER_BATCH = 256
_OFF_FINGER = 1e8
"""Dearer than any effort, yet cheaper than a combination to avoid."""
_OFF_POSITION = 2.0
_OFF_STRING = 10.0


class FrettedNotes(NamedTuple):
    """The fretted notes of each step, (steps, strings), from string 1 down. Fret 0 is no note."""

    frets: Ints
    required: Ints
    """A finger that must be used, or 0."""
    chords: Ints
    """(steps,). 1 for a full chord."""


def resolve_fingers(targets: FrettedNotes, press: Floats) -> tuple[Floats, Ints]:
    """Algorithm 1 at every position: costs (steps, positions) and fingers (steps, positions, strings).

    `press` is each finger's cost f, indexed by chord, finger, string, fret and position.
    """
    frets, required, chords = targets
    numbers = np.array(FINGERS)
    fretted = frets > 0
    lowest = np.where(fretted, frets, frets.max() + 1).min(axis=1, keepdims=True)
    barred = (fretted.sum(axis=1, keepdims=True) > len(FINGERS)) & (frets == lowest)
    required = np.where(barred & (required == 0), 1, required)
    used = np.repeat((required[:, None, :, None] == numbers).any(axis=2), press.shape[-1], axis=1)
    total = np.zeros(used.shape[:2])
    fingers = np.zeros((*total.shape, frets.shape[1]), np.int8)
    for string in range(frets.shape[1]):
        needed, plays = required[:, string, None, None], fretted[:, string, None]
        costs = press[chords, :, string, frets[:, string]].transpose(0, 2, 1)
        costs = np.where(np.where(needed > 0, needed != numbers, used), _PROHIBITIVE, costs)
        cheapest = costs.min(axis=-1)
        placed = plays & (cheapest < _PROHIBITIVE)
        fingers[..., string] = (costs.argmin(axis=-1) + 1) * placed
        used |= fingers[..., string, None] == numbers
        total += np.where(placed, cheapest, 0.0)
    return total, fingers


def _reachable(frets: Ints, fingers: Ints) -> Bools:
    """(steps, positions): every note has a finger within a fret of its own, and no fingers cross."""
    frets, down = frets[:, None], fingers > 0
    astray = np.abs(frets - (np.arange(1, fingers.shape[1] + 1)[:, None] + fingers - 1))
    reachable = ((frets == 0) | (down & (astray <= 1))).all(axis=-1)
    for string in range(frets.shape[-1]):
        finger, fret = fingers[..., string, None], frets[..., string, None]
        reachable &= ~((finger > 0) & (finger < fingers) & (fret > frets)).any(axis=-1)
    return np.asarray(reachable)


def _wrist_path(
    costs: Floats, reachable: Bools, wrist: Floats, window: int | None, progress: Progress
) -> list[int]:
    """Equation 4 at each step. While the hand cannot reach its notes the window is halved, down to 0."""
    longest = len(costs) if window is None else min(window, len(costs))
    windows = np.array([longest >> halvings for halvings in range(longest.bit_length() + 1)])
    sums = np.vstack([np.zeros(costs.shape[1]), costs.cumsum(axis=0)])
    path, moving = [], np.zeros(costs.shape[1])
    for step, within_reach in enumerate(reachable):
        if step % _STEPS_PER_BATCH == 0:
            progress(step / len(costs))
        chi = sums.take(step + 1 + windows, axis=0, mode="clip") + (moving - sums[step])
        choices = [place for place in chi.argmin(axis=1).tolist() if within_reach[place]]
        path.append(choices[0] if choices else int((chi[-1] + _PROHIBITIVE * ~within_reach).argmin()))
        moving = wrist[path[-1]]
    return path


def _finger_costs(model: Model) -> Floats:
    """Equation 3 and strength, and in a chord each finger's liking for a string.

    Indexed by chord, finger, string, fret, position.
    """
    finger, string, fret, position = factors.PRESS.axes()
    astray = np.clip(fret - position - finger, -FRETS_TOLD_APART, FRETS_TOLD_APART) + FRETS_TOLD_APART
    press = model.costs[factors.PRESS.cases].reshape(factors.PRESS.shape)
    return np.stack([press, press + model.costs[factors.FINGER.case(1, finger, Role.STRUCK, string, astray)]])


def _targets(tab: GripPath, neck: GripLimits, settings: Settings) -> FrettedNotes:
    notes = tab.passage.score.notes
    frets, required = np.zeros((2, len(tab.frettings), neck.guitar.string_count), int)
    for index, (step, slot) in tab.passage.slot_of.items():
        code = tab.frettings[step][slot]
        if FINGER[code]:
            frets[step, STRING[code] - 1] = FRET[code]
            if (finger := required_finger(notes[index], settings)) in neck.fingers:
                required[step, STRING[code] - 1] = finger
    return FrettedNotes(
        frets, required, np.array([step.struck >= CHORD_NOTES for step in tab.passage.steps], int)
    )


def _slurred_with_one_finger(tab: GripPath, fingers: Ints) -> set[int]:
    """The steps of each hammer-on or pull-off that these fingers (steps, strings) cannot play."""
    found = set()
    for number, step in enumerate(tab.passage.steps):
        for _, slot, kind in step.move.links:
            if kind is LinkKind.HAMMER_OR_PULL:
                before, after = fingers[number - 1 : number + 1, STRING[tab.frettings[number][slot]] - 1]
                if before and before == after:
                    found |= {number - 1, number}
    return found


def follow_paper(
    extras: dict[int, Floats],
    lattice: GripLattice,
    tab: GripPath,
    neck: GripLimits,
    model: Model,
    settings: Settings,
    progress: Progress,
) -> None:
    """Narrow `extras` to the fingers that the paper's method gives to the strings and frets of `tab`.

    Where those make an impossible hand, the grips that change fewest of them remain.
    """
    positions = slice(1, neck.guitar.highest_fret + 1)
    press = _finger_costs(model)[..., positions]
    press[:, [finger not in neck.fingers for finger in FINGERS]] = _PROHIBITIVE
    wrist = model.costs[factors.SHIFT.cases].reshape(factors.SHIFT.shape)[
        -1, MetricPlace.ON_BEAT, positions, 1, positions, 1
    ]
    targets = _targets(tab, neck, settings)
    batches = []
    for start in range(0, len(targets.frets), _STEPS_PER_BATCH):
        progress(0.3 * start / len(targets.frets))
        part = FrettedNotes(*(array[start : start + _STEPS_PER_BATCH] for array in targets))
        costs, fingers = resolve_fingers(part, press)
        batches.append((costs, fingers, _reachable(part.frets, fingers)))
    costs, fingers, reachable = map(np.concatenate, zip(*batches, strict=True))
    places = _wrist_path(costs, reachable, wrist, settings.window, stage(progress, 0.3, 0.5))
    free = _slurred_with_one_finger(tab, fingers[np.arange(len(places)), places])
    for number, place in enumerate(places):
        if number % _STEPS_PER_BATCH == 0:
            progress(0.5 + 0.5 * number / len(costs))
        candidates = lattice.layers[number].candidates
        faults = extras.get(number, np.zeros(len(candidates)))
        for slot, code in enumerate(tab.frettings[number][: tab.passage.steps[number].struck]):
            string, others = int(STRING[code]), candidates.frettings[slot]
            wanted = fretting(string, int(FRET[code]), int(fingers[number, place, string - 1]))
            faults = (
                faults
                + (others != (wanted if FINGER[code] else code)) * (number not in free)
                + _OFF_STRING * (STRING.take(others) != string)
            )
        astray = np.abs(position_of(candidates.anchors) - (place + 1))
        extras[number] = _OFF_FINGER * (faults - faults.min()) + _OFF_POSITION * astray
