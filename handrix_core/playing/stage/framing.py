"""What each camera looks at. It depends on the time alone, so scrubbing, playing and export all agree."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.hand import HandSkeleton
from handrix_core.body.kinematics import cross, forward, unit
from handrix_core.body.skeleton import Vector
from handrix_core.body.skin.shapes import bell
from handrix_core.motion.clip import Clip, Track
from handrix_core.playing.scene import BODY_TRACK, Scene
from handrix_core.side import Side


class Camera(StrEnum):
    PLAYER = "player"
    TEACHER = "teacher"
    TOP = "top"
    SIDE = "side"
    ANGLED = "angled"


class Focus(StrEnum):
    ALL = "all"
    LEFT = "left"
    RIGHT = "right"
    FACE = "face"


class Framing(NamedTuple):
    target: Floats
    toward: Floats
    """From the target to the eye."""
    up: Floats
    half_size: tuple[float, float]
    """Half the width and the height that must be in the picture."""


class _Subject(NamedTuple):
    centre: Floats
    reach: Floats
    """How far it extends from its centre along x, y and z."""
    radius: float
    """A margin all round."""


_FOLLOW_SECONDS = 0.4
_PICKING_PLACE = 0.91
"""Of the scale length."""
_FREE_SPREAD = 30.0
_PALM_CENTRE = np.array([0.0, 78.0, -14.0])

# Each camera's direction from its subject, and its up. A guitar that is being played has -y up.
_Directions = dict[Camera, tuple[Vector, Vector]]
_GUITAR: _Directions = {
    Camera.PLAYER: ((0.42, -0.78, 0.62), (0, 0, 1)),
    Camera.TEACHER: ((0.2, 0.06, 1), (0, -1, 0)),
    Camera.TOP: ((0, -1, 0.06), (0, 0, 1)),
    Camera.SIDE: ((-1, 0.16, 0.34), (0, -1, 0)),
    Camera.ANGLED: ((0.75, 0.22, 0.66), (0, -1, 0)),
}
_BOTH_HANDS: _Directions = _GUITAR | {
    Camera.PLAYER: ((0.12, -0.74, 0.66), (0, 0, 1)),
    Camera.TEACHER: ((-0.04, 0.16, 1), (0, -1, 0)),
    Camera.SIDE: ((-1, 0.3, 0.42), (0, -1, 0)),
    Camera.ANGLED: ((-0.5, 0.42, 0.76), (0, -1, 0)),
}
# The back of the picking hand hides its fingers from the front, so most of these look under it.
_PICKING_HAND: _Directions = _GUITAR | {
    Camera.PLAYER: ((-0.42, -0.76, 0.5), (0, 0, 1)),
    Camera.TEACHER: ((-0.36, 0.34, 0.87), (0, -1, 0)),
    Camera.TOP: ((0, -1, 0.16), (0, 0, 1)),
    Camera.SIDE: ((-1, -0.1, 0.3), (0, -1, 0)),
    Camera.ANGLED: ((-0.3, 0.8, 0.52), (0, -1, 0)),
}
_PIANO: _Directions = {
    Camera.PLAYER: ((0, -0.42, 1), (0, 0, 1)),
    Camera.TEACHER: ((0.42, 0.62, 0.72), (0, 0, 1)),
    Camera.TOP: ((0, -0.02, 1), (0, 1, 0)),
    Camera.SIDE: ((1, -0.10, 0.26), (0, 0, 1)),
    Camera.ANGLED: ((0.62, -0.62, 0.62), (0, 0, 1)),
}
_UPRIGHT: _Directions = {
    Camera.PLAYER: ((-0.62, 0.42, -0.75), (0, 1, 0)),
    Camera.TEACHER: ((0, 0.06, 1), (0, 1, 0)),
    Camera.TOP: ((0, 1, 0.12), (0, 0, -1)),
    Camera.SIDE: ((-1, 0.06, 0.05), (0, 1, 0)),
    Camera.ANGLED: ((-0.62, 0.14, 0.8), (0, 1, 0)),
}
FROM_Y_UP = {0: np.eye(3)[[1, 2, 0]], 1: np.eye(3), 2: np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])}


def usual_camera(scene: Scene) -> Camera:
    return Camera.PLAYER if scene.piano and BODY_TRACK not in scene.tracks else Camera.TEACHER


def frame_scene(scene: Scene, seconds: float, camera: Camera, focus: Focus = Focus.ALL) -> Framing:
    directions = _GUITAR if scene.guitar else _PIANO if scene.piano else _UPRIGHT
    toward, up = (unit(np.array(vector, dtype=float)) for vector in directions[camera])
    if scene.instrument and BODY_TRACK in scene.tracks:
        # A character at an instrument is seen upright, and from high enough to look over a keyboard.
        toward, up = np.array(_UPRIGHT[camera], dtype=float) @ scene.tracks[BODY_TRACK].rotations[0].T
        toward = unit(toward + 0.4 * up * (scene.piano and camera is not Camera.TOP))
    elif not scene.instrument:
        toward, up = (FROM_Y_UP[scene.clip.up_axis] @ vector for vector in (toward, up))
    elif scene.piano and focus is Focus.LEFT:
        toward = toward * (-1, 1, 1)
    elif scene.guitar and Side.RIGHT in scene.hands and focus is not Focus.LEFT:
        directions = _PICKING_HAND if focus is Focus.RIGHT else _BOTH_HANDS
        toward, up = (unit(np.array(vector, dtype=float)) for vector in directions[camera])
    subject = _subject(scene, seconds, focus)
    right = unit(cross(up, toward))
    width, height = np.abs([right, cross(toward, right)]) @ subject.reach + subject.radius
    # What is nearer than the target looks larger.
    nearer = 0.25 * float(np.abs(toward) @ subject.reach)
    return Framing(subject.centre, toward, up, (width + nearer, height + nearer))


def _subject(scene: Scene, seconds: float, focus: Focus) -> _Subject:
    hands = {focus.value: scene.hands[focus]} if focus in scene.hands else scene.hands
    if BODY_TRACK in scene.tracks and focus not in scene.hands:
        return _signer(scene.tracks[BODY_TRACK], focus, scene.instrument is not None)
    places = np.array([_follow(scene.clip, track, seconds) for track in hands.values()]).reshape(-1, 2, 3)
    low, high = (places[:, 0].min(axis=0), places[:, 1].max(axis=0)) if hands else np.zeros((2, 3))
    centre, reach = (low + high) / 2, (high - low) / 2
    size = max(
        (t.skeleton.scale for t in hands.values() if isinstance(t.skeleton, HandSkeleton)), default=1.0
    )
    if scene.guitar and Side.RIGHT in hands:
        # The picking hand swings with every stroke, and the camera must not swing with it.
        right = _PICKING_PLACE * scene.guitar.scale_length
        if Side.LEFT not in hands:
            return _Subject(np.array([min(right, centre[0] + 40), -16.0, 30.0]), np.array([22.0, 0, 0]), 92.0)
        half = (right - low[0]) / 2
        return _Subject(np.array([low[0] + half + 16, 8.0, 12.0]), np.array([half + 16, 14.0, 0]), 98.0)
    if scene.guitar:
        return _Subject(
            np.array([centre[0] if hands else 130.0, 32.0, -2.0]), np.array([reach[0] + 42, 0, 0]), 88.0
        )
    if scene.piano:
        return _Subject(np.array([centre[0], 5.0, 25.0]), np.array([reach[0] + 15, 28.0, 0.0]), 92.0)
    return _Subject(centre, reach, 128.0 * size)


def _follow(clip: Clip, track: Track, seconds: float) -> Floats:
    """The low and high corners of where a palm is about now, smoothed over the frames before and after."""
    width, count = _FOLLOW_SECONDS * clip.fps, len(track.angles)
    now = min(max(seconds * clip.fps - clip.first_frame, 0.0), count - 1)
    frames = np.arange(max(0, int(now - 3 * width)), min(count, int(now + 3 * width) + 2))
    weights = bell(frames - now, max(width, 0.5))
    weights /= weights.sum()
    palms = track.positions[frames] + track.rotations[frames] @ _PALM_CENTRE
    mean = weights @ palms
    # A hand that leaps to and fro widens the picture, and the camera stays calm.
    spread = np.sqrt(weights @ np.square(palms - mean) + _FREE_SPREAD**2) - _FREE_SPREAD
    return np.array([mean - spread, mean + spread])


def _signer(body: Track, focus: Focus, playing: bool) -> _Subject:
    at_rest = forward(
        body.skeleton, np.zeros(len(body.skeleton.hinges)), body.positions[0], body.rotations[0]
    )
    index = body.skeleton.joint_index
    shoulders = np.mean([at_rest.positions[index[f"{side}_shoulder"]] for side in ("left", "right")], axis=0)
    if focus is Focus.FACE:
        return _Subject(shoulders + body.rotations[0] @ (0.0, 185.0, 80.0), np.zeros(3), 195.0)
    centre, radius = ((0.0, -90.0, 240.0), 540.0) if playing else ((0.0, -30.0, 130.0), 430.0)
    return _Subject(shoulders + body.rotations[0] @ centre, np.zeros(3), radius)
