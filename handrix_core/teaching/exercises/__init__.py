"""Scales, arpeggios, cadences and the like, written on request with their standard fingering."""

from handrix_core.music.score import Score
from handrix_core.teaching.exercises.guitar import guitar_exercise
from handrix_core.teaching.exercises.piano import piano_exercise
from handrix_core.teaching.exercises.request import Exercise, ExerciseKind, Mode

__all__ = ["Exercise", "ExerciseKind", "Mode", "write_exercise"]


def write_exercise(exercise: Exercise) -> Score:
    """Its fingers are written in the score, so the solver keeps them."""
    return guitar_exercise(exercise) if exercise.instrument.fretted else piano_exercise(exercise)
