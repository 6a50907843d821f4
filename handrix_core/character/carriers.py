"""Which role each node moves with. Most follow their parents, but in Rigify and WebXR many have none."""

import re

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import dot, length
from handrix_core.character.bone_map import BoneMap, digit_roles, has_arms, mapped_sides
from handrix_core.character.model import CharacterModel
from handrix_core.motion.bone_names import digits_of, is_metacarpal, side_of

STILL = "still"
_PARTS = {"forearm": "fore_?arm|lower_?arm", "upper_arm": "upper_?arm"}
_OF_THE_LEGS = re.compile("thigh|leg|shin|calf|foot|toe|pelvis|hip|root|skirt", re.IGNORECASE)


def carriers(model: CharacterModel, bones: BoneMap, places: Floats) -> list[str]:
    """`places` has the nodes in the signer's space."""
    tree, roles = model.tree, {node: role for role, node in bones.items()}
    above_a_role = {node for mapped in roles for node in tree.ancestry(mapped)}
    digits, joints = digits_of(tree.names), set(model.bones)
    found = [STILL] * len(tree.names)
    for node in tree.order:
        name, parent = tree.names[node], tree.parents[node]
        found[node] = roles.get(node) or (STILL if parent is None else found[parent])
        if found[node] != STILL or node not in joints or _OF_THE_LEGS.search(name):
            continue
        sides = mapped_sides(bones)
        side = side_of(name) or min(
            sides, key=lambda s: float(length(places[bones[f"{s}_hand"]] - places[node]))
        )
        part = next(
            (part for part, pattern in _PARTS.items() if re.search(pattern, name, re.IGNORECASE)), None
        )
        if side in sides and is_metacarpal(name):
            found[node] = f"{side}_hand"
        elif side in sides and (digit := digits[node]):
            found[node] = min(
                digit_roles(side, digit), key=lambda r: float(length(places[bones[r]] - places[node]))
            )
        elif has_arms(bones) and part:
            found[node] = f"{side}_{part}"
        elif has_arms(bones) and node not in above_a_role:
            found[node] = _along_the_spine(bones, places, places[node])
    return found


def _along_the_spine(bones: BoneMap, places: Floats, place: Floats) -> str:
    head, spine = places[bones["head"]], places[bones["spine"]]
    neck = places[bones["neck"]] if "neck" in bones else head
    # The jaw hangs below the head's joint, but well in front of it.
    if dot(place - head, np.array([0.0, 1.0, 1.0])) > 0 and place[1] > neck[1]:
        return "head"
    if place[1] > neck[1] and "neck" in bones:
        return "neck"
    return "spine" if place[1] > spine[1] else STILL
