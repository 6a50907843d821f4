"""Scales, chromatic scales and arpeggios: runs in one direction whose fingers come round in every octave."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from handrix_core.fingering.piano.patterns import tables
from handrix_core.fingering.piano.patterns.outline import Clarity, Outline, Pattern, PatternKind, linked_runs

_OCTAVE_SCALE, _LONG_SCALE = 8, 13
_TWO_OCTAVE_ARPEGGIO = 7
_SHORTEST_CHROMATIC = 8
_LITTLE_FINGER = 4

_Choices = list[tuple[int, ...]]


class _Run(NamedTuple):
    steps: range
    pitches: list[int]
    """From the thumb's side, whichever way it is played."""
    forward: bool
    """Whether it is played in that order."""
    closed: tuple[bool, bool]
    """At its inner and its outer end: whether the music stops, or turns back along the same notes."""
    passed: bool
    """Whether the music goes on beyond its outer end."""

    def pattern(
        self, kind: PatternKind, clarity: Clarity, choices: _Choices, root: int, quality: str
    ) -> Pattern:
        fingers = tuple(choices if self.forward else choices[::-1])
        return Pattern(kind, self.steps, clarity, fingers, root=root, quality=quality)


def _runs(outline: Outline, narrowest: int, widest: int, least: int) -> Iterator[_Run]:
    for way in (1, -1):
        size = way * outline.interval
        for steps in linked_runs(
            outline.melodic & ~outline.stop[:-1] & (size >= narrowest) & (size <= widest), least
        ):
            ends = [
                _beyond(outline, steps.start, -1, way, widest),
                _beyond(outline, steps.stop - 1, 1, way, widest),
            ]
            pitches = outline.pitch[steps.start : steps.stop].tolist()
            forward = way == outline.outward
            inner, outer = ends if forward else ends[::-1]
            yield _Run(steps, pitches if forward else pitches[::-1], forward, (inner[0], outer[0]), outer[1])


def _beyond(outline: Outline, end: int, side: int, way: int, widest: int) -> tuple[bool, bool]:
    """Whether a run is closed at this end, and whether the music goes further. `side` is 1 at its last."""
    if outline.pause[end + (side > 0)]:
        return True, False
    further = way * side * int(outline.pitch[end + side] - outline.pitch[end])
    return -widest <= further <= 0, further > 0


def _key(run: _Run, modes: Mapping[str, tuple[int, ...]]) -> tuple[int, str] | None:
    """The keynote is one of its ends, tried from the lower."""
    for keynote in sorted((run.pitches[0], run.pitches[-1])):
        for mode, degrees in modes.items():
            if _fits(run.pitches, keynote, degrees):
                return keynote, mode
    return None


def _fits(pitches: list[int], keynote: int, degrees: tuple[int, ...]) -> bool:
    return sorted(pitches) == [
        p for p in range(min(pitches), max(pitches) + 1) if (p - keynote) % 12 in degrees
    ]


def _standard(run: _Run, keynote: int, degrees: tuple[int, ...], cycle: list[int]) -> _Choices:
    """The cycle, but starting from 2 before the first thumb, and ending without a last crossing."""
    plain = [cycle[degrees.index((pitch - keynote) % 12)] for pitch in run.pitches]
    choices: _Choices = [(finger,) for finger in plain]
    for place in range(plain.index(0)):
        choices[place] = (place + 1,) if run.closed[0] else (place + 1, plain[place])
    if plain[-1] == 0:
        last = plain[-2] + 1 if len(degrees) > 3 else _LITTLE_FINGER
        choices[-1] = (last, 0) if run.passed else (last,)
    # An end that is not the keynote belongs to what comes next, and so does a first note that is run into.
    loose = min(3, len(degrees) - 1)
    if (run.pitches[0] - keynote) % 12:
        choices[:loose] = [()] * loose
    if (run.pitches[-1] - keynote) % 12:
        choices[-loose:] = [()] * loose
    return choices


def _clarity(run: _Run, keynote: int) -> Clarity:
    if (run.pitches[0] - keynote) % 12 or (run.pitches[-1] - keynote) % 12:
        return Clarity.EMBEDDED
    return Clarity.PLAIN if all(run.closed) else Clarity.CLEAR


def find_scales(outline: Outline) -> Iterator[Pattern]:
    for run in _runs(outline, 1, 3, _OCTAVE_SCALE):
        key = _key(run, tables.SCALE_DEGREES)
        if key is None and len(run.pitches) >= _LONG_SCALE:
            modes = ((k, mode) for mode in (tables.MAJOR, tables.HARMONIC) for k in run.pitches[:7])
            key = next(
                (each for each in modes if _fits(run.pitches, each[0], tables.SCALE_DEGREES[each[1]])), None
            )
        if key:
            keynote, mode = key
            cycle = tables.scale_cycle(keynote, mode, outline.passage.side)
            choices = _standard(run, keynote, tables.SCALE_DEGREES[mode], cycle)
            yield run.pattern(PatternKind.SCALE, _clarity(run, keynote), choices, keynote, mode)


def find_arpeggios(outline: Outline) -> Iterator[Pattern]:
    """In root position. One octave is an arpeggio only by itself, since it is so often part of a figure."""
    runs = sorted(_runs(outline, 3, 5, 4), key=lambda run: run.steps.start)
    for count, run in enumerate(runs):
        if not (key := _key(run, tables.TRIAD_DEGREES)):
            continue
        keynote, mode = key
        cycle = tables.arpeggio_cycle(keynote, mode, outline.passage.side)
        if len(run.pitches) < _TWO_OCTAVE_ARPEGGIO:
            same = [r.steps for r in runs[max(0, count - 1) : count + 2] if r.pitches == run.pitches]
            whole = range(same[0].start, same[-1].stop)
            if (
                cycle[0]
                or len(run.pitches) > 4
                or len(whole) > 4 * len(same)
                or not outline.stands_alone(whole)
            ):
                continue
        choices = _standard(run, keynote, tables.TRIAD_DEGREES[mode], cycle)
        yield run.pattern(PatternKind.ARPEGGIO, _clarity(run, keynote), choices, keynote, mode)


def find_chromatic_scales(outline: Outline) -> Iterator[Pattern]:
    cycle = tables.chromatic_cycle(outline.passage.side)
    for run in _runs(outline, 1, 1, _SHORTEST_CHROMATIC):
        plain = [cycle[pitch % 12] for pitch in run.pitches]
        choices: _Choices = [(finger,) for finger in plain]
        if plain[0] == 1:
            choices[0] = (0,)
        if plain[-2:] == [2, 0] and not run.closed[1]:
            choices[-1] = (0, 3)
        clarity = Clarity.PLAIN if all(run.closed) and len(plain) > 12 else Clarity.EMBEDDED
        yield run.pattern(PatternKind.CHROMATIC, clarity, choices, min(run.pitches), "")
