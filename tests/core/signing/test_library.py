from dataclasses import replace
from functools import cache
from string import ascii_uppercase, digits

import numpy as np
import pytest

from handrix_core.errors import InputError
from handrix_core.formats.sign_document import alphabet, library_sign, sign_library
from handrix_core.side import Side
from handrix_core.signing.animate import animate, still
from handrix_core.signing.faults import Faults
from handrix_core.signing.handshapes import HAND
from handrix_core.signing.sites import site_named
from handrix_core.signing.spelling import join_signs, spell

GLOSSES = [
    "IDEA",
    "CHOCOLATE",
    "EYEGLASSES",
    "GALLAUDET",
    "THANK-YOU",
    "MOTHER",
    "FATHER",
    "PLEASE",
    "SORRY",
    "KNOW",
    "NAME",
    "MUSIC",
]


@cache
def performed(gloss):
    return animate(library_sign(gloss))


def way(performance, joint):
    return performance.clip.tracks["right"].frames().positions[:, HAND.joint_index[joint]]


def distances(gloss, joint, site):
    return np.linalg.norm(way(performed(gloss), joint) - site_named(site).place(Side.RIGHT)[0], axis=1)


def spelled(text):
    return spell(text, alphabet())


def test_the_library_has_the_twelve_signs():
    assert set(sign_library()) == set(GLOSSES)
    assert library_sign("thank you") is library_sign("THANK_YOU") is sign_library()["THANK-YOU"]


@pytest.mark.parametrize("gloss", GLOSSES)
def test_each_sign_moves_smoothly_with_nothing_flagged(gloss):
    assert Faults(performed(gloss)).notices() == []
    assert np.ptp(way(performed(gloss), "index_tip"), axis=0).max() > 20
    for track in performed(gloss).clip.tracks.values():
        assert np.abs(np.diff(track.angles, axis=0)).max() < 6


def test_a_phrase_of_them_all_has_nothing_flagged_with_the_left_hand_too():
    phrase = replace(
        join_signs([library_sign(gloss) for gloss in GLOSSES]), dominant=Side.LEFT, from_rest=True
    )
    assert Faults(animate(phrase, fps=30)).notices() == []
    assert list(dict.fromkeys(key.label for key in phrase.keys)) == GLOSSES


@pytest.mark.parametrize(("gloss", "site"), [("MOTHER", "chin"), ("FATHER", "forehead")])
def test_the_thumb_taps_twice(gloss, site):
    touching = distances(gloss, "thumb_tip", site) < 1
    assert np.count_nonzero(np.diff(touching.astype(int)) == 1) == 2


def test_eyeglasses_is_in_front_of_the_eye_and_gallaudet_goes_back_beside_it():
    assert distances("EYEGLASSES", "index_tip", "eyebrow").min() < 25
    assert distances("EYEGLASSES", "thumb_tip", "under the eye").min() < 15
    index, thumb = (way(performed("GALLAUDET"), joint) for joint in ("index_tip", "thumb_tip"))
    assert index[0, 2] - index[-1, 2] == pytest.approx(50, abs=8)
    assert np.linalg.norm(index[-1] - thumb[-1]) < 5 < 30 < np.linalg.norm(index[0] - thumb[0])
    assert index[:, 0].max() < way(performed("EYEGLASSES"), "index_tip")[:, 0].min() - 25


def test_every_letter_and_digit_is_spelled_with_nothing_flagged():
    sign = spelled(ascii_uppercase.lower() + digits)
    assert "".join(dict.fromkeys(key.dominant.handshape for key in sign.keys)) == ascii_uppercase + digits
    assert Faults(animate(sign, fps=20)).notices() == []


@pytest.mark.parametrize(
    ("letter", "axis"), [("U", (0, 1, 0)), ("H", (1, 0, 0)), ("G", (1, 0, 0)), ("Q", (0, -1, 0))]
)
def test_letters_point_their_own_way(letter, axis):
    index = (
        still(spelled(letter), 0)
        .clip.tracks["right"]
        .frames(0)
        .rotations[HAND.joint_index["index_dip"], :, 1]
    )
    assert index @ axis > 0.8


def test_j_and_z_are_drawn_as_the_signer_sees_them():
    left, up, _ = way(animate(spelled("J")), "little_tip").T
    assert left[-1] > left[0] + 60 and up.min() + 20 < up[-1] < up[0] - 30
    left, up, _ = way(animate(spelled("Z")), "index_tip").T
    strokes = np.sign(np.diff(left).round(3))
    strokes = strokes[strokes != 0]
    assert strokes[np.diff(strokes, prepend=0) != 0].tolist() == [-1, 1, -1] and up[-1] < up[0] - 60


def test_doubled_letters_slide_words_pause_and_accents_are_left_out():
    first, second = (key.dominant.target.offset[0] for key in spelled("LL").keys)
    assert second > first + 30
    assert spelled(" a b").keys[0].hold > spelled("ab").keys[0].hold
    assert spelled("Zoë").keys == spelled("zoe").keys


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "nothing to spell"), ("ab$", r"character 3: '\$'"), ("Я", "cannot be"), ("a" * 301, "up to 300")],
)
def test_what_cannot_be_spelled_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        spelled(text)
