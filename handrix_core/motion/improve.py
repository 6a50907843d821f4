"""Makes any recording more natural: sympathetic finger motion, and hands that relax under gravity."""

from collections.abc import Collection

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.relaxed import RelaxedHand
from handrix_core.body.sympathy import PostureModel, sympathetic_offsets
from handrix_core.body.sympathy.database import FLEXION_COLUMNS, HIGH, LOW
from handrix_core.errors import InputError
from handrix_core.motion.recording import Recording
from handrix_core.progress import Progress, no_progress
from handrix_core.side import FINGERS, Digit, Side

_MOST_OPEN_SHARE = 0.1
_Z_UP = 2


def naturalize(
    recording: Recording,
    hold: Collection[str] = (),
    *,
    amount: float = 1.0,
    model: PostureModel | None = None,
    progress: Progress = no_progress,
) -> Recording:
    """Add the sympathetic motion that each finger lacks. The fingers in `hold`, and the thumb, stay exact."""
    recording.require_hands()
    if unknown := sorted(set(hold) - set(Digit)):
        raise InputError(f"{unknown[0]!r} is not one of {', '.join(Digit)}")
    free = np.repeat([finger not in hold for finger in FINGERS], 3)
    for number, side in enumerate(recording.sides):
        angles = recording.track(side).angles
        flexions = angles[:, FLEXION_COLUMNS]
        rest = _most_open(flexions)
        pulls = np.zeros((2, *flexions.shape))
        for leader in range(4):
            progress((number + leader / 4) / len(recording.sides))
            leading = np.broadcast_to(np.eye(4)[leader], (len(flexions), 4))
            pull = sympathetic_offsets(flexions, leading, rest, model, recording.curves.fps)
            pulls = np.stack([np.minimum(pulls[0], pull), np.maximum(pulls[1], pull)])
        pull = pulls.sum(axis=0)
        # A finger that already moves that way needs only the remainder.
        lacking = pull - np.clip(flexions - rest, np.minimum(pull, 0), np.maximum(pull, 0))
        moved = flexions + amount * lacking * free
        angles[:, FLEXION_COLUMNS] = np.clip(moved, np.minimum(LOW, flexions), np.maximum(HIGH, flexions))
        recording = recording.with_angles(side, angles)
    return recording


def _most_open(flexions: Floats) -> Floats:
    closedness = flexions.sum(axis=1)
    return np.asarray(flexions[closedness <= np.quantile(closedness, _MOST_OPEN_SHARE)].mean(axis=0))


def relax(
    recording: Recording,
    sides: Collection[Side],
    hold: Collection[Digit] = (),
    amount: float = 1.0,
    forearm: Floats | None = None,
) -> Recording:
    """Move hands toward their pose under gravity. `forearm` is a right one, for a recording that has none."""
    recording.require_hands()
    for side in set(sides) & set(recording.sides):
        track = recording.track(side)
        if recording.has_forearm or forearm is None:
            relaxed = RelaxedHand().pose(side, track.rotations, _Z_UP)
        else:
            relaxed = RelaxedHand().pose(Side.RIGHT, forearm[None], _Z_UP)
        free = np.array([not hinge.name.startswith(tuple(hold)) for hinge in track.skeleton.hinges])
        recording = recording.with_angles(side, track.angles + amount * free * (relaxed - track.angles))
    return recording


def posture_model(recording: Recording) -> PostureModel:
    """A recording's frames as the database of the sympathetic model."""
    recording.require_hands()
    hands = [
        np.where(recording.measured(side), recording.track(side).angles, np.nan) for side in recording.sides
    ]
    return PostureModel(np.vstack(hands)[:, FLEXION_COLUMNS])
