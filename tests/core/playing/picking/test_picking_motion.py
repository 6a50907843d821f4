"""The picking hand, measured on the joints that are drawn."""

import json
from dataclasses import replace

import numpy as np
import pygltflib
import pytest

from benchmarks.picking_geometry import measure_picking, sounding_point
from handrix_core.body.profile import HandProfile
from handrix_core.fingering.settings import Settings
from handrix_core.formats.gltf.write import write_glb
from handrix_core.formats.motion_json import write_motion_json
from handrix_core.instruments.perform import all_frames, animate, notes_as_played
from handrix_core.instruments.solve import finger
from handrix_core.motion.clip import join_clips
from handrix_core.music.guitar import BASS_TUNING, SEVEN_STRING_TUNING, Guitar
from handrix_core.music.timeline import Timeline
from handrix_core.playing.options import MotionOptions
from handrix_core.playing.picking.performer import PickingPerformer
from handrix_core.playing.stage.strings import string_courses, vibrating
from handrix_core.side import Side
from handrix_core.teaching.stage import scene_of
from tests.picking_passages import ARPEGGIO, MUTED, SCALE, STRUM, TAPPED, line

PASSAGES = {
    "arpeggio": ARPEGGIO,
    "scale": SCALE,
    "strum": STRUM,
    "muted": MUTED,
    "tapped": TAPPED,
    "sweeps": line("320003 - - - 5/3 2/1 022100 - - - 3/0+2/0"),
    "bass": replace(line("4/0 4/3 3/0 2/2 1/0 1/2"), guitar=Guitar(BASS_TUNING, scale_length=864.0)),
    "seven strings": replace(line("6/0 3/0 2/0 1/0"), guitar=Guitar(SEVEN_STRING_TUNING, capo=0)),
}


def performed(score, picking, length=185.0):
    timeline = Timeline(score)
    played = notes_as_played(timeline, finger(score, Settings(picking=picking)))
    performer = PickingPerformer(score.guitar, played, MotionOptions(HandProfile(length)))
    return scene_of(score, performer.play(all_frames(timeline, 60.0)), played)


@pytest.mark.parametrize("length", [150.0, 185.0, 215.0])
@pytest.mark.parametrize("picking", ["fingers", "pick"])
@pytest.mark.parametrize("name", PASSAGES)
def test_it_meets_the_strings_and_passes_through_nothing(name, picking, length):
    scene = performed(PASSAGES[name], picking, length)
    found = measure_picking(scene.clip, scene.guitar, scene.played_notes)
    assert len(found.misses) and found.misses.max() <= 2.0
    assert found.in_guitar <= 2.0
    assert found.in_finger <= 2.0
    assert found.wrist_bend < 45
    assert found.arm_gap < 10 or name in ("tapped", "bass")


def test_a_strum_sounds_string_by_string_with_a_contact_for_each_hand():
    played = performed(STRUM, "pick").played_notes
    down, up = [e for e in played if e.onset == 0], [e for e in played if e.onset == 0.75]
    assert [e.placement.string for e in down] == [6, 5, 4, 3, 2, 1]
    assert [e.placement.string for e in up] == [1, 2, 3, 4]
    assert down[0].start == 0 and (np.diff([e.start for e in down]) > 0.005).all()
    assert [(c.hand, c.start) for c in down[-1].contacts] == [(Side.LEFT, 0), (Side.RIGHT, down[-1].start)]


def test_the_arm_swings_through_a_rest_clear_of_the_strings():
    scene = performed(STRUM, "pick")
    path = np.array([sounding_point(scene, scene.played_notes[0], t) for t in np.arange(0.14, 0.42, 0.01)])
    assert path[0, 1] > 30 and path[-1, 1] < -30
    assert (path[:, 2] > scene.guitar.string_z(path[:, 0]) + 3).all()


@pytest.mark.parametrize(("score", "rests"), [(SCALE, True), (ARPEGGIO, False)])
def test_a_finger_prepares_and_follows_through(score, rests):
    scene = performed(score, "fingers")
    note = scene.played_notes[10]
    before, at, after = (sounding_point(scene, note, note.start + wait) for wait in (-0.02, 0.0, 0.11))
    assert np.linalg.norm((before - at)[1:]) < 1.0
    assert after[1] < at[1] - 7
    assert (abs(after[2] - at[2]) < 1.5) == rests


def test_a_palm_mute_brings_the_hand_down_to_the_bridge():
    muted, free = (performed(score, "pick").clip.tracks["right"].positions[30] for score in (MUTED, SCALE))
    assert muted[2] < 0.6 * free[2] and abs(muted[0] - 650) < 25


def test_parts_join_without_a_seam():
    performer = PickingPerformer(Guitar(), performed(TAPPED, "fingers").played_notes, MotionOptions())
    whole, parts = (
        performer.play(range(80)),
        [performer.play(r) for r in (range(33), range(33, 33), range(33, 80))],
    )
    assert np.allclose(whole.tracks["right"].angles, join_clips(parts).tracks["right"].angles)


def test_the_plucked_string_moves_and_dies_away():
    played = performed(SCALE, "fingers").played_notes[0]
    course = string_courses(Guitar(), [played])[4]
    early, late = (np.abs(vibrating(course, t) - vibrating(course, 0.0)).max() for t in (0.023, 2.023))
    assert early > 1.0 > 5 * late


def test_the_second_hand_and_its_pick_are_exported_only_when_asked():
    score = line("5/3 4/2")
    fingering = finger(score, Settings(picking="pick"))
    played = notes_as_played(Timeline(score), fingering)
    one, both = (animate(score, fingering, MotionOptions(fps=4, picking_hand=on)) for on in (False, True))
    assert list(one.tracks) == ["left"] and (one.tracks["left"].angles == both.tracks["left"].angles).all()
    assert "pick" not in json.loads(write_motion_json(scene_of(score, one, played)))
    written = json.loads(write_motion_json(scene_of(score, both, played)))
    assert [note["pluck"] for note in written["notes"]] == ["down", "up"]
    x, y, _ = written["pick"][1]
    assert y == pytest.approx(score.guitar.string_y(4, x), abs=0.5) and "right" in written["hands"]
    nodes = pygltflib.GLTF2.load_from_bytes(write_glb(scene_of(score, both, played))).nodes
    wrist = next(node for node in nodes if node.name == "right_wrist")
    assert "pick" in [nodes[child].name for child in wrist.children]
