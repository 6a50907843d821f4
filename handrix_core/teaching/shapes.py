"""The shapes that a hand makes: what is down now, what comes next, and the chords of a piece."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence

from handrix_core.fingering.result import Fingering, Placement
from handrix_core.music.guitar import Guitar
from handrix_core.music.pitch import pitch_class_name
from handrix_core.music.score import Score
from handrix_core.playing.contacts import PlayedNote
from handrix_core.side import Side
from handrix_core.teaching.chords import chords_of

_LONGEST_LOOK_BACK = 48
_QUALITIES = {
    (0, 4, 7): "",
    (0, 3, 7): "m",
    (0, 4, 7, 10): "7",
    (0, 4, 10): "7",
    (0, 3, 7, 10): "m7",
    (0, 4, 7, 11): "maj7",
    (0, 4, 7, 9): "6",
    (0, 3, 7, 9): "m6",
    (0, 5, 7): "sus4",
    (0, 2, 7): "sus2",
    (0, 2, 4, 7): "add9",
    (0, 3, 6): "dim",
    (0, 3, 6, 9): "dim7",
    (0, 4, 8): "aug",
    (0, 7): "5",
}


def now_and_next(
    played_notes: Sequence[PlayedNote], seconds: float
) -> tuple[list[PlayedNote], list[PlayedNote]]:
    """What is down at the last onset up to `seconds`, and at the one after it."""
    struck = bisect_right(played_notes, seconds + 1e-6, key=lambda played_note: played_note.onset)
    now = _down_at(played_notes, played_notes[struck - 1].onset) if struck else []
    return now, _down_at(played_notes, played_notes[struck].onset) if struck < len(played_notes) else []


def _down_at(played_notes: Sequence[PlayedNote], onset: float) -> list[PlayedNote]:
    struck = bisect_right(played_notes, onset, key=lambda played_note: played_note.onset)
    recent = played_notes[max(0, struck - _LONGEST_LOOK_BACK) : struck]
    return [
        played_note for played_note in recent if played_note.onset == onset or played_note.end > onset + 1e-6
    ]


def chord_shapes(score: Score, fingering: Fingering, most: int) -> list[tuple[Placement, ...]]:
    """The commonest guitar chords of three notes or more, in the order that they first come."""
    counts: Counter[tuple[Placement, ...]] = Counter()
    for chord in chords_of(score, Side.LEFT):
        placed = (fingering.placements[i] for i in chord)
        shape = {Placement(p.finger, p.string, p.fret, p.barre) for p in placed if p.finger is not None}
        if len(shape) >= 3 and any(placement.finger for placement in shape):
            counts[tuple(sorted(shape, key=lambda placement: placement.string or 0))] += 1
    commonest = {shape for shape, _ in counts.most_common(most)}
    return [shape for shape in counts if shape in commonest]


def chord_name(guitar: Guitar, shape: Sequence[Placement]) -> str:
    """As chord sheets name it, by its shape above any capo; empty for an unusual chord."""
    pitches = sorted(guitar.pitch(p.string, p.fret or 0) - guitar.capo for p in shape if p.string)
    for root in pitches if len(pitches) >= 3 else ():
        quality = _QUALITIES.get(tuple(sorted({(pitch - root) % 12 for pitch in pitches})))
        if quality is not None:
            bass = "" if (root - pitches[0]) % 12 == 0 else f"/{pitch_class_name(pitches[0])}"
            return f"{pitch_class_name(root)}{quality}{bass}"
    return ""
