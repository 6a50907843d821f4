"""What a fingering asks of the hand, in millimetres and counts."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from handrix_core.fingering.result import Fingering
from handrix_core.music.instrument import Instrument
from handrix_core.music.keyboard import KEY_X, WHITE_PITCH
from handrix_core.music.score import Score
from handrix_core.side import Side
from handrix_core.teaching.chords import chords_of

# A pianist's finger reaches this far from its own key in the five-finger position before the hand moves.
_FINGER_SLACK = WHITE_PITCH


@dataclass(frozen=True)
class Measures:
    shifts: int
    distance: float
    """How far the hands travel along the neck or the keyboard."""
    widest_stretch: float
    """Between two fingers in a chord, or on notes in a row with no shift between them."""
    finger_use: tuple[int, ...]
    """Notes played by each finger, from 1."""


def measure(score: Score, fingering: Fingering) -> Measures:
    moves: list[float] = []
    widest = 0.0
    for hand in Side:
        home: float | None = None
        before: dict[int, float] = {}
        for chord in chords_of(score, hand):
            tips = {f: _tip_x(score, fingering, i) for i in chord if (f := fingering.placements[i].finger)}
            if not tips:
                continue
            new_home = _home(score, fingering, chord, tips, home)
            if home is not None and new_home != home:
                moves.append(abs(new_home - home))
                before = {}
            spanned = (before | tips).values()
            widest = max(widest, max(spanned) - min(spanned))
            home, before = new_home, tips
    used = Counter(placement.finger for placement in fingering.placements)
    fingers = range(1, len(score.instrument.digits) + 1)
    return Measures(len(moves), sum(moves), widest, tuple(used[finger] for finger in fingers))


def _tip_x(score: Score, fingering: Fingering, index: int) -> float:
    if score.instrument is Instrument.GUITAR:
        return score.guitar.fret_x(float(fingering.placements[index].fret or 0))
    return float(KEY_X[score.notes[index].pitch])


def _home(
    score: Score, fingering: Fingering, chord: list[int], tips: dict[int, float], home: float | None
) -> float:
    """Where the hand is: the position's fret on guitar, and the middle finger's natural key on piano."""
    if score.instrument is Instrument.GUITAR:
        positions = (fingering.placements[i].position for i in chord if fingering.placements[i].finger)
        position = next((position for position in positions if position is not None), None)
        return min(tips.values()) if position is None else score.guitar.fret_x(float(position))
    direction = 1 if score.notes[chord[0]].hand is Side.RIGHT else -1
    natural = float(np.mean([x - direction * (finger - 3) * WHITE_PITCH for finger, x in tips.items()]))
    return home if home is not None and abs(natural - home) <= _FINGER_SLACK + 1 else natural
