"""The onsets of a performance, and what makes each sound like a strong or a weak part of the bar."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d, uniform_filter1d

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.formats.midi.quantise import CHORD_SECONDS

_HARMONY_SECONDS = (0.4, 0.9, 1.8)
_NEIGHBOURS = 17


@dataclass(frozen=True, eq=False)
class Onsets:
    """Notes that are struck within `CHORD_SECONDS` of each other are one onset."""

    seconds: Floats
    of_note: Ints
    """For each note, the index of its onset."""
    outline: Ints
    """(onsets, 2): the lowest and the highest pitch."""
    features: Floats
    """(onsets, features). None of them depends on knowing the tempo."""

    def __len__(self) -> int:
        return len(self.seconds)


def find_onsets(starts: Sequence[float], ends: Sequence[float], pitches: Sequence[int]) -> Onsets:
    """The notes are in order of their starts, in seconds."""
    firsts, struck = [0], set[int]()
    for index, (start, pitch) in enumerate(zip(starts, pitches, strict=True)):
        if start - starts[firsts[-1]] >= CHORD_SECONDS or pitch in struck:
            firsts.append(index)
            struck = set()
        struck.add(pitch)
    sizes = np.diff([*firsts, len(starts)])
    of_note = np.repeat(np.arange(len(firsts)), sizes)
    seconds = np.add.reduceat(np.array(starts), firsts) / sizes
    keys, lengths = np.array(pitches), np.maximum(0.03, np.array(ends) - starts)
    lowest, highest = np.minimum.reduceat(keys, firsts), np.maximum.reduceat(keys, firsts)
    classes = np.zeros((len(firsts), 12))
    np.add.at(classes, (of_note, keys % 12), 1.0)
    columns = [
        *_against_neighbours(np.log(sizes)),
        *_against_neighbours(np.log(np.maximum.reduceat(lengths, firsts))),
        *_against_neighbours(-lowest / 12),
        *_turns(lowest),
        *_turns(highest),
        *(column for width in _HARMONY_SECONDS for column in _harmonic_change(seconds, classes, width)),
    ]
    return Onsets(
        seconds, of_note, np.column_stack([lowest, highest]), np.column_stack(columns).astype(float)
    )


def _against_neighbours(values: Floats) -> list[Floats | Bools]:
    """How far each stands above those around it, and whether it is the peak of a short or a long stretch."""
    above = np.clip(values - uniform_filter1d(values, _NEIGHBOURS, mode="reflect"), -2, 2)
    step = np.clip(np.diff(values, prepend=values[0]), -1.5, 1.5)
    peaks = [(values >= maximum_filter1d(values, size) - 0.05) & (above > 0.1) for size in (5, _NEIGHBOURS)]
    return [above, step, *peaks]


def _turns(line: Ints) -> list[Bools]:
    """Whether a line leaps to a note or from it, repeats it, or turns on it."""
    arrives, leaves = np.diff(line, prepend=line[0]), np.diff(line, append=line[-1])
    is_top, is_bottom = line == maximum_filter1d(line, 7), line == minimum_filter1d(line, 7)
    return [abs(arrives) > 4, abs(leaves) > 4, arrives == 0, leaves == 0, is_top, is_bottom]


def _harmonic_change(seconds: Floats, classes: Floats, width: float) -> list[Floats]:
    """The distance between the pitch classes of `width` seconds before each onset, and of as long from it."""
    totals = np.vstack([np.zeros(12), np.cumsum(classes, axis=0)])
    here = np.arange(len(seconds))
    first = np.maximum(0, np.minimum(here - 1, np.searchsorted(seconds, seconds - width)))
    before, after = (
        totals[here] - totals[first],
        totals[np.searchsorted(seconds, seconds + width)] - totals[here],
    )
    norms = np.linalg.norm(before, axis=1) * np.linalg.norm(after, axis=1)
    change = 1 - (before * after).sum(axis=1) / np.maximum(norms, 1e-9)
    return [change - uniform_filter1d(change, 2 * _NEIGHBOURS - 1, mode="reflect")]
