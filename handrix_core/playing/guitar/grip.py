"""What the four fingers hold at one moment, and where on the fretboard that puts their tips."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Bools
from handrix_core.body.hand import DIGIT_SHAPES
from handrix_core.music.guitar import FRET_HEIGHT, Guitar
from handrix_core.side import FINGERS, Digit

BEHIND_FRET = 5.0
"""A fingertip this far behind the wire just touches it."""
NEAREST = 1.5
CROWDED = 15.0
"""With a later finger's fret this near, a finger may use the whole of its own fret's space."""
PRESSED_HEIGHT = FRET_HEIGHT + 0.3
HOVER_HEIGHT = 9.0
"""Of an idle fingertip above the strings."""
FINGER_SPACING = 25.0
"""Between the tips of an average hand that is open but at ease."""
_STAGGER = 6.0
_THUMB_LEAN = math.radians(38.0)
_TIP_RADII = tuple(DIGIT_SHAPES[finger].radii[3] for finger in FINGERS)


class FingerPlace(NamedTuple):
    """One finger's place. A barre lies from the `near` string, the higher in pitch, to the `far` one."""

    fret: int
    near: int
    far: int
    light: bool = False
    """Touching without pressing, for a harmonic or a dead note."""
    node: bool = False
    """Over the wire, for a harmonic."""

    @property
    def barre(self) -> bool:
        return self.near != self.far


Grip = tuple[FingerPlace | None, ...]
"""Index finger first; None is an idle finger. A fifth entry is the thumb, and is there only when it frets."""
THUMB = len(FINGERS)
NO_GRIP: Grip = (None,) * len(FINGERS)


class TipTarget(NamedTuple):
    """Where a fingertip should be. It may give way along the string, from `least_x` to `most_x`."""

    x: float
    y: float
    z: float
    least_x: float
    most_x: float


def used_fingers(grips: Sequence[Grip]) -> Bools:
    """(grips, 4)"""
    return np.array([[spot is not None for spot in grip[:THUMB]] for grip in grips])


def used_digits(grips: Sequence[Grip]) -> Bools:
    """(grips, 5), with the thumb last."""
    return np.column_stack([used_fingers(grips), [len(grip) > THUMB for grip in grips]])


def as_grip(spots: Sequence[FingerPlace | None]) -> Grip:
    return tuple(spots if any(spots[THUMB:]) else spots[:THUMB])


def barred_fingers(grips: Sequence[Grip]) -> Bools:
    """(grips, 4)"""
    return np.array([[spot is not None and spot.barre for spot in grip[:THUMB]] for grip in grips])


def fingertip_targets(guitar: Guitar, grip: Grip, scale: float) -> list[TipTarget]:
    """Just behind the fret for a finger that plays, and hovering beside its neighbours for one that waits."""
    thumb, grip = grip[THUMB:], grip[:THUMB]
    placed: dict[int, TipTarget] = {}
    for finger, spot in reversed(list(enumerate(grip))):
        if spot:
            placed[finger] = _behind_fret(guitar, grip, finger, spot, placed, scale)
    home = thumb[0].fret if thumb and thumb[0] else 1
    return [
        placed.get(finger) or _hover(guitar, grip, finger, placed, scale, home) for finger in range(THUMB)
    ]


def thumb_target(guitar: Guitar, spot: FingerPlace, scale: float) -> TipTarget:
    """For the centre of its last ball. Its pad comes over the neck's edge, anywhere in the fret's space."""
    wire, start = guitar.fret_x(float(spot.fret)), guitar.fret_x(spot.fret - 1.0)
    x = wire - 0.4 * (wire - start)
    radius = DIGIT_SHAPES[Digit.THUMB].radii[3] * scale
    y, z = (
        guitar.string_y(spot.far, x) - radius * math.sin(_THUMB_LEAN),
        PRESSED_HEIGHT + radius * math.cos(_THUMB_LEAN),
    )
    return TipTarget(x, y, z, start + 2 * NEAREST, wire - NEAREST)


def pushed_back(first_radius: float, second_radius: float, across: float) -> float:
    """How far behind another fingertip one must go when their strings are `across` apart (Figure 5)."""
    return math.sqrt(max(0.0, (first_radius + second_radius) ** 2 - across**2))


def string_blend(guitar: Guitar, grip: Grip) -> float:
    """The paper's b (section 5.3): near 0 for the highest string and 1 for the lowest."""
    strings = [string for spot in grip[:THUMB] if spot for string in (spot.near, spot.far)]
    return (min(strings) + max(strings)) / (2 * guitar.string_count) if strings else 0.5


def _behind_fret(
    guitar: Guitar, grip: Grip, finger: int, spot: FingerPlace, ahead: dict[int, TipTarget], scale: float
) -> TipTarget:
    wire = guitar.fret_x(float(spot.fret))
    space = wire - guitar.fret_x(spot.fret - 1.0)
    y, z = guitar.string_y(spot.far, wire), guitar.string_z(wire) if spot.light else PRESSED_HEIGHT
    if spot.node:
        return TipTarget(wire - 0.5, y, z, wire - space / 2, wire)
    x, room = wire - min(BEHIND_FRET + 2.0 * spot.barre, 0.3 * space), space * (0.8 if spot.barre else 0.5)
    for other, target in ahead.items():
        # A finger on a lower string arches over its neighbour; any other has to pass beside it.
        across = 0.0 if spot.barre else max(0.0, target.y - y)
        back = pushed_back(_TIP_RADII[finger] * scale, _TIP_RADII[other] * scale, across)
        x = min(x, target.x - max(back, _STAGGER * scale))
        if target.most_x - wire < CROWDED:
            room = space - NEAREST
    return TipTarget(max(x, wire - room), y, z, wire - room, wire - NEAREST)


def _hover(
    guitar: Guitar, grip: Grip, finger: int, placed: dict[int, TipTarget], scale: float, home: int
) -> TipTarget:
    below = max((other for other in placed if other < finger), default=None)
    above = min((other for other in placed if other > finger), default=None)
    nearest = above if below is None else below
    if nearest is None:
        x = guitar.fret_x(float(home)) - BEHIND_FRET + finger * _spacing(guitar, home, scale)
    elif below is not None and above is not None:
        x = placed[below].x + (placed[above].x - placed[below].x) * (finger - below) / (above - below)
    else:
        fret = next(spot.fret for other, spot in enumerate(grip) if spot and other == nearest)
        x = placed[nearest].x + (finger - nearest) * _spacing(guitar, fret, scale)
    # The shorter the finger, the nearer the treble edge it waits.
    y = 0.6 * guitar.string_y(string_blend(guitar, grip) * guitar.string_count, x) + (2, 0, 3, 9)[finger]
    return TipTarget(x, y, guitar.string_z(x) + HOVER_HEIGHT * scale, -math.inf, math.inf)


def _spacing(guitar: Guitar, fret: int, scale: float) -> float:
    space = guitar.fret_x(fret + 1.0) - guitar.fret_x(float(fret))
    return min(max(space, 17.0 * scale), FINGER_SPACING * scale)
