"""The articulators and the arm's sites, found on a character's mesh."""

from dataclasses import replace

import numpy as np

from handrix_core.body.arm.pose import STANDARD_LENGTHS, mirrored
from handrix_core.body.hand import DIGIT_SHAPES, digit_joints
from handrix_core.character.frames import moved, within
from handrix_core.character.hand import CharacterHand, as_vector
from handrix_core.character.rig import Character
from handrix_core.side import DIGITS, Digit, Side
from handrix_core.signing.articulators import ARTICULATORS, Articulator
from handrix_core.signing.limb import LimbBuild, standard_limb
from handrix_core.signing.shape_fitting import ShapeFitter
from handrix_core.signing.sites import LimbSite, sites

_DIGIT_REACH, _PALM_REACH, _ARM_REACH = 22.0, 24.0, 60.0
"""How far from where the standard limb has its skin the character's is looked for."""


def character_limb(character: Character, side: Side) -> LimbBuild:
    """A hand that the character lacks is the standard one."""
    if side not in character.hands:
        return standard_limb(side)
    hand = character.hands[side]
    spots = {name: _on_hand(hand, spot) for name, spot in ARTICULATORS.items()}
    for site in sites().values():
        if character.has_body and isinstance(site, LimbSite) and site.group == "other arm":
            spots[site.spot.name] = _on_arm(character, side, site.spot)
    capsules = (*hand.digit_capsules, *hand.palm_capsules)
    fitter = ShapeFitter(hand.skeleton, capsules, hand.tips)
    return LimbBuild(character.build.arms[side], hand.skeleton, capsules, spots, fitter)


def _on_hand(hand: CharacterHand, spot: Articulator) -> Articulator:
    if spot.name == "wrist":
        return spot
    if spot.joint.endswith("_tip"):
        return replace(spot, skin=hand.tips[Digit(spot.joint.removesuffix("_tip"))])
    point, normal = mirrored(np.array([spot.point, spot.normal]), hand.side)
    skeleton, bind = hand.skeleton, hand.binds[spot.joint]
    if spot.joint == "wrist":
        knuckle = skeleton.joints[skeleton.joint_index["middle_mcp"]].offset
        start, reach = point * knuckle[1] / DIGIT_SHAPES[Digit.MIDDLE].base[1], _PALM_REACH * skeleton.scale
        guess, joints = start, ["wrist", *(digit_joints(digit)[0] for digit in DIGITS[1:])]
    else:
        digit = Digit(spot.joint.partition("_")[0])
        bone = digit_joints(digit).index(spot.joint)
        capsule = hand.digit_capsules[3 * DIGITS.index(digit) + bone]
        start = (np.array(capsule.start) + capsule.end) / 2
        start[1] = (
            point[1]
            / DIGIT_SHAPES[digit].bones[bone]
            * skeleton.joints[skeleton.joint_index[spot.joint] + 1].offset[1]
        )
        guess, joints, reach = (
            start + capsule.end_radius * normal,
            [spot.joint],
            _DIGIT_REACH * skeleton.scale,
        )
    hit = hand.skin_of(*joints).outermost(moved(bind, start), bind[:3, :3] @ normal, (-reach, reach))
    return replace(spot, skin=hand.skin_point(hit) if hit else ((spot.joint, 1.0, as_vector(guess)),))


def _on_arm(character: Character, side: Side, spot: Articulator) -> Articulator:
    upper = spot.joint == "upper arm"
    bind = character.binds[f"{side}_shoulder" if upper else f"{side}_radius"]
    point, normal = mirrored(np.array([spot.point, spot.normal]), side)
    point[1] *= character.build.arms[side].lengths[not upper] / STANDARD_LENGTHS[not upper]
    own = character.mesh.share(*(f"{side}_{part}" for part in ("upper_arm", "forearm", "hand"))) > 0.5
    arm, way = character.mesh.whole.where(own), bind[:3, :3] @ normal
    if normal[1]:
        # The elbow's point stands out only once the arm is bent: it is as far from the joint as the skin is.
        elbow = np.array([0.0, character.build.arms[side].lengths[0], 0.0])
        hit = arm.outermost(moved(bind, elbow), np.sign(normal[0]) * bind[:3, 0], (0.0, 2 * _ARM_REACH))
        point = elbow + normal * abs(within(bind, hit.point)[0]) if hit else point
    elif hit := arm.outermost(moved(bind, point), way, (-_ARM_REACH, _ARM_REACH)):
        point = within(bind, hit.point)
    return replace(spot, point=as_vector(mirrored(point, side)))
