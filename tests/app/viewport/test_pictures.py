"""What is drawn, read from the pixels at places whose position in the world is known."""

import colorsys
from dataclasses import replace

import numpy as np
import pytest

from handrix.viewport.camera import Fixed, Orbit, aim
from handrix.viewport.graphics import Shot, graphics
from handrix.viewport.quality import Quality
from handrix.viewport.style import STATE_LEGEND, Style, light_colour, rgb
from handrix_core.body.skin.tones import SkinTone
from handrix_core.motion.clip import Clip
from handrix_core.motion.signals import FingerState
from handrix_core.music.guitar import Guitar
from handrix_core.playing.scene import Scene
from handrix_core.playing.stage.framing import Camera
from handrix_core.side import Digit, Side
from tests.scenes import bare_hand, guitar_scene, held, piano_scene, played_note, signer_scene
from tests.snapshot import render_image

pytestmark = pytest.mark.usefixtures("qapp")
SIZE = (360, 240)
OVER_NECK = Fixed((120, 100, 700), (120, 100, 0), (0, -1, 0))
OVER_KEYS = Fixed((20, 10, 600), (20, 10, 0), (0, 1, 0))


class Seen:
    def __init__(self, scene, view=None, seconds=0.1, quality=Quality.QUICK, **style):
        shot = Shot(scene, seconds, view or Orbit(), SIZE, Style(**{"numbers": False, **style}), quality)
        self.scene, self.lens = scene, shot.lens()
        self.pixels = graphics().draw(shot).result().pixels[..., :3] / 255

    def at(self, point):
        x, y = self.lens.project(point).astype(int)
        return self.pixels[y, x]

    def joint(self, name, along=0.0, track=None):
        track = self.scene.tracks[track or next(iter(self.scene.hands))]
        pose, joint = track.frames(0), track.skeleton.joint_index[name]
        return self.at(pose.positions[joint] + along * pose.rotations[joint][:, 1])

    @property
    def skin(self):
        return is_skin(self.pixels)


def is_skin(colours):
    red, green, blue = np.moveaxis(colours, -1, 0)
    return (red > 0.45) & (red > 1.12 * green) & (green > blue) & (blue > 0.5 * red)


def same_hue(colour, other):
    (hue, saturation, _), (wanted, _, _) = colorsys.rgb_to_hsv(*colour), colorsys.rgb_to_hsv(*other)
    return saturation > 0.15 and abs((hue - wanted + 0.5) % 1 - 0.5) < 0.06


@pytest.mark.parametrize("quality", [Quality.QUICK, Quality.FINE])
@pytest.mark.parametrize("side", Side)
def test_skin_is_drawn_at_every_joint_and_not_between_fingers(side, quality):
    seen = Seen(bare_hand(side, index_spread=20, little_spread=-25, ring_pip=20), quality=quality)
    track = seen.scene.tracks[side]
    assert all(is_skin(seen.joint(joint.name, -3.0)) for joint in track.skeleton.joints)
    index, middle = (
        track.frames(0).positions[track.skeleton.joint_index[n]] for n in ("index_dip", "middle_dip")
    )
    assert not is_skin(seen.at((index + middle) / 2))


def test_the_hand_follows_its_size():
    view = Fixed((0, 90, 600), (0, 90, 0), (0, 1, 0))
    tops = [Seen(bare_hand(length=size), view).skin.any(axis=1).argmax() for size in (160.0, 210.0)]
    lens = aim(bare_hand(), 0.0, view, SIZE)
    assert tops == pytest.approx([lens.project((0, size, 0))[1] for size in (160, 210)], abs=2.0)


def test_tones_darken_in_order_and_palms_stay_paler():
    backs = [Seen(bare_hand(), tone=tone).joint("wrist", 50).sum() for tone in SkinTone]
    assert backs == sorted(backs, reverse=True)
    assert Seen(bare_hand(), Orbit(turn=180), tone=SkinTone.DARK).joint("wrist", 50).sum() > 1.2 * backs[-1]


def test_the_mirror_swaps_left_and_right():
    plain, mirrored = (Seen(bare_hand(), mirrored=on) for on in (False, True))
    assert (plain.skin != mirrored.skin).mean() > 0.02
    assert (plain.skin != mirrored.skin[:, ::-1]).mean() < 0.01
    assert is_skin(mirrored.joint("thumb_ip"))


def test_a_pressed_string_and_its_fingertip_light_up():
    guitar, scene = Guitar(), guitar_scene(played_note(48, 1, string=5, fret=3))
    sounding, silent = (Seen(scene, OVER_NECK, seconds) for seconds in (0.1, 0.4))
    before, beyond = ((x, guitar.string_y(5, x), 2.0) for x in (20.0, 200.0))
    blue = light_colour(Digit.INDEX)
    assert same_hue(sounding.at(beyond), blue)
    assert same_hue(sounding.joint("index_dip", 7), blue)
    assert not same_hue(sounding.at(before), blue)
    assert not same_hue(silent.at(beyond), blue)
    assert is_skin(silent.joint("index_dip", 7))


def test_playing_fingers_are_numbered_on_request():
    scene = guitar_scene(played_note(48, 1, string=5, fret=3))
    plain, numbered = (Seen(scene, OVER_NECK, numbers=on) for on in (False, True))
    changed = np.argwhere((plain.pixels != numbered.pixels).any(axis=2))
    joint = scene.tracks["left"].frames(0).positions[scene.tracks["left"].skeleton.joint_index["index_dip"]]
    assert changed.mean(axis=0)[::-1] == pytest.approx(plain.lens.project(joint), abs=2.0)


def test_a_finger_that_cannot_reach_is_red():
    seen = Seen(guitar_scene(left_unreached=np.tile([0, 0, 1.0, 0, 0], (30, 1))), OVER_NECK)
    red, green, _ = seen.joint("middle_pip", 10)
    assert red > 1.6 * green
    assert seen.joint("index_pip", 10)[0] < 1.5 * seen.joint("index_pip", 10)[1]


def test_a_key_lights_up_and_goes_down():
    depths = np.zeros((30, 88))
    depths[:12, 55 - 21] = 1.0
    scene = piano_scene(played_note(55, 3, hand=Side.RIGHT), key_depth=depths)
    green, key = light_colour(Digit.MIDDLE), -70.5
    assert same_hue(Seen(scene, OVER_KEYS).at((key, 25, -10)), green)
    assert Seen(scene, OVER_KEYS, 0.4).at((key, 25, 0)).min() > 0.7
    level = Fixed((key, -300, -4), (key, 0, -4), (0, 0, 1))
    assert same_hue(Seen(scene, level).at((key, 0, -12.5)), green)
    assert not same_hue(Seen(scene, level).at((key, 0, -4)), green)


def test_finger_states_are_coloured_on_request():
    scene = piano_scene(right_state=np.tile([0, FingerState.PREFLY, 0, 0, 0], (30, 1)))
    colour = rgb(STATE_LEGEND[FingerState.PREFLY][1])
    assert same_hue(Seen(scene, OVER_KEYS, finger_states=True).joint("index_pip", 10), colour)
    assert is_skin(Seen(scene, OVER_KEYS).joint("index_pip", 10))


@pytest.mark.parametrize("quality", [Quality.QUICK, Quality.FINE])
def test_the_hand_casts_a_shadow_on_the_keys(quality):
    near, gone = (
        Seen(Scene(Clip(60.0, {"right": held(place=(0, y, 25))}), piano=True), OVER_KEYS, quality=quality)
        for y in (-105, -400)
    )
    keys = (gone.pixels.min(axis=2) > 0.7) & (np.ptp(near.pixels, axis=2) < 0.06)
    assert (near.pixels[keys, 1] < 0.85 * gone.pixels[keys, 1]).sum() > 300


def test_see_through_shows_the_hand_behind_the_neck():
    scene = Scene(Clip(60.0, {"left": held(Side.LEFT, (120, -50, -60))}), guitar=Guitar())
    solid, through = (Seen(scene, OVER_NECK, see_through=on).at((118, 0, 0)) for on in (False, True))
    assert through[0] > solid[0] + 0.1


@pytest.mark.parametrize("camera", Camera)
def test_cameras_keep_a_leaping_hand_in_the_picture_without_jumping(camera):
    track, times = held(place=(0, -70, 50), frames=240), np.arange(240) / 60
    track.positions[:, 0] = np.interp(times, (1.9, 2.1), (-250, 250))
    scene = Scene(Clip(60.0, {"right": track}), piano=True)
    lenses = [aim(scene, seconds, Orbit(camera), SIZE) for seconds in times]
    palms = np.array(
        [
            lens.project(place + np.array([0, 70, 0]))
            for lens, place in zip(lenses, track.positions, strict=True)
        ]
    )
    assert ((palms > 0) & (palms < SIZE)).all()
    assert np.abs(np.diff([lens.target for lens in lenses], axis=0)).max() < 14.0


@pytest.mark.parametrize("instrument", [{}, {"guitar": Guitar((43, 38, 33, 28), capo=2)}, {"piano": True}])
def test_an_instrument_is_drawn_before_any_motion_arrives(instrument):
    bright = Seen(Scene(Clip(60.0, {}), **instrument)).pixels.max(axis=2) > 0.5
    assert bright.any() == bool(instrument)


def test_hands_wait_while_the_clip_does_not_cover_the_time():
    scene = bare_hand()
    assert is_skin(
        Seen(replace(scene, clip=replace(scene.clip, first_frame=600)), seconds=2.0).joint("wrist")
    )


def test_a_signer_has_a_body_with_a_face():
    scene = signer_scene()
    whole, face = Seen(scene), Seen(scene, Orbit(focus="face"))
    assert is_skin(whole.at((25, 255, 80)))
    assert face.skin.mean() > 2 * whole.skin.mean()


def test_a_snapshot_has_the_size_asked_for():
    image = render_image(bare_hand(), 0.0, "teacher", (123, 77))
    assert (image.width(), image.height()) == (123, 77)
    assert is_skin(np.array(rgb(image.pixelColor(61, 45))))
