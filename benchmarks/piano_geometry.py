"""Checks of a pianist's drawn joints against the keyboard. It shares no geometry code with the player.

A bone is a row of balls between two drawn joints. The tip is a point of skin, so the last ball stops one
radius short of it.
"""

from itertools import combinations

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.hand import DIGIT_SHAPES
from handrix_core.music import keyboard

# The most degrees between drawn bones, base to tip, for the thumb and then the fingers.
_MOST_BEND = np.array([(180, 55, 80), *[(90, 100, 80)] * 4])
_RADII = np.array([shape.radii for shape in DIGIT_SHAPES.values()])
_ALONG = np.linspace(0, 1, 7)
_PITCHES = np.arange(keyboard.LOWEST_KEY, keyboard.HIGHEST_KEY + 1)


def digits(joints: Floats) -> Floats:
    """(frames, 5, 4, 3), from (frames, 21, 3) in the order of `DRAWN_JOINTS`."""
    return joints[:, 1:].reshape(-1, 5, 4, 3)


def balls(joints: Floats, scale: float) -> tuple[Floats, Floats]:
    """Centres (frames, 5, 21, 3) and radii (5, 21)."""
    chain, radii = digits(joints).copy(), _RADII * scale
    last = chain[:, :, 3] - chain[:, :, 2]
    chain[:, :, 3] -= last / np.linalg.norm(last, axis=-1, keepdims=True) * radii[:, 3:]
    centres = chain[:, :, :3, None] + _ALONG[:, None] * np.diff(chain, axis=2)[:, :, :, None]
    sizes = radii[:, :3, None] + _ALONG * np.diff(radii)[..., None]
    return centres.reshape(-1, 5, 21, 3), sizes.reshape(5, 21)


def key_top(pitch: int, depth: Floats) -> Floats:
    return keyboard.BLACK_HEIGHT * keyboard.IS_BLACK[pitch] - keyboard.KEY_TRAVEL * depth


def on_key(tips: Floats, pitch: int, depth: Floats, spare: float = 0.0) -> Floats:
    """Whether each tip is over the key, and within 2 mm of its top."""
    black = keyboard.IS_BLACK[pitch]
    half_width = (keyboard.BLACK_WIDTH if black else keyboard.WHITE_WIDTH) / 2 + spare
    above = tips[:, 2] - key_top(pitch, depth)
    over = (np.abs(tips[:, 0] - keyboard.KEY_X[pitch]) <= half_width) & (
        tips[:, 1] >= keyboard.BLACK_FRONT * black
    )
    return over & (tips[:, 1] <= keyboard.WHITE_LENGTH) & (np.abs(above) < 2)


def depth_in_keys(joints: Floats, key_depths: Floats, scale: float) -> Floats:
    """(frames, 5): millimetres by which each digit is inside a key."""
    centres, radii = balls(joints, scale)
    frame, digit, ball = np.nonzero(centres[..., 2] - radii < keyboard.BLACK_HEIGHT)
    x, y, z = centres[frame, digit, ball].T[..., None]
    keys = (np.searchsorted(keyboard.KEY_X[_PITCHES], x) + np.arange(-2, 2)).clip(0, len(_PITCHES) - 1)
    black = keyboard.IS_BLACK[_PITCHES[keys]]
    widths = np.where(black, keyboard.BLACK_WIDTH, keyboard.WHITE_WIDTH)
    faces = np.stack([
        np.abs(x - keyboard.KEY_X[_PITCHES[keys]]) - widths / 2,
        keyboard.BLACK_FRONT * black - y,
        z - key_top(_PITCHES[keys], key_depths[frame[:, None], keys]),
    ])  # fmt: skip
    distances = np.linalg.norm(np.maximum(faces, 0), axis=0) + np.minimum(faces.max(axis=0), 0)
    depths = np.zeros((len(joints), 5))
    np.maximum.at(depths, (frame, digit), radii[digit, ball] - distances.min(axis=1))
    return depths


def _overlap(first: Floats, first_radii: Floats, second: Floats, second_radii: Floats) -> Floats:
    squares = (
        (first**2).sum(-1)[:, :, None] + (second**2).sum(-1)[:, None] - 2 * first @ second.swapaxes(1, 2)
    )
    return (first_radii[:, None] + second_radii - np.sqrt(np.maximum(squares, 0))).max(
        axis=(1, 2), initial=0.0
    )


def depth_in_fingers(joints: Floats, scale: float) -> Floats:
    """(frames,): the deepest overlap of two digits of a hand, past the webs that join them."""
    centres, radii = balls(joints, scale)
    free = [slice(7, None)] + [slice(3, None)] * 4
    return np.max(
        [
            _overlap(centres[:, a, free[a]], radii[a, free[a]], centres[:, b, free[b]], radii[b, free[b]])
            for a, b in combinations(range(5), 2)
        ],
        axis=0,
    )


def depth_between_hands(left: Floats, right: Floats, scale: float) -> Floats:
    """(frames,): the deepest overlap of a digit of one hand with one of the other."""
    depths = np.zeros(len(left))
    apart = np.maximum(right[..., 0].min(1) - left[..., 0].max(1), left[..., 0].min(1) - right[..., 0].max(1))
    for frames in np.array_split(near := np.flatnonzero(apart < 30 * scale), len(near) // 200 + 1):
        (first, radii), (second, _) = balls(left[frames], scale), balls(right[frames], scale)
        depths[frames] = _overlap(
            first.reshape(-1, 105, 3), radii.ravel(), second.reshape(-1, 105, 3), radii.ravel()
        )
    return depths


def past_limits(joints: Floats) -> Floats:
    """(frames,): the most degrees by which an angle between two drawn bones is out of its range."""
    chain = np.concatenate(
        [np.broadcast_to(joints[:, :1, None], (len(joints), 5, 1, 3)), digits(joints)], axis=2
    )
    bones = np.diff(chain, axis=2)
    bones /= np.linalg.norm(bones, axis=-1, keepdims=True)
    angles = np.degrees(np.arccos((bones[:, :, 1:] * bones[:, :, :-1]).sum(axis=-1).clip(-1, 1)))
    # A finger's joint bends backward when it turns against its neighbour.
    axes = np.cross(bones[:, 1:, 1:-1], bones[:, 1:, 2:])
    backward = np.where((axes[:, :, 0] * axes[:, :, 1]).sum(axis=-1) < 0, angles[:, 1:, 1:].min(axis=-1), 0.0)
    return np.maximum((angles - _MOST_BEND).max(axis=(1, 2)), backward.max(axis=1))


def trembling(joints: Floats) -> Floats:
    """(frames - 4,): the most millimetres by which a joint zigzags over three frames in a row."""
    bends = -np.diff(joints, 2, axis=0) / 4
    before, now, after = bends[:-2], bends[1:-1], bends[2:]
    zigzag = (
        np.minimum(np.minimum(np.abs(before), np.abs(after)), np.abs(now))
        * (before * now < 0)
        * (now * after < 0)
    )
    return zigzag.max(axis=(1, 2))


def bone_drift(joints: Floats) -> float:
    """The most millimetres by which a bone's length changes."""
    return float(np.ptp(np.linalg.norm(np.diff(digits(joints), axis=2), axis=-1), axis=0).max())
