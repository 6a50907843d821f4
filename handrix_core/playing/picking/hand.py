"""One right hand over one guitar: how it is turned, where its forearm rests, and its digits' angles."""

from functools import lru_cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.collision import digit_flesh
from handrix_core.body.hand import HandSkeleton, digit_joints, hand_skeleton
from handrix_core.body.ik import Poses
from handrix_core.body.kinematics import dot, forward, length, turn, unit
from handrix_core.music.guitar import FRETBOARD_THICKNESS, Guitar
from handrix_core.playing.stage.guitar import body_outline
from handrix_core.side import DIGITS, FINGERS, Digit, Side

X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
PLUCKING_SHARE = 0.885
"""Of the scale length: the bridge side of the sound hole."""
FOREARM_HEADING = 54.0
"""Degrees from straight across the strings toward the neck."""

_DIP_PER_PIP = 0.5
_CURLS = np.linspace(4.0, 98.0, 48)
_FOREARM_RADII = ((0.0, 70.0, 130.0, 190.0), (19.0, 24.0, 32.0, 37.5))
"""By distance from the wrist."""


def orientation(heading: Floats | float, pitch: Floats | float, roll: Floats | float) -> Floats:
    """Degrees: fingers toward the neck, knuckles above the wrist, and the thumb's side toward the strings."""
    return np.asarray(turn(Z, heading) @ turn(X, pitch) @ turn(Y, np.negative(roll)))


class PickingHand:
    def __init__(self, guitar: Guitar, hand_length: float) -> None:
        self.guitar = guitar
        self.skeleton = hand = hand_skeleton(Side.RIGHT, hand_length)
        self.scale = hand.scale
        self.flesh = digit_flesh(hand)
        self.tips = np.array([hand.joint_index[digit_joints(digit)[3]] for digit in DIGITS])
        self.bases = np.array([hand.joints[hand.joint_index[digit_joints(d)[0]]].offset for d in DIGITS])
        self.x = PLUCKING_SHARE * guitar.scale_length
        self.gap = guitar.string_gap(self.x)
        self.height = guitar.string_z(self.x)
        self._outline = body_outline(guitar)

    def string_y(self, string: float) -> float:
        return self.guitar.string_y(string, self.x)

    def arm_rest(self, wrist: Floats) -> Floats:
        """The middle of the forearm where it lies on the body's edge, for a wrist that is usually here."""
        back = np.array([np.sin(np.radians(FOREARM_HEADING)), -np.cos(np.radians(FOREARM_HEADING))])
        offsets = self._outline - wrist[:2]
        along, aside = offsets @ back, offsets @ (back[1], -back[0])
        near = np.flatnonzero(along > 0)
        distance = max(float(along[near[np.abs(aside[near]).argmin()]]), 90.0) if len(near) else 150.0
        radius = self.scale * np.interp(distance / self.scale, *_FOREARM_RADII)
        rise = (wrist[2] + FRETBOARD_THICKNESS - radius) / distance
        return np.array(
            [*(wrist[:2] + distance * back), radius * np.hypot(1, rise) + 1 - FRETBOARD_THICKNESS]
        )

    def on_forearm(self, palms: Poses, rests: Floats) -> Poses:
        """The same hands, with their wrists bent so that the forearms come from `rests` (poses, 3)."""
        along = np.einsum("nij,ni->nj", palms.rotations, unit(palms.positions - rests))
        hand, angles = self.skeleton, palms.angles.copy()
        flexion, deviation = hand.hinge_index["wrist_flexion"], hand.hinge_index["wrist_deviation"]
        angles[:, flexion] = np.degrees(np.arcsin(along[:, 2]))
        angles[:, deviation] = np.degrees(np.arctan2(along[:, 0], along[:, 1]))
        angles = hand.clamp(angles)
        bend = turn(X, -angles[:, flexion]) @ turn(Z, angles[:, deviation])
        return Poses(palms.positions, palms.rotations @ bend.transpose(0, 2, 1), angles)

    def reach_finger(self, angles: Floats, finger: Digit, targets: Floats) -> None:
        """Set its hinges so that its tip comes as near as it can to points in the palm's frame."""
        offsets = targets - self.bases[DIGITS.index(finger)]
        ahead, under = _curled_tips(self.skeleton)[FINGERS.index(finger)]
        curl = np.interp(-length(offsets), -np.hypot(ahead, under), _CURLS)
        forward_part, under_part = np.interp(curl, _CURLS, ahead), np.interp(curl, _CURLS, under)
        spread = np.arcsin((-offsets[:, 0] / np.maximum(forward_part, 12.0)).clip(-0.35, 0.35))
        knuckle = np.arctan2(-offsets[:, 2], offsets[:, 1]) - np.arctan2(
            under_part, forward_part * np.cos(spread)
        )
        found = {
            "mcp": np.degrees(knuckle),
            "spread": np.degrees(spread),
            "pip": curl,
            "dip": _DIP_PER_PIP * curl,
        }
        for name, values in found.items():
            angles[:, self.skeleton.hinge_index[f"{finger}_{name}"]] = values

    def thumb_tip(self, pose: Floats) -> Floats:
        """From the base of the thumb, in that joint's frame, for the thumb's outer hinges as in `pose`."""
        frames, base = forward(self.skeleton, pose), self.skeleton.joint_index["thumb_cmc"]
        return np.asarray((frames.positions[self.tips[0]] - frames.positions[base]) @ frames.rotations[base])

    def aim_thumb(self, angles: Floats, tip: Floats, targets: Floats) -> None:
        """Swing the whole thumb from its base, so that `tip` points at the targets in the palm's frame."""
        hand = self.skeleton
        rest = hand.joints[hand.joint_index["thumb_cmc"]].rest
        wanted = unit(targets - self.bases[0]) @ rest * float(np.sqrt(dot(tip, tip)))
        arm = np.hypot(tip[1], tip[2])
        lift = np.arcsin((wanted[:, 2] / arm).clip(-1, 1))
        spread = np.arctan2(-wanted[:, 0], wanted[:, 1]) - np.arctan2(-tip[0], arm * np.cos(lift))
        angles[:, hand.hinge_index["thumb_cmc"]] = np.degrees(np.arctan2(tip[2], tip[1]) - lift)
        angles[:, hand.hinge_index["thumb_cmc_spread"]] = np.degrees(spread)


@lru_cache(maxsize=16)
def _curled_tips(hand: HandSkeleton) -> Floats:
    """(fingers, 2, curls): how far each tip is ahead of its straight knuckle, and under it."""
    curled = sum(hand.pose(**{f"{f}_pip": 1.0, f"{f}_dip": _DIP_PER_PIP}) for f in FINGERS)
    joints = forward(hand, _CURLS[:, None] * curled).positions
    ends = [[hand.joint_index[digit_joints(finger)[at]] for finger in FINGERS] for at in (0, 3)]
    offsets = joints[:, ends[1]] - joints[:, ends[0]]
    return np.asarray((offsets[..., 1:] * (1, -1)).transpose(1, 2, 0))
