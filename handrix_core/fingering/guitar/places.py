"""Where on the neck a note can be played."""

from functools import lru_cache

from handrix_core.music.guitar import Guitar
from handrix_core.music.score import Note, Technique

Places = tuple[tuple[int, int], ...]
"""(string, fret) pairs, lowest fret first."""

_HIGHEST_USUAL_FRETS = (19, 17, 14, 12)
"""By string from 1; the last stands for all lower strings. Higher frets serve only a pitch with no other."""
_HARMONIC_FRETS = {12: 12, 19: 7, 24: 5, 28: 4}
"""The node to touch, by semitones above the open string."""
_WITHOUT_FINGER = frozenset({Technique.DEAD, Technique.TAP})
_FRETTED = frozenset({Technique.BEND, Technique.SLIDE_IN, Technique.SLIDE_OUT, Technique.VIBRATO})


def needs_finger(note: Note) -> bool:
    """A dead note is only damped, and a tap is made by the picking hand."""
    return note.techniques.isdisjoint(_WITHOUT_FINGER)


def places_of(note: Note, guitar: Guitar) -> Places:
    """Empty for a note that is off the neck."""
    if note.string is not None:
        if not 1 <= note.string <= guitar.string_count:
            return ()
        fret = note.pitch - guitar.pitch(note.string, 0) if note.fret is None else note.fret
        return ((note.string, fret),) if 0 <= fret <= guitar.highest_fret else ()
    if Technique.HARMONIC in note.techniques and (nodes := _harmonic_places(note.pitch, guitar)):
        return nodes
    places = _usual_places(note.pitch, guitar)
    if note.techniques.isdisjoint(_FRETTED):
        return places
    return tuple(place for place in places if place[1]) or places


@lru_cache(maxsize=1024)
def _usual_places(pitch: int, guitar: Guitar) -> Places:
    places = sorted(guitar.places(pitch), key=lambda place: place[1])
    last = len(_HIGHEST_USUAL_FRETS)
    usual = [(string, fret) for string, fret in places if fret <= _HIGHEST_USUAL_FRETS[min(string, last) - 1]]
    return tuple(usual or places)


def _harmonic_places(pitch: int, guitar: Guitar) -> Places:
    strings = range(1, guitar.string_count + 1)
    nodes = ((string, _HARMONIC_FRETS.get(pitch - guitar.pitch(string, 0))) for string in strings)
    return tuple((string, fret) for string, fret in nodes if fret and fret <= guitar.highest_fret)
