import re
from pathlib import Path

import numpy as np
import pytest

from handrix_core.formats.recordings import parse_recording, read_recording
from handrix_core.side import DIGITS, Side
from tests.support import DATA, needs_data

CASES = Path(__file__).parents[2] / "cases"
MIXAMO = (CASES / "bvh-mixamo-tip-joint.bvh").read_text(encoding="utf-8")
BIPED = (CASES / "bvh-biped-names.bvh").read_text(encoding="utf-8")


def bases(text, side="right"):
    mapping = parse_recording(text)[0].mapping
    return [mapping[f"{side}_{digit}"] for digit in DIGITS]


def test_a_fourth_joint_at_the_tip_does_not_hide_the_knuckle():
    names = ("Thumb", "Index", "Middle", "Ring", "Pinky")
    assert bases(MIXAMO) == [f"mixamorig:RightHand{name}1" for name in names]
    assert "mixamorig:RightHandMiddle1.Zrotation" in parse_recording(MIXAMO)[0].curves.names


@needs_data
def test_a_fourth_joint_at_the_wrist_is_a_metacarpal():
    mapping = read_recording(DATA / "bvh" / "leap_rosemotion.bvh")[0].mapping
    assert (mapping["right_index"], mapping["right_thumb"]) == ("RightHandIndex2", "RightHandThumb2")


@pytest.mark.parametrize("prefix", ["Bip01 R ", "Bip001_R_", "ValveBiped.Bip01_R_", "R"])
def test_a_biped_counts_from_the_thumb(prefix):
    text = BIPED.replace("Bip01 R ", prefix)
    assert bases(text) == [f"{prefix}Finger{number}" for number in range(5)]
    track = parse_recording(text)[0].track(Side.RIGHT)
    moved = [
        h.name for h, by in zip(track.skeleton.hinges, np.ptp(track.angles, axis=0), strict=True) if by > 20
    ]
    assert moved == ["middle_mcp", "middle_pip", "middle_dip"]


def test_fingers_may_count_from_one_and_be_left():
    text = re.sub(r"Finger(\d)", lambda found: f"Finger{int(found[1]) + 1}", BIPED).replace(" R ", " L ")
    assert bases(text, "left") == [f"Bip01 L Finger{number}" for number in range(1, 6)]


@pytest.mark.parametrize("prefix", ["r", "CC_Base_R_"])
def test_the_middle_finger_may_be_called_mid(prefix):
    assert (
        bases(
            MIXAMO.replace("mixamorig:RightHand", prefix)
            .replace("Middle", "Mid")
            .replace(f"ROOT {prefix}", "ROOT rHand")
        )[2]
        == f"{prefix}Mid1"
    )
