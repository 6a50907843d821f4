"""Put any point of the hand on a target, given the wrist's angles and the swivel ψ (the paper's section 4).

Each turn is an `arctan2`, which has a value wherever the paper's quotients have none, so the degenerate
cases need no branches. One pose and a batch take the same code.
"""

import numpy as np
from numpy.typing import ArrayLike

from handrix_core.arrays import Floats
from handrix_core.body.arm.pose import UPPER_ARM_LENGTH, ArmPose, mirrored, mirrored_frames
from handrix_core.body.hand import FOREARM_LENGTH
from handrix_core.body.kinematics import cross, dot
from handrix_core.side import Side

BEND_RANGE = (-5.0, 180.0)
"""Past these the elbow would bend backward, or fold through the upper arm."""

_LEAST_BEND, _MOST_BEND = np.radians(BEND_RANGE)
_X, _Y, _Z = np.eye(3)


def solve_arm(
    target: ArrayLike,
    articulator: ArrayLike,
    wrist: ArrayLike = (0.0, 0.0, 0.0),
    swivel: ArrayLike = 0.0,
    side: Side = Side.RIGHT,
    shoulder: ArrayLike = (0.0, 0.0, 0.0),
) -> ArmPose:
    """The pose that puts `articulator`, a point in the frame of the hand's wrist joint, on `target`.

    `wrist` is flexion, deviation and twist. `swivel` turns the arm about the line from the shoulder to the
    target, and lifts the elbow outward as it rises. All may have batch axes, which broadcast. For a target
    out of reach the result is the nearest pose, and its `reached` is false.
    """
    wrist_angles, origin = np.asarray(wrist, dtype=float), np.asarray(shoulder, dtype=float)
    line = mirrored(np.asarray(target, dtype=float) - origin, side)
    flexion, deviation, twist = _parts(np.radians(wrist_angles))

    # The articulator in the elbow's frame.
    x, y, z = _parts(mirrored(np.asarray(articulator, dtype=float), side))
    x, y = _turned(x, y, deviation)
    z, y = _turned(z, y, flexion)
    x, z = _turned(x, z, twist)
    y = y + FOREARM_LENGTH

    aim_x, aim_y, aim_z, distance = _aim(line)
    bend = _elbow_bend(x, y, z, distance)

    # The line from the shoulder to the articulator in the elbow's frame, which must be turned onto `line`.
    across, along = x + UPPER_ARM_LENGTH * np.sin(bend), y + UPPER_ARM_LENGTH * np.cos(bend)
    in_plane = np.hypot(across, along)
    span = np.hypot(in_plane, z)
    axis_z, axis_x = _spun(aim_z, aim_x, -np.radians(np.asarray(swivel, dtype=float)))
    axis_z, axis_y = _spun(axis_z, aim_y, np.arctan2(z, in_plane))
    axis_x, axis_y = _spun(axis_x, axis_y, np.arctan2(across, along))
    upper_x, upper_y = _spun(axis_x, axis_y, -bend)
    twisted_x, twisted_z = _spun(axis_x, axis_z, twist)

    elbow = origin + UPPER_ARM_LENGTH * mirrored(upper_y, side)
    shape = elbow.shape
    return ArmPose(
        side,
        _spread(origin, shape),
        elbow,
        elbow + FOREARM_LENGTH * mirrored(axis_y, side),
        _spread(origin + span[..., None] * mirrored(aim_y, side), shape),
        mirrored_frames(_frame(upper_x, upper_y, axis_z), side),
        mirrored_frames(_frame(twisted_x, axis_y, twisted_z), side),
        _spread(np.degrees(bend), shape[:-1]),
        _spread(wrist_angles, shape),
        _spread(np.abs(distance - span), shape[:-1]),
    )


def swivel_of(pose: ArmPose) -> Floats:
    """The ψ with which `solve_arm` gives this pose."""
    aim_x, aim_y, aim_z, _ = _aim(mirrored(pose.articulator - pose.shoulder, pose.side))
    toward_elbow = cross(aim_y, mirrored(pose.upper_arm[..., 2], pose.side))
    return np.asarray(np.degrees(np.arctan2(dot(toward_elbow, aim_z), dot(toward_elbow, aim_x))))


def _elbow_bend(x: Floats, y: Floats, z: Floats, distance: Floats) -> Floats:
    """Section 4.1: d² = u² + l² + 2 u l' cos(bend − ε), with the articulator at (x, y, z) from the elbow."""
    projected = np.hypot(x, y)
    longest = UPPER_ARM_LENGTH + projected + np.abs(z)
    excess = np.minimum(distance, longest) ** 2 - UPPER_ARM_LENGTH**2 - projected**2 - z**2
    sine = np.sqrt(np.maximum((2 * UPPER_ARM_LENGTH * projected) ** 2 - excess**2, 0.0))
    bend = np.arctan2(x, y) + np.arctan2(sine, excess)
    return np.minimum(np.maximum(bend, _LEAST_BEND), _MOST_BEND)


def _aim(line: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The axes of a straight right arm along `line` at ψ = 0, and the line's length.

    The arm starts forward with its elbow down, and takes the shortest turn to the line. The paper's vertical
    plane would spin the arm as a target passes under or over the shoulder; this does so only right behind it.
    """
    x, y, z = _parts(line)
    aside = np.hypot(x, y)
    bearing = np.arctan2(y, x)
    radial, tangent = _spun(_X, _Y, bearing)
    along, radial = _spun(_Z, radial, np.arctan2(aside, z + 0.0))  # Adding zero clears a negative zero.
    left, up = _spun(radial, tangent, -bearing)
    return -up, along, -left, np.hypot(aside, z)


def _parts(vectors: Floats) -> tuple[Floats, Floats, Floats]:
    return vectors[..., 0], vectors[..., 1], vectors[..., 2]


def _turned(first: Floats, second: Floats, radians: Floats) -> tuple[Floats, Floats]:
    """Two coordinates of a point that is turned from the first axis toward the second."""
    cosine, sine = np.cos(radians), np.sin(radians)
    return cosine * first - sine * second, sine * first + cosine * second


def _spun(first: Floats, second: Floats, radians: Floats) -> tuple[Floats, Floats]:
    """Two axes (..., 3) after the first is turned toward the second."""
    return _turned(first, second, np.asarray(-radians)[..., None])


def _frame(x: Floats, y: Floats, z: Floats) -> Floats:
    frame = np.empty((*x.shape, 3))
    frame[..., 0], frame[..., 1], frame[..., 2] = x, y, z
    return frame


def _spread(values: Floats, shape: tuple[int, ...]) -> Floats:
    return values if values.shape == shape else np.broadcast_to(values, shape)
