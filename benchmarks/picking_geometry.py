"""Measures a picking hand from its drawn joints and its drawn pick, with none of the player's geometry.

It shares only sizes with the player: the guitar's, and the thickness of the flesh.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from benchmarks.guitar_geometry import flesh
from handrix_core.body.hand import DRAWN_JOINTS
from handrix_core.music.guitar import BRIDGE_STRING_HEIGHT, FRET_HEIGHT, FRETBOARD_THICKNESS
from handrix_core.music.score import Technique
from handrix_core.playing.scene import Scene
from handrix_core.playing.stage.guitar import body_outline
from handrix_core.playing.stage.instant import SceneInstant
from handrix_core.playing.stage.pick import pick_solid

_DIGITS = {"p": 0, "i": 1, "m": 2, "a": 3, "c": 4, "down": 1, "up": 1}
_FOREARM = np.array([(0, 28, 70, 100, 130, 160, 190, 222, 255), (18, 18.5, 22.5, 26, 30, 33, 36, 35.5, 35)]).T
"""The distance from the wrist, and the thickness under the bone."""
_FRAMES_AT_ONCE = 300


@dataclass
class PickingMeasures:
    misses: np.ndarray
    """For each pluck, millimetres from the tip or the pick's point to its string at the onset."""
    in_guitar: float
    in_finger: float
    arm_gap: float
    """The median gap between the forearm and the body."""
    wrist_bend: float
    speed: float
    """Of the fastest joint, in metres a second."""


def measure_picking(clip, guitar, played_notes):
    track = clip.tracks["right"]
    hand = track.skeleton
    frames = track.frames()
    joints = frames.positions[:, [hand.joint_index[name] for name in DRAWN_JOINTS]]
    digits = joints[:, 1:].reshape(len(joints), 5, 4, 3)
    centres, radii = flesh(hand, frames)
    wrists, along = joints[:, :1], track.rotations[:, None, :, 1]
    arm = wrists - along * hand.scale * _FOREARM[:, :1]
    arm_gaps = (guitar_distance(guitar, arm) - hand.scale * _FOREARM[:, 1]).min(axis=1)
    palm = np.concatenate([wrists + share * (digits[:, 1:, 0] - wrists) for share in (0.3, 0.6)], axis=1)
    gaps = [arm_gaps.min(), guitar_distance(guitar, palm).min() - 15.5 * hand.scale]
    overlap = 0.0
    for start in range(0, len(joints), _FRAMES_AT_ONCE):
        part = centres[start : start + _FRAMES_AT_ONCE]
        gaps.append((guitar_distance(guitar, part) - radii).min())
        for one, other in combinations(range(5), 2):
            first, second = part[:, one], part[:, other]
            squares = (first**2).sum(-1)[:, :, None] + (second**2).sum(-1)[:, None] - 2 * first @ second.mT
            overlap = max(overlap, (radii[one][:, None] + radii[other] - np.sqrt(squares.min(axis=0))).max())
    palmward = digits[:, 2, 0] - joints[:, 0]
    cosines = (palmward * along[:, 0]).sum(axis=1) / np.linalg.norm(palmward, axis=1)
    scene = Scene(type(clip)(clip.fps, {"right": track}, first_frame=clip.first_frame))
    plucked = [e for e in played_notes if e.placement.pluck and clip.times[0] <= e.start <= clip.times[-1]]
    return PickingMeasures(
        np.array([_miss(scene, guitar, each) for each in plucked]),
        max(0.0, -min(gaps)),
        overlap,
        float(np.median(arm_gaps)),
        float(np.degrees(np.arccos(cosines.min()))),
        np.linalg.norm(np.diff(joints, axis=0), axis=-1).max(initial=0.0) * clip.fps / 1000,
    )


def sounding_point(scene, played_note, seconds):
    """The fingertip or the pick's point, between frames as the viewport shows it."""
    hand, pose = scene.clip.tracks["right"].skeleton, SceneInstant(scene, seconds).poses["right"]
    if not played_note.placement.with_pick:
        name = DRAWN_JOINTS[4 + 4 * _DIGITS[played_note.placement.pluck]]
        return pose.positions[hand.joint_index[name]]
    wrist = hand.joint_index["wrist"]
    drawn = pick_solid(hand).vertices @ pose.rotations[wrist].T + pose.positions[wrist]
    return drawn[np.linalg.norm(drawn - drawn.mean(axis=0), axis=1).argmax()]


def _miss(scene, guitar, played_note):
    x, y, z = sounding_point(scene, played_note, played_note.start)
    string, fret = played_note.placement.string, played_note.placement.fret or 0
    if Technique.TAP in played_note.note.techniques and fret and not played_note.placement.with_pick:
        low, high, height = guitar.fret_x(fret - 1.0), guitar.fret_x(float(fret)), FRET_HEIGHT
    else:
        low, high, height = guitar.fret_x(float(fret)), guitar.scale_length, guitar.string_z(x)
    return np.linalg.norm([x - np.clip(x, low, high), y - guitar.string_y(string, x), z - height])


def guitar_distance(guitar, points):
    """Signed, to the nearest of the body, the fretboard, the bridge and the saddle."""
    end, width, top = guitar.scale_length, guitar.half_width(guitar.scale_length), -FRETBOARD_THICKNESS
    board = guitar.half_width(guitar.fretboard_end)
    boxes = (
        ((0.0, -board, top), (guitar.fretboard_end, board, 0.0)),
        ((end - 10, -width - 48, top), (end + 22, width + 48, -0.5)),
        ((end - 8, -width - 8, top), (end + 21, width + 8, 2.5)),
        ((end - 1.4, -width - 2, top), (end + 1.4, width + 2, BRIDGE_STRING_HEIGHT)),
    )
    distances = [_outside(np.maximum(np.subtract(low, points), points - high)) for low, high in boxes]
    # Only the forearm comes near the body's edge.
    beyond = (
        _beyond_outline(body_outline(guitar), points)
        if points.ndim == 3
        else np.full(points.shape[:-1], -1e3)
    )
    return np.minimum.reduce([*distances, _outside(np.stack([beyond, points[..., 2] - top], axis=-1))])


def _outside(excess):
    return np.linalg.norm(np.maximum(excess, 0.0), axis=-1) + np.minimum(excess.max(axis=-1), 0.0)


def _beyond_outline(outline, points):
    """The lower bout is convex, so its distance is the greatest from any tangent line."""
    angles = np.radians(np.arange(-150, 151, 5))
    normals = np.array([np.cos(angles), np.sin(angles)])
    return (points[..., :2] @ normals - (outline @ normals).max(axis=0)).max(axis=-1)
