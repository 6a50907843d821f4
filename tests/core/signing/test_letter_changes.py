"""The ways between letters were fitted to these bounds, so this is a regression test of that fit."""

from itertools import combinations
from string import ascii_uppercase

import numpy as np
import pytest

from handrix_core.body.kinematics import forward
from handrix_core.side import FINGERS
from handrix_core.signing.handshapes import HAND, handshape_angles, handshapes
from handrix_core.signing.reshaping import finger_overlap, reshaped

SHARES = np.linspace(0, 1, 54)
SHAPES = {name: shape.angles for name, shape in handshapes().items()}
BENDS = np.array(
    [[HAND.hinge_index[f"{finger}_{joint}"] for joint in ("mcp", "pip", "dip")] for finger in FINGERS]
)
STRAIGHT = {name: set(np.flatnonzero(angles[BENDS].sum(axis=1) < 45)) for name, angles in SHAPES.items()}


def joints(angles):
    return forward(HAND, angles).positions.reshape(len(angles), -1)


def check(first, last):
    way = reshaped((first, ()), (last, ()), SHARES)
    assert np.allclose(way[[0, -1]], [SHAPES[first], SHAPES[last]])
    assert finger_overlap(way).max() <= 3, (first, last)
    names = [first, last, *(name for name in SHAPES if STRAIGHT[name] - STRAIGHT[first] - STRAIGHT[last])]
    for measure in (np.asarray, joints):
        apart = measure(way)[:, None] - measure(np.array([SHAPES[name] for name in names]))
        assert {names[i] for i in np.linalg.norm(apart, axis=-1).argmin(axis=1)} <= {first, last}


def test_no_change_of_letter_overlaps_or_passes_for_another_shape():
    for pair in combinations(ascii_uppercase, 2):
        check(*pair)


@pytest.mark.parametrize("pair", [("horns", "N"), ("T", "baby O"), ("flat B", "M")])
def test_other_shapes_find_their_way_when_asked(pair):
    check(*pair)


def test_from_a_to_n_the_fingers_stay_bent():
    way = reshaped(("A", ()), ("N", ()), SHARES)
    assert way[:, BENDS].sum(axis=2).min() > handshape_angles("N")[BENDS].sum(axis=1).min() - 45
