"""What the chosen fingers cannot do as written: chords that are rolled, and keys that are left early."""

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.fingering.piano.passage import KeyPassage
from handrix_core.fingering.piano.spans import widest_spans


def rolled_steps(passage: KeyPassage, chord_pairs: Ints, fingers: Ints, reach: float) -> Bools:
    inner, outer = chord_pairs.T
    too_wide = (
        passage.strokes.x[outer] - passage.strokes.x[inner]
        > widest_spans(reach)[fingers[inner], fingers[outer]]
    )
    rolled = np.zeros(len(passage.steps.first), bool)
    rolled[passage.strokes.step[inner[too_wide]]] = True
    return rolled


def leaving_times(passage: KeyPassage, fingers: Ints, last: Ints, reach: float) -> Floats:
    """The second at which each key is left: its end, or when a stroke needs its finger or pulls it away.

    `last` is the finger on each key after any change.
    """
    strokes = passage.strokes
    held, struck = passage.overlaps.T
    clash = np.zeros(len(held), bool)
    for arriving in (fingers, last):
        pair = last[held], arriving[struck]
        inner, outer = np.where(strokes.x[held] < strokes.x[struck], pair, pair[::-1])
        clash |= (inner >= outer) | (
            abs(strokes.x[held] - strokes.x[struck]) > widest_spans(reach)[inner, outer]
        )
    leaving = strokes.latest.copy()
    np.minimum.at(leaving, held[clash], strokes.onset[struck[clash]])
    return leaving
