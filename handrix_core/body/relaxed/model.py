"""The relaxed hand for animators: a table over the forearm's orientation (section 4), or the simulation."""

from functools import lru_cache

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.kinematics import MIRROR, turn
from handrix_core.body.relaxed.bodies import HAND
from handrix_core.body.relaxed.dynamics import STEP_SECONDS, Controller, settle, simulate
from handrix_core.body.relaxed.tuning import RelaxedTuning, make_controller
from handrix_core.side import Side

GRID_DEGREES = 1.0
_ROWS, _COLUMNS = round(180 / GRID_DEGREES) + 1, round(360 / GRID_DEGREES)
_CORNERS = np.array([[0, 0, 1, 1], [0, 1, 0, 1]])


def forearm_rotation(inclination: Floats | float, rotation: Floats | float) -> Floats:
    """A right forearm in a world with z up.

    Inclination -90 hangs straight down. With the forearm level, rotation 0 is palm down, 90 thumb up and
    180 palm up.
    """
    return turn((1.0, 0.0, 0.0), inclination) @ turn((0.0, 1.0, 0.0), rotation)


@lru_cache(maxsize=4)
def _shared(tuning: RelaxedTuning) -> tuple[Controller, Floats]:
    return make_controller(tuning), np.full((_ROWS * _COLUMNS, len(HAND.hinges)), np.nan, dtype=np.float32)


class RelaxedHand:
    """Poses are degrees in the skeleton's order. The table's samples are solved as they are first read."""

    def __init__(self, tuning: RelaxedTuning | None = None) -> None:
        self._controller, self._samples = _shared(tuning or RelaxedTuning())

    def lookup(self, inclination: Floats | float, rotation: Floats | float) -> Floats:
        """Bilinear interpolation of the four samples round each orientation."""
        row = (np.minimum(np.maximum(inclination, -90.0), 90.0) + 90.0) / GRID_DEGREES
        column = np.asarray(rotation) / GRID_DEGREES
        first_row, first_column = np.minimum(row.astype(int), _ROWS - 2), np.floor(column).astype(int)
        cells = (first_row[..., None] + _CORNERS[0]) * _COLUMNS + (
            first_column[..., None] + _CORNERS[1]
        ) % _COLUMNS
        up, around = (row - first_row)[..., None], (column - first_column)[..., None]
        shares = np.abs(1 - _CORNERS[0] - up) * np.abs(1 - _CORNERS[1] - around)
        return np.asarray((shares[..., None, :] @ self._read(cells))[..., 0, :])

    def pose(self, side: Side, forearm_rotations: Floats, up_axis: int) -> Floats:
        """The pose for (N, 3, 3) forearm frames; only the direction of gravity in each matters."""
        x, y, z = np.moveaxis(
            forearm_rotations[..., up_axis, :] * (MIRROR if side is Side.LEFT else 1), -1, 0
        )
        return self.lookup(np.degrees(np.arctan2(y, np.hypot(x, z))), np.degrees(np.arctan2(-x, z)))

    def simulate(
        self,
        side: Side,
        positions: Floats,
        rotations: Floats,
        fps: float,
        up_axis: int,
        start: Floats | None = None,
    ) -> Floats:
        """The pose at each frame of a moving forearm, with inertia. It steps at its own fixed rate."""
        from scipy.interpolate import CubicSpline
        from scipy.spatial.transform import Rotation, RotationSpline

        first = self.pose(side, rotations[:1], up_axis) if start is None else start[None]
        if len(positions) < 2:
            return first[: len(positions)]
        down = -np.eye(3)[up_axis]
        if side is Side.LEFT:
            positions, rotations, down = (
                positions * MIRROR,
                rotations * np.outer(MIRROR, MIRROR),
                down * MIRROR,
            )
        times = np.arange(len(positions)) / fps
        steps = np.arange(int(times[-1] / STEP_SECONDS) + 2) * STEP_SECONDS
        path = CubicSpline(times, positions, bc_type="clamped")(steps)
        turning = RotationSpline(times, Rotation.from_matrix(rotations))(steps).as_matrix()
        angles = simulate(self._controller, path, turning, down, np.radians(first[0]))
        return HAND.clamp(np.degrees(np.column_stack([np.interp(times, steps, curve) for curve in angles.T])))

    def _read(self, cells: Ints) -> Floats:
        samples = self._samples[cells]
        unsolved = np.isnan(samples[..., -1])
        if not unsolved.any():
            return samples
        new = np.unique(cells[unsolved])
        frames = forearm_rotation(new // _COLUMNS * GRID_DEGREES - 90.0, new % _COLUMNS * GRID_DEGREES)
        self._samples[new] = HAND.clamp(
            np.degrees(settle(self._controller, -frames[:, 2], self._controller.rest))
        )
        return self._samples[cells]
