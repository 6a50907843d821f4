from contextlib import suppress
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from handrix_core.body.hand import hand_skeleton
from handrix_core.body.sympathy.database import FLEXION_COLUMNS
from handrix_core.errors import InputError
from handrix_core.formats.recordings import (
    is_recording,
    parse_recording,
    read_postures,
    read_recording,
    write_recording,
)
from handrix_core.motion.armature import unwrap
from handrix_core.motion.drill import finger_drill
from handrix_core.side import Side
from tests.motion_samples import angles_csv, hand_bvh
from tests.support import DATA, data_files, needs_data

INDEX_MCP = hand_skeleton(Side.RIGHT).hinge_index["index_mcp"]


def index_flexion(recording):
    return recording.track(Side.RIGHT).angles[:, INDEX_MCP]


@pytest.mark.parametrize("order", ["".join(order) for order in permutations("XYZ")])
def test_every_rotation_order_gives_the_same_pose(order):
    flexion = index_flexion(parse_recording(hand_bvh([0, 30, 60], order))[0])
    assert flexion - flexion[0] == pytest.approx([0, 30, 60], abs=0.2)
    assert flexion[0] == pytest.approx(0, abs=3)


def test_unknown_names_can_be_mapped():
    recording, _ = parse_recording(
        hand_bvh([0, 40], name=lambda finger, number: f"Bone{ord(finger[0])}_{number}")
    )
    assert recording.sides == ()
    mapped = recording.with_mapping({"right_index": "Bone73_1", "right_little": "Bone80_1"})
    assert np.diff(index_flexion(mapped)) == pytest.approx(40, abs=0.2)
    with pytest.raises(InputError, match="nothing called 'Nope'"):
        recording.with_mapping({"right_index": "Nope"})


def test_euler_jumps_are_unwrapped_without_changing_the_rotation():
    turns = Rotation.from_euler("XYZ", [[170 + step, 2 * step, 10] for step in range(0, 70, 2)], degrees=True)
    stored = turns.as_euler("XYZ", degrees=True)[np.arange(35) != 22]
    smooth = unwrap(stored)
    assert np.abs(np.diff(stored, axis=0)).max() > 170 and np.abs(np.diff(smooth, axis=0)).max() < 9
    apart = Rotation.from_euler("XYZ", smooth, degrees=True).inv() * Rotation.from_euler(
        "XYZ", stored, degrees=True
    )
    assert apart.magnitude().max() < 1e-9


@pytest.mark.parametrize("path", data_files("bvh", "[!m]*.bvh") + data_files("bvh", "m[io]*.bvh"))
def test_real_skeletons_are_recognised_and_bend_the_right_way(path):
    recording, _ = read_recording(path)
    assert len(recording.mapping) == 5 * len(recording.sides) > 0
    assert np.abs(np.diff(recording.curves.values, axis=0)).max(initial=0) < 90
    for side in recording.sides:
        flexions = recording.track(side).angles[:, FLEXION_COLUMNS]
        assert flexions.min() > -15 and flexions.max() < 125


@needs_data
def test_leaps_first_joint_is_the_metacarpal_and_a_bad_row_is_named():
    assert read_recording(DATA / "bvh/leap_rosemotion.bvh")[0].mapping["right_index"] == "RightHandIndex2"
    with pytest.raises(
        InputError, match=r"malformed_brekel\.bvh: line 210: the frame has 112 values for 108"
    ):
        read_recording(DATA / "bvh/malformed_brekel.bvh")


@needs_data
def test_a_capture_becomes_a_posture_database():
    assert read_postures(DATA / "postures/ninapro_s01.csv").postures.shape == (1107, 12)


def test_a_bvh_written_back_keeps_its_skeleton_and_untouched_channels(tmp_path):
    text = hand_bvh([0, 30, 60])
    recording, _ = parse_recording(text)
    values = recording.curves.values.copy()
    values[:, 4] += 5
    write_recording(tmp_path / "out.bvh", recording.with_values(values))
    written = (tmp_path / "out.bvh").read_text()
    assert written.split("Frame Time")[0] == text.split("Frame Time")[0]
    assert np.flatnonzero((parse_recording(written)[0].motion != recording.motion).any(axis=0)).tolist() == [
        10
    ]


def test_angles_survive_a_trip_through_our_own_bvh(tmp_path):
    drill = finger_drill()
    write_recording(tmp_path / "drill.bvh", drill)
    back = read_recording(tmp_path / "drill.bvh")[0].track(Side.RIGHT).angles
    error = np.abs(back - drill.track(Side.RIGHT).angles)[:, FLEXION_COLUMNS]
    assert error.reshape(-1, 4, 3)[..., :2].max() < 0.1


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("time;a;b\r\n0;1,5;-2\r\n0,5;3;4\r\n", "cp1252"),
        ("Séance 3;;\n\n;Time (s);a;;b\n;0;1,5;;-2\n;;;;\n;0,5;3;;4\n", "cp1252"),
        ("time\ta\tb\n0\t1.5\t-2\n0.5\t3\t4\n", "utf-16"),
        ('sep=,\n"time","a","b"\n"0","1,5","-2"\n"0,5","3","4"', "utf-8-sig"),
        ("time,note,a,b\ns,,deg,deg\n0,first try,1.5,-2\n0.5,,3,4\n", "utf-8"),
        ("TimeMs,a,b\n0,1.5,-2\n500,3,4\n", "utf-8"),
        ("Time, by trial\ntime,a,b\n0,1.5,-2\n0.5,3,4\n", "utf-8"),
        ("time_ms, a, b\n0, 1.5, -2\n500, 3, 4\n", "utf-8"),
    ],
)
def test_csv_as_spreadsheets_save_it(tmp_path, text, encoding):
    (tmp_path / "clip").write_bytes(text.encode(encoding))
    curves = read_recording(tmp_path / "clip")[0].curves
    assert is_recording(text.encode(encoding))
    assert (curves.names, curves.times.tolist(), curves.values.tolist()) == (
        ("a", "b"),
        [0, 0.5],
        [[1.5, -2], [3, 4]],
    )


@pytest.mark.parametrize("text", ["time,a\nms,rad\n0,0\n250,1\n", "time (ms),a (rad)\n0,0\n250,1\n"])
def test_stated_units_are_converted(text):
    curves = parse_recording(text)[0].curves
    assert (curves.times[1], curves.values[1, 0]) == pytest.approx((0.25, 57.2958))


def test_a_unit_in_a_name_hides_no_joint_and_radians_are_announced():
    recording, notices = parse_recording("time,Index MCP (deg),ring_mcp_rad\n0,10,1\n")
    assert set(recording.mapping) == {"right_index_mcp", "right_ring_mcp"}
    assert [notice.cause for notice in notices] == ["read as radians, and turned into degrees: ring_mcp"]


@pytest.mark.parametrize("words", ["Time, and time again", "Time | 4/4", "Time\t3/4"])
def test_a_tab_that_speaks_of_time_is_no_recording(words):
    assert not is_recording(f"{words}\n\ne|--0--|\nB|--1--|\nG|--0--|\n".encode())


def test_a_gap_is_filled_with_a_warning():
    recording, notices = parse_recording("time,a\n0,1\n1,\n2,5\n")
    assert recording.curves.values.ravel().tolist() == [1, 3, 5]
    assert str(notices[0]).startswith("line 3: 1 empty cells of a")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,a\n0,1\n1,x\n", "line 3, column a: 'x' is not a number"),
        ("time,a\n0,1\n1,inf\n", "line 3, column a: 'inf' is not a number"),
        ("time,a,b\n0,1,2\n1,3\n", "line 3: the row has 2 cells for 3 columns"),
        ("time,a\n1,1\n0,2\n", "line 3: the time goes back"),
        ("time;a\n0;1.234\n0,5;2\n", "line 3, column time: both 1.234 and 0,5 occur"),
        ("time,a,a\n0,1,2\n", "line 1: two columns are called 'a'"),
        ("time,a\n0,1\ntime,a\n1,2\n", "line 3, column time: 'time' is not a number"),
        ("time,a\n", "line 1: there are no rows"),
        ("a,b\n1,2\n", "no header row with a `time` column"),
        (hand_bvh([0, 1]).replace("Frames: 2", "Frames: 9"), "line 89: it announces 9 frames, but 2 follow"),
        (hand_bvh([0]).replace("Xrotation", "Wrotation", 1), "line 5: 'Wrotation' is not a channel"),
        (hand_bvh([0])[:95], "the file ends where"),
        ("HIERARCHY\nROOT a\n" + "{ OFFSET 0 0 0\nJOINT b\n" * 200, "the depth of joints"),
    ],
)
def test_damage_is_named_with_its_line(text, message):
    with pytest.raises(InputError) as caught:
        parse_recording(text)
    assert message in str(caught.value)


@given(st.sampled_from([hand_bvh([0, 20]), angles_csv([0, 20])]), st.data())
def test_a_mutated_file_is_read_or_refused(text, data):
    start = data.draw(st.integers(0, len(text)))
    text = (
        text[:start]
        + data.draw(st.text('0-.e,;"{}\n\0x', max_size=4))
        + text[start + data.draw(st.integers(0, 30)) :]
    )
    with suppress(InputError):
        recording, _ = parse_recording(text)
        assert all(np.isfinite(recording.track(side).angles).all() for side in recording.sides)
