"""A fingered score as it is played: repeats unfolded, and each note as long as it really sounds."""

from dataclasses import dataclass, replace
from itertools import groupby

from handrix_core.body.profile import HandProfile
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Technique
from handrix_core.music.timeline import Timeline

STACCATO_SHARE = 0.5
ROLL_STEP_SECONDS = 0.07


@dataclass(frozen=True, slots=True)
class Touch:
    """One sounding of a note, from `start` to `end` seconds."""

    note: Note
    placement: Placement
    start: float
    end: float


def played_touches(
    timeline: Timeline, fingering: Fingering, hand: HandProfile | None = None
) -> tuple[Touch, ...]:
    """What the hands, the sound and the lights on the instrument all follow, in order of start.

    A note ends early where the hand must leave it to reach the next.
    """
    score, played = timeline.score, timeline.notes
    touches = []
    for index, start, end in zip(
        played.indices.tolist(), played.onsets.tolist(), played.ends.tolist(), strict=True
    ):
        note, placement = score.notes[index], fingering.placements[index]
        length = (end - start) * (STACCATO_SHARE if Technique.STACCATO in note.techniques else 1.0)
        if placement.held is not None:
            length = min(length, placement.held)
        touches.append(Touch(note, placement, start, start + length))
    touches = [touch for _, chord in groupby(touches, lambda t: t.start) for touch in _roll(list(chord))]
    touches.sort(key=lambda touch: touch.start)
    _stop_when_restruck(touches, score.instrument)
    if score.instrument is Instrument.PIANO:
        from handrix_core.playing.piano.release import early_ends

        ends = list(early_ends(touches, hand or HandProfile()))
    else:
        from handrix_core.playing.guitar.schedule import early_releases

        ends = early_releases(score.guitar, touches)
    for index, end in ends:
        touches[index] = Touch(touches[index].note, touches[index].placement, touches[index].start, end)
    return tuple(touches)


def _roll(chord: list[Touch]) -> list[Touch]:
    """Strike a rolled chord from the bottom up; all but the top note leave as the next one sounds."""
    result = [touch for touch in chord if not touch.placement.rolled]
    for hand in sorted({touch.note.hand for touch in chord if touch.placement.rolled}):
        rolled = [touch for touch in chord if touch.placement.rolled and touch.note.hand is hand]
        pitches = sorted({touch.note.pitch for touch in rolled})
        step = min(ROLL_STEP_SECONDS, min(touch.end - touch.start for touch in rolled) / (len(pitches) + 1))
        for touch in rolled:
            start = touch.start + step * pitches.index(touch.note.pitch)
            end = touch.end if touch.note.pitch == pitches[-1] else start + step
            result.append(replace(touch, start=start, end=end))
    return result


def _stop_when_restruck(touches: list[Touch], instrument: Instrument) -> None:
    """A string or a key sounds one note at a time."""
    sounding: dict[int | None, list[int]] = {}
    for index, touch in enumerate(touches):
        place = touch.placement.string if instrument is Instrument.GUITAR else touch.note.pitch
        if place is None:
            continue
        together = []
        for earlier in sounding.get(place, ()):
            if touches[earlier].start == touch.start:
                together.append(earlier)
            elif touches[earlier].end > touch.start:
                touches[earlier] = replace(touches[earlier], end=touch.start)
        sounding[place] = [*together, index]
