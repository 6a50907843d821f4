"""Put any point of the hand on a target, given the wrist's angles and the swivel ψ (the paper's section 4).

Each turn is an `atan2`, which has a value wherever the paper's quotients have none, so the degenerate cases
need no branches. The code works coordinate by coordinate: on floats for one pose, on arrays for a batch.
"""

import math
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from handrix_core.arrays import Floats
from handrix_core.body.arm.pose import STANDARD_LENGTHS, ArmPose, mirrored, mirrored_frames
from handrix_core.body.kinematics import cross, dot
from handrix_core.side import Side

BEND_RANGE = (-5.0, 180.0)
"""Past these the elbow would bend backward, or fold through the upper arm."""
SHOULDER_CLEARANCE = 40.0
"""How near the articulator may come to the shoulder, as seen along the elbow's axis (the paper's |SA'|).

At zero the arm could face any way, and would flip as the wrist swept through.
"""

_Number = Any
"""A float, or an array of them."""
_Axis = tuple[_Number, _Number, _Number]

_LEAST_BEND, _MOST_BEND = map(math.radians, BEND_RANGE)
_DEGREE = math.pi / 180.0
_FOR_FLOATS = SimpleNamespace(
    sin=math.sin, cos=math.cos, atan2=math.atan2, hypot=math.hypot, sqrt=math.sqrt, minimum=min, maximum=max
)


def solve_arm(
    target: ArrayLike,
    articulator: ArrayLike,
    wrist: ArrayLike = (0.0, 0.0, 0.0),
    swivel: ArrayLike = 0.0,
    side: Side = Side.RIGHT,
    shoulder: ArrayLike = (0.0, 0.0, 0.0),
    lengths: tuple[float, float] = STANDARD_LENGTHS,
) -> ArmPose:
    """The pose that puts `articulator`, a point in the frame of the hand's wrist joint, on `target`.

    `wrist` is flexion, deviation and twist. `swivel` turns the arm about the line from the shoulder to the
    target, and lifts the elbow outward as it rises. All may have batch axes, which broadcast. For a target
    out of reach the result is the nearest pose, and its `reached` is false. `lengths` are the upper arm's and
    the forearm's.
    """
    origin, wrist_angles = np.asarray(shoulder, dtype=float), np.asarray(wrist, dtype=float)
    line, point = mirrored(np.subtract(target, origin), side), mirrored(np.asarray(articulator), side)
    swivels = np.asarray(swivel, dtype=float)
    if line.ndim == point.ndim == wrist_angles.ndim == 1 and swivels.ndim == 0:
        found = np.array(
            _solve(_FOR_FLOATS, line.tolist(), point.tolist(), wrist_angles.tolist(), float(swivels), lengths)
        )
    else:
        columns = _solve(np, _parts(line), _parts(point), _parts(wrist_angles), swivels, lengths)
        found = np.stack(np.broadcast_arrays(*columns), axis=-1)
    frames = mirrored_frames(found[..., :18].reshape(*found.shape[:-1], 2, 3, 3).swapaxes(-1, -2), side)
    upper_arm, forearm = frames[..., 0, :, :], frames[..., 1, :, :]
    elbow = origin + lengths[0] * upper_arm[..., 1]
    everywhere = np.zeros(elbow.shape)
    return ArmPose(
        side,
        shoulder=origin + everywhere,
        elbow=elbow,
        wrist=elbow + lengths[1] * forearm[..., 1],
        articulator=origin + mirrored(found[..., 18:21], side),
        upper_arm=upper_arm,
        forearm=forearm,
        bend=found[..., 21],
        wrist_angles=wrist_angles + everywhere,
        miss=found[..., 22],
    )


def swivel_of(pose: ArmPose) -> Floats:
    """The ψ with which `solve_arm` gives this pose."""
    axes = _aim(np, _parts(mirrored(pose.articulator - pose.shoulder, pose.side)))
    down, along, out = (np.stack(np.broadcast_arrays(*axis), axis=-1) for axis in axes)
    toward_elbow = cross(along, mirrored(pose.upper_arm[..., 2], pose.side))
    return np.asarray(np.degrees(np.arctan2(dot(toward_elbow, out), dot(toward_elbow, down))))


def _solve(
    maths: Any, line: _Axis, point: _Axis, wrist: _Axis, swivel: _Number, lengths: tuple[float, float]
) -> tuple[_Number, ...]:
    """For a right arm: the axes of the upper arm and the forearm, the articulator, the bend and the miss."""
    flexion, deviation, twist = (angle * _DEGREE for angle in wrist)

    # The articulator in the elbow's frame.
    x, y, z = point
    x, y = _turned(maths, x, y, deviation)
    z, y = _turned(maths, z, y, flexion)
    x, z = _turned(maths, x, z, twist)
    upper, y = lengths[0], y + lengths[1]

    distance = maths.hypot(maths.hypot(line[0], line[1]), line[2])
    bend = _elbow_bend(maths, (x, y, z), distance, upper)

    # The line from the shoulder to the articulator in the elbow's frame, which must be turned onto `line`.
    across, along = x + upper * maths.sin(bend), y + upper * maths.cos(bend)
    in_plane = maths.hypot(across, along)
    span = maths.hypot(in_plane, z)
    axis_x, aim, axis_z = _aim(maths, line)
    axis_x, axis_z = _spun(maths, axis_x, axis_z, swivel * _DEGREE)
    axis_z, axis_y = _spun(maths, axis_z, aim, maths.atan2(z, in_plane))
    axis_x, axis_y = _spun(maths, axis_x, axis_y, maths.atan2(across, along))
    upper_x, upper_y = _spun(maths, axis_x, axis_y, -bend)
    twisted_x, twisted_z = _spun(maths, axis_x, axis_z, twist)
    frames = (*upper_x, *upper_y, *axis_z, *twisted_x, *axis_y, *twisted_z)
    return (*frames, *(span * part for part in aim), bend / _DEGREE, abs(distance - span))


def _elbow_bend(maths: Any, articulator: _Axis, distance: _Number, upper: float) -> _Number:
    """Section 4.1: |SA'|² = u² + l'² + 2 u l' cos(bend − ε), for an articulator in the elbow's frame."""
    x, y, z = articulator
    projected = maths.hypot(x, y)
    bounded = maths.minimum(distance, upper + projected + abs(z))
    excess = maths.maximum(bounded**2 - z**2, SHOULDER_CLEARANCE**2) - upper**2 - projected**2
    sine = maths.sqrt(maths.maximum((2 * upper * projected) ** 2 - excess**2, 0.0))
    return maths.minimum(
        maths.maximum(maths.atan2(x, y) + maths.atan2(sine, excess), _LEAST_BEND), _MOST_BEND
    )


def _aim(maths: Any, line: _Axis) -> tuple[_Axis, _Axis, _Axis]:
    """The axes of a straight right arm along `line` at ψ = 0.

    The arm starts forward with its elbow down, and takes the shortest turn to the line. The paper's vertical
    plane would spin the arm as a target passes under or over the shoulder; this does so only right behind it.
    """
    x, y, z = (part + 0.0 for part in line)  # Adding zero clears a negative zero.
    bearing = maths.atan2(y, x)
    radial, tangent = _spun(maths, (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), bearing)
    along, radial = _spun(maths, (0.0, 0.0, 1.0), radial, maths.atan2(maths.hypot(x, y), z))
    right, down = _spun(maths, radial, tangent, math.pi - bearing)
    return down, along, right


def _parts(vectors: Floats) -> _Axis:
    return vectors[..., 0], vectors[..., 1], vectors[..., 2]


def _turned(maths: Any, first: _Number, second: _Number, radians: _Number) -> tuple[_Number, _Number]:
    """Two coordinates of a point that is turned from the first axis toward the second."""
    cosine, sine = maths.cos(radians), maths.sin(radians)
    return cosine * first - sine * second, sine * first + cosine * second


def _spun(maths: Any, first: _Axis, second: _Axis, radians: _Number) -> tuple[_Axis, _Axis]:
    """Two axes after the first is turned toward the second."""
    cosine, sine = maths.cos(radians), maths.sin(radians)
    (x, y, z), (u, v, w) = first, second
    return (
        (cosine * x + sine * u, cosine * y + sine * v, cosine * z + sine * w),
        (cosine * u - sine * x, cosine * v - sine * y, cosine * w - sine * z),
    )
