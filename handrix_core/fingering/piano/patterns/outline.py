"""One hand's music as the recognisers read it, and what they find."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, IntEnum

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.fingering.piano.phrase import Phrase
from handrix_core.side import Side

_NEARBY_STEPS = 4
_LONG_NOTE = 1.9
"""Times the usual length of the notes nearby."""
_SHORTEST_REST = 0.45
"""Of the time from onset to onset."""
_TUNE_STEPS, _TUNE_SEMITONES = 20, 14
_FAST_REPEAT_SECONDS, _FAST_TREMOLO_SECONDS = 0.1, 0.17


class PatternKind(Enum):
    SCALE = "scale"
    CHROMATIC = "chromatic scale"
    ARPEGGIO = "arpeggio"
    TRILL = "trill"
    POSITION = "five-finger position"
    ALBERTI = "Alberti bass"
    BROKEN_CHORD = "broken chord"
    CHORD = "chord"
    INTERVAL = "interval"


class Clarity(IntEnum):
    """How sure it is that a teacher would see the pattern, and not a part of some other figure."""

    EMBEDDED = 0
    CLEAR = 1
    PLAIN = 2


@dataclass(frozen=True)
class Pattern:
    kind: PatternKind
    steps: range
    clarity: Clarity
    fingers: tuple[tuple[int, ...], ...] = ()
    """For each stroke, the standard finger from 0 and then any that will do as well; empty for a free one."""
    slots: tuple[int, ...] = ()
    """In a position: each stroke's place under the hand, from 0 on the thumb's side."""
    root: int = 0
    """The pitch of its keynote."""
    quality: str = ""
    """Such as "harmonic minor" or "first inversion"."""

    @property
    def fills_the_hand(self) -> bool:
        """Whether it is a position that needs both the thumb and the little finger."""
        return 4 in self.slots


class Outline:
    """Arrays are by step. `gap` and `pause` are of the way into it, with a last entry for the end."""

    def __init__(self, phrase: Phrase) -> None:
        self.passage = passage = phrase.passage
        strokes, steps = passage.strokes, passage.steps
        self.outward = 1 if passage.side is Side.RIGHT else -1
        """The sign of a change of pitch toward the little finger."""
        self.edges: list[int] = [*steps.first.tolist(), len(strokes.pitch)]
        self.pitch: Ints = strokes.pitch[phrase.last]
        self.single: Bools = (steps.count == 1) & np.array([not held for held in steps.held])
        """One key, with no other down."""
        self.gap: Floats = np.diff(strokes.onset[steps.first], prepend=-np.inf, append=np.inf)
        inner = self.gap[1:-1] if len(self.gap) > 2 else np.ones(1)
        nearby = sliding_window_view(np.pad(inner, _NEARBY_STEPS + 1, "reflect"), 2 * _NEARBY_STEPS + 1)
        usual = np.median(nearby, axis=1)[: len(self.gap)]
        on_beat = np.append(steps.stress > 0, True) | (self.gap >= 2 * _LONG_NOTE * usual)
        rests = (phrase.rest >= _SHORTEST_REST * self.gap) & (self.gap > 1.2 * usual)
        self.pause: Bools = (
            ((self.gap >= _LONG_NOTE * usual) & on_beat) | rests | ~np.append(steps.follows, True)
        )
        """After a long note or a rest, where a teacher would let the hand move."""
        self.stop: Bools = self.pause & ((self.gap >= 2 * _LONG_NOTE * usual) | rests)
        """A longer one, which also ends a scale."""
        self.interval: Ints = np.diff(self.pitch, prepend=self.pitch[0])
        self.melodic: Bools = self.single & np.append(False, self.single[:-1]) & steps.follows
        low, high = (
            sliding_window_view(
                np.pad(each.reduceat(strokes.pitch, steps.first), _TUNE_STEPS, "edge"), 2 * _TUNE_STEPS + 1
            )
            for each in (np.minimum, np.maximum)
        )
        self.simple: Bools = high.max(axis=1) - low.min(axis=1) <= _TUNE_SEMITONES
        """Among notes of a small compass, as in a first tune or its accompaniment."""
        self.fast_repeat: Bools = self._fast_repeats()

    def __len__(self) -> int:
        return len(self.pitch)

    def keys(self, step: int) -> list[int]:
        """The pitches struck, from the thumb's side."""
        keys: list[int] = self.passage.strokes.pitch[self.edges[step] : self.edges[step + 1]].tolist()
        return keys

    def strokes(self, steps: range) -> slice:
        return slice(self.edges[steps.start], self.edges[steps.stop])

    def covered(self, patterns: Iterable[Pattern]) -> Bools:
        covered = np.zeros(len(self), bool)
        for pattern in patterns:
            covered[pattern.steps.start : pattern.steps.stop] = True
        return covered

    def stands_alone(self, steps: range) -> bool:
        return bool(self.pause[steps.start] and self.pause[steps.stop])

    def _fast_repeats(self) -> Bools:
        """Whether a step repeats a key too soon for one finger; a long run of repeats tires it sooner."""
        gap = self.gap[:-1]
        again = self.melodic & (self.interval == 0)
        fast = again & (gap < _FAST_REPEAT_SECONDS)
        for run in linked_runs(again & (gap < _FAST_TREMOLO_SECONDS), 4):
            fast[run.start + 1 : run.stop] = True
        return np.asarray(fast)


def linked_runs(linked: Bools, least: int) -> Iterator[range]:
    """The runs of at least `least` steps in which each but the first is `linked` to the one before."""
    edges = np.flatnonzero(np.diff(linked, prepend=False, append=False)).reshape(-1, 2)
    return (range(start - 1, stop) for start, stop in edges[edges[:, 1] - edges[:, 0] + 1 >= least].tolist())
