"""The volume of a hand as tapered capsules. The skin is drawn round them, and collisions keep them clear."""

from dataclasses import dataclass

from handrix_core.body.hand import DIGIT_SHAPES, HandSkeleton, digit_joints, place
from handrix_core.body.skeleton import Vector
from handrix_core.side import FINGERS, Digit


@dataclass(frozen=True)
class Capsule:
    """Its ends are in the frame of the joint that carries it."""

    joint: str
    start: Vector
    end: Vector
    start_radius: float
    end_radius: float


def digit_capsules(hand: HandSkeleton, digit: Digit) -> tuple[Capsule, ...]:
    """Three capsules from base to tip. The tip joint lies on the surface of the last."""
    shape = DIGIT_SHAPES[digit]
    lengths = (shape.bones[0], shape.bones[1], shape.bones[2] - shape.radii[3])
    return tuple(
        _sized(hand, Capsule(joint, (0, 0, 0), (0, length, 0), shape.radii[bone], shape.radii[bone + 1]))
        for bone, (joint, length) in enumerate(zip(digit_joints(digit), lengths, strict=False))
    )


def palm_capsules(hand: HandSkeleton) -> tuple[Capsule, ...]:
    """One capsule under each finger, from the carpus to the knuckle."""
    capsules = []
    for finger in FINGERS:
        x, y, z = DIGIT_SHAPES[finger].base
        radius = DIGIT_SHAPES[finger].radii[0] + 1.5
        capsules.append(_sized(hand, Capsule("wrist", (0.5 * x, 18, -2), (x, y, z - 1.5), 15.5, radius)))
    return tuple(capsules)


def _sized(hand: HandSkeleton, capsule: Capsule) -> Capsule:
    start, end = (place(point, hand.side, hand.scale) for point in (capsule.start, capsule.end))
    return Capsule(
        capsule.joint, start, end, capsule.start_radius * hand.scale, capsule.end_radius * hand.scale
    )
