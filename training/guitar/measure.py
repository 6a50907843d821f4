"""Agreement of the expert preset with published fingers."""

from collections import Counter

from handrix_core.fingering.guitar.solver import finger_guitar
from handrix_core.fingering.repeats import EDGE_STEPS, RUN_STEPS, run_numbers
from handrix_core.fingering.settings import Method, Settings
from handrix_core.fingering.weights import Weights
from handrix_core.music.score import Score
from handrix_core.side import Side
from handrix_core.teaching.chords import chords_of
from training.guitar.corpus import Example


def matches(example: Example, weights: Weights, method: Method = Method.OPTIMAL) -> list[bool]:
    """For each marked note. A blank is a miss, and any printed alternative is a match."""
    placements = finger_guitar(example.problem, Settings(method=method), weights=weights).placements
    pairs = zip(example.marked.notes, placements, strict=True)
    return [
        ours.finger in (note.finger, *note.other_fingers) for note, ours in pairs if note.finger is not None
    ]


def repeats_kept(score: Score, weights: Weights) -> dict[str, list[bool]]:
    """For each run of steps that has come before: whether it has the strings and fingers that it had then."""
    placements, steps = (
        finger_guitar(score, Settings(), weights=weights).placements,
        chords_of(score, Side.LEFT),
    )
    music = [tuple((score.notes[i].pitch, score.notes[i].string) for i in step) for step in steps]
    played = [[placements[i][:2] for i in step] for step in steps]
    alike = [
        [played[start + at] == played[first + at] for at in range(RUN_STEPS)]
        for start, first in enumerate(run_numbers(music, RUN_STEPS).tolist())
        if first != start
    ]
    return {
        "steps": [same for run in alike for same in run],
        "middles": [all(run[EDGE_STEPS:-EDGE_STEPS]) for run in alike],
        "whole runs": [all(run) for run in alike],
    }


class Tally:
    def __init__(self) -> None:
        self._right: Counter[str] = Counter()
        self._all: Counter[str] = Counter()

    def add(self, results: list[bool], *rows: str) -> None:
        for row in rows:
            self._right[row] += sum(results)
            self._all[row] += len(results)

    def show(self, title: str) -> None:
        print(title)
        for row, count in sorted(self._all.items()):
            print(f"  {row:<36}{self._right[row] / max(count, 1):7.1%} of {count:,}")
