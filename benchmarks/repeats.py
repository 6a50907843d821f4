"""How often music that comes back keeps its fingers. It reads only the result, and shares no solver code."""

from itertools import groupby

from handrix_core.fingering.result import Fingering
from handrix_core.music.score import Score
from handrix_core.side import Side

RUN, EDGE = 12, 2


def kept_runs(score: Score, fingering: Fingering) -> tuple[int, int]:
    """Of the runs of 12 steps that came before: those fingered as then over their middle 8, and all."""
    kept = total = 0
    for hand in Side:
        own = [pair for pair in zip(score.notes, fingering.placements, strict=True) if pair[0].hand is hand]
        steps = [list(step) for _, step in groupby(own, lambda pair: (pair[0].onset, pair[0].grace))]
        pitches = [tuple(note.pitch for note, _ in step) for step in steps]
        fingers = [tuple(placed.finger for _, placed in step) for step in steps]
        first: dict[tuple, int] = {}
        for start in range(len(steps) - RUN + 1):
            earlier = first.setdefault(tuple(pitches[start : start + RUN]), start)
            if earlier + RUN <= start:
                total += 1
                kept += all(fingers[earlier + at] == fingers[start + at] for at in range(EDGE, RUN - EDGE))
    return kept, total
