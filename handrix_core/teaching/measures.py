"""What a fingering asks of the hand, in millimetres and counts."""

from collections import Counter
from dataclasses import dataclass

from handrix_core.fingering.result import Fingering
from handrix_core.instruments.interface import implementation
from handrix_core.music.score import Score
from handrix_core.side import Side
from handrix_core.teaching.chords import chords_of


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
    geometry = implementation(score.instrument)
    moves: list[float] = []
    widest = 0.0
    for hand in Side:
        home: float | None = None
        before: dict[int, float] = {}
        for chord in chords_of(score, hand):
            pairs = ((score.notes[i], fingering.placements[i]) for i in chord)
            if not (fingered := [(note, placed) for note, placed in pairs if placed.finger]):
                continue
            tips = {placed.finger or 0: geometry.tip_x(score, note, placed) for note, placed in fingered}
            new_home = geometry.hand_x(score, fingered, home)
            if home is not None and new_home != home:
                moves.append(abs(new_home - home))
                before = {}
            spanned = (before | tips).values()
            widest = max(widest, max(spanned) - min(spanned))
            home, before = new_home, tips
    used = Counter(placement.finger for placement in fingering.placements)
    fingers = range(1, len(score.instrument.digits) + 1)
    return Measures(len(moves), sum(moves), widest, tuple(used[finger] for finger in fingers))
