"""The guitar as a mesh, in the frame and to the sizes of `music/guitar.py`. `strings.py` has the strings."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import turn
from handrix_core.music.guitar import (
    BRIDGE_STRING_HEIGHT,
    FRET_COUNT,
    FRET_HEIGHT,
    FRET_WIDTH,
    FRETBOARD_THICKNESS,
    NUT_STRING_HEIGHT,
    Guitar,
)
from handrix_core.playing.stage.solids import Material, Solid, box, circle, combine, inlay, loft, slab

NUT_LENGTH = 5.0
CAPO_SETBACK = 8.0
"""From the wire of its fret to the middle of the capo."""

_ROSEWOOD = Material((0.25, 0.155, 0.115), gloss=0.2, grain=0.9)
_MAHOGANY = Material((0.46, 0.25, 0.14), gloss=0.55, grain=0.5)
_SPRUCE = Material((0.78, 0.58, 0.33), gloss=0.6, grain=0.22)
_BONE = Material((0.93, 0.90, 0.80), gloss=0.5)
_PEARL = Material((0.90, 0.91, 0.90), gloss=0.8)
_NICKEL = Material((0.80, 0.79, 0.75), gloss=0.9, metal=1.0)
_BLACK = Material((0.07, 0.065, 0.06), gloss=0.4)
_HOLE = Material((0.06, 0.04, 0.03), gloss=0.0)

_MARKED_FRETS = (3, 5, 7, 9, 12, 15, 17, 19, 21, 24)
_HEAD_TILT = turn((0.0, 1.0, 0.0), -11.0)
_HEAD_ORIGIN = np.array([-NUT_LENGTH, 0.0, -2.5])
_PEG_START, _PEG_GAP = 62.0, 38.0
_TOP = -FRETBOARD_THICKNESS
_BODY_DEPTH = 78.0
# From the end of the fretboard, and outward from its edge: round the bass side, then back to the cutaway.
_BASS_SIDE = (
    (-122, 0),
    (-120, 45),
    (-96, 92),
    (-40, 112),
    (20, 100),
    (72, 88),
    (130, 116),
    (200, 150),
    (280, 146),
)
_TAIL = ((342, 92), (364, 0))
_TREBLE_SIDE = ((72, 88), (25, 98), (-12, 106), (-30, 92), (-14, 66), (3, 36), (0, 0))


@lru_cache(maxsize=4)
def guitar_solid(guitar: Guitar) -> Solid:
    bare = replace(guitar, capo=0)
    return combine([*_neck(bare), *_frets(bare), *_head(bare), *_body(bare), *_capo(guitar)])


def peg_point(guitar: Guitar, string: int) -> Floats:
    """Where a string meets its tuning post."""
    return np.asarray(_HEAD_ORIGIN + _HEAD_TILT @ (*_peg(guitar, string), 4.5))


def _neck(guitar: Guitar) -> Iterator[Solid]:
    angles = np.linspace(0, np.pi, 17)[[0, *range(17), 16]]
    board, back = [], []
    for x in np.linspace(-NUT_LENGTH, guitar.fretboard_end, 7):
        half, depth = guitar.half_width(x), guitar.neck_depth(x) - FRETBOARD_THICKNESS
        edge = [(half, _TOP), (half, _TOP), (half, -0.7), (half - 0.7, 0.0)]
        board.append([(x, y, z) for y, z in edge] + [(x, -y, z) for y, z in reversed(edge)])
        back.append([(x, half * np.cos(angle), _TOP - depth * np.sin(angle)) for angle in angles])
    yield loft(np.array(board), _ROSEWOOD)
    yield loft(np.array(back), _MAHOGANY)
    half = guitar.half_width(0.0)
    yield box((-NUT_LENGTH - 0.2, -half - 0.1, _TOP), (0.0, half + 0.1, NUT_STRING_HEIGHT), 0.7, _BONE)


def _frets(guitar: Guitar) -> Iterator[Solid]:
    angles = np.linspace(0, np.pi, 5)
    for fret in range(1, FRET_COUNT + 1):
        x, half = guitar.fret_x(float(fret)), guitar.half_width(guitar.fret_x(float(fret))) - 0.5
        crown = [(x + FRET_WIDTH / 2 * np.cos(angle), FRET_HEIGHT * np.sin(angle)) for angle in angles]
        yield loft(np.array([[(a, y, z) for a, z in crown] for y in (-half, half)]), _NICKEL)
    on_edge = turn((1.0, 0.0, 0.0), 90.0)
    for fret in _MARKED_FRETS:
        x = (guitar.fret_x(fret - 1.0) + guitar.fret_x(float(fret))) / 2
        for step in (-1, 1) if fret % 12 == 0 else (0,):
            yield inlay(circle((x, step * guitar.string_gap(x)), 2.7), 0.08, _PEARL)
            dot = inlay(circle((x + 2.2 * step, _TOP / 2), 1.2, 8), guitar.half_width(x) + 0.1, _PEARL)
            yield _moved(dot, on_edge, np.zeros(3))


def _peg(guitar: Guitar, string: int) -> tuple[float, float]:
    """The outer strings wind on the nearest posts."""
    treble = string <= guitar.string_count // 2
    rank = string - 1 if treble else guitar.string_count - string
    return -_PEG_START - _PEG_GAP * rank, (guitar.half_width(0.0) - 1.0) * (1 if treble else -1)


def _head(guitar: Guitar) -> Iterator[Solid]:
    half = guitar.half_width(0.0)
    end = -_PEG_START - _PEG_GAP * ((guitar.string_count - 1) // 2) - 30.0
    side = [
        (0, half),
        (-16, half + 0.5),
        (-32, half + 4),
        (-44, half + 10),
        (end + 6, half + 13),
        (end, half + 9),
    ]
    outline = np.array([*side, (end - 5, 0), *((x, -y) for x, y in reversed(side))])
    parts = [slab(outline, -15.0, -1.5, 0.0, _MAHOGANY), slab(outline, -1.5, 0.0, 0.8, _ROSEWOOD)]
    for string in range(1, guitar.string_count + 1):
        x, y = _peg(guitar, string)
        out = np.sign(y)
        parts += [
            slab(circle((x, y), 5.5, 16), 0.0, 1.4, 0.7, _NICKEL),
            slab(circle((x, y), 2.8, 8), 1.4, 8.0, 0.8, _NICKEL),
            slab(circle((x, y + 14 * out), (2.2, 16.0), 8), -19.0, -15.0, 1.0, _NICKEL),
            slab(circle((x, y + 31 * out), (10.0, 7.0), 24), -19.5, -14.5, 2.0, _BONE),
        ]
    yield _moved(combine(parts), _HEAD_TILT, _HEAD_ORIGIN)


def body_outline(guitar: Guitar) -> Floats:
    """(points, 2), anticlockwise."""
    start, size = guitar.body_start, guitar.scale_length / 650.0
    half = guitar.half_width(start)
    bass = [(x, -half - y) for x, y in (*_BASS_SIDE, _TAIL[0])]
    bass[0] = (bass[0][0], 0.5 - guitar.half_width(start + size * bass[0][0]))
    treble = [(x, half + y) for x, y in (_TAIL[0], *_BASS_SIDE[:5:-1], *_TREBLE_SIDE)]
    curve = np.array([*bass, _TAIL[1], *treble], dtype=float)
    for _ in range(3):
        cut = np.stack([0.75 * curve[:-1] + 0.25 * curve[1:], 0.25 * curve[:-1] + 0.75 * curve[1:]], axis=1)
        curve = np.array([curve[0], *cut.reshape(-1, 2), curve[-1]])
    return np.asarray(np.array([*curve, (0.0, 1.0 - half)]) * (size, 1.0) + (start, 0.0))


def _body(guitar: Guitar) -> Iterator[Solid]:
    start, size = guitar.body_start, guitar.scale_length / 650.0
    half, outline = guitar.half_width(start), body_outline(guitar)
    hub = (start + 150.0 * size, -half - 12.0)
    yield slab(outline, _TOP - _BODY_DEPTH, _TOP - 5.0, 0.0, _MAHOGANY, hub)
    yield slab(outline, _TOP - 5.0, _TOP - 1.0, 0.0, _BONE, hub)
    yield slab(outline, _TOP - 1.0, _TOP, 1.0, _SPRUCE, hub)
    rings = ((52.0, _ROSEWOOD), (49.5, _BONE), (48.3, _MAHOGANY), (44.5, _SPRUCE), (41.0, _HOLE))
    for layer, (radius, material) in enumerate(rings, 1):
        yield inlay(circle((start + 46.0, 0.0), radius, 48), _TOP + 0.1 * layer, material)
    saddle, width = guitar.scale_length, guitar.half_width(guitar.scale_length)
    yield box((saddle - 10, -width - 48, _TOP), (saddle + 22, width + 48, -0.5), 2.5, _ROSEWOOD)
    yield box((saddle - 8, -width - 8, _TOP), (saddle + 21, width + 8, 2.5), 1.5, _ROSEWOOD)
    yield box(
        (saddle - 1.4, -width - 2, 0.0), (saddle + 1.4, width + 2, BRIDGE_STRING_HEIGHT - 0.2), 0.8, _BONE
    )


def _capo(guitar: Guitar) -> Iterator[Solid]:
    if not guitar.capo:
        return
    x = guitar.fret_x(0.0) - CAPO_SETBACK
    half, depth = guitar.half_width(x) + 1.0, guitar.neck_depth(x)
    yield box((x - 4.5, -half, FRET_HEIGHT), (x + 4.5, half, 4.5), 0.8, _BLACK)
    yield box((x - 3.5, -half - 5, 4.5), (x + 3.5, half, 8.0), 1.6, _NICKEL)
    yield box((x - 3.5, -half - 5, -depth - 4), (x + 3.5, -half - 0.5, 5.0), 1.2, _NICKEL)
    yield box((x - 3.5, -half - 4, -depth - 4), (x + 3.5, 6.0, -depth), 1.2, _BLACK)


def _moved(solid: Solid, rotation: Floats, offset: Floats) -> Solid:
    return replace(solid, vertices=solid.vertices @ rotation.T + offset, normals=solid.normals @ rotation.T)
