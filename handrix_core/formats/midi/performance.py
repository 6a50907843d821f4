"""Writes down playing that was recorded without a click. Its timing goes into the tempo map."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from handrix_core.formats.midi.accents import find_onsets
from handrix_core.formats.midi.beats import METRES, UNITS, find_beats
from handrix_core.formats.midi.events import MidiNote
from handrix_core.formats.midi.quantise import WrittenTimes
from handrix_core.music.edits.common import full_length
from handrix_core.music.hand_split import Strike
from handrix_core.music.score import Tempo

_SHORTEST_GAP = 0.002
_GRACE_OVERLAP = 0.04
"""Seconds for which a grace note may outlast the start of the note that it leads to."""
_SHORTEST_VOICE = 1.4
"""Quarter notes for which a key must stay down, under later notes of its hand, to be written so."""
_WITHIN_A_HAND = 9
_NEARER_SHARE = 0.4
_HELD_SHARE = 0.6
"""Of the time to a hand's next note: a key that is down for longer is taken to last until then."""


class MidiPerformance:
    """Has the members of `Quantiser` that a reader uses, with a beat of its own finding."""

    def __init__(
        self, sounds: Sequence[MidiNote], seconds: Callable[[int], float], stated: tuple[int, int] | None
    ) -> None:
        """The sounds are in order of time. Recorders write 4/4 unasked, so only another is `stated`."""
        self.seconds = seconds
        starts, ends = [seconds(sound.start) for sound in sounds], [seconds(sound.end) for sound in sounds]
        onsets = find_onsets(starts, ends, [sound.pitch for sound in sounds])
        beats = find_beats(onsets, (stated,) if stated and stated in METRES else METRES)
        self.time = beats.time
        self._beat = Fraction(3, 2) if self.time[1] == 8 else Fraction(1)
        self._bar = full_length(self.time)
        lead = int(Fraction(int(beats.units[0]), UNITS) // self._beat * self._beat * UNITS)
        self.pickup = -Fraction(lead, UNITS) % self._bar
        chords: dict[int, list[MidiNote]] = defaultdict(list)
        for sound, units in zip(sounds, beats.units[onsets.of_note].tolist(), strict=True):
            chords[units - lead].append(sound)
        self._onsets = {sound: Fraction(units, UNITS) for units, chord in chords.items() for sound in chord}
        self._graces: set[MidiNote] = set()
        times = [self._settle(chord) for chord in chords.values()]
        least = _SHORTEST_GAP * np.arange(len(times))
        self._clock = np.maximum.accumulate(times - least) + least
        self._quarters = np.array(list(chords)) / UNITS
        self._last_period = float(beats.periods[-1])
        periods = [*(np.diff(self._clock) / np.diff(self._quarters)).tolist(), self._last_period]
        marks = {Fraction(0): periods[0]} | {
            Fraction(at, UNITS): each for at, each in zip(chords, periods, strict=True)
        }
        self.tempos = tuple(Tempo(at, round(60 / period, 3), False) for at, period in marks.items())
        self.usual_tempo = 60 / float(np.median(beats.periods))
        self._releases = {sound: self._release(index, sounds) for index, sound in enumerate(sounds)}

    def strike(self, sound: MidiNote) -> Strike:
        """With the touch taken out, as in the scores from which the rules for the hands were learned."""
        onset, release = float(self._onsets[sound]), self._releases[sound]
        following = int(np.searchsorted(self._quarters, onset, "right"))
        after = max(following, int(np.searchsorted(self._quarters, release)))
        if after < len(self._quarters):
            before = self._quarters[after - 1]
            is_nearer = after > following and release - before < _NEARER_SHARE * (
                self._quarters[after] - before
            )
            release = float(before if is_nearer else self._quarters[after])
        period = 60 / self.usual_tempo
        if sound in self._graces:
            return Strike(onset * period - _GRACE_OVERLAP, onset * period, sound.pitch)
        return Strike(onset * period, release * period, sound.pitch)

    def spans(self, sounds: Sequence[MidiNote]) -> dict[MidiNote, WrittenTimes]:
        """For one hand's sounds."""
        onsets = sorted({self._onsets[sound] for sound in sounds if sound not in self._graces})
        mains, written = set(onsets), {}
        longest: dict[Fraction, float] = defaultdict(float)
        for sound in sounds:
            longest[self._onsets[sound]] = max(longest[self._onsets[sound]], self._releases[sound])
        leading: dict[Fraction, list[MidiNote]] = defaultdict(list)
        for sound in sorted(sounds, key=lambda sound: -sound.start):
            onset = self._onsets[sound]
            if sound in self._graces and onset in mains:
                leading[onset].append(sound)
                written[sound] = WrittenTimes(onset, Fraction(0), len(leading[onset]))
            else:
                # The notes of a chord that are let go at about one time have one length.
                is_with_chord = self._releases[sound] - onset > _HELD_SHARE * (longest[onset] - onset)
                release = longest[onset] if is_with_chord else self._releases[sound]
                written[sound] = WrittenTimes(onset, self._end(onset, release, onsets) - onset)
        return written

    def position(self, tick: int) -> Fraction:
        """For the pedal: the nearest sixteenth."""
        return Fraction(max(0, round(4 * self._place(tick))), 4)

    def _settle(self, chord: list[MidiNote]) -> float:
        """Tell the graces from the notes of a spread chord, and give the second at which that is struck."""
        for index, sound in enumerate(chord):
            for later in chord[index + 1 : index + 12]:
                start = self.seconds(later.start)
                is_left = self.seconds(sound.start) + 0.03 < start > self.seconds(sound.end) - _GRACE_OVERLAP
                if later.pitch == sound.pitch or (is_left and abs(later.pitch - sound.pitch) <= 4):
                    self._graces.add(sound)
        mains = [sound for sound in chord if sound not in self._graces]
        return float(np.median([self.seconds(sound.start) for sound in mains]))

    def _release(self, index: int, sounds: Sequence[MidiNote]) -> float:
        """A key that stays down a little while the same hand goes on is a pianist's legato, and no voice."""
        sound = sounds[index]
        onset, release = self._onsets[sound], self._place(sound.end)
        if release - onset < _SHORTEST_VOICE:
            for later in sounds[index + 1 : index + 16]:
                if onset < self._onsets[later] < release and abs(later.pitch - sound.pitch) <= _WITHIN_A_HAND:
                    return float(self._onsets[later])
        return release

    def _place(self, tick: int) -> float:
        second = self.seconds(tick)
        beyond = max(0.0, second - float(self._clock[-1])) / self._last_period
        return float(np.interp(second, self._clock, self._quarters)) + beyond

    def _end(self, onset: Fraction, release: float, onsets: list[Fraction]) -> Fraction:
        """As an editor would write it: the length of a key's stroke is mostly touch, and not rhythm."""
        following = bisect_right(onsets, onset)
        if release - onset >= _SHORTEST_VOICE and following < len(onsets) and onsets[following] < release:
            return self._end_of_voice(release, onsets)
        if onset >= self._quarters[-1] - 1e-9:
            return self._next_line(onset, self._bar)
        on_beat = max(
            self._next_line(onset, self._beat),
            self._next_line(Fraction(release) - self._beat / 4, self._beat),
        )
        if following == len(onsets):
            return on_beat
        gap, run = onsets[following] - onset, onset - onsets[following - 2] if following > 1 else None
        # The last note of a run, off the beat, is as short as the others, and a rest follows.
        if (
            run
            and run < gap
            and onset + run == self._next_line(onset, self._beat)
            and release - onset < _SHORTEST_VOICE
        ):
            return onset + run
        return (
            onsets[following]
            if gap <= self._beat or release - onset >= _HELD_SHARE * gap
            else min(on_beat, onsets[following])
        )

    def _end_of_voice(self, release: float, onsets: list[Fraction]) -> Fraction:
        """For a note that is held under others of its hand: a near beat, or else the hand's nearest onset."""
        beat = self.pickup + self._beat * round((release - self.pickup) / self._beat)
        passed = bisect_right(onsets, release)
        nearest = min(onsets[passed - 1 : passed + 1], key=lambda onset: abs(onset - release))
        is_struck = onsets[bisect_right(onsets, beat) - 1] == beat
        return (
            beat
            if is_struck or abs(beat - release) <= max(0.4 * self._beat, abs(nearest - release))
            else nearest
        )

    def _next_line(self, after: Fraction, spacing: Fraction) -> Fraction:
        """The first beat or bar line that is later."""
        return self.pickup + spacing * ((after - self.pickup) // spacing + 1)
