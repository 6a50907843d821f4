"""How each note of a run went, and which bars went worst."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import accumulate
from statistics import median
from typing import NamedTuple

from handrix_core.music.score import Note
from handrix_core.progress import Progress, no_progress
from handrix_core.teaching.listening.attacks import SPREAD_SECONDS, Expected, HeardAttack, WrongNote
from handrix_core.teaching.listening.follower import Match, follow

ON_TIME_SECONDS = 0.09
_TEMPO_NEIGHBOURS = 5
_CONTEXT_ATTACKS = 8
_TRANSPOSITIONS = (-1, 1, -2, 2, -12, 12)


class NoteMark(StrEnum):
    HEARD = "heard"
    EARLY = "early"
    LATE = "late"
    WRONG = "wrong"
    """Another pitch was played in its place."""
    MISSED = "missed"


class Verdict(NamedTuple):
    note: Note
    bar: int
    mark: NoteMark
    late: float | None = None
    """Seconds, negative when early; None if it was not heard or not timed."""

    @property
    def heard(self) -> bool:
        return self.mark not in (NoteMark.WRONG, NoteMark.MISSED)


class BarResult(NamedTuple):
    bar: int
    missed: int
    wrong: int
    off_time: int


def timed_mark(late: float) -> NoteMark:
    return NoteMark.HEARD if abs(late) <= ON_TIME_SECONDS else NoteMark.LATE if late > 0 else NoteMark.EARLY


@dataclass(frozen=True)
class Run:
    verdicts: tuple[Verdict, ...]
    """In played order."""
    wrong: tuple[tuple[WrongNote, int], ...]
    """Each with its bar."""
    transposed: int = 0
    """Semitones by which the whole take seems to be above the score."""

    def count(self, *marks: NoteMark) -> int:
        return sum(verdict.mark in marks for verdict in self.verdicts)

    def is_clean(self, from_sound: bool = False) -> bool:
        """A microphone misses some of a chord and hears stray strings, so there most of each will do."""
        if (
            (self.wrong and not from_sound)
            or not self.verdicts
            or self.count(NoteMark.EARLY, NoteMark.LATE, NoteMark.WRONG)
        ):
            return False
        balance = Counter[object]()
        for verdict in self.verdicts:
            balance[verdict.note.onset, verdict.note.grace] += 1 if verdict.heard else -1
        return min(balance.values()) > 0 if from_sound else not self.count(NoteMark.MISSED)

    def worst_bars(self, most: int = 5) -> list[BarResult]:
        """A note that is early or late counts half. A wrong note in place of a right one counts once."""
        marks = Counter((verdict.bar, verdict.mark) for verdict in self.verdicts)
        strays = Counter(bar for _, bar in self.wrong)
        results = [
            BarResult(
                bar,
                marks[bar, NoteMark.MISSED],
                max(marks[bar, NoteMark.WRONG], strays[bar]),
                marks[bar, NoteMark.EARLY] + marks[bar, NoteMark.LATE],
            )
            for bar in sorted({bar for bar, _ in marks} | set(strays))
        ]
        faulty = [result for result in results if any(result[1:])]
        return sorted(faulty, key=lambda r: -(r.missed + r.wrong + r.off_time / 2))[:most]


def run_of(expected: Expected, verdicts: Iterable[Verdict], wrong: Iterable[WrongNote]) -> Run:
    return Run(tuple(verdicts), tuple((each, expected.chords[each.chord].bar) for each in wrong))


def judge_take(expected: Expected, attacks: Sequence[HeardAttack], progress: Progress = no_progress) -> Run:
    """Against the player's own tempo. Where they went back, the last try at a note counts."""
    matches, transposed = _align(expected, attacks, progress)
    matches = _without_coincidences(expected, attacks, matches)
    late: dict[tuple[int, int], float] = {}
    for stretch in _stretches(matches):
        due = _due_times(expected, attacks, stretch)
        late |= {(m.chord, p): attacks[m.attack].time - due[m.chord] for m in stretch for p in m.pitches}
    wrong = _wrong_notes(expected, attacks, matches) if expected.chords else []
    misplayed = {each.chord for each in wrong}
    verdicts = [
        Verdict(note, chord.bar, timed_mark(late[index, pitch]), late[index, pitch])
        if (index, pitch) in late
        else Verdict(note, chord.bar, NoteMark.WRONG if index in misplayed else NoteMark.MISSED)
        for index, chord in enumerate(expected.chords)
        for note, pitch in chord.notes
    ]
    return replace(run_of(expected, verdicts, wrong), transposed=transposed)


def _align(expected: Expected, attacks: Sequence[HeardAttack], progress: Progress) -> tuple[list[Match], int]:
    """A guitar that is tuned down, or has no capo, plays the right bars with the wrong notes."""
    matches, enough = follow(expected, attacks, progress), sum(len(a.sure_pitches()) for a in attacks) / 2
    fitting = sum(len(match.pitches) for match in matches)
    for semitones in _TRANSPOSITIONS if fitting < enough else ():
        moved = [a._replace(chances={p - semitones: c for p, c in a.chances.items()}) for a in attacks]
        other = follow(expected, moved, lambda _: progress(1.0))
        if sum(len(match.pitches) for match in other) > max(1.5 * enough, 2 * fitting, _CONTEXT_ATTACKS):
            chords = expected.chords
            return [m._replace(pitches=chords[m.chord].heard_in(attacks[m.attack])) for m in other], semitones
    return matches, 0


def _without_coincidences(
    expected: Expected, attacks: Sequence[HeardAttack], matches: list[Match]
) -> list[Match]:
    """Other music fits the score here and there. Half the notes before or after a match must fit too."""
    matched: dict[int, set[int]] = {}
    for match in matches:
        matched.setdefault(match.attack, set()).update(match.pitches)
    # Almost any note is in some large chord, so a sliver of one is no evidence either way.
    telling = set()
    for order, match in enumerate(matches):
        together = sum(
            len(other.pitches)
            for other in matches[max(0, order - _CONTEXT_ATTACKS) : order + _CONTEXT_ATTACKS]
            if other.chord == match.chord
            and abs(attacks[other.attack].time - attacks[match.attack].time) <= 2 * SPREAD_SECONDS
        )
        if 2 * together >= len(expected.chords[match.chord].pitches):
            telling.add(match.attack)
    voiced = [index for index, attack in enumerate(attacks) if matched.get(index) or attack.sure_pitches()]
    fits = [matched.get(index, set()) for index in voiced]
    balances = [
        min(len(fit), 2) * (i in telling) - len(attacks[i].strays(fit))
        for i, fit in zip(voiced, fits, strict=True)
    ]
    sums, width = [0, *accumulate(balances)], min(_CONTEXT_ATTACKS, len(voiced))
    trusted = set()
    for order, index in enumerate(voiced):
        firsts = (max(0, order + 1 - width), min(order, len(voiced) - width))
        if any(sums[first + width] >= sums[first] for first in firsts):
            trusted.add(index)
    return [match if match.attack in trusted else match._replace(pitches=frozenset()) for match in matches]


def _stretches(matches: Sequence[Match]) -> list[list[Match]]:
    stretches: list[list[Match]] = []
    for match in matches:
        if match.jumped or not stretches:
            stretches.append([])
        stretches[-1].append(match)
    return stretches


def _due_times(
    expected: Expected, attacks: Sequence[HeardAttack], stretch: Sequence[Match]
) -> dict[int, float]:
    """Each chord is due after the last one or the one before, whichever is kinder, at the tempo around it.

    So a late note does not make the next one early, and a hesitation does not make all the rest late.
    """
    struck: dict[int, list[float]] = {}
    for match in stretch:
        struck.setdefault(match.chord, []).append(attacks[match.attack].time)
    chords = sorted(struck)
    played, written = [median(struck[chord]) for chord in chords], [expected.times[chord] for chord in chords]
    paces = [(played[n] - played[n - 1]) / (written[n] - written[n - 1]) for n in range(1, len(chords))]
    due = {chords[0]: played[0]}
    for n in range(1, len(chords)):
        pace = median(paces[max(0, n - 1 - _TEMPO_NEIGHBOURS) : n + _TEMPO_NEIGHBOURS])
        guesses = [played[m] + (written[n] - written[m]) * pace for m in range(max(0, n - 2), n)]
        due[chords[n]] = min(guesses, key=lambda guess: abs(guess - played[n]))
    return due


def _wrong_notes(
    expected: Expected, attacks: Sequence[HeardAttack], matches: Sequence[Match]
) -> list[WrongNote]:
    of_attack: dict[int, list[Match]] = {}
    for match in matches:
        of_attack.setdefault(match.attack, []).append(match)
    wrong: list[WrongNote] = []
    place = 0
    for index, attack in enumerate(attacks):
        place = of_attack[index][-1].chord if index in of_attack else place
        accounted = {pitch for match in of_attack.get(index, ()) for pitch in match.pitches}
        if attack.from_sound:
            # One pluck can show at two onsets.
            for near in range(max(0, index - 2), min(len(attacks), index + 3)):
                if abs(attacks[near].time - attack.time) <= SPREAD_SECONDS:
                    accounted.update(
                        *(expected.chords[m.chord].pitches for m in of_attack.get(near, ()) if m.pitches)
                    )
            accounted.update(each.pitch for each in wrong[-8:] if attack.time - each.time <= SPREAD_SECONDS)
        wrong += [WrongNote(attack.time, pitch, place) for pitch in attack.strays(accounted)]
    return wrong
