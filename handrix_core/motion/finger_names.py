"""Finds the digits of a foreign skeleton by their names, and their knuckles by their proportions."""

from collections.abc import Mapping, Sequence

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.motion.armature import Armature
from handrix_core.motion.bone_names import digits_of, is_metacarpal, side_of
from handrix_core.side import Digit, Side


def recognise_fingers(armature: Armature) -> dict[str, str]:
    """The joint at the base of each digit, by targets such as `right_index`."""
    nodes = armature.nodes
    hands: dict[Side, dict[Digit, list[int]]] = {}
    for index, digit in enumerate(digits_of([node.name for node in nodes])):
        if digit and (digit is Digit.THUMB or not is_metacarpal(nodes[index].name)):
            sides = (side_of(nodes[ancestor].name) for ancestor in armature.ancestry(index))
            hands.setdefault(next(filter(None, sides), Side.RIGHT), {}).setdefault(digit, []).append(index)
    mapping = {}
    for side, chains in hands.items():
        places = {
            digit: np.array([armature.rest_position(node) for node in _with_parent(armature, chain)])
            for digit, chain in chains.items()
        }
        for digit, first in first_phalanges(places).items():
            if len(phalanges(armature, chains[digit][first])) >= 2:
                mapping[f"{side}_{digit}"] = nodes[chains[digit][first]].name
    return mapping


def first_phalanges(chains: Mapping[Digit, Floats]) -> dict[Digit, int]:
    """Which of each digit's joints is its base. Each chain has the wrist's place and then the joints'.

    A fourth joint may be Leap's metacarpal or Mixamo's tip. A metacarpal is longer than the way to it from
    the wrist, and a first phalanx is shorter.
    """
    firsts = {}
    for digit, places in chains.items():
        lengths = np.linalg.norm(np.diff(places, axis=0), axis=1)
        firsts[digit] = int(digit is not Digit.THUMB and len(lengths) > 3 and lengths[1] > lengths[0])
    thumb = chains.get(Digit.THUMB)
    if thumb is not None and len(thumb) > 4:
        # Where the fingers have a metacarpal, a thumb with as many joints has a stand-in for one.
        padded = any(first and len(chains[digit]) == len(thumb) for digit, first in firsts.items())
        firsts[Digit.THUMB] = int(padded or np.allclose(thumb[1], thumb[2], rtol=0, atol=1e-9))
    return firsts


def _with_parent(armature: Armature, chain: Sequence[int]) -> list[int]:
    """From the wrist, which lies above any bone that is named as a metacarpal."""
    above = armature.ancestry(chain[0])[1:]
    return [next((node for node in above if not is_metacarpal(armature.nodes[node].name)), chain[0]), *chain]


def phalanges(armature: Armature, base: int) -> list[int]:
    """Up to three joints from the base of a digit."""
    chain = [base]
    while len(chain) < 3 and (joints := [c for c in armature.children[chain[-1]] if armature.nodes[c].name]):
        chain.append(joints[0])
    return chain


def bone_direction(armature: Armature, index: int) -> Floats | None:
    for child in armature.children[index]:
        offset = np.array(armature.nodes[child].offset)
        if np.linalg.norm(offset) > 1e-9:
            return np.asarray(offset / np.linalg.norm(offset))
    return None
