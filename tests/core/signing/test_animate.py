from dataclasses import replace

import numpy as np
import pytest

from handrix_core.body.torso.solid import body_distance
from handrix_core.errors import Cancelled, InputError
from handrix_core.side import Side
from handrix_core.signing.animate import animate, still
from handrix_core.signing.faults import Faults
from handrix_core.signing.handshapes import HAND
from handrix_core.signing.sign import (
    DIRECTIONS,
    HandPose,
    Key,
    Looseness,
    MovementPath,
    PathKind,
    Sign,
    SignTarget,
)
from handrix_core.signing.sites import site_named
from handrix_core.signing.timing import KeyTimes

CHIN = HandPose(SignTarget("chin"), "1", wrist=(20, 0, -50), swivel=20)
FLAT = HandPose(
    SignTarget(offset=(20, -200, 300)), "flat B", articulator="palm", wrist=(0, 0, -70), swivel=20
)


def free(*point, **fields):
    return HandPose(SignTarget(offset=point), "1", swivel=20, **fields)


def sign(*keys, **fields):
    return Sign("test", keys, **fields)


def drawn(performance, joint="index_tip", side="right"):
    return performance.clip.tracks[side].frames().positions[:, HAND.joint_index[joint]]


def faults(pose, other=None, **fields):
    return [fault.text for fault in Faults(still(sign(Key(pose, other), **fields), 0)).at(0)]


def test_the_clip_has_a_body_and_two_hands_with_y_up():
    clip = animate(sign(Key(CHIN, hold=0.5)), fps=24).clip
    assert (set(clip.tracks), clip.up_axis, clip.frame_count) == ({"body", "left", "right"}, 1, 13)


@pytest.mark.parametrize("looseness", Looseness)
def test_contact_holds_while_the_wrist_the_elbow_and_the_shape_change(looseness):
    turned = replace(CHIN, handshape="X", wrist=(50, -20, 10), swivel=60, looseness=looseness)
    performance = animate(sign(Key(CHIN), Key(turned, hold=0.1)))
    assert np.abs(drawn(performance) - site_named("chin").place(Side.RIGHT)[0]).max() < 1e-6
    assert np.ptp(drawn(performance, "wrist"), axis=0).max() > 30


@pytest.mark.parametrize("dominant_leads", [True, False])
def test_contact_holds_on_a_hand_that_moves(dominant_leads):
    touching = HandPose(SignTarget("other index tip"), "1", wrist=(30, 0, 60), swivel=30)
    moved = replace(
        FLAT, target=SignTarget(offset=(0, -100, 380)), handshape="bent B", path=MovementPath(PathKind.ARC)
    )
    keys = (Key(base, touching) if dominant_leads else Key(touching, base) for base in (FLAT, moved))
    performance = animate(sign(*keys))
    assert np.abs(drawn(performance) - drawn(performance, side="left")).max() < 1e-6
    assert np.ptp(drawn(performance), axis=0).max() > 50


def test_a_straight_path_is_straight_and_an_arc_bulges_by_its_size():
    start, end = free(100, -100, 400), free(300, -100, 400)
    assert np.allclose(drawn(animate(sign(Key(start), Key(end))))[:, 1:], (-100, 400))
    arc = replace(end, path=MovementPath(PathKind.ARC, 60, DIRECTIONS["up"]))
    way = drawn(animate(sign(Key(start), Key(arc))))
    assert way[:, 1].max() == pytest.approx(-40)
    assert np.allclose(way[[0, -1]], [(-100, -100, 400), (-300, -100, 400)])


@pytest.mark.parametrize("reverse", [False, True])
def test_a_circle_goes_round_once_for_each_repeat(reverse):
    centre = free(150, 0, 400)
    circling = replace(centre, path=MovementPath(PathKind.CIRCLE, 50, reverse=reverse))
    x, y, z = (drawn(animate(sign(Key(centre), Key(circling, move=1, repeats=3)))) - (-150, 0, 400)).T
    assert np.allclose(np.hypot(x, y)[30:-30], 50) and np.allclose(z, 0)
    turned = np.unwrap(np.arctan2(x, y)[30:-30])
    assert (turned[-1] - turned[0]) / (2 * np.pi) == pytest.approx(-2 if reverse else 2)


def test_a_slide_between_two_sites_keeps_to_the_skin():
    way = drawn(animate(sign(Key(replace(CHIN, target=SignTarget("cheek"))), Key(CHIN))))
    assert np.abs(body_distance(way)).max() < 0.2


def test_repeats_go_to_and_fro():
    away = replace(CHIN, target=SignTarget("chin", (0, 0, 40)))
    tapping = sign(Key(away), Key(CHIN, move=0.2, repeats=3))
    gaps = drawn(animate(tapping))[::12, 2] - site_named("chin").point[2]
    assert np.allclose(gaps, [40, 0, 40, 0, 40, 0])
    assert KeyTimes(tapping).duration == pytest.approx(1.0)


def test_a_palm_direction_holds_between_keys():
    keys = (Key(free(x, -100, 400, palm=DIRECTIONS["down"])) for x in (0, 300))
    backs = animate(sign(*keys)).clip.tracks["right"].frames().rotations[:, 1, :, 2]
    assert np.allclose(backs, (0, 1, 0))


def test_mirrored_hands_and_a_left_dominant_hand_are_mirror_images():
    circling = free(250, 0, 350, wrist=(10, 5, 40), path=MovementPath(PathKind.CIRCLE))
    keys = (Key(replace(CHIN, target=SignTarget("cheek"))), Key(circling))
    right = drawn(animate(sign(*keys)), "thumb_tip")
    left = drawn(animate(sign(*keys, dominant=Side.LEFT)), "thumb_tip", "left")
    assert np.allclose(left, right * (-1, 1, 1))
    both = animate(sign(*(replace(key, mirrored=True) for key in keys)))
    assert np.allclose(drawn(both, "thumb_tip", "left"), drawn(both, "thumb_tip") * (-1, 1, 1))


@pytest.mark.parametrize("dominant", Side)
def test_the_heart_stays_on_the_left_and_a_twin_is_across(dominant):
    def x(target):
        return drawn(still(sign(Key(replace(CHIN, target=target)), dominant=dominant), 0), side=dominant)[
            0, 0
        ]

    assert x(SignTarget("heart")) > 30
    assert x(SignTarget("cheek", across=True)) == pytest.approx(-x(SignTarget("cheek")))


def test_the_idle_hand_relaxes_as_it_is_tuned():
    def angle(hinge, **fields):
        return still(sign(Key(CHIN), **fields), 0).clip.tracks["left"].angles[0, HAND.hinge_index[hinge]]

    assert angle("wrist_flexion") > 10 > 3 > angle("wrist_flexion", tension=15)
    assert angle("index_pip") > 30 > angle("index_pip", rest_pose=(("index_pip", 10),))


def test_a_simulated_hand_swings_on_after_the_arm_stops():
    def swing(looseness):
        poses = (
            free(200, y, 300, articulator="wrist", wrist=(0, 0, 80), looseness=looseness) for y in (-250, 50)
        )
        angles = animate(sign(*(Key(pose, move=0.2, hold=0.2) for pose in poses))).clip.tracks["right"].angles
        return np.ptp(angles[24:, 0])

    assert swing(Looseness.RELAXED) < 1e-6
    assert swing(Looseness.SIMULATED) > 3


def test_the_way_between_keys_bows_round_the_head():
    near, far = free(140, 200, 110, wrist=(0, 0, 30)), free(-100, 200, 110, wrist=(0, 0, 30))
    performance = animate(sign(Key(near), Key(far)))
    assert not any("inside" in notice.cause for notice in Faults(performance).notices())
    assert drawn(performance)[:, 2].max() > 125


def test_faults_are_named():
    assert faults(CHIN) == []
    assert "inside the head" in faults(free(0, 220, 40))[0]
    assert "inside the body" in faults(free(0, -150, 50))[0]
    assert "cannot reach" in faults(free(178, 0, 770))[0]
    assert faults(free(178, 0, 770), shoulder_follows=True) == []
    assert faults(free(178, 0, 450, wrist=(0, 30, 0))) == [
        "the right wrist leans toward the thumb 10° too far"
    ]
    assert "inside each other" in faults(FLAT, FLAT)[-1]


def test_the_hands_can_start_and_end_at_rest():
    performance = animate(sign(Key(CHIN, hold=0.2), from_rest=True))
    way = drawn(performance)
    assert np.allclose(way[0], way[-1]) and way[0, 1] < -300
    assert way[:, 1].max() >= site_named("chin").point[1] - 1e-6


def test_two_hands_cannot_each_follow_the_other():
    with pytest.raises(InputError, match="each hand has its target on the other"):
        Key(HandPose(SignTarget("other palm")), mirrored=True)


def test_it_can_be_cancelled():
    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        animate(sign(Key(CHIN)), progress=cancel)
