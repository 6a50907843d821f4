"""Triads, fifths and sixths, struck together or broken."""

from collections.abc import Iterator, Sequence

import numpy as np

from handrix_core.fingering.piano.patterns.outline import Clarity, Outline, Pattern, PatternKind
from handrix_core.fingering.piano.patterns.tables import TRIAD_SHAPES, from_zero

_INTERVALS = {7: "fifth", 8: "sixth", 9: "sixth"}


def _shape(pitches: Sequence[int], outward: int) -> dict[int, int] | None:
    """The finger of each pitch of a three-note chord."""
    keys = sorted(set(pitches))[::outward]
    fingers = len(keys) == 3 and TRIAD_SHAPES.get((abs(keys[1] - keys[0]), abs(keys[2] - keys[1])))
    return dict(zip(keys, from_zero(fingers), strict=True)) if fingers else None


def _inversion(pitches: Sequence[int]) -> str:
    low, middle, high = sorted(set(pitches))
    if 2 in (middle - low, high - middle):
        return "seventh chord"
    if high - low < 8 or middle - low == high - middle:
        return "triad in root position"
    return f"triad in {'first' if high - middle > middle - low else 'second'} inversion"


def find_chords(outline: Outline) -> Iterator[Pattern]:
    """A hand that plays nothing but such chords is plainly doing an exercise or a simple accompaniment."""
    steps = outline.passage.steps
    found = {}
    for step in np.flatnonzero((steps.count == 2) | (steps.count == 3)).tolist():
        keys = outline.keys(step)
        if steps.held[step]:
            continue
        if shape := _shape(keys, outline.outward):
            found[step] = PatternKind.CHORD, tuple((shape[key],) for key in keys), _inversion(keys)
        elif len(keys) == 2 and (name := _INTERVALS.get(abs(keys[1] - keys[0]))):
            found[step] = PatternKind.INTERVAL, ((0,), (4,)), name
    for step, (kind, fingers, quality) in found.items():
        among_chords = all(other in found or other in (-1, len(outline)) for other in (step - 1, step + 1))
        clarity = Clarity.CLEAR if among_chords else Clarity.EMBEDDED
        if len(found) == len(outline):
            clarity = Clarity.PLAIN
        yield Pattern(kind, range(step, step + 1), clarity, fingers, quality=quality)


def find_broken_chords(outline: Outline, runs: Sequence[Pattern]) -> list[Pattern]:
    """Two or more groups on the beat: each low, high, middle, high; or each three notes one way."""
    pitch, free = outline.pitch.tolist(), (outline.single & ~outline.covered(runs)).tolist()
    may_start = ((outline.passage.steps.stress > 0) | outline.pause[:-1]).tolist()
    stress = outline.passage.steps.stress.tolist()
    patterns: list[Pattern] = []
    for kind, size in ((PatternKind.ALBERTI, 4), (PatternKind.BROKEN_CHORD, 3)):
        groups: dict[int, tuple[list[int], tuple[tuple[int], ...]]] = {}
        for start, on_beat in enumerate(may_start):
            if not (free[start] and (on_beat or start - size in groups)):
                continue
            keys = pitch[start : start + size]
            fits = len(keys) == size and all(free[start : start + size]) and _has_contour(keys)
            if fits and (shape := _shape(keys, outline.outward)):
                groups[start] = keys, tuple((shape[key],) for key in keys)
        for start, (keys, fingers) in groups.items():
            neighbours = [groups[other][0] for other in (start - size, start + size) if other in groups]
            plain = size * len(groups) >= len(outline) - size
            # Three notes of a tune may spell a chord by chance; a figure keeps to the beat, or repeats.
            is_figure = plain or keys in neighbours or stress[start] > max(stress[start + 1 : start + size])
            if neighbours and is_figure and all(free[start : start + size]):
                steps = range(start, start + size)
                clarity = Clarity.PLAIN if plain else Clarity.CLEAR
                patterns.append(Pattern(kind, steps, clarity, fingers, quality=_inversion(keys)))
                free[start : start + size] = [False] * size
    return patterns


def _has_contour(keys: list[int]) -> bool:
    if len(keys) == 4:
        return keys[0] < keys[2] < keys[1] == keys[3]
    return keys[0] < keys[1] < keys[2] or keys[0] > keys[1] > keys[2]
