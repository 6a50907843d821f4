"""Where a barre belongs: under an arpeggio that lies over one fret, and not where two fingers do."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from handrix_core.fingering.guitar.frettings import FINGERS, NO_FRETTING, STOPS, fretting
from handrix_core.fingering.guitar.scale_boxes import OWN_FINGERING
from handrix_core.fingering.guitar.steps import Role, Step
from handrix_core.fingering.guitar.targets import Frettings

_FEWEST_STRINGS, _FEWEST_NOTES = 3, 4
_WIDEST_GAP = 3
"""Steps that may pass without a note under the barre."""
_NEAR, _SOON = 1, 9
_ACROSS_STRINGS = 0.75


class BarreSpan(NamedTuple):
    start: int
    frettings: list[Frettings]
    """For each step from `start`: the index finger on the notes at its fret."""
    fret: int
    strings: int
    """Those that it covers, from string 1."""
    needed: bool
    """Its notes lie in more places than there are fingers."""


def find_barres(steps: Sequence[Step], taken: Sequence[Frettings], skip: set[int]) -> Iterator[BarreSpan]:
    places = [[STOPS[code][:2] for code in codes if code] for codes in taken]
    free_from = 0
    for start, fret in _beginnings(places):
        if start < free_from:
            continue
        stop, under = _extent(steps, places, skip, start, fret)
        if (
            len(set(under)) < _FEWEST_STRINGS
            or len(under) < _FEWEST_NOTES
            or not _is_broken(places[start:stop])
        ):
            continue
        # Among the basses, the fingers can do without a barre unless they have other work.
        if min(under) > 2 and all(own <= fret for each in places[start:stop] for _, own in each):
            continue
        if start - 1 > free_from and start - 2 in skip and _joins_chord(places, skip, start - 1, fret):
            start -= 1
        codes = [
            tuple(
                fretting(STOPS[code][0], fret, 1) if STOPS[code][1] == fret else NO_FRETTING for code in each
            )
            for each in taken[start:stop]
        ]
        fretted = {place for each in places[start:stop] for place in each if place[1]}
        yield BarreSpan(start, codes, fret, max(under), len(fretted) > len(FINGERS))
        free_from = stop


def _joins_chord(places: list[list[tuple[int, int]]], skip: set[int], step: int, fret: int) -> bool:
    """Whether this step lies in front of the barre, just after a chord that had the same one."""
    chord = (each for number in range(max(0, step - _WIDEST_GAP), step) for each in places[number])
    frets = sorted(own for _, own in set(chord))
    is_in_front = all(fret < own <= fret + len(FINGERS) for _, own in places[step])
    return step not in skip and is_in_front and frets[:2] == [fret, fret]


def fingers_in_front(barre: BarreSpan, taken: Sequence[Frettings]) -> Iterator[tuple[int, Frettings]]:
    """The middle finger takes its own fret, and so does the ring finger if the little one is busy.

    Where a fret has notes on several strings, this goes for the lowest string. A ring finger with no fret of
    its own takes the one other string at the middle finger's.
    """
    under = taken[barre.start : barre.start + len(barre.frettings)]
    lowest = {
        fret - barre.fret + 1: (string, fret)
        for string, fret, _ in sorted(STOPS[c] for each in under for c in each)
    }
    wanted = {
        lowest[finger]: fretting(*lowest[finger], finger)
        for finger in (2, 3)[: 1 + (4 in lowest)]
        if finger in lowest
    }
    beside = {STOPS[code][:2] for each in under for code in each if STOPS[code][1] == barre.fret + 1}
    if len(beside) == 2 and 3 not in lowest:
        wanted[min(beside)] = fretting(*min(beside), 3)
    for step, codes in enumerate(under, barre.start):
        if any(frettings := tuple(wanted.get(STOPS[code][:2], NO_FRETTING) for code in codes)):
            yield step, frettings


def needless_barres(
    steps: Sequence[Step], taken: Sequence[Frettings], skip: set[int], narrowest: int
) -> Iterator[tuple[int, Frettings]]:
    """Steps whose only two fretted notes share a finger that no other note near them needs at that fret."""
    for number, codes in enumerate(taken):
        if len(codes) < 2 or number in skip:
            continue
        fretted = [STOPS[code] for code in codes if STOPS[code][1]]
        if (
            len(fretted) != 2
            or fretted[0][1:] != fretted[1][1:]
            or abs(fretted[0][0] - fretted[1][0]) < narrowest - 1
        ):
            continue
        near = {STOPS[code] for each in taken[max(0, number - _NEAR) : number + _NEAR + 1] for code in each}
        held = any(slot.role is Role.HELD and slot.places[0][1] for slot in steps[number].slots)
        if not held and sum(stop[1:] == fretted[0][1:] for stop in near) == 2:
            yield number, tuple(code if STOPS[code][1] else NO_FRETTING for code in codes)


def _beginnings(places: list[list[tuple[int, int]]]) -> list[tuple[int, int]]:
    """The steps, with their lowest frets, after which that fret soon comes on enough strings."""
    found: list[tuple[int, int]] = []
    coming: dict[int, dict[int, int]] = defaultdict(dict)
    for number in range(len(places) - 1, -1, -1):
        lowest = 0
        for string, fret in places[number]:
            coming[fret][string] = number
            lowest = fret if not lowest or 0 < fret < lowest else lowest
        if lowest and sum(step < number + _SOON for step in coming[lowest].values()) >= _FEWEST_STRINGS:
            found.append((number, lowest))
    return found[::-1]


def _extent(
    steps: Sequence[Step], places: list[list[tuple[int, int]]], skip: set[int], start: int, fret: int
) -> tuple[int, list[int]]:
    """Up to the last note at this fret that one barre can take, and the strings of all such notes."""
    under: list[int] = []
    stop, highest_open = start, 99
    for number in range(start, len(steps)):
        step, here = steps[number], places[number]
        strings = [string for string, own in here if own == fret]
        highest_open = min([highest_open, *(string for string, own in here if not own)])
        if (
            number in skip
            or number - stop > _WIDEST_GAP
            or any(own and not fret <= own <= fret + len(FINGERS) for _, own in here)
            or highest_open <= max(under + strings, default=0)
            or any(sound.techniques & OWN_FINGERING for sound in step.sounds[: step.struck])
        ):
            break
        if strings:
            under, stop = under + strings, number + 1
    return stop, under


def _is_broken(places: list[list[tuple[int, int]]]) -> bool:
    """An arpeggio changes string at nearly every step, which neither a scale nor a run of chords does."""
    strings = [{string for string, _ in each} for each in places]
    crossings = sum(not before & after for before, after in pairwise(strings))
    return len(strings) >= _FEWEST_NOTES and crossings >= _ACROSS_STRINGS * (len(strings) - 1)
