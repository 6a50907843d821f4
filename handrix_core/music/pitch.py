"""Names of MIDI pitches."""

HIGHEST_PITCH = 127
STEP_SEMITONES = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}
_NAMES = ("C", "C#", "D", "Eb", "E", "F", "F#", "G", "G#", "A", "Bb", "B")


def pitch_class_name(pitch: int) -> str:
    return _NAMES[pitch % 12]


def pitch_name(pitch: int) -> str:
    """Scientific name: 60 is C4."""
    return f"{pitch_class_name(pitch)}{pitch // 12 - 1}"
