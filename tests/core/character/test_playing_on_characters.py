from functools import cache

import numpy as np
import pytest

from handrix_core.character.performing import Stance, perform_on
from handrix_core.character.rig import Character
from handrix_core.fingering.settings import GuitarStyle
from handrix_core.formats.gltf.read_model import read_model
from handrix_core.side import Digit
from tests.guitar_passages import C, D, G, play
from tests.rigs import CHARACTERS
from tests.support import needs_data

pytestmark = needs_data


@cache
def character(name):
    return Character(read_model(CHARACTERS / f"{name}.glb")[0])


def tips(clip):
    track = clip.tracks["left"]
    return track.frames().positions[:, [track.skeleton.joint_index[f"{digit}_tip"] for digit in Digit]]


@pytest.mark.parametrize("style", GuitarStyle)
def test_a_broad_hand_with_a_short_thumb_frets_where_the_player_does(style):
    clip = play([C, G, D], fps=2, style=style).clip
    _, theirs, notices = perform_on(character("sintel"), clip, Stance.GUITAR)
    assert np.linalg.norm(tips(theirs) - tips(clip), axis=-1).max() < 2.4
    assert not notices


@pytest.mark.parametrize(("stance", "shrinks"), [(Stance.GUITAR, True), (Stance.KEYBOARD, False)])
def test_breadth_changes_the_size_only_at_a_guitar(stance, shrinks):
    sintel = character("sintel")
    assert (perform_on(sintel, play([C], fps=2).clip, stance)[0].size < sintel.size) == shrinks
