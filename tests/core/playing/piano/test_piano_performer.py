from dataclasses import replace

import numpy as np
import pytest

from benchmarks.piano_motion import drawn_joints, measure, missed_notes, tip_gaps
from handrix_core.body.profile import HandProfile
from handrix_core.errors import Cancelled
from handrix_core.fingering.settings import Settings
from handrix_core.formats.musicxml import read_musicxml
from handrix_core.instruments.perform import notes_as_played
from handrix_core.instruments.solve import find_fingering
from handrix_core.motion import signals
from handrix_core.motion.clip import join_clips
from handrix_core.motion.signals import FingerState
from handrix_core.music.keyboard import BLACK_FRONT, KEY_X
from handrix_core.music.score import Technique
from handrix_core.music.timeline import Timeline
from handrix_core.playing.options import MotionOptions
from handrix_core.playing.piano.performer import PianoPerformer
from handrix_core.side import DIGITS
from tests.piano_playing import CHORDS, SCALE, Played, assert_true_to_the_keys
from tests.support import DATA, needs_data


@pytest.fixture(scope="module")
def scale():
    return Played(SCALE, "48/5 50/4 52/3 53/2 55/1 57/3 59/2 60/1 62/4 60/1 59/2 57/3 55/1 53/2 52/3 50/4")


def test_a_scale_is_played_on_its_keys_and_legato(scale):
    assert_true_to_the_keys(scale.figures(), fastest=1.2)
    assert {round(played_note.end - played_note.start, 6) for played_note in scale.played_notes} == {0.25}
    assert scale.depth(60)[0] == 1
    assert not scale.unreached.any()


def test_every_tip_is_on_the_top_of_its_key():
    played = Played("60/1 62/2 64/3 65/4 67/5 66/1+70/3+73/5 60/1+72/5", seconds=0.4)
    assert tip_gaps(played.clip, played.played_notes).max() < 2
    track = played.clip.tracks["right"]
    raised = replace(track, positions=track.positions + np.array([0, 0, 3]))
    hovering = replace(played.clip, tracks={"right": raised})
    assert {played_note.placement.finger for played_note in missed_notes(hovering, played.played_notes)} == {
        1,
        2,
        3,
        4,
        5,
    }


def test_the_thumb_passes_under_the_hand(scale):
    thumb, index, middle = scale.tips[45, :3]
    assert thumb[0] > middle[0] > index[0]
    assert thumb[1] < middle[1] - 15
    on_its_way = scale.tips[20:45, 0]
    assert on_its_way[:, 2].max() < 16
    assert on_its_way[12, 0] > KEY_X[62]


def test_fingers_are_rounded_and_the_wrist_level_and_quiet(scale):
    track = scale.clip.tracks["right"]
    angles = dict(zip(track.skeleton.hinge_index, track.angles.T, strict=True))
    for finger in ("index", "middle", "ring"):
        assert 15 < angles[f"{finger}_pip"].min() < angles[f"{finger}_pip"].max() < 80
        curl = sum(angles[f"{finger}_{joint}"] for joint in ("mcp", "pip", "dip"))
        assert curl[scale.states[:, DIGITS.index(finger)] == FingerState.SOUND].max() < 105
    assert np.abs(angles["wrist_flexion"]).max() < 15
    assert np.ptp(track.positions[:, 2]) < 12
    assert scale.tips[:, 0, 1].min() > 0


@pytest.mark.parametrize("length", [165, 185, 215])
def test_octaves_black_chords_and_leaps(length):
    assert_true_to_the_keys(Played(CHORDS, seconds=0.5, hand=HandProfile(length)).figures())


def test_the_hand_moves_in_for_black_keys():
    played = Played("60/1+64/3+67/5 66/1+70/3+73/5", seconds=0.5)
    assert played.joints["right"][35, 0, 1] > played.joints["right"][5, 0, 1] + 35
    assert played.tips[35, [0, 2, 4], 1].min() > BLACK_FRONT


def test_a_leap_is_an_arc():
    wrist = Played("60/3 84/3", seconds=0.5).joints["right"][:, 0]
    halfway = np.abs(wrist[:, 0] - wrist[[0, -1], 0].mean()).argmin()
    assert wrist[halfway, 2] > wrist[0, 2] + 15


def test_a_finger_goes_through_the_states_in_order():
    states = Played("60/1 - 64/3 - -", fps=240).states[:, 2]
    assert states[np.append(True, np.diff(states) != 0)].tolist() == [*FingerState, FingerState.IDLE]


def test_a_louder_note_is_pushed_faster():
    played = Played("60/1 62/2 64/3", seconds=0.5, marks={1: {"velocity": 40}, 2: {"velocity": 120}}, fps=240)
    pushes = (played.states == FingerState.PUSH).sum(axis=0) / 240
    assert pushes[1:3] == pytest.approx([3.2 / 40, 3.2 / 120], abs=1 / 240)


@pytest.mark.parametrize(
    ("techniques", "pull"), [({Technique.SLUR_START}, 0.5), (set(), 0.48), ({Technique.STACCATO}, 0.21)]
)
def test_liaison_sets_when_the_key_is_left(techniques, pull):
    states = Played(
        "60/1 62/2", seconds=0.5, marks={0: {"techniques": frozenset(techniques)}}, fps=240
    ).states
    assert (states[:, 0] == FingerState.PULL).argmax() / 240 == pytest.approx(pull, abs=1.01 / 240)


def test_a_finger_rises_higher_to_cross_the_thumb():
    plain, crossing = (Played(text, seconds=0.5).tips[:29, 2, 2].max() for text in ("65/1 69/3", "65/1 64/3"))
    assert crossing > plain + 4


def test_one_finger_repeats_a_note_and_lets_the_key_up():
    played = Played("60/2 60/2 60/2", seconds=0.2)
    assert_true_to_the_keys(played.figures())
    assert played.depth(60)[[0, 12, 24]].min() == 1
    assert max(played.depth(60)[1:12].min(), played.depth(60)[13:24].min()) == 0


def test_a_thumb_covers_two_keys():
    played = Played("60/1+62/1+67/3+71/5", seconds=0.5)
    assert_true_to_the_keys(played.figures())
    assert played.depth(60)[5] == played.depth(62)[5] == 1


def test_a_rolled_chord_is_struck_from_the_bottom_up():
    played = Played("48/1+55/2+64/5", seconds=1.0, rolled=True)
    assert_true_to_the_keys(played.figures())
    assert np.all(np.diff([played.depth(pitch).argmax() for pitch in (48, 55, 64)]) > 2)


def test_idle_fingers_follow_in_sympathy():
    none, full = (Played("60/1 64/3 -", seconds=0.5, sympathy=amount) for amount in (0.0, 1.0))
    assert not none.clip.signals[signals.sympathetic_part("right")].any()
    _, middle, ring, _ = full.clip.signals[signals.sympathetic_part("right")][45]
    assert middle == 0
    assert ring > 1
    assert full.tips[45, 3, 2] < none.tips[45, 3, 2] - 0.5
    assert not missed_notes(full.clip, full.played_notes)


@pytest.mark.parametrize(
    ("right", "left"),
    [
        ("62/1 64/2 62/1 64/2", "60/1 59/2 60/1 59/2"),
        ("62/2 64/3 62/2 64/3", "60/2 59/3 60/2 59/3"),
        ("60/1 - - - - - - - 60/1", "48/3 - 60/3 62/2 64/1 62/2 - - 48/3"),
        ("60/1+64/3 60/1+64/3 60/1+64/3 60/1+64/3 60/1+64/3", "48/3 - 79/2 - 48/3"),
    ],
    ids=["thumbs", "index-fingers", "resting", "crossed"],
)
def test_the_hands_keep_clear_of_each_other(right, left):
    assert_true_to_the_keys(Played(right, left, seconds=0.4).figures(), fastest=3.5)


def test_a_hand_leaves_early_when_the_other_takes_over_its_keys():
    played = Played("76/3 60/1+64/2 -", "69/1 56/5 -", seconds=0.5)
    figures = played.figures()
    assert (figures.notes_missed, figures.frames_too_deep) == (0, 0)
    (taken,) = (played_note for played_note in played.played_notes if played_note.note.pitch == 69)
    assert taken.end == pytest.approx(0.36)
    assert played.depth(69)[[15, 26]].tolist() == [1, 0]


@pytest.mark.parametrize(("right", "left"), [("64/1 62/1", "60/1 -"), ("60/2 -", "48/3 84/2")])
def test_a_note_keeps_its_length_when_the_other_hand_stays_clear(right, left):
    played = Played(right, left, seconds=0.5)
    assert [played_note.end for played_note in played.played_notes if played_note.note.pitch == 60] == [0.5]


def test_a_hand_with_nothing_to_play_rests_aside():
    played = Played("48/1 50/2 52/3")
    assert played.joints["left"][..., 0].max() < played.joints["right"][..., 0].min() - 30
    assert np.ptp(played.joints["left"], axis=0).max() < 1e-6


def test_an_empty_score_gives_two_still_hands():
    played = Played()
    assert played.joints["left"][..., 0].max() < played.joints["right"][..., 0].min()
    assert not played.clip.signals[signals.KEY_DEPTH].any()
    assert PianoPerformer((), MotionOptions()).play(range(0)).frame_count == 0


def test_notes_without_a_finger_or_a_key_are_passed_over():
    played = Played("60/1 62/0 5/2 127/3 64/3")
    assert [
        played_note.note.pitch
        for played_note in missed_notes(played.clip, played.played_notes[:2] + played.played_notes[4:])
    ] == [62]
    assert not played.depth(62).any()


@pytest.mark.parametrize("chord", ["60/1+84/5", "60/2+67/2"])
def test_what_cannot_be_reached_is_flagged(chord):
    played = Played(chord)
    assert played.unreached[5].any()
    assert played.figures().past_limits == 0


@pytest.mark.parametrize("length", [110, 250])
def test_the_smallest_and_largest_hands_play_a_scale(length):
    assert_true_to_the_keys(Played(SCALE, hand=HandProfile(length)).figures())


def test_leaps_faster_than_any_hand_are_missed_and_not_teleported():
    played = Played("30/1 100/5 " * 10, seconds=0.02)
    assert played.figures().joint_speed < 8
    assert played.unreached.any()


def test_parts_in_any_order_join_exactly():
    played = Played("60/1 62/2 64/3 65/1 67/2 - 72/5 60/1", "48/5 55/2 60/1 - 76/2 - 59/1 57/2", seconds=0.2)
    player = PianoPerformer(played.played_notes, played.options)
    parts = {start: player.play(played.frames[start : start + 25]) for start in (50, 100, 0, 75, 25)}
    joined = join_clips([parts[start] for start in sorted(parts)])
    for side, joints in drawn_joints(joined).items():
        np.testing.assert_allclose(joints, played.joints[side], atol=1e-6)
    for name, values in joined.signals.items():
        np.testing.assert_allclose(values, played.clip.signals[name], atol=1e-9)


def test_progress_rises_and_can_cancel(scale):
    shares = []
    player = PianoPerformer(scale.played_notes, MotionOptions(fps=2))
    player.play(range(30), shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1

    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        player.play(range(30), cancel)


@needs_data
def test_a_fast_study_is_played_on_its_keys():
    score = read_musicxml((DATA / "piano" / "czerny-op840-5.musicxml").read_bytes()).score
    played_notes = notes_as_played(Timeline(score), find_fingering(score, Settings()))
    clip = PianoPerformer(played_notes, MotionOptions()).play(range(360))
    assert_true_to_the_keys(
        measure(clip, [played_note for played_note in played_notes if played_note.start < 5.9])
    )
