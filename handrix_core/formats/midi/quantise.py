"""Writes notes down on the file's own beat. Sequenced music keeps its times; played music is evened out."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from handrix_core.formats.midi.events import MidiNote
from handrix_core.music.hand_split import Strike

_EXACT_GRIDS = (1, 2, 4, 3, 8, 6, 12, 16, 5, 7, 9, 10, 24, 32)
_END_GRIDS = (1, 2, 4, 3, 8, 6)
_PLAYED_GRIDS = {1: 0.0, 2: 0.02, 4: 0.05, 3: 0.06, 6: 0.11, 8: 0.13, 12: 0.17, 16: 0.19, 32: 0.25}
"""Divisions of the beat, with the timing error, in beats, that is worth taking to avoid each."""
_CLICK_GRIDS = (1, 2, 3, 4, 6)
_FEWEST_ONSETS, _FEWEST_SECONDS = 12, 2.0
"""With less, there is no finding another beat than the file's."""
_SHARE_ON_GRID = 0.8
_SHARE_OF_TRIPLETS, _LONE_TRIPLET = 0.25, 0.08
CHORD_SECONDS = 0.035
_GAP_TO_CLOSE = 0.3
"""Of a note's length: a smaller gap or overlap before the next note is touch, not rhythm."""


class WrittenTimes(NamedTuple):
    onset: Fraction
    duration: Fraction
    grace: int = 0


class Quantiser:
    def __init__(self, sounds: Sequence[MidiNote], ticks: int, seconds: Callable[[float], float]) -> None:
        """`seconds` gives the time of a position in quarter notes."""
        self._ticks = ticks
        self.seconds = cache(lambda tick: seconds(tick / ticks))
        self._exact = cache(self._on_grid)
        starts = {sound.start for sound in sounds}
        on_grid = sum(self._exact(start, _EXACT_GRIDS[:9]) is not None for start in starts)
        self.is_sequenced = on_grid >= _SHARE_ON_GRID * len(starts)
        self.struck_at = self._gather_chords(sounds)
        """The tick of the chord that each sound belongs to."""

    def follows_click(self) -> bool:
        """Whether the onsets keep near some division of the file's beat, from start to end."""
        quarters = np.array(sorted(set(self.struck_at.values()))) / self._ticks
        lasts = self.seconds(max(self.struck_at.values())) - self.seconds(min(self.struck_at.values()))
        if self.is_sequenced or len(quarters) < _FEWEST_ONSETS or lasts < _FEWEST_SECONDS:
            return True
        for grid in _CLICK_GRIDS:
            nearness = np.cos(2 * np.pi * grid * quarters)
            # Onsets that fall at random give a mean of 0, give or take 0.7 over the root of their number.
            is_clear = nearness.mean() > max(0.22, 2.4 / np.sqrt(len(quarters)))
            if is_clear and all(third.mean() > 0.12 for third in np.array_split(nearness, 3)):
                return True
        return False

    def strike(self, sound: MidiNote) -> Strike:
        return Strike(self.seconds(self.struck_at[sound]), self.seconds(sound.end), sound.pitch)

    def spans(self, sounds: Sequence[MidiNote]) -> dict[MidiNote, WrittenTimes]:
        """For one hand's sounds."""
        onsets = self._onsets({self.struck_at[sound] for sound in sounds})
        starts = sorted(onsets)
        spans = {}
        for sound in sounds:
            onset = onsets[self.struck_at[sound]]
            index = bisect_left(starts, sound.end)
            near = [tick for tick in starts[max(0, index - 1) : index + 1] if onsets[tick] > onset]
            following = min(near, key=lambda tick: abs(tick - sound.end), default=None)
            end = self._exact(sound.end, _END_GRIDS) if self.is_sequenced else None
            if following is not None and self._runs_up_to(sound, following, end is not None):
                end = onsets[following]
            elif end is None or end <= onset:
                end = self._free_end(sound, onset)
            spans[sound] = WrittenTimes(onset, end - onset)
        return spans

    def position(self, tick: int) -> Fraction:
        """For the pedal and the signatures, which need no more than a sixteenth of a beat."""
        return self._exact(tick, _EXACT_GRIDS[:8]) or Fraction(round(tick * 16 / self._ticks), 16)

    def _on_grid(self, tick: int, grids: tuple[int, ...]) -> Fraction | None:
        for grid in grids:
            step = round(tick * grid / self._ticks)
            if abs(step * self._ticks - tick * grid) < grid:
                return Fraction(step, grid)
        return None

    def _gather_chords(self, sounds: Sequence[MidiNote]) -> dict[MidiNote, int]:
        struck_at = {}
        start, pitches = 0, set[int]()
        for sound in sorted(sounds, key=lambda sound: sound.start):
            is_close = (
                not self.is_sequenced and self.seconds(sound.start) - self.seconds(start) < CHORD_SECONDS
            )
            if sound.start != start and not (pitches and is_close and sound.pitch not in pitches):
                start, pitches = sound.start, set()
            pitches.add(sound.pitch)
            struck_at[sound] = start
        return struck_at

    def _onsets(self, starts: Iterable[int]) -> dict[int, Fraction]:
        """Each beat takes the coarsest grid that is close to its onsets and keeps them all apart."""
        beats = defaultdict(list)
        for start in sorted(starts):
            beats[start // self._ticks].append(start)
        onsets: dict[int, Fraction] = {}
        latest = Fraction(-1)
        loose = (
            [] if self.is_sequenced else [self._best_grid(ticks, latest, False) for ticks in beats.values()]
        )
        divisions = [place.denominator for places in loose for place in places if place.denominator > 1]
        is_duple = sum(division % 3 == 0 for division in divisions) < _SHARE_OF_TRIPLETS * len(divisions)
        for ticks in beats.values():
            exact = [self._exact(tick, _EXACT_GRIDS) for tick in ticks] if self.is_sequenced else []
            places = [place for place in exact if place is not None]
            if len(places) < len(ticks):
                places = self._best_grid(ticks, latest, is_duple)
            for tick, place in zip(ticks, places, strict=True):
                onsets[tick] = latest = place if place > latest else latest + Fraction(1, 32)
        return onsets

    def _best_grid(self, ticks: list[int], latest: Fraction, is_duple: bool) -> list[Fraction]:
        """In duple music, a loose note between two sixteenths is far likelier than a lone triplet."""

        def badness(grid: int) -> tuple[bool, float]:
            steps = [round(tick * grid / self._ticks) for tick in ticks]
            error = max(
                abs(step / grid - tick / self._ticks) for step, tick in zip(steps, ticks, strict=True)
            )
            error += _LONE_TRIPLET * (
                is_duple and grid % 3 == 0 and sum(step % grid > 0 for step in steps) < 2
            )
            return len(set(steps)) < len(steps) or steps[0] <= latest * grid, error + _PLAYED_GRIDS[grid]

        best = min(_PLAYED_GRIDS, key=badness)
        return [Fraction(round(tick * best / self._ticks), best) for tick in ticks]

    def _runs_up_to(self, sound: MidiNote, following: int, ends_on_grid: bool) -> bool:
        gap = abs(following - sound.end)
        return gap == 0 or (not ends_on_grid and gap <= _GAP_TO_CLOSE * (following - sound.start))

    def _free_end(self, sound: MidiNote, onset: Fraction) -> Fraction:
        """The plainest end that is close, given the note's length."""
        length = (sound.end - sound.start) / self._ticks
        base = 3 if onset.denominator % 3 == 0 else 2
        for grid in (1, base, 2 * base, 4 * base):
            end = Fraction(round(sound.end * grid / self._ticks), grid)
            if end > onset and abs(end - sound.end / self._ticks) <= min(length, 1) * _GAP_TO_CLOSE:
                return end
        return max(end, onset + Fraction(1, max(4 * base, onset.denominator)))
