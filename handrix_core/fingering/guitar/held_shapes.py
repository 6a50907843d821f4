"""What the hand holds beyond the notes that sound: a chord's shape, a barre, fingers that stay down."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from handrix_core.fingering.guitar.chord_changes import finger_spots
from handrix_core.fingering.guitar.chord_targets import HeldChord
from handrix_core.fingering.guitar.frettings import FINGERS, NO_FRETTING, STOPS, Stop
from handrix_core.fingering.guitar.path import GripPath
from handrix_core.fingering.guitar.steps import Role
from handrix_core.fingering.guitar.voicings import Shape
from handrix_core.music.score import PositionMark

_HINGE_STRINGS = 2
"""The base of a hinged finger presses this many."""


def chords_kept(route: GripPath, chords: Iterable[HeldChord]) -> dict[int, Shape]:
    """By step, for the chords that the path does hold in one shape."""
    shapes: dict[int, Shape] = {}
    for start, stop, choices, firm in chords:
        steps = range(start, stop)
        played = {each for step in steps for each in _sounding(route, step, Role.STRUCK)}
        for shape in choices:
            frets = {string: fret for string, fret, _ in shape}
            # What is left is an open string that the shape's finger hammers on or pulls off to.
            if all(not fret and frets.get(string) for string, fret, _ in played.difference(shape)):
                # Outside an accompaniment, no finger is spent on a string that is never played.
                held = [each for each in shape if firm or each in played]
                shapes |= {step: _beside(_sounding(route, step), held) for step in steps}
                break
    return shapes


def other_shapes(
    route: GripPath, marks: Mapping[int, PositionMark], chords: Mapping[int, Shape]
) -> dict[int, Shape]:
    """By step, outside the chords."""
    extra: dict[int, list[Stop]] = {}
    _add_staying_fingers(route, extra)
    _add_hinges(route, extra)
    shapes = {
        step: _beside(_sounding(route, step), each) for step, each in extra.items() if step not in chords
    }
    for step, mark in marks.items():
        if mark.barre:
            shape = chords.get(step) or shapes.get(step) or _beside(_sounding(route, step), ())
            shapes[step] = _with_barre(
                shape, _sounding(route, step), mark, route.passage.score.guitar.string_count
            )
    return shapes | _barres_left_down(route, {**chords, **shapes})


def _barres_left_down(route: GripPath, shapes: Mapping[int, Shape]) -> dict[int, Shape]:
    """A barre stays until the notes struck under it end, unless it would be in the way."""
    found: dict[int, Shape] = {}
    strings = route.passage.score.guitar.string_count
    mark, until = None, 0.0
    for number, step in enumerate(route.passage.steps):
        shape = shapes.get(number, ())
        if mark and step.onset < until and not _barre_of(shape):
            sounding = _sounding(route, number)
            is_in_reach = all(fret < mark.fret + len(FINGERS) for _, fret, _ in sounding)
            longer = _with_barre(shape or _beside(sounding, ()), sounding, mark, strings)
            if is_in_reach and _barre_of(longer) == mark:
                found[number] = shape = longer
        before, mark = mark, _barre_of(shape)
        if mark:
            struck = zip(step.sounds[: step.struck], route.frettings[number], strict=False)
            ends = [sound.end for sound, code in struck if STOPS[code][2] == 1]
            until = max([until if mark == before else 0.0, *ends])
    return found


def _barre_of(shape: Shape) -> PositionMark | None:
    """The index finger's."""
    fret, treble, bass = finger_spots(shape).get(1, (0, 0, 0))
    return PositionMark(Fraction(0), Fraction(0), fret, bass) if treble < bass else None


def _sounding(route: GripPath, step: int, least: Role = Role.HELD) -> list[Stop]:
    slots = zip(route.passage.steps[step].slots, route.frettings[step], strict=True)
    return [STOPS[code] for slot, code in slots if code != NO_FRETTING and slot.role >= least]


def _beside(sounding: Sequence[Stop], others: Iterable[Stop]) -> Shape:
    """What sounds, with those of the others that do not get in its way."""
    frets = {string: fret for string, fret, _ in sounding}
    places = {finger: fret for _, fret, finger in sounding if finger}
    kept = (
        (string, fret, finger)
        for string, fret, finger in others
        if (string not in frets or 0 < fret < frets[string]) and places.get(finger, fret) == fret
    )
    return tuple(sorted({*sounding, *kept}, reverse=True))


def _add_staying_fingers(route: GripPath, extra: dict[int, list[Stop]]) -> None:
    """Those that are left on a note until it comes back, behind another finger if need be."""
    for number, step in enumerate(route.passage.steps):
        for sound, code in zip(step.sounds[: step.struck], route.frettings[number], strict=False):
            if sound.returns and STOPS[code][2]:
                between = range(number + 1, sound.returns + 1)
                if all(code in route.frettings[later] for later in between):
                    for later in between[:-1]:
                        extra.setdefault(later, []).append(STOPS[code])


def _add_hinges(route: GripPath, extra: dict[int, list[Stop]]) -> None:
    """The index stays flat on the top strings, with its tip raised for an open bass beside a wider barre."""
    for step, frettings in enumerate(route.frettings):
        stops = [STOPS[code] for code in frettings]
        tip = [(string, fret) for string, fret, finger in stops if finger == 1]
        if len(tip) != 1 or tip[0][0] != 1:
            continue
        fret = tip[0][1]
        soon = (STOPS[code] for each in route.frettings[step : step + 2] for code in each)
        if any(string == _HINGE_STRINGS and below < fret for string, below, _ in soon):
            continue
        for other in {max(0, step - 1), min(step + 1, len(route.frettings) - 1)}:
            spot = finger_spots(tuple(STOPS[code] for code in route.frettings[other])).get(1)
            if (
                spot
                and spot[0] == fret
                and any(not own and _HINGE_STRINGS < s <= spot[2] for s, own, _ in stops)
            ):
                extra.setdefault(step, []).append((_HINGE_STRINGS, fret, 1))


def _with_barre(shape: Shape, sounding: Sequence[Stop], mark: PositionMark, strings: int) -> Shape:
    """It hinges up from the bass for an open string. A note that it would stop lifts it altogether."""
    index = [(string, fret) for string, fret, finger in sounding if finger == 1]
    behind = [string for string, fret, finger in sounding if finger != 1 and fret <= mark.fret]
    width = min(
        [max([min(mark.barre, strings), *(string for string, _ in index)]), *(each - 1 for each in behind)]
    )
    crossed = any(0 < fret < mark.fret and finger < 5 for _, fret, finger in sounding)
    if (
        width < _HINGE_STRINGS
        or crossed
        or any(fret != mark.fret or string > width for string, fret in index)
    ):
        return shape
    kept = [
        (string, fret, finger)
        for string, fret, finger in shape
        if (string, fret, finger) in sounding
        or (finger != 1 and (fret > mark.fret or (string > width and fret in (0, mark.fret))))
    ]
    return tuple(sorted({*kept, (1, mark.fret, 1), (width, mark.fret, 1)}, reverse=True))
