"""An animator's controls of one arm and hand, and the pose that they give."""

from dataclasses import dataclass, replace

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.arm.palm import solve_palm
from handrix_core.body.arm.pose import ArmPose
from handrix_core.body.arm.reach import solve_arm, swivel_of
from handrix_core.body.arm.shoulder import collarbone_swing, shoulder_shift
from handrix_core.body.kinematics import dot, forward
from handrix_core.body.relaxed import RelaxedHand, RelaxedTuning
from handrix_core.side import Side
from handrix_core.signing.limb import Limb, LimbBuild
from handrix_core.signing.signer import Signer

UP_AXIS = 1
ROWS = ("targets", "wrists", "swivels", "digits", "bearings", "on_head")
"""The arrays of `Controls`."""
# Gravity bends the wrist, which tilts the forearm under a fixed articulator, which changes the bend a little.
_RELAXING_PASSES = 2


@dataclass(frozen=True, eq=False)
class Controls:
    """The arm's seven degrees of freedom and the hand's pose, with one row a pose."""

    signer: Signer
    side: Side
    shoulder_follows: bool
    targets: Floats
    wrists: Floats
    swivels: Floats
    digits: Floats
    bearings: Floats
    on_head: Floats
    """How far the hand goes with the head. The other controls are for a head that faces straight ahead."""
    articulators: dict[str, Floats]
    """Each one's share in every row: between keys, one point of the hand hands over to another."""

    @property
    def build(self) -> LimbBuild:
        return self.signer.limbs[self.side]

    def take(self, rows: Ints) -> "Controls":
        articulators = {name: shares[rows] for name, shares in self.articulators.items()}
        return replace(self, articulators=articulators, **{name: getattr(self, name)[rows] for name in ROWS})

    def articulator_points(self) -> Floats:
        straight = np.hstack([np.zeros((len(self.digits), 2)), self.digits[:, 2:]])
        frames = forward(self.build.hand, straight)
        shares = self.articulators.items()
        return np.asarray(
            sum(s[:, None] * self.build.spots[n].locate(frames, self.side)[0] for n, s in shares)
        )

    def shoulders(self) -> tuple[Floats, Floats]:
        """Where the shoulder is, and the swing of the collarbone that puts it there."""
        rest, inner_end = np.array([self.build.arm.shoulder, self.build.arm.collarbone])
        swing = collarbone_swing(self.targets - rest) * self.shoulder_follows
        return rest + shoulder_shift(swing, self.side, rest - inner_end), swing

    def solve(self) -> Limb:
        shoulders, swing = self.shoulders()
        points, lengths = self.articulator_points(), self.build.arm.lengths
        arm = solve_arm(self.targets, points, self.wrists, self.swivels, self.side, shoulders, lengths)
        limb = Limb(self.build, arm, swing, self.digits, self.bearings)
        return self._with_head(limb).solve() if (self.on_head[:, None] * self.bearings[:, :3]).any() else limb

    def _with_head(self, limb: Limb) -> "Controls":
        """The hand moved and turned as the head is, so that it meets the face as it did."""
        turns, shifts = self.signer.build.head_motion(self.bearings)
        share = self.on_head[:, None]
        targets = self.targets + share * (dot(turns, self.targets[:, None]) + shifts - self.targets)
        hands = self.signer.build.head_motion(share * self.bearings)[0] @ limb.frames.rotations[:, 1]
        moved = replace(self, targets=targets, swivels=wrist_swivels(limb.arm), on_head=0 * self.on_head)
        moved = moved.facing(-hands[..., 2], hands[..., 1])
        # A hand that is elsewhere keeps its own angles, also where its target is out of reach.
        return replace(
            moved,
            wrists=np.where(share > 0, moved.wrists, self.wrists),
            swivels=np.where(self.on_head > 0, moved.swivels, self.swivels),
        )

    def facing(self, palms: Floats, fingers: Floats | None) -> "Controls":
        """With the wrist and ψ that give the hand this orientation in the world."""
        points, shoulders = self.articulator_points(), self.shoulders()[0]
        arm = solve_palm(
            self.targets, points, palms, fingers, self.swivels, self.side, shoulders, self.build.arm.lengths
        )
        return replace(self, wrists=arm.wrist_angles, swivels=swivel_of(arm))

    def toward(self, angles: Floats, shares: Floats) -> "Controls":
        """With the digits and the wrist's bend moved by a share of the way to other poses of the hand."""
        wrists = self.wrists.copy()
        wrists[:, :2] += shares[:, None] * (angles[:, :2] - wrists[:, :2])
        return replace(self, wrists=wrists, digits=self.digits + shares[:, None] * (angles - self.digits))

    def relaxed(self, shares: Floats, tuning: RelaxedTuning) -> "Controls":
        loose, result = shares > 0, self
        for _ in range(_RELAXING_PASSES if loose.any() else 0):
            angles = self.digits.copy()
            angles[loose] = RelaxedHand(tuning).pose(self.side, result.solve().arm.forearm[loose], UP_AXIS)
            result = self.toward(angles, shares)
        return result


def wrist_swivels(arm: ArmPose) -> Floats:
    """The ψ with which `Controls.facing` keeps this elbow."""
    return swivel_of(replace(arm, articulator=arm.wrist))
