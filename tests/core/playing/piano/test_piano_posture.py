"""What a teacher looks at, on the joints that are drawn."""

import numpy as np
import pytest

from benchmarks import piano_geometry as geometry
from handrix_core.body.profile import AVERAGE_HAND_LENGTH, HandProfile
from handrix_core.music.keyboard import KEY_TRAVEL, KEY_X, WHITE_WIDTH
from tests.piano_playing import SCALE, Played

FIVE_FINGERS = "72/1 74/2 76/3 77/4 79/5 72/1+76/3+79/5"
LEFT_FIVE_FINGERS = "52/1 50/2 48/3 47/4 45/5 52/1+48/3+45/5"
KEYS = {"right": [72, 74, 76, 77, 79], "left": [52, 50, 48, 47, 45]}


def slopes(joints):
    """(frames, 5, 3): degrees by which each bone points below the level; past 90 it curls under."""
    bones = np.diff(geometry.digits(joints), axis=2)
    ahead = np.hypot(bones[..., 0], bones[..., 1]) * np.sign(bones[..., 1])
    return np.degrees(np.arctan2(-bones[..., 2], ahead))


@pytest.fixture(scope="module", params=[165, 185, 200])
def position(request):
    """Each hand's joints through a five-finger position and its chord, and the hand's scale."""
    played = Played(FIVE_FINGERS, LEFT_FIVE_FINGERS, seconds=0.4, hand=HandProfile(request.param))
    # The hand lifts between the last note and the chord, which both need finger 5.
    frames = np.r_[:108, 120:140]
    hands = {side: joints[frames] for side, joints in played.joints.items()}
    return hands, request.param / AVERAGE_HAND_LENGTH


def test_the_wrist_is_low_quiet_and_level_with_the_knuckles(position):
    hands, scale = position
    for joints in hands.values():
        wrist, knuckles = joints[:, 0, 2], geometry.digits(joints)[:, 1:, 0, 2].mean(axis=1)
        assert wrist.max() < 48 * scale
        assert np.ptp(wrist) < KEY_TRAVEL
        # The wrist is about 9 mm thicker above its joint than a knuckle is.
        assert np.abs(wrist + 9 * scale - knuckles).max() < 5 * scale


def test_the_fingers_arch_from_the_knuckles_and_do_not_hang(position):
    for joints in position[0].values():
        first, second, last = slopes(joints)[:, 1:4].transpose(2, 0, 1)
        assert -5 < first.min() <= first.max() < 45
        assert np.median(first) < 18
        assert (second - first).min() > 15
        # The tip joint is on the pad, so an upright last bone measures about 100°.
        assert last.max() < 112


def test_every_finger_rests_by_its_own_key_with_the_thumb_beside_the_hand(position):
    hands, _ = position
    for side, joints in hands.items():
        digits, outward = geometry.digits(joints), 1 if side == "right" else -1
        tips = digits[:, :, 3]
        assert np.abs(tips[..., 0] - KEY_X[KEYS[side]]).max() < WHITE_WIDTH / 2
        assert tips[..., 1].min() > 3
        assert np.median(tips[..., 2], axis=0).max() < 10
        assert (outward * (digits[:, 1, 0, 0] - tips[:, 0, 0])).min() > 18


def test_the_wrist_stays_low_and_straight_through_a_scale():
    played = Played(SCALE)
    forearm = played.clip.tracks["right"].frames().rotations[:, 0, :, 1]
    assert played.joints["right"][:, 0, 2].max() < 49
    assert np.abs(np.degrees(np.arcsin(forearm[:, 2]))).max() < 3


def test_in_slow_notes_the_thumb_is_under_the_hand_only_while_it_crosses():
    played = Played("74/2 76/3 77/1 76/3 74/2", seconds=1.5)
    beside = played.joints["right"][:, 5, 0] - played.tips[:, 0, 0]
    assert beside[[180, 270]].max() < 0
    assert beside[[110, 145, 205, 235, 295, 330]].min() > 15


def test_a_hand_with_nothing_to_play_waits_on_the_keys():
    joints = Played("72/1 74/2").joints["left"]
    tips = geometry.digits(joints)[0, :, 3]
    assert joints[0, 0, 2] < 46
    assert tips[:, 1].min() > 0
    assert 0 < tips[:, 2].min() <= tips[:, 2].max() < 12
