"""The shapes that play a chord, in the order that a teacher would offer them.

Method-book shapes come first. Other chords and other tunings are searched for. The costs are set by hand,
in a unit where an open textbook shape is 0 and a full barre about 3, or 5 for a beginner.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product

from handrix_core.fingering.guitar.shapes import MUTED, parse_shape
from handrix_core.fingering.guitar.textbook import textbook_shapes
from handrix_core.fingering.settings import Level
from handrix_core.music.chord_names import Chord
from handrix_core.music.guitar import STANDARD_TUNING, Guitar
from handrix_core.teaching.accompaniment.neighbours import choose_together

Shape = tuple[int, ...]
"""A fret for each string, from the lowest."""

_GUITAR_STRINGS = len(STANDARD_TUNING)
_FINGERS = 4
_REACH = 3
_HIGHEST_SEARCHED = 10
_HIGHEST_BASS_STRING = 50
_COMPARED = 6
_OFFERED = 8
# What a shape costs for being less well known.
_SECOND_OPEN, _NEW_BASS, _MOVABLE, _SEARCHED_OPEN, _SEARCHED = 0.4, 0.5, 1.0, 1.3, 3.0
_A_FRET, _A_HIGH_FRET, _STRETCH, _INNER_MUTE, _TONE_LEFT_OUT = 0.25, 0.5, 3.5, 0.6, 0.15
_A_FINGER, _OPEN_AMONG_HIGH, _MUDDY = 0.25, 1.5, 1.0
_FIRST_POSITION, _HIGH_FRET = 4, 5
_SHIFT_A_FRET, _ANCHORED = 0.2, -1.0
# Model-labelled: open shapes that songbooks add to the method books', and small ones for beginners.
_SONGBOOK = """
3x0013 300033 x30013 xx3011 xx3213 x54230 320203 020102 x02423 x02413 020002 x02222 022120 xx0213 330011
xx0131 x0121x x32110 2x0003 4x2100 x03211 x02110 021000 032110 2x221x
"""
_SMALL = "xx5343 xx4320 xx4212 xx2222 xx3333 xx3231 xx3334 x24400"


@dataclass(frozen=True)
class _LevelCosts:
    barre: tuple[float, float, float]
    """Over two strings, over three or four, and over more."""
    string_left_out: float
    inversion: float
    partial: float


_COSTS = {
    Level.BEGINNER: _LevelCosts((0.5, 1.5, 4.0), 0.4, 0.8, 0.0),
    Level.ADVANCED: _LevelCosts((0.8, 0.8, 1.2), 0.9, 2.0, 0.5),
}


@dataclass(frozen=True)
class _Voicing:
    frets: Shape
    strangeness: float
    barre: int
    """The most strings that one finger covers."""
    searched: bool = False
    partial: bool = False
    """The top of a barre chord, which is taught as it is, whatever its lowest note."""


def shape_shift(guitar: Guitar) -> int:
    """Semitones from a chord's name to its sound. With a capo, or tuned down, a name stands for a shape."""
    offsets = {pitch - usual for pitch, usual in zip(guitar.tuning[:5], STANDARD_TUNING, strict=False)}
    retuned = offsets.pop() if len(offsets) == 1 and guitar.string_count >= _GUITAR_STRINGS else 0
    return guitar.capo + retuned


def ranked_shapes(
    chord: Chord, guitar: Guitar, level: Level, *, every: bool = False
) -> list[tuple[float, Shape]]:
    """With their costs, easiest first. Unless `every` is set, an open textbook shape spares the search."""
    named = tuple(pitch + guitar.capo - shape_shift(guitar) for pitch in guitar.tuning)
    unused = (MUTED,) * max(0, len(named) - _GUITAR_STRINGS)
    ranked = _ranked(chord, named[:_GUITAR_STRINGS][::-1], level, every)
    return [(cost, unused + frets) for cost, frets in ranked if max(frets) <= guitar.highest_fret]


def offered_shapes(chord: Chord, guitar: Guitar, level: Level) -> list[Shape]:
    """To pick from: well-known shapes first, and none of the others that is nearly one of those."""
    known = [frets for _, frets in ranked_shapes(chord, guitar, level)]
    offered: list[Shape] = []
    for frets in dict.fromkeys(
        [*known[:_OFFERED], *(f for _, f in ranked_shapes(chord, guitar, level, every=True))]
    ):
        in_book = any(frets == shape.frets for shape in textbook_shapes()) or frets == known[0]
        if in_book or all(sum(a != b for a, b in zip(frets, other, strict=True)) > 1 for other in offered):
            offered.append(frets)
        if len(offered) == 2 * _OFFERED:
            break
    return offered


def choose_shapes(
    song: Sequence[Chord], guitar: Guitar, level: Level, given: Mapping[Chord, Shape]
) -> dict[Chord, Shape]:
    """A chord that this guitar cannot play is left out."""
    options = {
        chord: [(0.0, given[chord])] if chord in given else ranked_shapes(chord, guitar, level)[:_COMPARED]
        for chord in dict.fromkeys(song)
    }
    return choose_together([chord for chord in song if options[chord]], options, _change)


def plays(frets: Shape, chord: Chord, guitar: Guitar) -> bool:
    """Whether most of this shape's notes, and at least two, belong to the chord."""
    shift = guitar.capo - shape_shift(guitar)
    classes = {(pitch + shift) % 12 for pitch in _pitches(frets, guitar.tuning[::-1])}
    inside = len(classes & chord.pitch_classes)
    return len(frets) == guitar.string_count and inside >= max(2, len(classes) - 1)


@lru_cache(maxsize=65_536)
def _change(a: Shape, b: Shape) -> float:
    anchored = a[-2:] == b[-2:] and min(a[-2:]) > 0 and 0 in a and 0 in b
    return _SHIFT_A_FRET * abs(_position(a) - _position(b)) + _ANCHORED * anchored


def _position(frets: Shape) -> int:
    stopped = [fret for fret in frets if fret > 0]
    return 1 if not stopped or (0 in frets and max(stopped) <= _FIRST_POSITION) else min(stopped)


def _pitches(frets: Shape, strings: Sequence[int]) -> list[int]:
    return [pitch + fret for pitch, fret in zip(strings, frets, strict=False) if fret != MUTED]


@lru_cache(maxsize=2048)
def _ranked(chord: Chord, strings: tuple[int, ...], level: Level, every: bool) -> list[tuple[float, Shape]]:
    if max(strings) < _HIGHEST_BASS_STRING:
        return _bass_notes(chord, strings)
    # Each note of a diminished seventh or an augmented chord is a root.
    symmetric = any(
        {(pitch + step) % 12 for pitch in chord.pitch_classes} == chord.pitch_classes for step in (3, 4)
    )
    known = [
        each
        for each in _textbook(chord, strings)
        if _has_bass(each.frets, chord, strings) or ((each.partial or symmetric) and not chord.bass)
    ]
    low = any(
        _position(each.frets) <= _HIGH_FRET + 1 and _has_bass(each.frets, chord, strings) for each in known
    )
    settled = low and not chord.bass and strings == STANDARD_TUNING[::-1]
    if every or not (settled or any(each.strangeness < _MOVABLE for each in known)):
        known += _searched(chord, strings)
    costs: dict[Shape, float] = {}
    for voicing in known:
        costs.setdefault(voicing.frets, _cost(voicing, chord, strings, _COSTS[level]))
    return sorted(((cost, frets) for frets, cost in costs.items()), key=lambda entry: entry[0])


def _bass_notes(chord: Chord, strings: tuple[int, ...]) -> list[tuple[float, Shape]]:
    """A bassist plays the chord's lowest note alone."""
    frets = [(chord.bass_class - pitch) % 12 for pitch in strings]
    return sorted(
        (_A_FRET * fret + 0.6 * index, tuple(fret if at == index else MUTED for at in range(len(strings))))
        for index, fret in enumerate(frets)
    )


def _has_bass(frets: Shape, chord: Chord, strings: tuple[int, ...]) -> bool:
    """A ukulele has no bass string, so any inversion serves."""
    return len(strings) == 4 or min(_pitches(frets, strings)) % 12 == chord.bass_class


def _cost(voicing: _Voicing, chord: Chord, strings: tuple[int, ...], costs: _LevelCosts) -> float:
    frets = voicing.frets
    sounding = [index for index, fret in enumerate(frets) if fret != MUTED]
    stopped = [fret for fret in frets if fret > 0] or [0]
    classes = {pitch % 12 for pitch in _pitches(frets, strings)}
    cost = voicing.strangeness + _TONE_LEFT_OUT * len(chord.pitch_classes - classes)
    cost += costs.inversion * (not _has_bass(frets, chord, strings)) + costs.partial * voicing.partial
    cost += _INNER_MUTE * (sounding[-1] - sounding[0] + 1 - len(sounding))
    if len(chord.pitch_classes) == 2:
        return (
            cost + _A_FRET / 2 * min(stopped) + 0.3 * abs(len(sounding) - 3) + 0.4 * max(0, sounding[0] - 1)
        )
    if voicing.barre:
        cost += costs.barre[(voicing.barre > 2) + (voicing.barre > 4)]
    if voicing.strangeness >= _MOVABLE or voicing.searched:
        span = max(stopped) - min(stopped)
        # The strings under an open bass note are not left out: there are no more to be had.
        wanted = len(sounding) if frets[sounding[0]] == 0 and frets[-1] != MUTED else min(5, len(strings))
        cost += costs.string_left_out * max(0, wanted - len(sounding)) + _STRETCH * (span >= _REACH)
        # The little finger reaches a high string easily from a barre.
        cost -= _STRETCH / 2 * (span >= _REACH and voicing.barre > 4 and frets.index(max(frets)) >= 4)
        cost += _A_FRET * min(stopped) + _A_HIGH_FRET * max(0, min(stopped) - _HIGH_FRET)
    if voicing.searched:
        cost += _A_FINGER * (len(stopped) + span + min(stopped) / 2) + 2 * _INNER_MUTE * (frets[-1] == MUTED)
        cost += _OPEN_AMONG_HIGH * (0 in frets[sounding[0] + 1 :] and max(stopped) > _FIRST_POSITION)
        # Two low strings a tone or less apart sound muddy.
        low = sorted(_pitches(frets, strings))
        cost += _MUDDY * (len(strings) > 4 and 0 < low[1] - low[0] <= 2)
    return cost


@lru_cache(maxsize=16)
def _book(strings: tuple[int, ...]) -> list[tuple[frozenset[int], _Voicing]]:
    """The textbook's shapes with what they sound in this tuning, then the top four strings of its barres."""
    if len(strings) != _GUITAR_STRINGS:
        return []
    voicings, tops, seen = [], [], set()
    for shape in textbook_shapes():
        name = (shape.root, shape.quality, shape.bass)
        strangeness = _MOVABLE if shape.movable else _SECOND_OPEN * (name in seen)
        seen.add(name)
        covered = [
            [at for at, finger in enumerate(shape.fingerings[0]) if finger == each] for each in range(1, 5)
        ]
        barre = max((under[-1] - under[0] + 1 for under in covered if len(under) > 1), default=0)
        voicings.append(_Voicing(shape.frets, strangeness, barre))
        if barre > 4:
            top = (MUTED, MUTED, *shape.frets[2:])
            lowest = [at for at, fret in enumerate(top) if fret == min(top[2:])]
            tops.append(
                _Voicing(top, _MOVABLE, lowest[-1] - lowest[0] + 1 if lowest[1:] else 0, partial=True)
            )
    voicings += [_Voicing(parse_shape(text), _SECOND_OPEN, 0) for text in _SONGBOOK.split()]
    tops += [_Voicing(parse_shape(text), _MOVABLE, 0, partial=True) for text in _SMALL.split()]
    return [(frozenset(p % 12 for p in _pitches(each.frets, strings)), each) for each in voicings + tops]


def _textbook(chord: Chord, strings: tuple[int, ...]) -> list[_Voicing]:
    least, most = chord.essential | {chord.bass_class}, chord.pitch_classes
    return [voicing for classes, voicing in _book(strings) if least <= classes <= most]


@lru_cache(maxsize=1024)
def _searched(chord: Chord, strings: tuple[int, ...]) -> list[_Voicing]:
    """With too few strings or fingers for the chord, its least important notes go."""
    plain = _textbook(replace(chord, bass=""), STANDARD_TUNING[::-1])
    familiar = {each.frets for each in plain if len(strings) == _GUITAR_STRINGS}
    candidates = dict.fromkeys(_candidates(chord, strings))
    needed = [pitch for pitch in chord.by_importance if pitch in chord.essential]
    for count in range(len(needed), 0, -1):
        found = []
        for frets in candidates:
            classes = {pitch % 12 for pitch in _pitches(frets, strings)}
            if classes.issuperset(needed[:count]) and (barre := _barre_needed(frets)) is not None:
                above = next(index for index, fret in enumerate(frets) if fret != MUTED) + 1
                known = any(_agree(frets[above:], other[above:]) for other in familiar)
                is_open = 0 in frets and max(frets) <= _FIRST_POSITION
                strangeness = _SEARCHED if not is_open else _SEARCHED_OPEN
                if known and (chord.bass or is_open):
                    strangeness = _NEW_BASS if is_open else _MOVABLE
                found.append(_Voicing(frets, strangeness, barre, searched=True))
        if found:
            return found
    return []


def _agree(frets: Shape, other: Shape) -> bool:
    return (
        all(a == b or MUTED in (a, b) for a, b in zip(frets, other, strict=True)) and frets[-3:] == other[-3:]
    )


def _candidates(chord: Chord, strings: tuple[int, ...]) -> Iterator[Shape]:
    """Only the strings below the bass, the one above it and the top one may be muted."""
    count = len(strings)
    tones = frozenset(chord.by_importance)
    for low in range(1, _HIGHEST_SEARCHED + 1):
        window = (0, *range(low, low + _REACH + 1))
        options = [[fret for fret in window if (pitch + fret) % 12 in tones] for pitch in strings]
        if count == 4:
            yield from product(*options)
            continue
        for bass in range(count - 3):
            roots = [fret for fret in window if (strings[bass] + fret) % 12 == chord.bass_class]
            upper = [[*frets] for frets in options[bass + 1 :]]
            if bass < count - 4:
                upper[0].append(MUTED)
                upper[-1].append(MUTED)
            for frets in product(*[[MUTED]] * bass, roots, *upper):
                # The finger on the bass mutes the next string, so an open bass cannot.
                if frets[bass : bass + 2] == (0, MUTED):
                    continue
                if count - frets.count(MUTED) >= 4 and _has_bass(frets, chord, strings):
                    yield frets


def _barre_needed(frets: Shape) -> int | None:
    """The strings that the index must cover; None if the fingers do not suffice."""
    stopped = [(fret, index) for index, fret in enumerate(frets) if fret > 0]
    if not stopped:
        return 0
    lowest, first = min(stopped)
    under = [index for fret, index in stopped if fret == lowest]
    can_barre = len(under) > 1 and min(frets[first:]) > 0
    if len(stopped) < _FINGERS or (len(stopped) == _FINGERS and not can_barre):
        # With a finger at each end of the stretch, the two between cannot both stand at one end.
        ends = [sum(fret == end for fret, _ in stopped) for end in (lowest, lowest + _REACH)]
        return None if ends[1] and max(ends) > 2 else 0
    beyond = [fret for fret, _ in stopped if fret > lowest]
    if can_barre and len(beyond) < _FINGERS and beyond.count(lowest + _REACH) < 3:
        return len(frets) - first
    return None
