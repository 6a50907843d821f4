from dataclasses import replace

import numpy as np
import pytest

from handrix_core.errors import InputError
from handrix_core.formats.sign_document import (
    add_to_library,
    library_sign,
    read_sign,
    remove_from_library,
    saved_signs,
    write_sign,
)
from handrix_core.side import Side
from handrix_core.signing.animate import animate, still
from handrix_core.signing.faults import Faults
from handrix_core.signing.sign import Bearing, HandPose, Key, Sign, SignTarget

MOVED = Bearing(nod=15, shake=25, tilt=-10, lean=12, turn=-15, sway=6, brows=1)


def seen_from(clip, joint, hand_joint):
    """A joint of the right hand in the frame of a joint of the body, frame by frame."""
    body, hand = clip.tracks["body"], clip.tracks["right"]
    at, frames = body.skeleton.joint_index[joint], body.frames()
    apart = hand.frames().positions[:, hand.skeleton.joint_index[hand_joint]] - frames.positions[:, at]
    return np.einsum("fji,fj->fi", frames.rotations[:, at], apart)


@pytest.mark.parametrize(("gloss", "carrier"), [("MOTHER", "head"), ("PLEASE", "chest")])
def test_a_contact_goes_with_the_part_that_it_touches(gloss, carrier):
    key = Key(library_sign(gloss).keys[gloss == "MOTHER"].dominant)
    performance = animate(Sign("", (key, replace(key, bearing=MOVED))), 20)
    assert np.ptp(performance.clip.tracks["right"].positions, axis=0).max() > 50
    for joint in ("thumb_tip", "little_tip", "wrist"):
        assert np.ptp(seen_from(performance.clip, carrier, joint), axis=0).max() < 1e-6
    assert not [notice for notice in Faults(performance).notices() if "inside" in notice.cause]


def test_a_head_that_nods_into_a_hand_is_flagged():
    before_the_brow = HandPose(
        SignTarget(offset=(0, 240, 175)),
        "S",
        articulator="index knuckle",
        palm=(0, 0, -1),
        fingers=(-1, 0, 0),
    )
    flags = [
        Faults(still(Sign("", (Key(before_the_brow, bearing=Bearing(nod=nod)),)), 0)).at(0) for nod in (0, 35)
    ]
    assert [any(fault.mark == "inside" for fault in faults) for faults in flags] == [False, True]


@pytest.mark.parametrize(("side", "way"), [(Side.RIGHT, -1), (Side.LEFT, 1)])
def test_turns_and_tilts_go_toward_the_dominant_side(side, way):
    def head(**angles):
        body = still(Sign("", (Key(bearing=Bearing(**angles)),), dominant=side), 0).clip.tracks["body"]
        return body.frames(0).rotations[body.skeleton.joint_index["head"]]

    sine = np.sin(np.radians(15))
    assert [
        head(shake=15)[0, 2],
        head(turn=15)[0, 2],
        head(tilt=15)[0, 1],
        head(sway=15)[0, 1],
    ] == pytest.approx([way * sine] * 4)
    assert [head(nod=15)[1, 2], head(lean=15)[1, 2]] == pytest.approx([-sine] * 2)


def test_a_bearing_is_saved_and_bounded():
    sign = Sign("", (Key(), Key(bearing=MOVED)))
    assert read_sign(write_sign(sign)) == sign and write_sign(sign).count(b"bearing") == 1
    with pytest.raises(InputError, match="the nod must be -30 to 35, not 80"):
        Bearing(nod=80)


def test_own_signs_join_the_library_and_leave_it(tmp_path):
    for name in ("my sign", "../my/sign", "MOTHER"):
        add_to_library(Sign(name, (Key(),)), tmp_path)
    (tmp_path / "signs" / "broken.handrix").write_text("{")
    signs, errors = saved_signs(tmp_path)
    assert set(signs) == {"MY-SIGN", "../MY/SIGN", "MOTHER"} and len(errors) == 1
    assert (
        library_sign("my_sign", tmp_path).name == "my sign"
        and len(library_sign("mother", tmp_path).keys) == 1
    )
    remove_from_library("MOTHER", tmp_path)
    assert library_sign("mother", tmp_path) is library_sign("mother")
