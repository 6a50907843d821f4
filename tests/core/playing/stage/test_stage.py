from dataclasses import replace

import numpy as np
import pytest

from handrix_core.motion.clip import Clip
from handrix_core.music.guitar import FRET_COUNT, FRET_HEIGHT, Guitar
from handrix_core.music.keyboard import BLACK_HEIGHT, IS_BLACK, KEY_X, LOWEST_KEY
from handrix_core.playing.scene import Scene
from handrix_core.playing.stage.guitar import guitar_solid
from handrix_core.playing.stage.instant import SceneInstant
from handrix_core.playing.stage.keyboard import keyboard_solid
from handrix_core.playing.stage.strings import string_courses
from handrix_core.side import Digit, Side
from tests.scenes import guitar_scene, held, played_note, waving


def course_at(course, x):
    return [np.interp(x, course.points[:, 0], course.points[:, axis]) for axis in (1, 2)]


@pytest.mark.parametrize("strings", [4, 6, 7, 8])
def test_frets_lie_where_the_tuning_needs_them(strings):
    guitar = Guitar(tuple(range(64, 64 - 5 * strings, -5)), scale_length=700.0)
    solid = guitar_solid(guitar)
    crowns = solid.vertices[(solid.finish[:, 1] == 1) & np.isclose(solid.vertices[:, 2], FRET_HEIGHT)]
    assert np.unique(crowns[:, 0].round(6)) == pytest.approx(
        700 * (1 - 2 ** (-np.arange(1, FRET_COUNT + 1) / 12))
    )
    assert crowns[:, 1].max() > guitar.string_y(1, guitar.fret_x(24.0))
    assert np.linalg.norm(solid.normals, axis=1) == pytest.approx(1.0)
    assert len({tuple(course.points[0]) for course in string_courses(guitar)}) == strings


def test_all_88_keys_are_in_their_places():
    solid = keyboard_solid()
    for part in range(1, 89):
        key, pitch = solid.vertices[solid.parts == part], LOWEST_KEY + part - 1
        assert (key[:, 0].min() + key[:, 0].max()) / 2 == pytest.approx(KEY_X[pitch])
        assert key[:, 2].max() == (BLACK_HEIGHT if IS_BLACK[pitch] else 0.0)


@pytest.mark.parametrize("capo", [0, 3])
def test_a_pressed_string_rests_on_its_fret_and_a_bent_one_moves_aside(capo):
    guitar, bends = Guitar(capo=capo), np.array([0, 0, -6.0, 0, 0, 0])
    wire = guitar.fret_x(7.0)
    courses = string_courses(guitar, [played_note(62, 3, string=3, fret=7)], bends)
    y, z = course_at(courses[2], wire)
    assert z == pytest.approx(FRET_HEIGHT + guitar.string_diameter(3) / 2)
    assert y == pytest.approx(guitar.string_y(3, wire) - 6.0, abs=0.1)
    assert course_at(courses[1], wire)[1] > z + 1.0
    assert all((np.diff(course.points[:, 0]) >= 0).all() for course in courses)


def test_slow_motion_is_posed_between_frames():
    track = waving(Side.LEFT, frames=23)
    every_other = replace(
        track, positions=track.positions[::2], rotations=track.rotations[::2], angles=track.angles[::2]
    )
    moment = SceneInstant(Scene(Clip(10.0, {"left": every_other}, first_frame=20)), 2.35)
    assert moment.poses["left"].positions == pytest.approx(track.frames(7).positions)


def test_only_sounding_notes_that_the_clip_covers_are_lit():
    scene = guitar_scene(
        played_note(48, 3, 5, 3), played_note(50, 0, 4, 0), played_note(52, 2, 4, 2, start=0.2, end=9.0)
    )
    assert [finger.digit for finger in SceneInstant(scene, 0.0).fingers] == [Digit.RING]
    assert [finger.digit for finger in SceneInstant(scene, 0.2).fingers] == [Digit.MIDDLE]
    assert SceneInstant(scene, 5.0).fingers == ()


def test_a_track_with_no_frames_is_left_out():
    assert SceneInstant(Scene(Clip(60.0, {"left": held(frames=0)})), 0.0).poses == {}
