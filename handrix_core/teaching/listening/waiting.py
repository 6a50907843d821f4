"""One round with no tempo: the music stays at each chord until it is played."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field

from handrix_core.teaching.listening.attacks import SPREAD_SECONDS, Expected, HeardAttack, WrongNote
from handrix_core.teaching.listening.verdicts import NoteMark, Run, Verdict, run_of

_CHORDS_TO_CONVINCE = 2
_CHORDS_SKIPPED = 2
_BARS_BACK = 2
_CLEAR_ENOUGH = 0.5
"""With no time at which to expect it, a chord in sound needs one note this likely."""


@dataclass
class _Cursor:
    """Where the player is, or may have gone."""

    first: int
    place: int
    since: float
    """The time of its first attack."""
    heard: set[int] = field(default_factory=set)


class WaitingRound:
    """Attacks that do not fit the awaited chord start rival cursors: just ahead, and at recent bar lines.

    A rival takes over once it has had two chords in a row, and the notes that led to it are no longer wrong.
    """

    def __init__(self, expected: Expected, start: float, end: float, earliest: float) -> None:
        """The player may go back as far as `earliest`."""
        self.expected = expected
        first, stop, self._earliest = (bisect_left(expected.times, t - 1e-6) for t in (start, end, earliest))
        self.chords = range(first, stop)
        self._cursor = _Cursor(first, first, 0.0)
        self._rivals: list[_Cursor] = []
        self._played: set[int] = set()
        self._wrong: list[WrongNote] = []
        self._last: tuple[float, frozenset[int]] = (float("-inf"), frozenset())

    @property
    def place(self) -> int:
        """The awaited chord; `chords.stop` once the last has been played."""
        return self._cursor.place

    @property
    def is_complete(self) -> bool:
        return self.place >= self.chords.stop

    @property
    def awaited_pitches(self) -> list[int]:
        return (
            [] if self.is_complete else sorted(self.expected.chords[self.place].pitches - self._cursor.heard)
        )

    def hear(self, attack: HeardAttack) -> list[int]:
        """The chords whose marks changed. `attack.time` is by any clock."""
        if self.is_complete:
            return []
        if attack.from_sound and attack.time - self._last[0] <= SPREAD_SECONDS:
            # The rest of a strum, or a second onset of one pluck, must not play the next chord too.
            attack = attack._replace(
                chances={p: c for p, c in attack.chances.items() if p not in self._last[1]}
            )
        before = self.place
        fits = self._advance(self._cursor, attack)
        strays = attack.strays(set(self.expected.chords[before].pitches))
        if attack.from_sound and self.place > before:
            # A string that rings in sympathy with the right chord is no fault.
            strays = []
        if not fits and not attack.sure_pitches():
            return []
        self._played.update(range(before, self.place))
        self._wrong += [WrongNote(attack.time, pitch, before) for pitch in strays]
        self._rivals = [rival for rival in self._rivals if self._advance(rival, attack)]
        if fits and not strays:
            return [before]
        taken = {rival.first for rival in self._rivals if rival.place == rival.first}
        fresh = (_Cursor(start, start, attack.time) for start in self._starts(before) if start not in taken)
        self._rivals += [rival for rival in fresh if self._advance(rival, attack)]
        for rival in self._rivals:
            if rival.place - rival.first >= _CHORDS_TO_CONVINCE or rival.place >= self.chords.stop:
                return self._move_to(rival, before)
        self._last = (
            (attack.time, self._last[1] | set(strays)) if attack.from_sound and not fits else self._last
        )
        return [before]

    def verdicts(self, index: int) -> list[Verdict]:
        chord = self.expected.chords[index]
        if any(each.chord == index for each in self._wrong):
            return [Verdict(note, chord.bar, NoteMark.WRONG) for note, _ in chord.notes]
        if index == self.place:
            return [
                Verdict(note, chord.bar, NoteMark.HEARD) for note, p in chord.notes if p in self._cursor.heard
            ]
        mark = NoteMark.HEARD if index in self._played else NoteMark.MISSED
        return [Verdict(note, chord.bar, mark) for note, _ in chord.notes] if index < self.place else []

    def run(self) -> Run:
        return run_of(self.expected, (v for index in self.chords for v in self.verdicts(index)), self._wrong)

    def _advance(self, cursor: _Cursor, attack: HeardAttack) -> bool:
        """Whether the attack belongs to the cursor's chord. In sound, a doubled note need not be made out."""
        if cursor.place >= self.chords.stop:
            return False
        chord = self.expected.chords[cursor.place]
        heard = chord.heard_in(attack)
        if not heard or (not cursor.heard and max(attack.chances[p] for p in heard) < _CLEAR_ENOUGH):
            return False
        cursor.heard |= heard
        octave = 12 if attack.from_sound else 128
        if {pitch % octave for pitch in chord.pitches} <= {pitch % octave for pitch in cursor.heard}:
            cursor.place, cursor.heard = cursor.place + 1, set()
            if cursor is self._cursor:
                self._last = (attack.time, chord.pitches)
        return True

    def _starts(self, place: int) -> list[int]:
        openings = self.expected.bar_openings
        here = bisect_right(openings, place)
        ahead = range(place + 1, min(place + 1 + _CHORDS_SKIPPED, self.chords.stop))
        behind = [start for start in openings[max(0, here - _BARS_BACK) : here] if start >= self._earliest]
        return [start for start in dict.fromkeys([*ahead, *behind[::-1], self._earliest]) if start != place]

    def _move_to(self, rival: _Cursor, before: int) -> list[int]:
        changed = range(min(before, rival.first), min(max(self.place, rival.place) + 1, self.chords.stop))
        self._wrong = [each for each in self._wrong if each.time < rival.since]
        self._played.update(range(rival.first, rival.place))
        self.chords = range(min(self.chords.start, rival.first), self.chords.stop)
        self._last = (self._last[0], self.expected.chords[rival.place - 1].pitches)
        self._cursor, self._rivals = rival, []
        return list(changed)
