"""Finds the fingers of a foreign skeleton: Mixamo, MotionBuilder, Perception Neuron, MakeHuman or Leap."""

import re

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.motion.armature import Armature
from handrix_core.side import DIGITS, Digit, Side

_DIGIT_WORDS = {digit.value: digit for digit in Digit} | {"pinky": Digit.LITTLE, "pinkie": Digit.LITTLE}
_SIDE_WORDS = {"left": Side.LEFT, "l": Side.LEFT, "right": Side.RIGHT, "r": Side.RIGHT}
_NOT_A_PHALANX = re.compile("in_?hand|meta|carpal|palm|toe|foot", re.IGNORECASE)
_NUMBERED_FINGER = re.compile(r"finger([1-5])-[1-3]", re.IGNORECASE)


def recognise_fingers(armature: Armature) -> dict[str, str]:
    """The joint at the base of each digit, by targets such as `right_index`."""
    chains: dict[tuple[Side, Digit], list[int]] = {}
    for index, node in enumerate(armature.nodes):
        digit = _digit(node.name)
        if digit and (digit is Digit.THUMB or not _NOT_A_PHALANX.search(node.name)):
            sides = (_side(armature.nodes[ancestor].name) for ancestor in armature.ancestry(index))
            chains.setdefault((next(filter(None, sides), Side.RIGHT), digit), []).append(index)
    mapping = {}
    for (side, digit), chain in chains.items():
        # Leap numbers the metacarpal 1, so count back from the tip: the last three joints that carry a bone.
        bones = [index for index in chain if bone_direction(armature, index) is not None]
        base = bones[-3] if len(bones) >= 3 else chain[0]
        if len(phalanges(armature, base)) >= 2:
            mapping[f"{side}_{digit}"] = armature.nodes[base].name
    return mapping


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


def _words(name: str) -> list[str]:
    return [word.lower() for word in re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)]


def _digit(name: str) -> Digit | None:
    if numbered := _NUMBERED_FINGER.search(name):
        return DIGITS[int(numbered[1]) - 1]
    words = _words(name)
    whole = (_DIGIT_WORDS[word] for word in words if word in _DIGIT_WORDS)
    run_together = (digit for word, digit in _DIGIT_WORDS.items() if f"hand{word}" in name.lower())
    return next(whole, None) or next(run_together, None)


def _side(name: str) -> Side | None:
    whole = (_SIDE_WORDS[word] for word in _words(name) if word in _SIDE_WORDS)
    return next(whole, None) or next((side for side in Side if side in name.lower()), None)
