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


def leaving_times(passage: KeyPassage, fingers: Ints, reach: float) -> Floats:
    """The second at which each key is left: its end, or when a stroke needs its finger or pulls it away."""
    strokes = passage.strokes
    held, struck = passage.overlaps.T
    inner, outer = np.where(strokes.x[held] < strokes.x[struck], (held, struck), (struck, held))
    too_wide = strokes.x[outer] - strokes.x[inner] > widest_spans(reach)[fingers[inner], fingers[outer]]
    clash = too_wide | (fingers[inner] >= fingers[outer])
    leaving = strokes.latest.copy()
    np.minimum.at(leaving, held[clash], strokes.onset[struck[clash]])
    return leaving
