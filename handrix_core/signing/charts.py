"""What the studio's pictures show: handshapes, and charts of the articulators and the sites."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.palm import hand_frame
from handrix_core.body.hand import hand_skeleton
from handrix_core.body.kinematics import turn
from handrix_core.body.skeleton import Vector
from handrix_core.motion.clip import Clip, Track
from handrix_core.side import Side
from handrix_core.signing.animate import still
from handrix_core.signing.articulators import ARTICULATORS
from handrix_core.signing.controls import UP_AXIS
from handrix_core.signing.handshapes import handshape_angles
from handrix_core.signing.sign import HandPose, Key, Sign, SignTarget
from handrix_core.signing.sites import FixedSite, LimbSite, in_world, sites

_SEEN_FROM = -0.3
"""A point is charted where its normal is turned no further than this cosine from the viewer."""
_THREE_QUARTERS: tuple[Vector, Vector] = ((-0.55, 0.0, 0.83), (0.0, 1.0, 0.0))
_HANGING = HandPose(SignTarget(offset=(250, -535, 40)), articulator="wrist", swivel=10)
_HELD_OUT = HandPose(SignTarget(offset=(640, -90, 60)), "5", articulator="wrist", palm=(0, 0, 1), swivel=10)
# Each chart's centre and size, and its second view.
_FRAMES: dict[str, tuple[Vector, tuple[float, float], tuple[str, float]]] = {
    "head": ((0, 208, 50), (200, 275), ("Side", 70.0)),
    "body": ((0, -90, 0), (470, 760), ("Side", 70.0)),
    "other arm": ((-450, -90, 40), (600, 300), ("Back", 180.0)),
}


@dataclass(frozen=True, eq=False)
class ChartPoint:
    name: str
    point: Floats
    normal: Floats
    across: bool = False


@dataclass(frozen=True, eq=False)
class Pane:
    """A picture, with the points that can be picked on it."""

    caption: str
    clip: Clip
    centre: Floats
    size: tuple[float, float]
    """The width and the height that must be seen."""
    bearing: float = 0.0
    """Degrees round the vertical from the front, toward the signer's left."""
    spots: tuple[ChartPoint, ...] = ()

    @property
    def toward(self) -> Floats:
        """From the centre to the viewer."""
        return turn((0.0, 1.0, 0.0), self.bearing)[:, 2]

    def seen_spots(self) -> list[ChartPoint]:
        return [spot for spot in self.spots if spot.normal @ self.toward > _SEEN_FROM]


def handshape_pane(name: str, alphabet: Sign) -> Pane:
    """A right hand; a letter or digit is held as it is spelled."""
    spelled = next((key.pose(True) for key in alphabet.keys if key.label == name), None)
    palm, fingers = (spelled.palm, spelled.fingers) if spelled and spelled.palm else _THREE_QUARTERS
    clip = _lone_hand(name, Side.RIGHT, palm, fingers or _THREE_QUARTERS[1])
    joints = clip.tracks[Side.RIGHT].frames(0).positions
    low, high = joints.min(axis=0), joints.max(axis=0)
    extent = max(float((high - low)[:2].max()) + 26.0, 150.0)
    return Pane(name, clip, (low + high) / 2, (extent, extent))


@cache
def hand_panes(side: Side, prefix: str = "") -> tuple[Pane, ...]:
    """The articulators on an open hand. With the prefix "other ", they are that hand's sites."""
    clip = _lone_hand("5", side, (0.0, 0.0, 1.0), (0.0, 1.0, 0.0))
    frames = clip.tracks[side].frames(0)
    names = [name for name in ARTICULATORS if not prefix or prefix + name in sites()]
    spots = tuple(ChartPoint(prefix + name, *ARTICULATORS[name].locate(frames, side)) for name in names)
    centre = in_world((-22.0, 90.0, 0.0), side)
    views = (("Palm", 0.0), ("Back", 180.0))
    return tuple(Pane(caption, clip, centre, (205, 215), bearing, spots) for caption, bearing in views)


@cache
def site_panes(group: str, side: Side) -> tuple[Pane, ...]:
    """The sites of one group, for a hand of this side to go to."""
    if group == "other hand":
        return hand_panes(side.other, "other ")
    members = [site for site in sites().values() if site.group == group]
    other = _HELD_OUT if group == "other arm" else _HANGING
    posed = still(Sign("", (Key(_HANGING, other),), dominant=side), 0)
    spots = list(_both_sides((site for site in members if isinstance(site, FixedSite)), side))
    for site in members:
        if isinstance(site, LimbSite):
            points, normals = site.place(posed.limbs[side.other])
            spots.append(ChartPoint(site.name, points[0], normals[0]))
    if group == "space":
        depths = sorted({float(spot.point[2]) for spot in spots})
        layers = [(z, tuple(spot for spot in spots if spot.point[2] == z)) for z in depths]
        return tuple(
            Pane(f"{z:g} mm out", posed.clip, np.array([0, -40, z]), (900, 660), 0.0, layer)
            for z, layer in layers
        )
    centre, size, (second, bearing) = _FRAMES[group]
    views = (("Front", 0.0), (second, bearing if side is Side.LEFT else -bearing))
    return tuple(
        Pane(name, posed.clip, in_world(centre, side), size, way, tuple(spots)) for name, way in views
    )


def _both_sides(members: Iterable[FixedSite], side: Side) -> Iterator[ChartPoint]:
    for site in members:
        yield ChartPoint(site.name, *site.place(side))
        if site.has_twin:
            yield ChartPoint(site.name, *site.place(side.other), across=True)


def _lone_hand(handshape: str, side: Side, palm: Vector, fingers: Vector) -> Clip:
    frame = hand_frame(in_world(palm, side), in_world(fingers, side))
    track = Track(hand_skeleton(side), np.zeros((1, 3)), frame[None], handshape_angles(handshape)[None])
    return Clip(1.0, {side.value: track}, up_axis=UP_AXIS)
