from fractions import Fraction

import numpy as np
import pytest

from handrix_core.errors import Cancelled
from handrix_core.fingering.settings import GuitarStyle, Settings
from handrix_core.formats.examples import load_example
from handrix_core.instruments.perform import make_performer, notes_as_played, performer_of
from handrix_core.instruments.solve import find_fingering
from handrix_core.motion import signals
from handrix_core.motion.clip import join_clips
from handrix_core.music.guitar import Guitar
from handrix_core.music.score import Technique
from handrix_core.music.timeline import Timeline
from handrix_core.playing.guitar import sections
from handrix_core.playing.guitar.grip_poses import grip_poses
from handrix_core.playing.options import MotionOptions
from handrix_core.side import Side
from tests.guitar_passages import (
    SCALE,
    STRETCH,
    TWELFTH,
    A,
    C,
    D,
    F,
    G,
    chord,
    note,
    passage,
    play,
)


@pytest.mark.parametrize("hand", [160.0, 185.0, 210.0])
def test_common_chords_and_a_scale_are_played_cleanly(hand):
    play([C, G, D, A, F, STRETCH, TWELFTH, *SCALE], hand=hand).assert_well_played()


@pytest.mark.parametrize(
    ("frets", "fingers", "hand"),
    [
        ("8-x-8-9-8-9", "101314", 210.0),
        ("x-12-11-12-12-11", "021341", 210.0),
        ("12-11-10-9-9-x", "432110", 160.0),
    ],
)
def test_a_barre_with_a_straight_finger_rests_on_its_strings(frets, fingers, hand):
    played = play([chord(frets, fingers)], hand=hand, fps=4)
    played.assert_well_played()
    assert played.assert_possible().in_neck < 1


def test_a_high_thumb_stays_behind_the_neck_on_its_way_down_to_a_barre():
    steps = [chord("x-x-8-9-10-10", "001234"), chord("687768", "142213")]
    played = play(steps, Fraction(2), hand=210.0, style=GuitarStyle.STEEL)
    played.assert_possible()
    depth = played.path("thumb_tip")[:, 2]
    assert depth.max() < depth[0] + 1


def test_fingers_arch_over_the_open_strings_of_common_chords():
    assert not play([C, G, D, A]).assert_possible().muted.any()


@pytest.mark.parametrize("hand", [110.0, 250.0])
def test_the_smallest_and_largest_hands_stay_possible(hand):
    found = play([C, F, *SCALE], hand=hand).assert_possible()
    assert not found.reported[-len(SCALE) :].any()


@pytest.mark.parametrize(
    "guitar",
    [Guitar((43, 38, 33, 28)), Guitar((64, 59, 55, 50, 45, 40, 35, 30)), Guitar(capo=5)],
    ids=["bass", "eight strings", "capo"],
)
def test_other_guitars_are_played_to_their_corners(guitar):
    last, top = guitar.string_count, guitar.highest_fret
    corners = [note(1, 1, 1), note(last, 1, 1), note(last, 4, 4), note(1, top, 4), note(last, top, 3)]
    play(corners, guitar=guitar).assert_well_played()


@pytest.mark.parametrize("steps", [[], [note(1, 0, 0), note(6, 0, 0)], [note(2, 5, None)]])
def test_with_nothing_to_press_the_hand_waits_over_the_strings(steps):
    played = play(steps)
    played.assert_possible()
    for finger in ("index", "middle", "ring", "little"):
        tip = played.path(f"{finger}_tip")
        assert np.ptp(tip, axis=0).max() == 0
        assert 5 < tip[0, 2] < 25
        assert abs(tip[0, 1]) < played.guitar.half_width(tip[0, 0])


def test_parts_asked_for_in_any_order_join_exactly():
    score, fingering = passage([C, *SCALE, F, note(2, 8, 3, Technique.BEND, bend=2.0), G], Fraction(1, 2))
    whole = make_performer(Timeline(score), fingering, MotionOptions()).play(range(170))
    grip_poses.cache_clear()
    player = make_performer(Timeline(score), fingering, MotionOptions())
    parts = {first: player.play(range(first, first + 34)) for first in (102, 0, 136, 68, 34)}
    joined = join_clips([parts[first] for first in sorted(parts)])
    np.testing.assert_allclose(
        joined.tracks["left"].frames().positions, whole.tracks["left"].frames().positions, atol=1e-9
    )
    for name, values in whole.signals.items():
        np.testing.assert_allclose(joined.signals[name], values, atol=1e-9)
    assert player.play(range(5, 5)).frame_count == 0


def test_a_long_piece_planned_in_sections_moves_as_if_planned_whole(monkeypatch):
    score, fingering = passage([C, *SCALE, F] * 40, Fraction(1, 2))
    timeline = Timeline(score)
    border = [
        played_note for played_note in notes_as_played(timeline, fingering) if played_note.placement.finger
    ][sections.SECTION_NOTES]
    frames = range(round(border.start * 60) - 40, round(border.start * 60) + 40)
    split = make_performer(timeline, fingering, MotionOptions()).play(frames)
    monkeypatch.setattr(sections, "SECTION_NOTES", len(score.notes))
    whole = make_performer(timeline, fingering, MotionOptions()).play(frames)
    assert split.first_frame == frames.start
    np.testing.assert_allclose(split.tracks["left"].angles, whole.tracks["left"].angles, atol=1e-9)


def test_playing_can_be_cancelled_and_taken_up_again():
    def cancel(share):
        raise Cancelled

    score, fingering = passage([chord("x-7-9-9-9-7", "012341")])
    player = make_performer(Timeline(score), fingering, MotionOptions())
    with pytest.raises(Cancelled):
        player.play(range(10), cancel)
    assert player.play(range(10)).frame_count == 10


def test_a_shift_lifts_the_finger_and_eases_in_and_out():
    played = play([note(3, 2, 1), note(3, 12, 1)], Fraction(2))
    tip = played.path("index_tip")
    speeds = np.diff(tip[:, 0])
    moving = speeds[speeds > 0.05]
    assert max(moving[0], moving[-1]) < moving.max() / 3
    midway = tip[speeds.argmax()]
    assert midway[2] > played.guitar.string_z(midway[0]) + 3
    assert 0.6 < played.played_notes[0].end < 1.0


def test_a_scale_in_one_position_is_legato_and_the_wrist_is_quiet():
    played = play(SCALE)
    assert [played_note.end - played_note.start for played_note in played.played_notes] == pytest.approx(
        [0.5] * len(SCALE)
    )
    assert np.ptp(played.path("middle_mcp")[:, 0]) < 25


def test_the_arm_stays_in_the_cutaway_at_the_last_fret():
    played = play([note(6, 24, 4), note(1, 24, 1)])
    played.assert_well_played()
    assert played.path("wrist")[:, 0].max() < played.guitar.body_start - 15


def test_the_wrist_flexes_for_low_strings():
    played = play([note(1, 5, 2), note(6, 5, 2)])
    track = played.clip.tracks["left"]
    high, low = track.angles[[0, -1], track.skeleton.hinge_index["wrist_flexion"]]
    assert low > high + 10


def test_a_finger_on_a_lower_string_of_the_same_fret_is_pushed_back():
    played = play([A])
    index, middle, ring = (played.at(f"{finger}_tip", 0)[0] for finger in ("index", "middle", "ring"))
    assert played.guitar.fret_x(1.0) < index < middle - 6 < ring - 12 < played.guitar.fret_x(2.0)


def test_a_barre_lies_flat_under_an_arpeggio_from_its_first_note():
    played = play([note(string, 5, 1, barre=True) for string in (1, 2, 3, 6)])
    played.assert_well_played()
    tip = played.path("index_tip")[: played.clip.frame_at(2.0)]
    assert np.ptp(tip, axis=0).max() < 0.5
    assert played.at("index_pip", 0)[2] < 12


def test_a_half_barre_grows_only_after_the_open_bass_has_sounded():
    half = [note(5, 0, 0), note(1, 5, 1, barre=True), note(2, 5, 1, barre=True)]
    played = play([half, [note(6, 5, 1, barre=True), note(1, 5, 1, barre=True)]])
    played.assert_well_played()
    assert played.at("index_tip", 0)[1] > 0 > played.at("index_tip", 0.6)[1]


def test_leaps_too_fast_for_a_hand_are_reported_and_not_rushed():
    played = play([note(1, 1, 1), note(6, 19, 4)] * 8, Fraction(1, 10))
    assert played.assert_possible().reported.any()


def test_a_note_out_of_reach_is_flagged_while_the_other_is_held():
    played = play([[note(6, 1, 1), note(1, 12, 4)], C])
    played.assert_possible()
    flags = played.clip.signals[signals.unreached("left")]
    assert flags[5].tolist() == [0, 0, 0, 0, 1]
    assert not flags[played.clip.frame_at(0.6) :].any()


def test_sympathy_moves_only_idle_fingers():
    steps = [note(6, 3, 2), note(1, 3, 2)]
    stiff, loose = play(steps, sympathy=0.0), play(steps, sympathy=1.0)
    loose.assert_well_played()
    part = signals.sympathetic_part("left")
    assert not stiff.clip.signals[part].any()
    assert not loose.clip.signals[part][:, 1].any()
    assert np.abs(loose.path("ring_tip") - stiff.path("ring_tip")).max() > 1
    assert np.abs(loose.path("middle_tip") - stiff.path("middle_tip")).max() < 0.5


@pytest.mark.parametrize("level", ["beginner", "advanced"])
def test_regression_no_finger_is_shown_out_of_reach_under_the_barres_of_the_romance(level):
    score, settings = load_example("guitar-romance").score, Settings(level=level)
    played = notes_as_played(Timeline(score), find_fingering(score, settings), settings.hand)
    clip = performer_of(score, played, MotionOptions(fps=20)).play(range(260, 460))
    assert not clip.signals[signals.unreached(Side.LEFT)].any()
