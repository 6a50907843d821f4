"""The gaps between a hand's digits, and how its hinges change them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.collision import Flesh, digit_pairs, gaps
from handrix_core.body.jacobians import hinge_tables
from handrix_core.body.kinematics import Frames, cross, dot
from handrix_core.body.skeleton import Skeleton

PAIRS = digit_pairs()


@dataclass(frozen=True, eq=False)
class DigitGaps:
    """For a row of poses."""

    skeleton: Skeleton
    flesh: Flesh
    frames: Frames

    @cached_property
    def _gaps(self) -> tuple[Floats, Floats, Floats, Floats]:
        rods = self.flesh.placed(self.frames)
        return gaps(rods.take(PAIRS[:, 0]), rods.take(PAIRS[:, 1]))

    @property
    def widths(self) -> Floats:
        """(poses, pairs); negative where two digits overlap."""
        return self._gaps[0]

    def gradients(self, poses: Ints, pairs: Ints) -> Floats:
        """(len(pairs), hinges): millimetres a degree, for some of the widths."""
        owners, turned = hinge_tables(self.skeleton)
        _, first, second, normals = (part[poses, pairs][:, None] for part in self._gaps)
        axes, pivots = self.frames.hinge_axes[poses], self.frames.positions[poses][:, owners]
        one, other = (turned[self.flesh.joints[PAIRS[pairs, which]]] for which in (0, 1))
        return np.asarray(
            one * dot(cross(axes, first - pivots), normals)
            - other * dot(cross(axes, second - pivots), normals)
        )
