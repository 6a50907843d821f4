"""What the network learns from: the editors' marks, and more weakly the solver's fingers between them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from handrix_core.fingering.passage import hand_passages
from handrix_core.fingering.piano.hand import PianoModel
from handrix_core.fingering.piano.network_inputs import network_inputs
from handrix_core.fingering.piano.passage import key_passage
from handrix_core.fingering.piano.phrase import Phrase
from handrix_core.fingering.piano.solver import finger_piano
from handrix_core.fingering.piano.spans import FINGER_COUNT
from handrix_core.fingering.settings import Settings
from handrix_core.fingering.weights import Weights
from handrix_core.music.score import Note, Score
from handrix_core.side import Side
from training.network import LabelledNotes
from training.piano.corpus import Edition

NEAR_A_MARK, ELSEWHERE = 0.3, 0.1
"""The weight of a solved finger beside a mark's. Next to a mark it is nearly the editor's own."""
_NEAR_STROKES = 4
EVENNESS = 0.3
"""0 counts every mark alike, and 1 every composer."""


def backwards(edition: Edition) -> Edition:
    """Played from the end, with the same marks. Fingers that suit a passage mostly suit its reverse."""
    score, since = edition.score, {}
    for hand in Side:
        onsets = sorted({note.onset for note in score.notes if note.hand is hand})
        since |= {(hand, later): later - earlier for earlier, later in pairwise(onsets)}
    notes = tuple(
        Note(
            n.id,
            score.bars[-1].end - n.onset,
            min(since.get((n.hand, n.onset), Fraction(1)), Fraction(4)),
            n.pitch,
            n.hand,
        )
        for n in score.notes
        if not n.grace
    )
    turned = Score(score.instrument, notes, tempos=score.tempos[:1])
    return Edition(edition.name, turned, tuple(edition.marks[score.index_of[n.id]] for n in turned.notes))


def solved_hands(edition: Edition, weights: Weights) -> Iterator[LabelledNotes]:
    """Each hand, solved round its marks. The weights are 1 for a mark and 0 for a solved finger."""
    pairs = zip(edition.score.notes, edition.marks, strict=True)
    marked = replace(edition.score, notes=tuple(replace(n, finger=m[0] if m else None) for n, m in pairs))
    placements = finger_piano(marked, Settings(), model=PianoModel(weights)).placements
    for notes in hand_passages(edition.score).values():
        passage = key_passage(notes, range(1, FINGER_COUNT + 1))
        accepted = np.zeros((len(passage.strokes.notes), FINGER_COUNT), bool)
        is_mark = np.zeros(len(accepted))
        for stroke, voices in enumerate(passage.strokes.notes):
            marks = [finger for index in voices for finger in edition.marks[index]]
            accepted[stroke, [finger - 1 for finger in marks or [placements[voices[0]].finger]]] = True
            is_mark[stroke] = bool(marks)
        if len(accepted):
            yield LabelledNotes(network_inputs(Phrase(passage)).astype(np.float16), accepted, is_mark)


def weighted(hands: Sequence[tuple[str, LabelledNotes]]) -> list[LabelledNotes]:
    """From the composer of each of `solved_hands`."""
    marks: Counter[str] = Counter()
    for composer, hand in hands:
        marks[composer] += hand.weights.sum()
    examples = []
    for composer, hand in hands:
        around = np.convolve(hand.weights, np.ones(2 * _NEAR_STROKES + 1))[_NEAR_STROKES:-_NEAR_STROKES]
        weights = np.where(hand.weights > 0, 1, np.where(around > 0, NEAR_A_MARK, ELSEWHERE))
        examples.append(hand._replace(weights=weights * max(1, marks[composer] / 1000) ** -EVENNESS))
    return examples
