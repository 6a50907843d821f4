import numpy as np
import pytest

from handrix_core.errors import InputError
from handrix_core.formats.sign_document import library_sign
from handrix_core.side import Side
from handrix_core.signing.animate import still
from handrix_core.signing.articulators import ARTICULATORS
from handrix_core.signing.charts import hand_panes, site_panes
from handrix_core.signing.edits import NEW_SIGN, HandAtKey, copy_key
from handrix_core.signing.faults import Faults
from handrix_core.signing.sign import DIRECTIONS, Looseness, SignTarget
from handrix_core.signing.sites import sites
from handrix_core.signing.strain_relief import relieve_strain

MOTHER = HandAtKey(library_sign("MOTHER"), 1, True)


def arm(sign, index=1):
    return still(sign, index).limbs[Side.RIGHT].arm


def test_letting_go_of_a_palm_direction_moves_nothing():
    for sign in (MOTHER.with_facing(None, None), MOTHER.with_arm_angle(0, MOTHER.arm_angles[0])):
        assert sign.keys[1].dominant.palm is None
        assert np.allclose(arm(sign).elbow, arm(MOTHER.sign).elbow, atol=0.1)


@pytest.mark.parametrize("which", range(4))
def test_turning_the_arm_keeps_the_contact(which):
    turned = MOTHER.with_arm_angle(which, 10)
    assert HandAtKey(turned, 1, True).arm_angles[which] == 10
    assert np.allclose(arm(turned).articulator, arm(MOTHER.sign).articulator)


def test_the_fingers_cannot_point_where_the_palm_faces():
    with pytest.raises(InputError, match="cannot point"):
        MOTHER.with_facing(DIRECTIONS["up"], DIRECTIONS["down"])


def test_an_idle_hand_rises_when_it_is_given_a_shape():
    other = HandAtKey(MOTHER.sign, 1, False)
    shaped = HandAtKey(other.with_shape("C"), 1, False)
    assert other.idle and not shaped.idle and shaped.pose.looseness is Looseness.SHAPED
    assert shaped.placed.limb.arm.wrist[0, 1] > other.placed.limb.arm.wrist[0, 1] + 200
    assert shaped.with_looseness(None) == MOTHER.sign


def test_a_mirror_image_passes_its_edits_to_the_dominant_hand():
    image = HandAtKey(MOTHER.with_key(mirrored=True), 1, False)
    assert image.dragged_to(np.array([200.0, 0, 300])).keys[1].dominant.target == SignTarget(
        offset=(200, 0, 300)
    )
    own = image.with_looseness(Looseness.SHAPED).keys[1]
    assert not own.mirrored and own.other == own.dominant


def test_a_copied_key_keeps_the_contact_but_not_the_repeats():
    copy = HandAtKey(copy_key(MOTHER.sign, 1), 2, True)
    assert copy.keeps_contact and copy.key.repeats == 1 and not MOTHER.keeps_contact


@pytest.mark.parametrize("site", ["cheek", "chest", "forehead"])
def test_easing_takes_a_hand_out_of_the_body_and_keeps_its_contact(site):
    stuck = HandAtKey(HandAtKey(NEW_SIGN, 0, True).with_target(SignTarget(site)), 0, True)
    assert Faults(still(stuck.sign, 0)).at(0)
    sign = relieve_strain(stuck)
    assert [fault.text for fault in Faults(still(sign, 0)).at(0)] == []
    assert np.allclose(arm(sign, 0).articulator, sites()[site].place(Side.RIGHT)[0])


@pytest.mark.parametrize("side", Side)
def test_every_articulator_and_site_is_on_a_chart(side):
    def charted(panes):
        return {spot.name for pane in panes for spot in pane.seen_spots()}

    assert charted(hand_panes(side)) == set(ARTICULATORS)
    groups = {site.group for site in sites().values()}
    assert charted(pane for group in groups for pane in site_panes(group, side)) == set(sites())
