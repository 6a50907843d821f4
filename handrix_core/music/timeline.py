"""Played time: repeats unfolded, and the map between the playhead and the page."""

from bisect import bisect_right
from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.music.playing_order import played_bars
from handrix_core.music.score import Score
from handrix_core.music.timing import TempoMap, bar_index, note_times

__all__ = ["Timeline", "UnfoldedNotes", "played_bars"]

_LONGEST_TIE_IN_NOTES = 2000


@dataclass(frozen=True, eq=False)
class UnfoldedNotes:
    """Every sounding of a note, in played order. `indices` point into `Score.notes`; times are seconds."""

    indices: Ints
    onsets: Floats
    ends: Floats


class Timeline:
    """`bars[i]` is the index of the i-th bar played, and `bar_starts[i]` the second at which it starts."""

    def __init__(self, score: Score) -> None:
        self.score = score
        self.tempo = TempoMap(score)
        self.bars = played_bars(score.bars)
        edges = [float(bar.start) for bar in score.bars] + [float(score.bars[-1].end)]
        self._written_edges = self.tempo.all_seconds(np.array(edges))
        lengths = np.diff(self._written_edges)[self.bars]
        self.bar_starts: list[float] = np.concatenate([[0.0], np.cumsum(lengths)]).tolist()
        self.duration = self.bar_starts.pop()
        self._shifts = (np.array(self.bar_starts) - self._written_edges[self.bars]).round(9)
        self._passes: dict[int, list[int]] = defaultdict(list)
        for played, written in enumerate(self.bars):
            self._passes[written].append(played)
        self.notes = self._unfold_notes(np.array(edges[:-1]))

    def quarters_at(self, seconds: float) -> float:
        """The written position under the playhead."""
        played = max(0, bisect_right(self.bar_starts, seconds + 1e-7) - 1)
        return self.tempo.quarters(seconds - self._shifts[played]) if self.bars else 0.0

    def seconds_at(self, quarters: Fraction | float, near: float = 0.0) -> float:
        """When a written position is played, on the pass closest to `near`."""
        written = self.tempo.seconds(quarters)
        times = [written + float(self._shifts[p]) for p in self._passes[bar_index(self.score, quarters)]]
        return min(times, key=lambda time: abs(time - near), default=min(written, self.duration))

    def span_of_bars(self, bars: range, near: float = 0.0) -> tuple[float, float]:
        """From when the first is played, on the pass closest to `near`, until the last has been."""
        first = min(self._passes[bars[0]], key=lambda played: abs(self.bar_starts[played] - near), default=0)
        last = min((played for played in self._passes[bars[-1]] if played >= first), default=first)
        edges = [*self.bar_starts, self.duration, self.duration]
        return edges[first], edges[last + 1]

    def _unfold_notes(self, bar_quarters: Floats) -> UnfoldedNotes:
        times = note_times(self.score)
        quarters = self.score.quarters[0]
        firsts = [*np.searchsorted(quarters, bar_quarters), len(quarters)]
        spans = [np.arange(firsts[bar], firsts[bar + 1]) for bar in self.bars]
        indices = np.concatenate([np.zeros(0, int), *spans])
        counts = [len(span) for span in spans]
        shifts = np.repeat(self._shifts, counts)
        onsets = np.maximum(0.0, times.onsets[indices] + shifts).round(7)
        # A note tied over the bar line stops where the music jumps.
        ends = np.minimum(times.ends[indices] + shifts, np.repeat(self._next_jumps(), counts)).round(7)
        order = np.argsort(onsets, kind="stable")
        notes = UnfoldedNotes(indices[order], onsets[order], np.maximum(onsets, ends)[order])
        return _as_each_pass_asks(self.score, notes)

    def _next_jumps(self) -> Floats:
        jumps = np.full(len(self.bars), np.inf)
        for played in range(len(self.bars) - 2, -1, -1):
            follows_on = self.bars[played + 1] == self.bars[played] + 1
            jumps[played] = jumps[played + 1] if follows_on else self.bar_starts[played + 1]
        return jumps


def _as_each_pass_asks(score: Score, notes: UnfoldedNotes) -> UnfoldedNotes:
    """Leave out the notes that are for other passes, and hold those that are tied across a jump."""
    special = [index for index, note in enumerate(score.notes) if note.passes or note.tied_across_jump]
    if not special:
        return notes
    pitches = np.array([note.pitch for note in score.notes])[notes.indices]
    struck, ends = np.ones(len(pitches), bool), notes.ends.copy()
    passes: Counter[int] = Counter()
    for place in np.flatnonzero(np.isin(notes.indices, special)):
        index = int(notes.indices[place])
        note = score.notes[index]
        passes[index] += 1
        if note.passes and passes[index] not in note.passes:
            struck[place] = False
        elif note.tied_across_jump:
            near = slice(max(0, place - _LONGEST_TIE_IN_NOTES), place)
            meets = np.abs(ends[near] - notes.onsets[place]) < 1e-6
            for held in np.flatnonzero(struck[near] & meets & (pitches[near] == note.pitch))[-1:]:
                ends[near.start + held], struck[place] = ends[place], False
    return UnfoldedNotes(notes.indices[struck], notes.onsets[struck], ends[struck])
