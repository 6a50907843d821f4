"""Aligns a whole take with the score, through hesitations, skipped notes, wrong notes and fresh starts.

A beam search over the attacks. Each hypothesis has a place, a tempo and the notes that it has lately matched,
so the hands may be apart and a chord may be rolled. Rewards and costs are on the scale of log odds.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import nlargest
from math import log1p
from typing import NamedTuple

from handrix_core.progress import Progress, no_progress
from handrix_core.teaching.listening.attacks import SPREAD_SECONDS, Expected, HeardAttack

_BEAM, _BEAM_DEPTH = 24, 22.0
_BEHIND, _AHEAD = 5, 6
_MATCH, _MATCH_WHEN_LOST = 5.0, 3.0
_NEAR_MISS, _FAR_MISS = 2.6, 0.6
"""For a wrong note in place of the next chord: most are a key or a fret away."""
_SKIPPED_CHORD, _SKIPPED_NOTE = 1.2, 0.4
_MOST_FOR_LATE, _MOST_FOR_EARLY, _MOST_FOR_APART = 2.5, 4.0, 4.5
_AGAIN, _OTHER_PASS, _ANYWHERE = 8.0, 7.0, 13.0
_LATE_START = 6.0
_BARS_BACK = 4
_LOST_AFTER = 3
_BREATH_SECONDS, _PAUSE_SECONDS = 0.4, 1.0
_TOGETHER_SECONDS = 0.09
"""Written notes this close can be one onset in sound."""
_PACES = (0.3, 5.0)
_PACE_MEMORY = 0.8


class Match(NamedTuple):
    """A link in a hypothesis's history. With no `pitches`, a wrong note stood in for the chord."""

    attack: int
    chord: int
    pitches: frozenset[int]
    jumped: bool
    before: "Match | None"


class _Hypothesis(NamedTuple):
    reward: float
    place: int
    """The furthest chord reached, or -1."""
    reached: float
    """When."""
    matched: frozenset[tuple[int, int]]
    """Chord and pitch, near `place`."""
    played: float
    written: float
    """Recent seconds as played and as written, whose ratio is the pace."""
    misses: int
    history: Match | None


def follow(
    expected: Expected, attacks: Sequence[HeardAttack], progress: Progress = no_progress
) -> list[Match]:
    """In order of time. A chord comes more than once when the player went back."""
    if not expected.chords:
        return []
    follower, beam = _Follower(expected), [_Hypothesis(0.0, -1, 0.0, frozenset(), 0.1, 0.1, 0, None)]
    for index, attack in enumerate(attacks):
        progress(index / len(attacks))
        beam = follower.advance(beam, index, attack)
    matches, link = [], beam[0].history
    while link:
        matches.append(link._replace(before=None))
        link = link.before
    return matches[::-1]


class _Follower:
    def __init__(self, expected: Expected) -> None:
        self._chords, self._times, self._openings = expected.chords, expected.times, expected.bar_openings
        self._passes: dict[int, list[int]] = defaultdict(list)
        self._opening_with: dict[int, list[int]] = defaultdict(list)
        for opening in self._openings:
            self._passes[self._chords[opening].bar].append(opening)
            for pitch in self._chords[opening].pitches:
                self._opening_with[pitch].append(opening)
        self._heard: dict[int, frozenset[int]] = {}

    def advance(self, beam: list[_Hypothesis], index: int, attack: HeardAttack) -> list[_Hypothesis]:
        if not attack.chances:
            return beam
        self._heard = {}
        sure = attack.sure_pitches()
        grown = [new for old in beam for new in self._steps(old, index, attack, sure)]
        grown += self._jumps(beam[0], index, attack, sure)
        best: dict[object, _Hypothesis] = {}
        for each in grown:
            key = (each.place, each.matched, each.reached)
            if key not in best or each.reward > best[key].reward:
                best[key] = each
        ranked = nlargest(8 * _BEAM, best.values(), key=lambda each: each.reward)
        # A few for each place, or variants of the leader would crowd out a fresh start.
        kept, taken = [], defaultdict[int, int](int)
        for each in ranked:
            taken[each.place] += 1
            if taken[each.place] <= 3 and each.reward > ranked[0].reward - _BEAM_DEPTH:
                kept.append(each)
        return kept[: _BEAM * (3 if ranked[0].misses >= _LOST_AFTER or index < _AHEAD else 1)]

    def _heard_of(self, chord: int, attack: HeardAttack) -> frozenset[int]:
        if chord not in self._heard:
            self._heard[chord] = self._chords[chord].heard_in(attack)
        return self._heard[chord]

    def _steps(
        self, old: _Hypothesis, index: int, attack: HeardAttack, sure: list[int]
    ) -> Iterator[_Hypothesis]:
        apart = attack.time - old.reached > SPREAD_SECONDS
        yield old._replace(misses=old.misses + 1) if sure and apart else old
        for chord in range(max(0, old.place - _BEHIND), min(len(self._chords), old.place + _AHEAD + 1)):
            if self._heard_of(chord, attack) and (
                new := self._match(old, index, attack, chord, self._cost(old, chord, attack.time))
            ):
                yield new
        following = old.place + 1
        if sure and following < len(self._chords) and not self._heard_of(following, attack):
            wanted = self._chords[following].pitches
            near = sum(any(abs(pitch - other) <= 2 for other in sure) for pitch in wanted)
            reward = max(_NEAR_MISS * min(near, len(sure)), _FAR_MISS) - self._cost(
                old, following, attack.time
            )
            moved = self._moved(old, following, attack.time)
            link = Match(index, following, frozenset(), False, old.history)
            yield moved._replace(reward=old.reward + reward, misses=old.misses + 1, history=link)

    def _jumps(
        self, old: _Hypothesis, index: int, attack: HeardAttack, sure: list[int]
    ) -> Iterator[_Hypothesis]:
        """To a recent bar, the start, or another pass of a repeat; when lost, to any bar."""
        here = bisect_right(self._openings, old.place)
        costs = {}
        if old.place < 0 or old.misses >= _LOST_AFTER or attack.time - old.reached > _PAUSE_SECONDS:
            far = [opening for pitch in sure for opening in self._opening_with[pitch]]
            for opening in sorted(far, key=lambda opening: abs(opening - old.place))[: 2 * _BEAM]:
                distance = abs(opening - old.place) / len(self._chords)
                costs[opening] = (_LATE_START if old.place < 0 else _ANYWHERE) + distance
        if old.place >= 0:
            for opening in self._openings[here - 1 : here]:
                for other in self._passes[self._chords[opening].bar]:
                    after = bisect_right(self._openings, other)
                    costs |= dict.fromkeys(
                        self._openings[after : after + 1] if other != opening else (), _OTHER_PASS
                    )
            recent = [0, *self._openings[max(0, here - _BARS_BACK) : here]]
            costs |= {opening: _AGAIN - 0.1 * order for order, opening in enumerate(recent)}
            costs |= dict.fromkeys(self._openings[here : here + 2], _AGAIN)
        for opening, cost in costs.items():
            if opening <= old.place and attack.time - old.reached < _BREATH_SECONDS:
                # Going back takes a moment. Without this, repeated strums look like fresh starts.
                cost += _MATCH * len(self._chords[opening].pitches)
            if self._heard_of(opening, attack):
                fresh = old._replace(place=opening, reached=attack.time, matched=frozenset(), misses=0)
                if new := self._match(fresh, index, attack, opening, cost, jumped=True):
                    yield new

    def _match(
        self, old: _Hypothesis, index: int, attack: HeardAttack, chord: int, cost: float, jumped: bool = False
    ) -> _Hypothesis | None:
        group = range(chord, chord + 1)
        if attack.from_sound:
            group = range(chord, bisect_left(self._times, self._times[chord] + _TOGETHER_SECONDS))
        history, pairs, used, last = old.history, [], set[int](), chord
        for each in group:
            pitches = frozenset(
                p for p in self._heard_of(each, attack) - used if (each, p) not in old.matched
            )
            if pitches:
                history, last = Match(index, each, pitches, jumped and each == chord, history), each
                pairs += [(each, pitch) for pitch in pitches]
                used |= pitches
            elif each == chord:
                return None
        evidence = sum(0.25 + 0.75 * attack.chances[pitch] ** 0.5 for pitch in used)
        reward = evidence * (_MATCH if old.misses < 2 else _MATCH_WHEN_LOST) - cost
        new = self._moved(old, last, attack.time) if last > old.place else old
        return new._replace(
            reward=old.reward + reward,
            matched=new.matched.union(pairs),
            misses=min(old.misses, 4) // 2,
            history=history,
        )

    def _moved(self, old: _Hypothesis, chord: int, time: float) -> _Hypothesis:
        played, written = old.played, old.written
        if old.place >= 0:
            gap, pace = self._times[chord] - self._times[old.place], played / written
            # A hesitation says little about the tempo.
            taken = min(max(time - old.reached, 0.4 * pace * gap), 2.5 * pace * gap)
            written = _PACE_MEMORY * written + gap
            played = min(max(_PACE_MEMORY * played + taken, _PACES[0] * written), _PACES[1] * written)
        matched = frozenset(pair for pair in old.matched if pair[0] >= chord - _BEHIND)
        return _Hypothesis(old.reward, chord, time, matched, played, written, old.misses, old.history)

    def _cost(self, old: _Hypothesis, chord: int, time: float) -> float:
        """Of the notes passed over, and of the timing. Its tails are heavy, as a learner's are."""
        skipped = sum(
            _SKIPPED_CHORD + _SKIPPED_NOTE * len(c.pitches) for c in self._chords[old.place + 1 : chord]
        )
        if old.place < 0:
            return skipped
        due = (self._times[chord] - self._times[old.place]) * old.played / old.written
        error = time - old.reached - due
        if chord <= old.place:
            return min(_MOST_FOR_APART, 0.9 * log1p((error / 0.1) ** 2))
        surprise = log1p((error / (0.04 + 0.25 * due)) ** 2)
        return skipped + min(surprise, _MOST_FOR_LATE if error > 0 else _MOST_FOR_EARLY)
