"""Fingerspelling, and joining signs into a phrase."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from handrix_core.errors import InputError
from handrix_core.signing.sign import Key, Sign

MAX_SPELLED = 300
PAUSE_MARKS = "-'’.,"

_PAUSE_SECONDS = 0.35
_DOUBLE_SLIDE = 45.0


def spell(text: str, alphabet: Sign) -> Sign:
    """`alphabet` has the keys of each letter and digit, labelled with it. Accents are left out."""
    if len(text) > MAX_SPELLED:
        raise InputError(f"up to {MAX_SPELLED} characters can be spelled at once, not {len(text)}")
    keys: list[Key] = []
    previous, slid = "", False
    for place, written in enumerate(text, 1):
        for character in _plain(written):
            if character.isspace() or character in PAUSE_MARKS:
                if previous:
                    keys[-1] = replace(keys[-1], hold=keys[-1].hold + _PAUSE_SECONDS)
                previous = ""
                continue
            own = [key for key in alphabet.keys if key.label == character]
            if not own:
                cause = f"{written!r} cannot be fingerspelled; use the letters A to Z and the digits"
                raise InputError(cause, f"character {place}")
            # Without a slide to the side, a doubled letter could not be told from one that is held.
            slid = character == previous and not slid
            keys += map(_slid, own) if slid else own
            previous = character
    if not keys:
        raise InputError("there is nothing to spell; give at least one letter or digit")
    return Sign(" ".join(text.upper().split()), tuple(keys))


def join_signs(signs: Sequence[Sign]) -> Sign:
    """One after the other, with the first one's dominant hand and other settings."""
    if len(signs) == 1:
        return signs[0]
    keys = tuple(replace(key, label=key.label or sign.name) for sign in signs for key in sign.keys)
    return replace(signs[0], name=" ".join(sign.name for sign in signs), keys=keys, description="")


def _plain(character: str) -> str:
    parts = unicodedata.normalize("NFD", character.upper())
    return "".join(part for part in parts if not unicodedata.combining(part))


def _slid(key: Key) -> Key:
    pose = key.pose(True)
    out, up, forward = pose.target.offset
    target = replace(pose.target, offset=(out + _DOUBLE_SLIDE, up, forward))
    return replace(key, dominant=replace(pose, target=target))
