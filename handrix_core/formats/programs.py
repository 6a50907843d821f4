"""The General MIDI program that an export gives a score."""

from handrix_core.formats.recognition import instrument_of_program
from handrix_core.music.score import Score

_FINGERED_BASS = 33
_HIGHEST_BASS_STRING = 49


def program_of(score: Score) -> int:
    """From 0. That of its file, unless the part was opened for another instrument than that one."""
    if (
        score.program
        and 0 < score.program <= 128
        and instrument_of_program(score.program - 1) is score.instrument
    ):
        return score.program - 1
    if score.instrument.fretted and score.guitar.tuning[0] <= _HIGHEST_BASS_STRING:
        return _FINGERED_BASS
    return score.instrument.traits.program - 1
