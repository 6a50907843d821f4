"""Chords as chord sheets name them."""

from collections.abc import Sequence

from handrix_core.music.note_names import spelled_name
from handrix_core.music.pitch import pitch_class_name

_QUALITIES = {
    (0, 4, 7): "",
    (0, 3, 7): "m",
    (0, 4, 7, 10): "7",
    (0, 4, 10): "7",
    (0, 3, 7, 10): "m7",
    (0, 3, 10): "m7",
    (0, 4, 7, 11): "maj7",
    (0, 4, 11): "maj7",
    (0, 4, 7, 9): "6",
    (0, 3, 7, 9): "m6",
    (0, 5, 7): "sus4",
    (0, 2, 7): "sus2",
    (0, 5, 7, 10): "7sus4",
    (0, 2, 4, 7): "add9",
    (0, 2, 3, 7): "madd9",
    (0, 2, 4, 7, 10): "9",
    (0, 2, 4, 10): "9",
    (0, 2, 3, 10): "m9",
    (0, 2, 3, 7, 10): "m9",
    (0, 2, 4, 11): "maj9",
    (0, 3, 4, 10): "7♯9",
    (0, 4, 9, 10): "13",
    (0, 3, 6): "dim",
    (0, 3, 6, 10): "m7♭5",
    (0, 3, 6, 9): "dim7",
    (0, 4, 8): "aug",
    (0, 7): "5",
}


def name_of_pitches(pitches: Sequence[int], key: int | None = None) -> str:
    """Empty for an unusual chord. With a `key`, notes are spelled as it does, with ♯ and ♭."""

    def name(pitch: int) -> str:
        if key:
            return spelled_name(pitch, key)
        usual = pitch_class_name(pitch)
        return usual if key is None else usual.replace("#", "♯").replace("b", "♭")

    pitches = sorted(pitches)
    for root in pitches:
        quality = _QUALITIES.get(tuple(sorted({(pitch - root) % 12 for pitch in pitches})))
        if quality is not None:
            return f"{name(root)}{quality}" + (
                "" if (root - pitches[0]) % 12 == 0 else f"/{name(pitches[0])}"
            )
    return ""
