"""Agreement of the expert preset with published fingers."""

from collections import Counter

from handrix_core.fingering.guitar.solver import finger_guitar
from handrix_core.fingering.settings import Method, Settings
from handrix_core.fingering.weights import Weights
from training.guitar.corpus import Example


def matches(example: Example, weights: Weights, method: Method = Method.OPTIMAL) -> list[bool]:
    """For each marked note. A blank is a miss, and any printed alternative is a match."""
    placements = finger_guitar(example.problem, Settings(method=method), weights=weights).placements
    pairs = zip(example.marked.notes, placements, strict=True)
    return [
        ours.finger in (note.finger, *note.other_fingers) for note, ours in pairs if note.finger is not None
    ]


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
            print(f"  {row:<28}{self._right[row] / count:7.1%} of {count:,}")
