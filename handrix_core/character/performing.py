"""Puts the hands of a guitar, piano or lab clip on a character, whose arms then reach for them."""

import math
from dataclasses import replace
from enum import Enum

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.palm import solve_palm
from handrix_core.body.arm.pose import STANDARD_LENGTHS, ArmPose, mirrored
from handrix_core.body.arm.reach import solve_arm
from handrix_core.body.arm.shoulder import collarbone_swing, shoulder_shift
from handrix_core.body.arm.strain import strain_excess
from handrix_core.body.hand import HandSkeleton
from handrix_core.body.kinematics import length, turn
from handrix_core.body.relaxed.tuning import REST_POSE
from handrix_core.body.torso.skeleton import torso_angles
from handrix_core.character.fingertips import fit_fingertips
from handrix_core.character.frames import frame, moved
from handrix_core.character.rig import BODY, Character
from handrix_core.errors import InputError, Notice
from handrix_core.motion.clip import Clip, Track, join_clips
from handrix_core.progress import Progress, no_progress
from handrix_core.side import Side

_HAND_SIZES = (0.8, 1.3)
"""A character's hand within these shares of the player's gets the instrument at its true size."""
_BROADEST_FRETTING = 1.25
"""Of the player's knuckles. Fingers that start further apart cannot meet within a fret or two."""
_FRAMES_AT_ONCE = 300
_SWIVELS = np.arange(0.0, 71.0, 10.0)
_EASY_SWIVEL = 22.0
_MISS_NOTICED_FROM = 5.0

# Where things are for an adult, from between the shoulders.
_FACING_KEYS = np.array([[-1.0, 0, 0], [0, 0, 1], [0, 1, 0]])
_MIDDLE_C = np.array([0.0, -345.0, 400.0])
_HOLDING_GUITAR = turn((0.0, 1.0, 0.0), -26.0) @ turn((0.0, 0.0, 1.0), 40.0) @ np.diag([-1.0, -1.0, 1.0])
_NUT = np.array([330.0, 70.0, 380.0])
_SHOWN_WRIST = np.array([-200.0, -110.0, 290.0])
_CHEST, _MOST_CLEARANCE = 120.0, 70.0
_HANGING_WRIST = np.array([-65.0, -535.0, 50.0])


class Stance(Enum):
    GUITAR = "guitar"
    KEYBOARD = "keyboard"
    FREE = "free"


def perform_on(
    character: Character, clip: Clip, stance: Stance, progress: Progress = no_progress
) -> tuple[Character, Clip, list[Notice]]:
    """The character, resized if its hands are far from the player's, and the clip on its skeletons."""
    hands = {Side(n): t for n, t in clip.tracks.items() if isinstance(t.skeleton, HandSkeleton)}
    played = {side: track for side, track in hands.items() if side in character.hands}
    notices = [Notice(f"the character has no {side} hand") for side in hands if side not in played]
    if not played:
        raise InputError(
            f"the motion is of the {' and '.join(hands)} hand, which the character does not have"
        )
    side, track = next(iter(played.items()))
    assert isinstance(track.skeleton, HandSkeleton)
    if (excess := _oversize(character.hands[side].skeleton, track.skeleton, stance)) != 1.0:
        character = Character(character.model, character.setup, character.size / excess)
    fretting = Side.LEFT if stance is Stance.GUITAR else None
    if stance is Stance.FREE and character.has_body:
        clip = _held_up(character, clip, played)
    to_body = _placement(character, stance, played)
    parts, misses = [], np.zeros(0)
    for start in range(0, clip.frame_count, _FRAMES_AT_ONCE):
        progress(start / clip.frame_count)
        part = clip.part(start, start + _FRAMES_AT_ONCE)
        fitted = {
            s: fit_fingertips(character.hands[s], part.tracks[s], stance is not Stance.FREE, s is fretting)
            for s in played
        }
        tracks: dict[str, Track] = {s.value: each for s, each in fitted.items()}
        if character.has_body:
            tracks, missed = _with_body(character, fitted, to_body)
            misses = np.append(misses, missed)
        parts.append(replace(part, tracks=tracks))
    if misses.max(initial=0.0) > _MISS_NOTICED_FROM:
        cause = f"the character's arm is up to {misses.max():.0f} mm too short"
        notices.append(Notice(cause, f"at {clip.times[misses.argmax()]:.2f} s"))
    whole = join_clips(parts)
    if character.has_body:
        body = whole.tracks[BODY]
        whole = replace(
            whole,
            tracks={**whole.tracks, BODY: replace(body, angles=np.unwrap(body.angles, period=360.0, axis=0))},
        )
    return character, whole, notices


def _oversize(hand: HandSkeleton, player: HandSkeleton, stance: Stance) -> float:
    """How many times too large the character is for the player's instrument."""
    if stance is Stance.FREE:
        return 1.0
    ratio = hand.length / player.length
    if not _HAND_SIZES[0] <= ratio <= _HAND_SIZES[1]:
        return ratio
    if stance is not Stance.GUITAR:
        return 1.0
    # However broad, a hand is not made shorter than the player's.
    return max(1.0, min(_breadth(hand) / _breadth(player) / _BROADEST_FRETTING, ratio))


def _breadth(hand: HandSkeleton) -> float:
    index, little = (hand.joints[hand.joint_index[name]].offset for name in ("index_mcp", "little_mcp"))
    return math.dist(index, little)


def _size(character: Character) -> float:
    return sum(character.build.arms[Side.RIGHT].lengths) / sum(STANDARD_LENGTHS)


def _before(character: Character, place: Floats) -> Floats:
    """An adult's place for this character. Shoulder joints that lie far back leave more chest to clear."""
    chest = character.mesh.vertices[character.mesh.mostly("spine"), 2].max(initial=0.0) / _size(character)
    return np.multiply(
        _size(character), np.add(place, (0.0, 0.0, np.clip(chest - _CHEST, 0.0, _MOST_CLEARANCE)))
    )


def _held_up(character: Character, clip: Clip, played: dict[Side, Track]) -> Clip:
    """Hands that belong to no instrument, before the shoulders in a world with y up."""
    upright, tracks = turn((1.0, 0.0, 0.0), -90.0 * (clip.up_axis == 2)), {}
    for side, track in played.items():
        wrists = (track.positions - track.positions.mean(axis=0)) @ upright.T
        wrists += _before(character, mirrored(_SHOWN_WRIST, side))
        tracks[side.value] = replace(track, positions=wrists, rotations=upright @ track.rotations)
    return replace(clip, tracks=tracks, up_axis=1)


def _placement(character: Character, stance: Stance, played: dict[Side, Track]) -> Floats:
    """From the clip's world to the body's."""
    if stance is Stance.GUITAR:
        return frame(_HOLDING_GUITAR, _before(character, _NUT))
    if stance is Stance.KEYBOARD:
        # The player sits before the middle of what is played, with each hand on its own side.
        spans = [t.positions[:, 0] + (150.0 if side is Side.LEFT else -150.0) for side, t in played.items()]
        return frame(
            _FACING_KEYS,
            np.add(_before(character, _MIDDLE_C), ((np.min(spans) + np.max(spans)) / 2, 0.0, 0.0)),
        )
    return np.eye(4)


def _with_body(
    character: Character, hands: dict[Side, Track], to_body: Floats
) -> tuple[dict[str, Track], Floats]:
    """The tracks in the clip's world, and how far a wrist falls short in each frame. An idle arm hangs."""
    count, back = len(next(iter(hands.values())).angles), np.linalg.inv(to_body)
    tracks, arms, swings = {}, {}, {}
    for side, hand in character.hands.items():
        build = character.build.arms[side]
        if side in hands:
            frames, angles = hands[side].frames(), hands[side].angles
            arms[side], swings[side] = _reach(
                character,
                side,
                moved(to_body, frames.positions[:, 1]),
                to_body[:3, :3] @ frames.rotations[:, 1],
            )
        else:
            wrists = np.tile(build.shoulder + _size(character) * mirrored(_HANGING_WRIST, side), (count, 1))
            arms[side] = solve_arm(
                wrists, np.zeros(3), (0.0, 0.0, 15.0), 10.0, side, build.shoulder, build.lengths
            )
            swings[side], angles = (
                np.zeros((count, 2)),
                np.tile(0.5 * hand.skeleton.pose(**REST_POSE), (count, 1)),
            )
        arm = arms[side]
        angles = np.hstack([arm.wrist_angles[:, :2], angles[:, 2:]])
        tracks[side.value] = Track(hand.skeleton, moved(back, arm.wrist), back[:3, :3] @ arm.forearm, angles)
    waist = np.tile(moved(back, np.array(character.build.waist)), (count, 1))
    body = Track(
        character.build.skeleton, waist, np.tile(back[:3, :3], (count, 1, 1)), torso_angles(arms, swings)
    )
    return {BODY: body, **tracks}, np.max([arms[side].miss for side in hands], axis=0)


def _reach(character: Character, side: Side, wrists: Floats, hands: Floats) -> tuple[ArmPose, Floats]:
    """With the elbow where the wrist is least bent. It is a weighted mean, so the elbow never jumps."""
    build = character.build.arms[side]
    rest = np.array(build.shoulder)
    swing = collarbone_swing((wrists - rest) / _size(character))
    shoulders = rest + shoulder_shift(swing, side, rest - build.collarbone)

    def arm(swivels: Floats) -> ArmPose:
        return solve_palm(
            wrists, np.zeros(3), -hands[..., 2], hands[..., 1], swivels, side, shoulders, build.lengths
        )

    tried = arm(_SWIVELS[:, None] + np.zeros(len(wrists)))
    bends = length(tried.wrist_angles * (1.0, 1.5, 0.0))
    costs = (
        bends + np.abs(strain_excess(tried)).sum(axis=-1) + 0.012 * (_SWIVELS[:, None] - _EASY_SWIVEL) ** 2
    )
    weights = np.exp((costs.min(axis=0) - costs) / 6.0)
    return arm(_SWIVELS @ weights / weights.sum(axis=0)), swing
