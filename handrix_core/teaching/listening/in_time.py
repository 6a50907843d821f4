"""One round at a set speed: each attack is matched to the nearest notes that are due."""

from bisect import bisect_left

from handrix_core.teaching.listening.attacks import SPREAD_SECONDS, Expected, HeardAttack, WrongNote
from handrix_core.teaching.listening.verdicts import (
    ON_TIME_SECONDS,
    NoteMark,
    Run,
    Verdict,
    run_of,
    timed_mark,
)

WINDOW_SECONDS = 0.28
"""Of the clock: a note further than this from its time is a wrong note, and the written one is missed."""
_APART = 0.05
_RECENT = 12


class TimedRound:
    """Its times are seconds of the piece. `speed` turns them into seconds of the clock."""

    def __init__(self, expected: Expected, start: float, end: float, speed: float) -> None:
        self.expected, self.speed, self.start, self.end = expected, speed, start, end
        self.chords = range(*(bisect_left(expected.times, edge - 1e-6) for edge in (start, end)))
        self._late: dict[tuple[int, int], float] = {}
        self._wrong: list[WrongNote] = []
        self._settled = self.chords.start
        self._recent: dict[int, float] = {}
        self._lag = 0.0

    def distance(self, attack: HeardAttack) -> float:
        """Seconds of the clock to the nearest chord that the attack would add a note to."""
        return min((abs(late) for late, _, _ in self._candidates(attack)), default=float("inf"))

    def hear(self, attack: HeardAttack) -> list[int]:
        """The chords whose marks changed."""
        used, changed = set[int](), list[int]()
        accounted = {
            p for p, time in self._recent.items() if abs(attack.time - time) / self.speed <= SPREAD_SECONDS
        }
        accounted = accounted if attack.from_sound else set()
        for late, index, pitches in sorted(self._candidates(attack), key=lambda each: abs(each[0])):
            # A second onset of one pluck must not take the same note's next turn.
            fresh = pitches - used - (accounted if late < -SPREAD_SECONDS / 2 else set())
            apart = changed and abs(self.expected.times[index] - self.expected.times[changed[0]]) / self.speed
            if fresh and (not apart or apart < SPREAD_SECONDS):
                self._late |= {(index, pitch): late for pitch in fresh}
                used |= fresh
                self._lag += (late - self._lag) / 2
                changed.append(index)
                accounted |= self.expected.chords[index].pitches if attack.from_sound else fresh
        strays = attack.strays(accounted)
        self._recent |= dict.fromkeys([*used, *strays], attack.time)
        if strays and self.chords:
            nearest = min(self._near(attack.time, 1), key=lambda i: abs(self.expected.times[i] - attack.time))
            self._wrong += [WrongNote(attack.time, pitch, nearest) for pitch in strays]
            changed.append(nearest)
            self._lag /= 2
        return changed

    def settle(self, seconds: float) -> range:
        """Everything up to this time has been heard. Returns the chords that can no longer be played."""
        first = self._settled
        passed = bisect_left(self.expected.times, seconds - WINDOW_SECONDS * self.speed)
        self._settled = max(first, min(passed, self.chords.stop))
        return range(first, self._settled)

    @property
    def is_complete(self) -> bool:
        """Nothing is left that could still be heard."""
        left = range(self._settled, self.chords.stop)
        return all((i, pitch) in self._late for i in left for pitch in self.expected.chords[i].pitches)

    def verdicts(self, index: int) -> list[Verdict]:
        """Those of a chord's notes that are decided."""
        chord, verdicts = self.expected.chords[index], []
        misplayed = any(each.chord == index for each in self._wrong)
        for note, pitch in chord.notes:
            if (late := self._late.get((index, pitch))) is not None:
                verdicts.append(Verdict(note, chord.bar, timed_mark(late), late))
            elif misplayed or index < self._settled:
                verdicts.append(Verdict(note, chord.bar, NoteMark.WRONG if misplayed else NoteMark.MISSED))
        return verdicts

    def run(self) -> Run:
        return run_of(self.expected, (v for index in self.chords for v in self.verdicts(index)), self._wrong)

    def _near(self, seconds: float, beyond: int = 0) -> range:
        reach = WINDOW_SECONDS * self.speed
        first, stop = (bisect_left(self.expected.times, seconds + way * reach) for way in (-1, 1))
        first = min(max(first - beyond, self.chords.start), self.chords.stop - beyond)
        return range(first, max(min(stop + beyond, self.chords.stop), first + beyond))

    def _candidates(self, attack: HeardAttack) -> list[tuple[float, int, frozenset[int]]]:
        found, slip = [], self._slip_at(attack)
        for index in self._near(attack.time):
            chord = self.expected.chords[index]
            late = (attack.time - chord.seconds) / self.speed
            elsewhere = (
                slip is not None and abs(self.expected.times[slip] - chord.seconds) > _APART * self.speed
            )
            corrected = late > ON_TIME_SECONDS and any(each.chord == index for each in self._wrong[-_RECENT:])
            pitches = frozenset(p for p in chord.heard_in(attack) if (index, p) not in self._late)
            if pitches and not elsewhere and not corrected:
                found.append((late, index, pitches))
        return found

    def _slip_at(self, attack: HeardAttack) -> int | None:
        """The chord that is due just then, if the attack is a key or a fret away from it.

        Such a note is wrong, even when it happens to be the note before or after. A player who has been
        steadily early or late is allowed for.
        """
        times, due = self.expected.times, attack.time - self._lag * self.speed
        index = min(self._near(due), key=lambda each: abs(times[each] - due), default=None)
        if index is None or abs(times[index] - due) > ON_TIME_SECONDS * self.speed:
            return None
        chord = self.expected.chords[index]
        if chord.heard_in(attack) or any((index, pitch) in self._late for pitch in chord.pitches):
            return None
        return (
            index
            if any(abs(p - other) <= 2 for p in attack.sure_pitches() for other in chord.pitches)
            else None
        )
