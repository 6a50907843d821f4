"""What each other finger would cost, found by solving the passage round a note again with it pinned."""

from dataclasses import dataclass, replace

from handrix_core.arrays import Floats
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.fingering.settings import Method, Settings
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.score import Score
from handrix_core.progress import Progress, no_progress
from handrix_core.teaching.chords import chords_of, fixed, with_notes

_FIXED_EDGE = 2


@dataclass(frozen=True, eq=False)
class Trial:
    """The best way through a passage with one finger on the note in question."""

    finger: int
    score: Score
    fingering: Fingering

    def placement(self, note_id: str) -> Placement:
        return self.fingering.placements[self.score.index_of[note_id]]

    def extra_over(self, other: "Trial") -> Floats:
        """(notes, terms)"""
        return self.fingering.term_costs - other.fingering.term_costs


def passage(score: Score, fingering: Fingering, note_id: str, radius: int, sight: int | None = None) -> Score:
    """`radius` chords either side of a note, with the ends held as they are so that it still joins up.

    With `sight`, it is the choice as a player met it: the past is played, and that many chords can be read.
    """
    chords = chords_of(score, score.note(note_id).hand)
    here = next(step for step, chord in enumerate(chords) if score.index_of[note_id] in chord)
    first, last = here - radius, here + (radius if sight is None else min(sight, radius))
    notes = []
    for step in range(max(0, first), min(last + 1, len(chords))):
        at_edge = step < first + _FIXED_EDGE or step > last - _FIXED_EDGE
        held = at_edge if sight is None else step < here
        notes += [
            fixed(score.notes[i], fingering.placements[i]) if held else score.notes[i] for i in chords[step]
        ]
    return with_notes(score, notes)


def trials(
    music: Score, settings: Settings, note_id: str, progress: Progress = no_progress
) -> dict[int, Trial]:
    """One for each finger that can play the note without leaving another unplayed."""
    exact = replace(settings, method=Method.OPTIMAL, window=None)
    note, usual = music.note(note_id), len(music.instrument.digits)
    # The fretting thumb is offered only where it is asked for.
    asked = settings.fretting_thumb or any(finger and finger > usual for finger in (note.pin, note.finger))
    fingers = [finger for finger in music.instrument.fingers if finger <= usual or asked]
    unusable = [
        f for f in fingers if (music.note(note_id).hand, music.instrument.digit(f)) in settings.hand.unusable
    ]
    possible = {}
    for finger in fingers:
        progress(finger / len(fingers))
        pinned = with_notes(
            music,
            [
                replace(n, pin=finger, pin_then=None, pin_only_here=True) if n.id == note_id else n
                for n in music.notes
            ],
        )
        trial = Trial(finger, pinned, find_fingering(pinned, exact))
        if trial.placement(note_id).finger == finger and finger not in unusable:
            possible[finger] = trial
    fewest = min(map(_faults, possible.values()), default=0)
    return {finger: trial for finger, trial in possible.items() if _faults(trial) == fewest}


def _faults(trial: Trial) -> int:
    """Notes left unplayed, or moved off the finger that they were pinned to."""
    pairs = zip(trial.score.notes, trial.fingering.placements, strict=True)
    return sum(
        placement.finger is None or note.pin not in (None, placement.finger) for note, placement in pairs
    )
