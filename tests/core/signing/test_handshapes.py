from string import ascii_uppercase

import numpy as np
import pytest

from handrix_core.body.hand import FLEXION_HINGES
from handrix_core.body.kinematics import forward
from handrix_core.body.skin.hand_shape import BIND_ANGLES, hand_distance
from handrix_core.errors import InputError
from handrix_core.side import Side
from handrix_core.signing.articulators import ARTICULATORS
from handrix_core.signing.handshapes import HAND, handshape_angles, handshapes
from handrix_core.signing.reshaping import finger_overlap, reshaped
from tests.support import DATA, needs_data


def joints(name):
    return dict(zip(HAND.joint_index, forward(HAND, handshape_angles(name)).positions, strict=True))


def test_every_handshape_is_there():
    others = "open B,flat B,bent B,bent 1,bent L,bent V,curved 5,flat O,baby O,open 8,open F,horns,ILY"
    assert {*ascii_uppercase, *map(str, range(11)), *others.split(",")} <= set(handshapes())


def test_no_digit_passes_through_another():
    overlaps = finger_overlap(np.array([shape.angles for shape in handshapes().values()]))
    assert overlaps.max() < 3


@pytest.mark.parametrize(
    ("name", "finger"),
    [
        ("F", "index"),
        ("O", "index"),
        ("baby O", "index"),
        ("D", "middle"),
        ("8", "middle"),
        ("7", "ring"),
        ("6", "little"),
    ],
)
def test_the_thumb_meets_its_finger(name, finger):
    at = joints(name)
    assert np.linalg.norm(at["thumb_tip"] - at[f"{finger}_tip"]) < 8


@pytest.mark.parametrize(
    ("name", "under", "over"), [("T", "index", "middle"), ("N", "middle", "ring"), ("M", "ring", "little")]
)
def test_the_thumb_shows_between_the_right_fingers(name, under, over):
    at = joints(name)
    assert at[f"{under}_pip"][0] < at["thumb_tip"][0] < at[f"{over}_pip"][0] + 5
    assert at[f"{over}_pip"][1] < at["thumb_tip"][1] < at[f"{under}_pip"][1]


def test_the_fists_differ_by_the_thumb_and_r_is_crossed():
    beside, across, crossed = joints("A"), joints("S"), joints("R")
    assert beside["thumb_ip"][0] < beside["index_pip"][0] - 10
    assert (
        across["thumb_tip"][0] > across["middle_pip"][0] and across["thumb_tip"][2] < across["middle_dip"][2]
    )
    assert (
        crossed["middle_tip"][0] < crossed["index_tip"][0]
        and crossed["middle_dip"][2] > crossed["index_dip"][2]
    )


def test_articulators_are_on_the_skin():
    frames = forward(HAND, BIND_ANGLES)
    points = {
        name: each.locate(frames, Side.RIGHT)[0] for name, each in ARTICULATORS.items() if name != "wrist"
    }
    gaps = dict(zip(points, hand_distance(np.array(list(points.values()))), strict=True))
    assert not {name: gap for name, gap in gaps.items() if abs(gap) > 2.5}


@pytest.mark.parametrize("pair", ["AS", "SM", "MN", "ET", "AM", "ST", "RD", "LS"])
def test_digits_go_round_each_other_as_the_shape_changes(pair):
    shares = np.linspace(0, 1, 21)
    first, last = (handshape_angles(name) for name in pair)
    way = reshaped((pair[0], ()), (pair[1], ()), shares)
    assert np.allclose(way[[0, -1]], [first, last])
    assert finger_overlap(way).max() < 6


def test_a_joint_can_be_changed_within_its_range():
    assert handshape_angles("B", (("index_pip", 40),))[HAND.hinge_index["index_pip"]] == 40
    assert handshape_angles("B")[HAND.hinge_index["index_pip"]] < 10
    with pytest.raises(InputError, match="index_pip must be 0° to 100°, not 140°"):
        handshape_angles("B", (("index_pip", 140),))
    with pytest.raises(InputError, match="did you mean 'bent L'"):
        handshape_angles("bent l")


@needs_data
def test_the_letters_are_near_recorded_ones():
    recorded = np.genfromtxt(DATA / "asl" / "quest_right.csv", delimiter=",", names=True, dtype=None)
    for row in recorded:
        # The headset tracks M, N, R, T and X badly, and has the hidden fingers of P straight.
        if row["letter"] not in "MNPRTX":
            ours = handshape_angles(row["letter"])
            misses = [ours[HAND.hinge_index[hinge]] - row[hinge] for hinge in FLEXION_HINGES]
            assert np.sqrt(np.mean(np.square(misses))) < 30, row["letter"]
