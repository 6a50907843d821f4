"""Which of a character's bones is which: by VRM's own list, or by Mixamo, Unreal, Rigify and WebXR names."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

import numpy as np

from handrix_core.character.model import NodeTree
from handrix_core.errors import InputError
from handrix_core.motion.bone_names import digits_of, is_metacarpal, side_of, words
from handrix_core.motion.finger_names import first_phalanges
from handrix_core.side import Digit, Side

BoneMap = dict[str, int]
"""The node of each role."""

_ARM = ("collarbone", "upper_arm", "forearm", "hand")
_TRUNK = ("spine", "neck", "head")
_ENDINGS = {
    "spine": "spine|abdomen|abdomenlower",
    "neck": "neck|necklower",
    "head": "(?<!fore)head",
    "collarbone": "clavicle|collar|collarbone|shoulder",
    "upper_arm": "(?<!fore)(?<!lower)arm|shldr|shldrbend",
    "forearm": "forearm|lowerarm|elbow|forearmbend",
    "hand": "hand|wrist",
}
# Rigify's trunk, neck and head are one numbered chain.
_RIGIFY = {"spine": "spine.001", "neck": "spine.004", "head": "spine.006"}
_HELPER_WORDS = {"ik", "fk", "pole", "target", "twist", "roll", "ctrl", "mch", "leaf", "end", "tip", "nub"}
_SIDE_WORDS = {"left", "right", "l", "r"}
_PHALANX_WORDS = ("metacarpal", "proximal", "intermediate", "distal")
_JOINT_WORDS = ("cmc", "mcp", "pip", "dip", "ip")
_VRM_ARM = ("Shoulder", "UpperArm", "LowerArm", "Hand")


def digit_roles(side: Side, digit: Digit) -> tuple[str, ...]:
    return tuple(f"{side}_{digit}_{number}" for number in (1, 2, 3))


def hand_roles(side: Side) -> tuple[str, ...]:
    return (f"{side}_hand", *(role for digit in Digit for role in digit_roles(side, digit)))


ROLES = (
    *_TRUNK,
    *(
        role
        for side in reversed(Side)
        for role in (*(f"{side}_{part}" for part in _ARM[:3]), *hand_roles(side))
    ),
)


def has_arms(bones: BoneMap) -> bool:
    return any(f"{side}_upper_arm" in bones for side in Side)


def mapped_sides(bones: BoneMap) -> list[Side]:
    return [side for side in Side if has_arms(bones) or bones.keys() & set(hand_roles(side))]


def recognise_bones(tree: NodeTree, joints: Sequence[int], declared: Mapping[str, int]) -> BoneMap:
    if declared:
        return {role: declared[name] for role, name in _vrm_names() if name in declared}
    deforming = [node for node in joints if tree.names[node].startswith("DEF-")] or joints
    usable = [node for node in deforming if not _HELPER_WORDS.intersection(words(tree.names[node]))]
    usable.sort(key=lambda node: (len(words(tree.names[node])), len(tree.ancestry(node)), tree.names[node]))
    digits = dict(zip(usable, digits_of([tree.names[node] for node in usable]), strict=True))
    others = [node for node in usable if not digits[node]]
    bones = _by_ending(tree, others, _TRUNK)
    rigify = {role: n for role, end in _RIGIFY.items() for n in others if tree.names[n].endswith(end)}
    bones |= rigify if "head" in rigify else {}
    sides = {
        node: next(filter(None, (side_of(tree.names[n]) for n in tree.ancestry(node))), None)
        for node in usable
    }
    for side in (*Side, None):
        limb = _by_ending(tree, [node for node in others if sides[node] is side], _ARM)
        chains = _chains(tree, {n: d for n, d in digits.items() if d and sides[n] is side}, limb.get("hand"))
        own = side or (_handedness(tree, limb.get("hand"), chains) if not mapped_sides(bones) else None)
        if own:
            bones |= {f"{own}_{part}": node for part, node in _completed(tree, limb).items()}
            for digit, chain in chains.items():
                bones |= zip(digit_roles(own, digit), chain, strict=False)
    return bones


def corrected(bones: BoneMap, tree: NodeTree, corrections: Iterable[tuple[str, str]]) -> BoneMap:
    """An empty name leaves a role without a bone."""
    bones = dict(bones)
    for role, name in corrections:
        if role not in ROLES:
            raise InputError(f"{role!r} is not a part of the body; one is 'right_index_1'")
        if name and name not in tree.names:
            raise InputError(f"the character has no bone called {name!r} to be the {spoken(role)}")
        bones.pop(role, None)
        bones |= {role: tree.names.index(name)} if name else {}
    return bones


def check_bones(bones: BoneMap, tree: NodeTree) -> None:
    """A character is a body with both arms, or one or two hands alone. Every digit needs three bones."""
    if not mapped_sides(bones):
        raise InputError("no hand, arm or fingers were recognised among the bones; map them by hand")
    needed = ["spine", "head", *(f"{s}_{part}" for s in Side for part in _ARM[1:3])] * has_arms(bones)
    missing = [spoken(role) for role in needed if role not in bones]
    for side in mapped_sides(bones):
        missing += [f"{side} hand"] * (f"{side}_hand" not in bones)
        for digit in Digit:
            lacking = [role for role in digit_roles(side, digit) if role not in bones]
            whole = f"{side} {digit}" + " finger" * (digit is not Digit.THUMB)
            missing += [whole] if len(lacking) == 3 else map(spoken, lacking)
    if missing:
        raise InputError(f"no bone was found for the {', '.join(missing)}")
    for node, group in groupby(sorted(bones, key=bones.__getitem__), bones.__getitem__):
        first, *others = group
        if others:
            raise InputError(
                f"the bone {tree.names[node]!r} is both the {spoken(first)} and the {spoken(others[0])}"
            )


def spoken(role: str) -> str:
    return re.sub(r" (\d)", r" bone \1", role.replace("_", " "))


def _vrm_names() -> Iterable[tuple[str, str]]:
    yield from zip(_TRUNK, _TRUNK, strict=True)
    for side in Side:
        yield from ((f"{side}_{part}", f"{side}{name}") for part, name in zip(_ARM, _VRM_ARM, strict=True))
        for digit in Digit:
            parts = ("metacarpal", "proximal", "distal") if digit is Digit.THUMB else _PHALANX_WORDS[1:]
            names = (f"{side}{digit.capitalize()}{part.capitalize()}" for part in parts)
            yield from zip(digit_roles(side, digit), names, strict=True)


def _by_ending(tree: NodeTree, nodes: Sequence[int], parts: Sequence[str]) -> BoneMap:
    stems = {n: "".join(word for word in words(tree.names[n]) if word not in _SIDE_WORDS) for n in nodes}
    found: BoneMap = {}
    for part in parts:
        for ending in _ENDINGS[part].split("|"):
            for node in nodes:
                if re.search(f"{ending}$", stems[node]):
                    found.setdefault(part, node)
    return found


def _completed(tree: NodeTree, limb: BoneMap) -> BoneMap:
    """Some rigs name a bone by the joint at its start: the elbow for the forearm, and the like."""
    above = tree.ancestry(limb.get("forearm"))[1:]
    if above and "elbow" in words(tree.names[above[0]]):
        limb = limb | {"forearm": above.pop(0)}
    if "upper_arm" in limb or not above or "shoulder" not in words(tree.names[above[0]]):
        return limb
    return {part: node for part, node in limb.items() if node != above[0]} | {"upper_arm": above[0]}


def _chains(tree: NodeTree, digits: Mapping[int, Digit], hand: int | None) -> dict[Digit, list[int]]:
    """Each digit's bones from its base. `digits` has the plainest names first."""
    held = [node for node in digits if hand in tree.ancestry(node)] or list(digits)
    chains: dict[Digit, list[int]] = {}
    for digit in Digit:
        own = [
            n
            for n in held
            if digits[n] is digit and (digit is Digit.THUMB or not is_metacarpal(tree.names[n]))
        ]
        ranks = {
            n: rank
            for n in own
            for rank, word in enumerate(_PHALANX_WORDS + _JOINT_WORDS)
            if word in words(tree.names[n])
        }
        # A corrective bone's name has a word more than the phalanx's.
        plain = [node for node in own if words(tree.names[node]) == words(tree.names[own[0]])]
        chain = sorted(ranks or plain, key=lambda n: (ranks.get(n), len(tree.ancestry(n)), tree.names[n]))
        chains |= {digit: chain} if chain else {}
    if hand is None:
        return chains
    firsts = first_phalanges({digit: tree.rest[[hand, *chain], :3, 3] for digit, chain in chains.items()})
    return {digit: chain[firsts[digit] :] for digit, chain in chains.items()}


def _handedness(tree: NodeTree, hand: int | None, chains: Mapping[Digit, list[int]]) -> Side | None:
    """For names with no side, as WebXR's: the thumb and the fingertips lie on the palm's side."""
    if hand is None or len(chains) < 2:
        return None
    at = tree.rest[:, :3, 3] - tree.rest[hand, :3, 3]
    fingers = [chain for digit, chain in chains.items() if digit is not Digit.THUMB]
    palm_of_right = np.cross(at[fingers[0][0]], at[fingers[-1][0]])
    return Side.RIGHT if sum(at[chain[-1]] @ palm_of_right for chain in chains.values()) >= 0 else Side.LEFT
