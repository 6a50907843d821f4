"""A sign as its animator describes it: key poses, and the ways between them.

Vectors are (out, up, forward), where out is toward the side of the hand that they belong to. So one
description serves either hand, and a mirrored pair of hands is one pose used twice.
"""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.relaxed import RelaxedTuning
from handrix_core.body.skeleton import Vector
from handrix_core.errors import InputError
from handrix_core.side import Side
from handrix_core.signing.articulators import DEFAULT_ARTICULATOR, articulator_named
from handrix_core.signing.handshapes import JointAngles, handshape_angles
from handrix_core.signing.sites import LimbSite, site_named

UNREVIEWED = "No fluent signer has reviewed these signs or handshapes."

ZERO: Vector = (0.0, 0.0, 0.0)
DIRECTIONS: dict[str, Vector] = {
    "up": (0.0, 1.0, 0.0),
    "down": (0.0, -1.0, 0.0),
    "in": (0.0, 0.0, -1.0),
    "out": (0.0, 0.0, 1.0),
    "across": (-1.0, 0.0, 0.0),
    "aside": (1.0, 0.0, 0.0),
}
"""In is toward the signer and out is away; across is toward the other hand's side."""

OFFSETS = (-2000.0, 2000.0)
TURNS = (-180.0, 180.0)
PATH_SIZES = (0.0, 400.0)
MOVES = (0.05, 10.0)
HOLDS = (0.0, 10.0)
REPEATS = (1, 10)
BEARINGS = {
    "nod": (-30.0, 35.0),
    "shake": (-50.0, 50.0),
    "tilt": (-30.0, 30.0),
    "lean": (-15.0, 25.0),
    "turn": (-35.0, 35.0),
    "sway": (-15.0, 15.0),
    "brows": (-1.0, 1.0),
}
MAX_KEYS = 2000
MAX_SECONDS = 600.0


def _check(name: str, bounds: tuple[float, float], *values: float) -> None:
    for value in values:
        if not bounds[0] <= value <= bounds[1]:
            raise InputError(f"the {name} must be {bounds[0]:g} to {bounds[1]:g}, not {value!s:.20}")


def _check_direction(name: str, direction: Vector | None) -> None:
    if direction is not None and not 1e-3 <= max(map(abs, direction)) <= OFFSETS[1]:
        raise InputError(f"{list(direction)} is no direction for the {name}")


class Looseness(StrEnum):
    SHAPED = "shaped"
    RELAXED = "relaxed"
    SIMULATED = "simulated"


class PathKind(StrEnum):
    STRAIGHT = "straight"
    ARC = "arc"
    CIRCLE = "circle"


@dataclass(frozen=True)
class SignTarget:
    site: str = ""
    """Empty for a free point, whose offset counts from midway between the shoulders."""
    offset: Vector = ZERO
    across: bool = False
    """The site's twin on the far side of the body."""

    def __post_init__(self) -> None:
        if self.site:
            site_named(self.site)
        _check("offset", OFFSETS, *self.offset)

    @property
    def on_other_limb(self) -> bool:
        return bool(self.site) and isinstance(site_named(self.site), LimbSite)

    @property
    def touches(self) -> bool:
        return bool(self.site) and self.offset == ZERO and site_named(self.site).group != "space"


@dataclass(frozen=True)
class MovementPath:
    """How the articulator comes to a key. A circle is drawn round the straight way, once for each repeat."""

    kind: PathKind = PathKind.STRAIGHT
    size: float = 40.0
    """How far an arc bulges, or a circle's radius."""
    toward: Vector = DIRECTIONS["out"]
    """Where an arc bulges, or what a circle faces. A circle in contact lies on the surface instead."""
    reverse: bool = False

    def __post_init__(self) -> None:
        _check("path's size", PATH_SIZES, self.size)
        _check_direction("path", self.toward)


@dataclass(frozen=True)
class HandPose:
    target: SignTarget
    handshape: str = "open B"
    joints: JointAngles = ()
    """Changes to the handshape."""
    looseness: Looseness = Looseness.SHAPED
    """Unless it is shaped, gravity sets the fingers and the wrist's bend; the twist stays the key's."""
    articulator: str = DEFAULT_ARTICULATOR
    wrist: Vector = ZERO
    """Flexion, deviation and twist, which apply while `palm` is None."""
    palm: Vector | None = None
    fingers: Vector | None = None
    """With `palm`, where the hand points. None carries on from the forearm."""
    swivel: float = 0.0
    path: MovementPath = MovementPath()

    def __post_init__(self) -> None:
        handshape_angles(self.handshape, self.joints)
        articulator_named(self.articulator)
        _check("wrist's angles", TURNS, *self.wrist)
        _check("swivel", TURNS, self.swivel)
        _check_direction("palm", self.palm)
        _check_direction("fingers", self.fingers)
        if self.fingers and not self.palm:
            raise InputError("the fingers are given a direction but the palm is not")
        if self.palm and self.fingers and not np.cross(self.palm, self.fingers).any():
            raise InputError("the hand cannot point along the line where its palm faces")

    @property
    def shape(self) -> tuple[str, JointAngles]:
        return self.handshape, self.joints

    def stays_for(self, other: "HandPose") -> bool:
        """Whether both put the same point of the hand in the same place."""
        return (self.target, self.articulator) == (other.target, other.articulator)


IDLE = HandPose(
    SignTarget(offset=(150.0, -345.0, 220.0)),
    looseness=Looseness.RELAXED,
    articulator="wrist",
    wrist=(0.0, 0.0, 35.0),
    swivel=26.0,
)


@dataclass(frozen=True)
class Bearing:
    """The head, the trunk and the brows. Turns and tilts are positive toward the dominant hand's side."""

    nod: float = 0.0
    """Positive lowers the chin."""
    shake: float = 0.0
    tilt: float = 0.0
    lean: float = 0.0
    """Of the trunk; positive is forward."""
    turn: float = 0.0
    sway: float = 0.0
    brows: float = 0.0
    """From -1, furrowed, to 1, raised."""

    def __post_init__(self) -> None:
        for name, bounds in BEARINGS.items():
            _check(name, bounds, getattr(self, name))

    def in_world(self, dominant: Side) -> Floats:
        left = 1.0 if dominant is Side.LEFT else -1.0
        return np.multiply([getattr(self, name) for name in BEARINGS], (1, left, left, 1, left, left, 1))


@dataclass(frozen=True)
class Key:
    dominant: HandPose | None = None
    """None is `IDLE`."""
    other: HandPose | None = None
    mirrored: bool = False
    """The other hand copies the dominant one, and `other` is not used."""
    move: float = 0.4
    """Seconds to come here from the key before, for each stroke."""
    hold: float = 0.0
    repeats: int = 1
    """How many times the hands come here from the key before, or go round a circle."""
    label: str = ""
    bearing: Bearing = Bearing()

    def __post_init__(self) -> None:
        _check("move", MOVES, self.move)
        _check("hold", HOLDS, self.hold)
        _check("repeats", REPEATS, self.repeats)
        if all(self.pose(dominant).target.on_other_limb for dominant in (True, False)):
            raise InputError(
                "each hand has its target on the other; give one a place on the body or in space"
            )

    def pose(self, dominant: bool) -> HandPose:
        return (self.dominant if dominant or self.mirrored else self.other) or IDLE

    @property
    def circles(self) -> bool:
        return any(self.pose(dominant).path.kind is PathKind.CIRCLE for dominant in (True, False))

    @property
    def strokes(self) -> int:
        """Going to and fro takes a stroke each way; going round does not."""
        return self.repeats if self.circles else 2 * self.repeats - 1


@dataclass(frozen=True)
class Sign:
    name: str
    keys: tuple[Key, ...]
    description: str = ""
    dominant: Side = Side.RIGHT
    from_rest: bool = False
    """The hands rise from rest before the first key, and go back after the last."""
    shoulder_follows: bool = False
    rest_pose: JointAngles = ()
    """Changes to the relaxed hand's rest pose."""
    tension: float = 1.0

    def __post_init__(self) -> None:
        _check("number of keys", (1, MAX_KEYS), len(self.keys))
        _check("seconds in all", (0, MAX_SECONDS), sum(k.move * k.strokes + k.hold for k in self.keys))
        self.tuning()

    def tuning(self) -> RelaxedTuning:
        return RelaxedTuning(dict(self.rest_pose), self.tension)

    def side(self, dominant: bool) -> Side:
        return self.dominant if dominant else self.dominant.other
