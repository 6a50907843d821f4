import numpy as np
import pytest

from handrix_core.body.hand import hand_skeleton
from handrix_core.body.relaxed import forearm_rotation
from handrix_core.formats.recordings import parse_recording
from handrix_core.motion.accuracy import rebuilding_error
from handrix_core.motion.improve import naturalize, relax
from handrix_core.side import Digit, Side
from tests.motion_samples import angles_csv, hand_bvh

HINGE = hand_skeleton(Side.RIGHT).hinge_index
FLEXING = [0] * 10 + [*range(0, 50, 5)] + [50] * 10
both_formats = pytest.mark.parametrize("make", [angles_csv, hand_bvh])


@both_formats
def test_the_middle_finger_follows_a_held_index(make):
    recording, _ = parse_recording(make(FLEXING))
    natural = naturalize(recording, [Digit.INDEX])
    moved = np.ptp(natural.track(Side.RIGHT).angles, axis=0) / 50
    assert 0.15 <= moved[HINGE["middle_mcp"]] <= 0.55
    assert moved[HINGE["little_mcp"]] < moved[HINGE["middle_mcp"]]
    held = [column for name, column in recording.curves.column.items() if "index" in name.lower()]
    assert (natural.curves.values[:, held] == recording.curves.values[:, held]).all()
    assert natural.curves.names == recording.curves.names


@both_formats
def test_motion_that_is_already_there_is_not_added_twice(make):
    once = naturalize(parse_recording(make(FLEXING))[0], [Digit.INDEX])
    twice = naturalize(once, [Digit.INDEX, Digit.RING, Digit.LITTLE])
    assert twice.curves.values == pytest.approx(once.curves.values, abs=2)


def test_a_level_forearm_lets_the_wrist_drop_and_is_left_alone_itself():
    recording, _ = parse_recording(hand_bvh([0, 50]))
    relaxed = relax(recording, [Side.RIGHT], [Digit.INDEX])
    assert relaxed.track(Side.RIGHT).angles[:, HINGE["wrist_flexion"]] == pytest.approx(22, abs=2)
    untouched = [0, 1, 2, *range(6, 15)]
    assert (relaxed.motion[:, untouched] == recording.motion[:, untouched]).all()


def test_a_table_of_angles_relaxes_for_the_forearm_that_is_given():
    hanging = relax(
        parse_recording(angles_csv([0, 50]))[0], [Side.RIGHT], forearm=forearm_rotation(-90.0, 0.0)
    )
    assert hanging.curves.values[:, hanging.curves.column["index_mcp"]] == pytest.approx(19, abs=0.5)


def test_error_is_measured_at_the_fingertips():
    recording, _ = parse_recording(angles_csv([0, 0]))
    values = recording.curves.values.copy()
    values[:, 0] += 10
    assert rebuilding_error(recording, values).worst_fingertip == pytest.approx(81 * np.radians(10), rel=0.03)
