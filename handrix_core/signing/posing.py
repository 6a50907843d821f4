"""From a key to both arms and hands, standing still."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.relaxed import RelaxedTuning
from handrix_core.side import Side
from handrix_core.signing.controls import Controls
from handrix_core.signing.limb import Limb
from handrix_core.signing.seating import Seat, lifted, seat
from handrix_core.signing.sign import Bearing, HandPose, Key, Looseness, Sign, SignTarget
from handrix_core.signing.signer import Signer, standard_signer
from handrix_core.signing.sites import LimbSite, in_world, site_named


@dataclass(frozen=True)
class SignOptions:
    """What holds for all the keys of a sign."""

    dominant: Side
    shoulder_follows: bool
    tuning: RelaxedTuning
    signer: Signer

    @classmethod
    def of(cls, sign: Sign, signer: Signer | None = None) -> "SignOptions":
        return cls(sign.dominant, sign.shoulder_follows, sign.tuning(), signer or standard_signer())


@dataclass(frozen=True, eq=False)
class PlacedHand:
    """One hand at one key; its arrays have one row."""

    pose: HandPose
    controls: Controls
    """Before gravity has its say."""
    target: Floats
    """The place that the pose names. A character's hand may have had to stand off from it."""
    normal: Floats
    limb: Limb
    seat: Seat | None = None
    """How a character's hand was turned to fit its body."""

    @cached_property
    def orientation(self) -> Floats:
        """The hand's frame with the head facing straight ahead."""
        return replace(self.controls, on_head=np.zeros(1)).solve().frames.rotations[:, 1]

    @property
    def facing(self) -> tuple[Floats, Floats]:
        """The palm's direction and ψ, for a pose that gives the first."""
        if self.seat:
            return -self.orientation[..., 2], np.array([self.seat.swivel])
        return in_world([self.pose.palm], self.controls.side), np.array([self.pose.swivel])


def place_target(
    target: SignTarget, side: Side, other: Limb | None, signer: Signer
) -> tuple[Floats, Floats, float]:
    """Points and normals (poses, 3), and how far they go with the head. `other` is for a site on it."""
    offset = in_world(target.offset, side)
    if not target.site:
        return signer.in_space(offset)[None], np.array([[0.0, 0.0, 1.0]]), 0.0
    site = site_named(target.site)
    if isinstance(site, LimbSite):
        assert other is not None
        (point, normal), on_head = site.place(other), 0.0
    else:
        point, normal, on_head = signer.sites[site.name, side.other if target.across else side]
    return np.atleast_2d(point + offset), np.atleast_2d(normal), on_head


def place_key(key: Key, style: SignOptions) -> dict[Side, PlacedHand]:
    poses = {style.dominant: key.pose(True), style.dominant.other: key.pose(False)}
    first, second = sorted(poses, key=lambda side: poses[side].target.on_other_limb)
    usual = place_key(key, replace(style, signer=standard_signer())) if style.signer.measured else {}
    leader = _place(poses[first], first, style, key.bearing, None, usual.get(first))
    leading = leader.limb if poses[second].target.on_other_limb else None
    return {
        first: leader,
        second: _place(poses[second], second, style, key.bearing, leading, usual.get(second)),
    }


@lru_cache(maxsize=512)
def _place(
    pose: HandPose,
    side: Side,
    style: SignOptions,
    bearing: Bearing,
    other: Limb | None,
    usual: PlacedHand | None,
) -> PlacedHand:
    """`usual` is the same hand on the standard signer, when this one is a character's."""
    point, normal, on_head = place_target(pose.target, side, other, style.signer)
    shares = np.ones(1)
    controls = Controls(
        style.signer,
        side,
        style.shoulder_follows,
        targets=point,
        wrists=np.array([pose.wrist], dtype=float),
        swivels=np.array([pose.swivel], dtype=float),
        digits=style.signer.limbs[side].shaped(pose.shape)[None],
        bearings=bearing.in_world(style.dominant)[None],
        on_head=on_head * shares,
        articulators={pose.articulator: shares},
    )
    if pose.palm:
        controls = controls.facing(in_world(pose.palm, side), pose.fingers and in_world(pose.fingers, side))
    shaped, seated = pose.looseness is Looseness.SHAPED, None
    if usual and shaped:
        seated = seat(lifted(controls, pose, normal), pose, usual.limb, other)
        controls = seated.controls if seated else lifted(controls, pose, normal)
    limb = controls.relaxed(shares * (not shaped), style.tuning).solve()
    return PlacedHand(pose, controls, point, normal, limb, seated)
