"""Every way from one note or chord to the next, with the evaluation integrated over its time.

For half of a step the hand is taken to be in its handover, with the keys of the step before still down as
far as the fingers can hold them, and for the other half on the new keys alone.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.constraints import finger_efforts
from handrix_core.fingering.piano.layouts import RELEASED, KeyLayout, candidates
from handrix_core.fingering.piano.passage import KeyPassage
from handrix_core.fingering.piano.spans import KEYBOARD
from handrix_core.fingering.settings import Settings
from handrix_core.music.keyboard import WHITE_PITCH
from handrix_core.playing.piano.kim.postures import FREE, Grip, Postures
from handrix_core.playing.piano.model import piano_hand
from handrix_core.playing.piano.release import toward_fifth
from handrix_core.playing.piano.spans import hand_spans
from handrix_core.progress import Progress, stage

Choice = dict[int, int]
"""The finger, from 0, of each stroke that is down at a step."""

# Rates of evaluation, on the scale of `postures`.
_FINGER_USE = np.array([0.3, 0.3, 0.3, 0.55, 0.35])
_BROKEN_LEGATO = 3.5
_FINGER_CROSSING = 0.04
_LET_GO = 4.0
_TRAVEL = 0.03
_STEP_SECONDS = (0.05, 0.5)
_USUAL_SECONDS = 0.25
_LEGATO_GAP_SECONDS = 0.03
_TOO_FAST_TO_REPEAT = 0.14
_STEPS_AT_ONCE = 32


class SearchEdge(NamedTuple):
    choice: int
    cost: float
    wrist: complex


@dataclass(frozen=True, eq=False)
class SearchLayer:
    choices: list[Choice]
    moves: list[list[SearchEdge]]
    """From each choice of the step before; the first step has one such list."""
    travel: float
    """The cost of a millimetre by which the wrist comes from the step before."""


class SearchGraph:
    def __init__(self, passage: KeyPassage, settings: Settings, penalties: Floats) -> None:
        self._passage, self._settings, self._penalties = passage, settings, penalties
        spans = hand_spans(settings.hand)
        self._postures = Postures(piano_hand(settings.hand.length), spans, toward_fifth(passage.side))
        self._least, self._most = spans.joined.least.tolist(), spans.joined.most.tolist()
        self._x, self._pitch = (passage.strokes.x * WHITE_PITCH).tolist(), passage.strokes.pitch.tolist()
        self._use = (_FINGER_USE * finger_efforts(settings, KEYBOARD, passage.side)).tolist()
        self._onsets = passage.strokes.onset[passage.steps.first]

    def steps(self, which: range, progress: Progress) -> list[SearchLayer]:
        steps: list[SearchLayer] = []
        for start in range(0, len(which), _STEPS_AT_ONCE):
            part = stage(progress, start / len(which), min(1.0, (start + _STEPS_AT_ONCE) / len(which)))
            steps += self._some_steps(
                which[start : start + _STEPS_AT_ONCE], steps[-1].choices if steps else [{}], part
            )
        return steps

    def _some_steps(self, which: range, before: list[Choice], progress: Progress) -> list[SearchLayer]:
        drafts = []
        for step in which:
            choices = self._choices(step, before)
            drafts.append((step, choices, [list(self._ways(step, was, choices)) for was in before]))
            before = choices
        postures = self._postures.of(
            (g for _, _, ways in drafts for each in ways for way in each for g in way[2:]), progress
        )
        steps = []
        for step, choices, ways in drafts:
            seconds = float(np.clip(self._interval(step), *_STEP_SECONDS))
            moves = [
                [
                    SearchEdge(
                        choice,
                        seconds * (rate + (postures[both].evaluation + postures[alone].evaluation) / 2),
                        postures[both].wrist,
                    )
                    for choice, rate, both, alone in each
                ]
                for each in ways
            ]
            speed = (_USUAL_SECONDS / max(self._interval(step), _STEP_SECONDS[0])) ** 0.25
            steps.append(SearchLayer(choices, moves, seconds * _TRAVEL * speed * self._settings.wrist_effort))
        return steps

    def _interval(self, step: int) -> float:
        """Seconds since the step before; for the first, until the next."""
        pair = self._onsets[max(step - 1, 0) :][:2]
        return float(pair[1] - pair[0]) if len(pair) > 1 else _USUAL_SECONDS

    def _struck(self, step: int) -> range:
        first = int(self._passage.steps.first[step])
        return range(first, first + int(self._passage.steps.count[step]))

    def _choices(self, step: int, before: list[Choice]) -> list[Choice]:
        """Those that go least against pins, written fingers and unusable ones."""
        struck = self._struck(step)
        keys = sorted([*self._passage.steps.held[step], *struck], key=self._x.__getitem__)
        found = candidates(
            KeyLayout(
                tuple(-1 if key in struck else 0 for key in keys), bool(self._passage.steps.thumb_pair[step])
            )
        )
        penalty = self._penalties[list(struck), found.struck].sum(axis=1)
        choices = [
            {key: finger for key, finger in zip(keys, fingers, strict=True) if finger != RELEASED}
            for fingers in found.every[penalty == penalty.min()].tolist()
        ]
        return [choice for choice in choices if any(_follows(choice, was, struck) for was in before)]

    def _ways(self, step: int, was: Choice, choices: list[Choice]) -> Iterator[tuple[int, float, Grip, Grip]]:
        """Each choice that can follow: its index, its rate apart from posture, its handover and its grip."""
        struck, held, passage = self._struck(step), self._passage.steps.held[step], self._passage
        due = self._onsets[step] - _LEGATO_GAP_SECONDS
        joined = [
            s
            for s in was
            if s not in held and passage.strokes.end[s] >= due and not passage.steps.detached[step - 1]
        ]
        for index, choice in enumerate(choices):
            if not _follows(choice, was, struck):
                continue
            rate = sum(self._use[choice[stroke]] for stroke in struck)
            rate += _LET_GO * sum(stroke in was and stroke not in choice for stroke in held)
            kept = {stroke: was[stroke] for stroke in joined if self._can_stay(stroke, was[stroke], choice)}
            # In double notes it is enough that one voice is joined.
            share = (0.5 if kept else 1.0) / max(len(joined), 1)
            rate += share * sum(self._breaking(step, s, was[s], choice) for s in joined if s not in kept)
            yield index, rate, self._grip(kept | choice), self._grip(choice)

    def _can_stay(self, stroke: int, finger: int, choice: Choice) -> bool:
        least, most, x = self._least[finger], self._most[finger], self._x[stroke]
        return all(
            other != finger and self._x[key] != x and least[other] <= self._x[key] - x <= most[other]
            for key, other in choice.items()
        )

    def _breaking(self, step: int, stroke: int, finger: int, choice: Choice) -> float:
        """What it costs that a finger leaves early. A repeated key keeps its finger, unless in a hurry."""
        for key, other in choice.items():
            if self._pitch[key] == self._pitch[stroke]:
                hurried = self._interval(step) < _TOO_FAST_TO_REPEAT and len(choice) == 1
                return _BROKEN_LEGATO * ((other == finger) == hurried)
        crossed = max(
            (self._x[key] - self._x[stroke])
            * ((finger > other) - (finger < other))
            * (other > 0 and finger > 0)
            for key, other in choice.items()
        )
        return _BROKEN_LEGATO + _FINGER_CROSSING * min(max(crossed, 0.0), 2 * WHITE_PITCH)

    def _grip(self, choice: Choice) -> Grip:
        grip = [FREE] * 5
        for stroke, finger in choice.items():
            grip[finger] = (grip[finger][0] or self._pitch[stroke], self._pitch[stroke])
        return tuple(grip)


def _follows(choice: Choice, was: Choice, struck: range) -> bool:
    """A held key keeps its finger."""
    return all(stroke in struck or was.get(stroke) == finger for stroke, finger in choice.items())
