"""Bounds on what a file may hold, set far above real use so that a damaged one is refused at once."""

import math

import numpy as np

from handrix_core.errors import InputError
from handrix_core.music.score import Score
from handrix_core.music.timeline import played_bars
from handrix_core.music.timing import TempoMap

MAX_FILE_BYTES = 64 * 2**20
MAX_UNPACKED_BYTES = 64 * 2**20
MAX_MIDI_BYTES = 2**20
MAX_PARTS = 1_000
MAX_TEMPO_CHANGES = 20_000
MAX_NOTES = 100_000
MAX_BARS = 50_000
MAX_BAR_QUARTERS = 4_000
MAX_NESTING = 100
MAX_CURVES = 2_000
MAX_XML_NODES = 1_500_000
MAX_REPEAT_TIMES = 100
MAX_PLAYED_NOTES = 500_000
MAX_PLAYED_BARS = 200_000
MAX_PLAYED_HOURS = 24


def megabytes(size: int) -> str:
    return f"{size / 2**20:g} MB"


def check_limit(what: str, count: float, limit: int, place: str = "") -> None:
    if count > limit:
        raise InputError(f"{what}: {count:,.0f} is over the limit of {limit:,}", place)


def check_repeats(passes: float, place: str) -> None:
    check_limit("times that a passage is repeated", passes, MAX_REPEAT_TIMES, place)


def check_score_limits(score: Score) -> None:
    """Refuse a score, from any format, that is too large to finger, draw or play."""
    check_limit("notes", len(score.notes), MAX_NOTES)
    check_limit("bars", len(score.bars), MAX_BARS)
    closings = 0
    for number, bar in enumerate(score.bars, 1):
        closings = closings + bool(bar.repeat_times) if bar.endings else 0
        check_limit("endings in a row", closings, MAX_REPEAT_TIMES, f"bar {number}")
        check_repeats(max([bar.repeat_times, *bar.endings]), f"bar {number}")
        check_limit("quarter notes in a bar", int(bar.length), MAX_BAR_QUARTERS, f"bar {number}")
    for tempo in score.tempos:
        if not 0 < tempo.quarters_per_minute < math.inf:
            raise InputError(f"a tempo of {tempo.quarters_per_minute:g} cannot be played")
    _check_playing(score)


def _check_playing(score: Score) -> None:
    # Every bar may be played as often as the busiest repeat asks, so unfolding is bounded before it starts.
    passes = max(max([bar.repeat_times, *bar.endings]) for bar in score.bars)
    check_limit("bars times repeats", passes * len(score.bars), 5 * MAX_PLAYED_BARS)
    played = played_bars(score.bars)
    check_limit("bars with repeats played", len(played), MAX_PLAYED_BARS)
    edges = np.array([*(float(bar.start) for bar in score.bars), float(score.bars[-1].end)])
    seconds = np.diff(TempoMap(score).all_seconds(edges))[played].sum()
    check_limit("hours of playing", math.ceil(min(seconds / 3600, 1e12)), MAX_PLAYED_HOURS)
    if passes * len(score.notes) > MAX_PLAYED_NOTES:
        counts = np.diff(np.searchsorted([float(note.onset) for note in score.notes], edges))
        check_limit("notes with repeats played", counts[played].sum(), MAX_PLAYED_NOTES)
