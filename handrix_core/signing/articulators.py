"""The points of the hand that can be placed on a target, or be the target of the other hand."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.pose import mirrored
from handrix_core.body.hand import DIGIT_SHAPES, digit_joints
from handrix_core.body.kinematics import Frames
from handrix_core.body.skeleton import Vector
from handrix_core.character.hand import SkinPoint, locate
from handrix_core.side import Digit, Side
from handrix_core.signing.handshapes import HAND
from handrix_core.signing.names import look_up

DEFAULT_ARTICULATOR = "index tip"

_PALMAR: Vector = (0.0, 0.0, -1.0)
_DORSAL: Vector = (0.0, 0.0, 1.0)
_RADIAL: Vector = (-1.0, 0.0, 0.0)
_ULNAR: Vector = (1.0, 0.0, 0.0)


@dataclass(frozen=True)
class Articulator:
    """A point of a right hand's skin and its outward normal, in the frame of the joint that carries it."""

    name: str
    joint: str
    point: Vector
    normal: Vector
    skin: SkinPoint = ()
    """On a character, the point as its mesh has it, in place of `point`."""

    def locate(self, frames: Frames, side: Side) -> tuple[Floats, Floats]:
        """The point and the normal (..., 3) on a posed hand."""
        joint = HAND.joint_index[self.joint]
        rotations = frames.rotations[..., joint, :, :]
        point, normal = mirrored(np.array([self.point, self.normal]), side)
        if self.skin:
            return locate(self.skin, frames), rotations @ normal
        return frames.positions[..., joint, :] + rotations @ point, rotations @ normal


def _on_digit(digit: Digit) -> Iterator[Articulator]:
    _, middle, last, tip = digit_joints(digit)
    bones, radii = DIGIT_SHAPES[digit].bones, DIGIT_SHAPES[digit].radii
    yield Articulator(f"{digit} tip", tip, (0.0, 0.0, 0.0), (0.0, 0.866, -0.5))
    yield Articulator(f"{digit} pad", last, (0.0, 0.4 * bones[2], -(radii[2] + radii[3]) / 2), _PALMAR)
    along, radius = bones[1] / 2, (radii[1] + radii[2]) / 2
    if digit is Digit.THUMB:
        yield Articulator("thumb side", middle, (0.0, along, radius), _DORSAL)
    else:
        yield Articulator(f"{digit} back", middle, (0.0, along, radius), _DORSAL)
        yield Articulator(f"{digit}, thumb side", middle, (-radius, along, 0.0), _RADIAL)
        yield Articulator(f"{digit}, little-finger side", middle, (radius, along, 0.0), _ULNAR)


ARTICULATORS = {
    each.name: each
    for each in (
        *(each for digit in Digit for each in _on_digit(digit)),
        Articulator("palm", "wrist", (4.0, 66.0, -13.0), _PALMAR),
        Articulator("back", "wrist", (0.0, 58.0, 14.0), _DORSAL),
        Articulator("heel", "wrist", (8.0, 20.0, -20.0), _PALMAR),
        Articulator("index knuckle", "wrist", (-36.0, 89.0, -1.0), _RADIAL),
        Articulator("little-finger side", "wrist", (42.0, 52.0, -4.0), _ULNAR),
        Articulator("wrist", "wrist", (0.0, 0.0, 0.0), _DORSAL),
    )
}


def articulator_named(name: str) -> Articulator:
    return look_up("articulator", name, ARTICULATORS)
