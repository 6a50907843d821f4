"""Measures a fretting hand from its drawn joints alone, with none of the player's geometry.

It shares only sizes with the player: the guitar's, and the thickness of the flesh.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from handrix_core.body.hand import DIGIT_SHAPES, DRAWN_JOINTS
from handrix_core.motion import signals
from handrix_core.music.guitar import FRET_HEIGHT, FRETBOARD_THICKNESS
from handrix_core.music.score import Technique
from handrix_core.side import DIGITS

TOLERANCE = 2.0
FINGER_WIDTH = 17.0
LONGEST_GLIDE = 0.5
_SHARES = np.linspace(0, 1, 8)
_DIRECTIONS = np.radians(np.arange(0, 360, 6))
_FRAMES_AT_ONCE = 300
_BY_NUMBER = [1, 2, 3, 4, 0]
"""The digits in the order of their finger numbers."""


@dataclass
class Measures:
    misses: np.ndarray
    """For each fretted note, its worst distance from its target while it sounds."""
    reported: np.ndarray
    """For each, whether the clip says that it is not reached."""
    behind: np.ndarray
    """How far behind the wire each fingertip lands."""
    muted: np.ndarray
    """For every note, open ones too, whether another finger lies on its string half-way through it."""
    past_limit: float
    stretch: float
    in_neck: float
    in_finger: float
    speed: float
    thumb_gap: float
    """The furthest that the thumb gets from the back of the neck."""
    thumb_behind: bool
    wrist_bend: float


def measure(clip, guitar, played_notes):
    track = clip.tracks["left"]
    hand = track.skeleton
    frames = track.frames()
    joints = frames.positions[:, [hand.joint_index[name] for name in DRAWN_JOINTS]]
    digits = joints[:, 1:].reshape(len(joints), 5, 4, 3)
    centres, radii = flesh(hand, frames)
    steps = np.linalg.norm(np.diff(joints, axis=0), axis=-1).max(axis=1)
    moving = np.flatnonzero(np.concatenate([[True], steps > 0]))
    parts = np.array_split(moving, len(moving) // _FRAMES_AT_ONCE + 1)
    to_neck = np.concatenate([(neck_distance(guitar, centres[part]) - radii).min(axis=2) for part in parts])
    bones = np.diff(digits, axis=2, prepend=np.broadcast_to(joints[:, None, :1], (len(joints), 5, 1, 3)))
    past_hinges = np.maximum(track.angles - hand.high, hand.pressed_low - track.angles).max()
    thumb = digits[:, 0, 3]
    return Measures(
        *_notes(
            clip, guitar, played_notes, digits[:, _BY_NUMBER, 3], centres[:, _BY_NUMBER], radii[_BY_NUMBER]
        ),
        muted=_muted(clip, guitar, played_notes, centres[:, _BY_NUMBER], radii[_BY_NUMBER]),
        past_limit=max(0.0, past_hinges, _past_drawn_limits(bones)),
        stretch=np.ptp(np.linalg.norm(bones, axis=-1), axis=0).max(),
        in_neck=max(0.0, -to_neck.min()),
        in_finger=max(0.0, *(_overlap(centres[part], radii) for part in parts)),
        speed=steps.max(initial=0.0) * clip.fps / 1000,
        thumb_gap=to_neck[:, 0].max(),
        thumb_behind=bool((thumb[:, 2] < -guitar.neck_depth(thumb[:, 0]) / 2).all()),
        wrist_bend=_angle(track.rotations[:, :, 1], bones[:, 2, 0]).max(),
    )


def flesh(hand, frames):
    """Balls along each digit: centres (frames, 5, balls, 3) and radii (5, balls)."""
    sizes = np.array([DIGIT_SHAPES[digit].radii for digit in DIGITS]) * hand.scale
    last_bones = np.array([DIGIT_SHAPES[digit].bones[2] for digit in DIGITS]) * hand.scale
    lengths = last_bones[:, None] - sizes[:, 3:]
    joints = np.array([hand.joint_index[name] for name in DRAWN_JOINTS[1:]]).reshape(5, 4)
    axis = frames.positions[:, joints]
    # The drawn tip is on the skin, toward the pad. Positions cannot tell which side of a straight finger that
    # is, so the last ball is placed along the bone, as the skin is.
    axis[:, :, 3] = axis[:, :, 2] + lengths * frames.rotations[..., 1][:, joints[:, 2]]
    centres = axis[:, :, :3, None] + _SHARES[:, None] * np.diff(axis, axis=2)[:, :, :, None]
    radii = sizes[:, :3, None] + _SHARES * np.diff(sizes)[..., None]
    return centres.reshape(len(axis), 5, -1, 3), radii.reshape(5, -1)


def neck_distance(guitar, points):
    """The neck's section is convex, so a point's signed distance is its greatest from any tangent line."""
    x, y, z = (points[..., axis, None].astype(np.float32) for axis in range(3))
    across, up = np.cos(_DIRECTIONS, dtype=np.float32), np.sin(_DIRECTIONS, dtype=np.float32)
    down = np.maximum(-up, 0)
    round_back = np.hypot(guitar.half_width(x) * across, (guitar.neck_depth(x) - FRETBOARD_THICKNESS) * down)
    return (y * across + z * up - FRETBOARD_THICKNESS * down - round_back).max(axis=-1)


def _overlap(centres, radii):
    deepest = 0.0
    for one, other in combinations(range(5), 2):
        first, second = centres[:, one], centres[:, other]
        squares = (first**2).sum(-1)[:, :, None] + (second**2).sum(-1)[:, None] - 2 * first @ second.mT
        deepest = max(deepest, (radii[one][:, None] + radii[other] - np.sqrt(squares.min(axis=0))).max())
    return deepest


def _angle(first, second):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(first, second), axis=-1), (first * second).sum(-1)))


def _past_drawn_limits(bones):
    """Angles between drawn bones against the ranges of flexion; the thumb's base has none."""
    limits = np.array([(180, 55, 80), *[(90, 100, 80)] * 4])
    return (_angle(bones[:, :, :-1], bones[:, :, 1:]) - limits).max()


def _notes(clip, guitar, played_notes, tips, centres, radii):
    fretted = [t for t in played_notes if t.placement.finger and t.placement.fret]
    flags, bends = clip.signals[signals.unreached("left")], clip.signals[signals.STRING_BEND]
    rows = []
    for index, played_note in enumerate(fretted):
        finger, string, fret, barre = played_note.placement[:4]
        # The thumb presses with its pad, as a barre does.
        barre = barre or finger == 5
        frames = np.flatnonzero((clip.times >= played_note.start - 1e-9) & (clip.times < played_note.end))
        if not len(frames):
            frames = np.array([clip.frame_at(played_note.start)])
        near = fretted[max(0, index - 12) : index + 12]
        back, front = _target(guitar, played_note, near, clip.times[frames])
        points = centres[frames, finger - 1] if barre else tips[frames, finger - 1, None]
        if barre:
            points = np.linspace(points[:, :-1], points[:, 1:], 4, axis=2).reshape(len(frames), -1, 3)
        x = points[..., 0].clip(back[:, None], front[:, None])
        y = guitar.string_y(string, x) + bends[frames, string - 1, None]
        light = not played_note.note.techniques.isdisjoint({Technique.HARMONIC, Technique.DEAD})
        z = guitar.string_z(x) if light else np.full(x.shape, FRET_HEIGHT)
        distances = np.linalg.norm(points - np.stack([x, y, z], axis=-1), axis=-1)
        if barre:
            distances -= np.linspace(radii[finger - 1, :-1], radii[finger - 1, 1:], 4, axis=1).ravel()
        behind = np.nan if barre else guitar.fret_x(float(fret)) - points[0, 0, 0]
        rows.append((np.abs(distances.min(axis=1)).max(), flags[frames, finger % 5].any(), behind))
    misses, reported, behind = np.array(rows).reshape(-1, 3).T
    return misses, reported > 0, behind


def _muted(clip, guitar, played_notes, centres, radii):
    muted = []
    for played_note in played_notes:
        finger, string, fret = played_note.placement[:3]
        if finger is None or Technique.DEAD in played_note.note.techniques:
            continue
        frame = clip.frame_at((played_note.start + played_note.end) / 2)
        x, y, z = np.moveaxis(centres[frame], -1, 0)
        wire = guitar.fret_x(float(fret))
        # From its fret the string climbs to the bridge.
        start = FRET_HEIGHT if fret else guitar.string_z(wire)
        height = np.interp(x, (wire, guitar.scale_length), (start, guitar.string_z(guitar.scale_length)))
        pushed = clip.signals[signals.STRING_BEND][frame, string - 1]
        touching = (np.hypot(y - guitar.string_y(string, x) - pushed, z - height) < radii) & (x > wire)
        muted.append(np.delete(touching, [finger - 1] if finger else [], axis=0).any())
    return np.array(muted, dtype=bool)


def _target(guitar, played_note, near, times):
    """The stretch of string to be pressed at each time: the half of the fret's space next to its wire.

    A barre, or a finger whose fret is within a finger's width of a later finger's, may use the whole space.
    One that slides on is anywhere along its way.
    """
    finger, _, fret, barre = played_note.placement[:4]
    wire, start = guitar.fret_x(float(fret)), guitar.fret_x(fret - 1.0)
    later = [other.placement.fret for other in near if other.placement.finger > finger]
    shared = (
        barre or finger == 5 or any(0 <= guitar.fret_x(float(other)) - wire < FINGER_WIDTH for other in later)
    )
    back, front = np.full(len(times), start if shared else (start + wire) / 2), np.full(len(times), wire)
    following = next((t for t in near if t.start > played_note.start and t.placement.finger == finger), None)
    ends = []
    if following and Technique.SLIDE in following.note.techniques:
        ends.append(following.placement.fret)
    if Technique.SLIDE_OUT in played_note.note.techniques:
        ends += [fret - 2, fret + 2]
    gliding = times > max(played_note.end - LONGEST_GLIDE, played_note.start)
    for end in ends:
        back[gliding] = back[gliding].clip(max=guitar.fret_x(end - 1.0))
        front[gliding] = front[gliding].clip(min=guitar.fret_x(float(end)))
    return back, front
