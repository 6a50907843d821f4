"""What each finger does in a change from one chord shape to another."""

from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from handrix_core.fingering.guitar.voicings import Shape

_SLIDE, _HOP, _PER_STRING, _IN_STEP, _IDLE_ONCE, _REPLACED, _PER_FRET = 0.3, 0.6, 0.15, 0.15, 0.3, 0.5, 0.07
_OTHER_STRINGS = 1.0
MOST_STRINGS_AS_ONE = 2
"""Fingers that cross more strings than this do not keep their shape on the way."""


class Motion(IntEnum):
    STAYS = 0
    SLIDES = 1
    MOVES = 2
    LANDS = 3
    LIFTS = 4


class FingerMove(NamedTuple):
    finger: int
    motion: Motion
    strings: int = 0
    """Toward the bass."""
    frets: int = 0
    """Toward the bridge."""


def finger_spots(shape: Shape) -> dict[int, tuple[int, int, int]]:
    """By finger: its fret, and the highest and the lowest string that it stops."""
    spots: dict[int, tuple[int, int, int]] = {}
    for string, fret, finger in shape:
        if finger:
            _, treble, bass = spots.get(finger, (fret, string, string))
            spots[finger] = (fret, min(treble, string), max(bass, string))
    return spots


def finger_moves(before: Shape, after: Shape) -> list[FingerMove]:
    old, new = finger_spots(before), finger_spots(after)
    moves = []
    for finger in sorted(old.keys() | new.keys()):
        if finger not in old or finger not in new:
            moves.append(FingerMove(finger, Motion.LANDS if finger in new else Motion.LIFTS))
            continue
        (old_fret, old_treble, old_bass), (fret, treble, bass) = old[finger], new[finger]
        # A barre keeps its place when it only covers more strings or fewer.
        on_string = (old_treble, old_bass) == (treble, bass) or (treble == old_treble < min(bass, old_bass))
        on_string |= fret == old_fret and treble <= old_bass and old_treble <= bass
        motion = Motion.MOVES if not on_string else Motion.SLIDES if fret != old_fret else Motion.STAYS
        moves.append(FingerMove(finger, motion, 0 if on_string else bass - old_bass, fret - old_fret))
    return moves


@lru_cache(maxsize=16384)
def change_cost(before: Shape, after: Shape) -> float:
    """The same in both directions. Fingers that go the same way move as one."""
    cost, ways = 0.0, set()
    for _, motion, strings, frets in finger_moves(before, after):
        if motion >= Motion.LANDS:
            cost += _IDLE_ONCE
        elif motion and (strings, frets) in ways and abs(strings) <= MOST_STRINGS_AS_ONE:
            cost += _IN_STEP * (motion is Motion.MOVES)
        elif motion:
            cost += _SLIDE if motion is Motion.SLIDES else _HOP + _PER_STRING * min(abs(strings), 4)
        ways.add((strings, frets))
    fingers = {(string, fret): finger for string, fret, finger in before}
    cost += _REPLACED * sum(fingers.get((string, fret), finger) != finger for string, fret, finger in after)
    if _is_power_chord(before) and _is_power_chord(after) and before[0][0] != after[0][0]:
        cost += _OTHER_STRINGS
    return cost + _PER_FRET * abs(position_of_shape(before) - position_of_shape(after))


def _is_power_chord(shape: Shape) -> bool:
    """A movable one. A riff slides it along the same strings."""
    return len(shape) in (2, 3) and shape[0][2] == 1 and shape[1][1] == shape[0][1] + 2


def position_of_shape(shape: Shape) -> int:
    """The fret under the index finger, whether it is down or not."""
    finger, fret = min(((finger, fret) for _, fret, finger in shape if finger), default=(1, 1))
    return max(1, fret - (finger - 1) % 4)
