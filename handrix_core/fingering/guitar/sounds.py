"""The notes of one onset, as the strings that sound them."""

from dataclasses import dataclass

from handrix_core.fingering.constraints import required_finger
from handrix_core.fingering.guitar.frettings import THUMB
from handrix_core.fingering.guitar.places import Places, needs_finger, places_of
from handrix_core.fingering.settings import Settings
from handrix_core.music.score import Note, Score, Technique
from handrix_core.side import Digit, Side


@dataclass(eq=False, slots=True)
class Sound:
    """One string's sound. Voices that double a pitch share one."""

    note: Note
    indices: list[int]
    """Its notes in the score."""
    places: Places
    step: int
    end: float
    techniques: frozenset[Technique]
    runs_along: bool = False
    """It follows another fret of its own string, as in a scale and not in a broken chord."""
    thumb: bool = False
    """The thumb may stop it."""
    returns: int | None = None
    """The step at which its pitch is next struck, if that is soon."""

    @property
    def only_string(self) -> int | None:
        return self.places[0][0] if len(self.places) == 1 else None

    @property
    def may_be_open(self) -> bool:
        return self.places[0][1] == 0


def same_sound(note: Note, other: Note) -> bool:
    return note.pitch == other.pitch and (note.string == other.string or None in (note.string, other.string))


def struck_sounds(
    score: Score, indices: list[int], ends: list[float], step: int, settings: Settings
) -> list[Sound]:
    """From the bass up, and no more than there are strings."""
    sounds: list[Sound] = []
    # Notes with a given string go first, so that a doubling without one joins them.
    for index in sorted(indices, key=lambda index: score.notes[index].string is None):
        note = score.notes[index]
        places = places_of(note, score.guitar)
        if not places or not needs_finger(note):
            continue
        for twin in sounds:
            if same_sound(note, twin.note) and not _is_unison(note, twin, settings):
                twin.indices.append(index)
                twin.end = max(twin.end, ends[index])
                twin.techniques |= note.techniques
                break
        else:
            sounds.append(Sound(note, [index], places, step, ends[index], note.techniques))
    if (Side.LEFT, Digit.THUMB) not in settings.hand.unusable:
        for sound in sounds:
            if sound.places[-1][0] == score.guitar.string_count:
                asked = (required_finger(score.notes[index], settings) for index in sound.indices)
                sound.thumb = settings.fretting_thumb or THUMB in asked
    sounds.sort(key=lambda sound: sound.note.pitch)
    del sounds[1 : 1 + max(0, len(sounds) - score.guitar.string_count)]
    return sounds


def _is_unison(note: Note, twin: Sound, settings: Settings) -> bool:
    """One voice is marked open and the other fretted, so the pitch is meant to sound on two strings."""
    fingers = {required_finger(note, settings), required_finger(twin.note, settings)} - {None}
    return len(fingers) == 2 and 0 in fingers and twin.may_be_open and len(twin.places) > 1
