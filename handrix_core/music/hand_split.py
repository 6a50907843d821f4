"""Sharing piano notes between the hands when a file does not say: a beam search over each chord's split."""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby, pairwise
from operator import itemgetter, mul
from statistics import fmean
from typing import NamedTuple

from handrix_core.side import Side


class Strike(NamedTuple):
    """Times are seconds. Notes struck together have equal onsets."""

    onset: float
    end: float
    pitch: int


WEIGHTS = {
    "away from its register": 0.05,
    "distance from where it has been": 0.13,
    "quick leap": 0.2,
    "leap over an octave": 0.21,
    "span over an octave": 0.83,
    "span over a tenth": 0.85,
    "over five notes": 1.05,
    "unequal lengths in a chord": 0.23,
    "striking while holding": 0.19,
    "entering after a rest": 0.19,
    "change of note length": 0.41,
    "change of chord size": 0.14,
    "notes added to a chord": 0.35,
    "crossing the other hand": 0.12,
    "crowding the other hand": 0.17,
}
"""Fitted to scores of the Mutopia Project and to Beringer's scales by `benchmarks.hand_split --fit`."""

_BEAM = 5
_HOMES = {Side.LEFT: 50.0, Side.RIGHT: 72.0}
_LOWEST_RIGHT = 59
_MEMORY = 0.7
_LEGATO_SECONDS = 0.04
_MOST_HELD = 10
_WIDEST_HAND = 17
_SHARE_TOO_WIDE = 0.1


class Hand(NamedTuple):
    side: Side
    centre: float
    """A running mean of its pitches."""
    last: tuple[Strike, ...] = ()
    held: tuple[Strike, ...] = ()

    def after(self, chord: tuple[Strike, ...]) -> "Hand":
        if not chord:
            return self
        now = chord[0].onset + _LEGATO_SECONDS
        centre = _MEMORY * self.centre + (1 - _MEMORY) * (chord[0].pitch + chord[-1].pitch) / 2
        held = (*(note for note in self.held if note.end > now), *chord)
        return Hand(self.side, centre, chord, held[-_MOST_HELD:])


RESTING = (Hand(Side.LEFT, _HOMES[Side.LEFT]), Hand(Side.RIGHT, _HOMES[Side.RIGHT]))


def efforts(hand: Hand, other: Hand, chord: tuple[Strike, ...]) -> tuple[float, ...]:
    """What it takes for `hand` to strike `chord`, lowest note first, in the order of `WEIGHTS`."""
    onset, end, low = chord[0]
    high = chord[-1].pitch
    middle, outward = (low + high) / 2, 1 if hand.side is Side.RIGHT else -1
    holding = [note.pitch for note in hand.held if note.end > onset + _LEGATO_SECONDS]
    span = max(high, *holding) - min(low, *holding) if holding else high - low
    last, other_last = hand.last or chord, other.last or chord
    leap = abs(middle - (last[0].pitch + last[-1].pitch) / 2)
    length, last_length = end - onset + 0.01, last[0].end - last[0].onset + 0.01
    inner, facing = (low, other_last[-1]) if outward > 0 else (high, other_last[0])
    room = outward * (inner - facing.pitch) if other.last and facing.end > onset - 0.5 else 12
    return (
        len(chord) * min(max(0.0, outward * (_HOMES[hand.side] - middle)), 30) / 12,
        abs(middle - hand.centre) / 12,
        min(leap, 24) / 12 / (1 + 2 * (onset - last[0].onset)),
        leap > 12,
        span > 12,
        min(max(0, span - 16), 12) / 6,
        max(0, len(holding) + len(chord) - 5),
        any(abs(note.end - end) > _LEGATO_SECONDS for note in chord),
        bool(holding),
        not holding and last[0].end < onset - _LEGATO_SECONDS,
        abs(length - last_length) / (length + last_length),
        abs(len(chord) - len(last)),
        len(chord) - 1,
        room < 0,
        max(0, 5 - abs(room)) / 5,
    )


def needs_two_hands(chords: Collection[Sequence[int]]) -> bool:
    """Whether many of these chords of pitches are too wide for any one hand."""
    return sum(max(chord) - min(chord) > _WIDEST_HAND for chord in chords) > _SHARE_TOO_WIDE * len(chords)


def chords_of(strikes: Sequence[Strike]) -> Iterator[list[int]]:
    """The indices of the notes struck together, lowest first."""
    order = sorted(range(len(strikes)), key=lambda index: (strikes[index].onset, strikes[index].pitch))
    return (list(group) for _, group in groupby(order, lambda index: strikes[index].onset))


class _Path(NamedTuple):
    cost: float
    left: Hand
    right: Hand
    split: int = 0
    before: "_Path | None" = None


def split_hands(strikes: Sequence[Strike], weights: Sequence[float] = tuple(WEIGHTS.values())) -> list[Side]:
    chords = list(chords_of(strikes))
    if strikes and _is_melody(sorted(strikes)):
        return [Side.RIGHT if fmean(s.pitch for s in strikes) >= _LOWEST_RIGHT else Side.LEFT] * len(strikes)
    paths = [_Path(0.0, *RESTING)]
    for indices in chords:
        chord = tuple(strikes[index] for index in indices)
        options = []
        for split in range(max(0, len(chord) // 2 - 5), min(len(chord), len(chord) // 2 + 5) + 1):
            low, high = chord[:split], chord[split:]
            for path in paths:
                cost = path.cost
                if low:
                    cost += sum(map(mul, weights, efforts(path.left, path.right, low)))
                if high:
                    cost += sum(map(mul, weights, efforts(path.right, path.left, high)))
                options.append((cost, split, path))
        paths = _best_paths(options, chord)
    sides = [Side.RIGHT] * len(strikes)
    path = paths[0]
    for indices in reversed(chords):
        for index in indices[: path.split]:
            sides[index] = Side.LEFT
        path = path.before or path
    return sides


def _is_melody(strikes: Sequence[Strike]) -> bool:
    """One note at a time with no leap over an octave, which one hand plays."""
    return all(
        a.onset < b.onset and a.end <= b.onset + _LEGATO_SECONDS and abs(a.pitch - b.pitch) <= 12
        for a, b in pairwise(strikes)
    )


def _best_paths(options: list[tuple[float, int, _Path]], chord: tuple[Strike, ...]) -> list[_Path]:
    """Of the paths that leave both hands on the same notes, only the cheapest goes on."""
    best: dict[object, _Path] = {}
    for cost, split, path in sorted(options, key=itemgetter(0)):
        low, high = chord[:split], chord[split:]
        key = (low or path.left.last, high or path.right.last)
        if key not in best:
            best[key] = _Path(cost, path.left.after(low), path.right.after(high), split, path)
            if len(best) == _BEAM:
                break
    return list(best.values())
