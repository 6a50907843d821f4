"""The fretting thumb, and a finger that bars inner strings."""

import numpy as np
import pytest

from benchmarks.guitar_geometry import measure, neck_distance
from handrix_core.fingering.settings import GuitarStyle
from handrix_core.instruments.perform import animate, notes_as_played
from handrix_core.music.timeline import Timeline
from handrix_core.playing.options import MotionOptions
from tests.guitar_passages import chord, note, passage


def joints(step, style):
    score, fingering = passage([step])
    track = animate(score, fingering, MotionOptions(fps=4, style=style)).tracks["left"]
    return score.guitar, dict(zip(track.skeleton.joint_index, track.frames(1).positions, strict=True))


@pytest.mark.parametrize("step", [chord("320003", "210003"), chord("133211", "134211"), note(3, 7, 3)])
def test_the_thumb_lies_along_the_neck_behind_the_middle_finger(step):
    guitar, at = joints(step, GuitarStyle.CLASSICAL)
    joint, tip = neck_distance(guitar, np.array([at["thumb_ip"], at["thumb_tip"]]))
    assert tip < 9 and joint < 18, "both ends of its last bone are near the wood"
    assert abs(at["thumb_tip"][0] - at["middle_tip"][0]) < 15


@pytest.mark.parametrize(
    ("step", "rises"),
    [(chord("x32010", "032010"), True), (note(3, 7, 3), True), (chord("133211", "134211"), False)],
)
def test_the_steel_thumb_rises_toward_the_edge_unless_there_is_a_barre(step, rises):
    usual, steel = (joints(step, style)[1]["thumb_tip"] for style in GuitarStyle)
    assert (steel[1] < usual[1] - 8 and steel[2] > usual[2] + 4) == rises


def test_a_ring_finger_barre_bends_back_and_clears_the_top_string():
    score, fingering = passage([chord("x35553", "013331")])
    clip = animate(score, fingering, MotionOptions(fps=8))
    track, found = (
        clip.tracks["left"],
        measure(clip, score.guitar, notes_as_played(Timeline(score), fingering)),
    )
    assert track.angles[2, track.skeleton.hinge_index["ring_dip"]] < -8
    assert not found.muted.any() and found.misses.max() <= 2 and found.past_limit == 0
