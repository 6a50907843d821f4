"""Speed and memory of guitar fingering. Run `python -m benchmarks.guitar_speed`; it needs a Unix.

Times are processor time. A long piece is the real scores end to end, and not one passage repeated.
Tablature is the same music with the solver's own strings written in.
"""

import gc
import pickle
from dataclasses import replace
from fractions import Fraction
from itertools import cycle
from statistics import median

import numpy as np

from benchmarks.timing import python_usage, seconds_and_silence
from handrix_core.body.profile import HandProfile
from handrix_core.fingering.guitar import lattice
from handrix_core.fingering.guitar.solver import finger_guitar
from handrix_core.fingering.settings import Method, Settings
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score
from training.guitar.corpus import pieces

SLIDER_MOVES = {
    "efforts": Settings(efforts=(1, 1, 2, 2)),
    "wrist": Settings(wrist_effort=2),
    "hand size": Settings(hand=HandProfile(160)),
    "window 0": Settings(window=0),
    "window 4": Settings(window=4),
    "window 32": Settings(window=32),
    "handrix": Settings(method=Method.HANDRIX, window=4),
}
_SOLVE = """import pickle, sys
from handrix_core.instruments.solve import find_fingering
find_fingering(pickle.load(sys.stdin.buffer))"""


def forget():
    """Empty the solver's caches, so that the next solve starts cold."""
    for cache in (lattice._lattices, lattice._layers, lattice._moves):
        cache.clear()


def medley(scores: list[Score], count: int) -> Score:
    notes, bars, tempos, shift = [], [], [], Fraction(0)
    for turn, score in enumerate(cycle(scores)):
        if len(notes) >= count:
            break
        notes += [replace(note, id=f"{turn}.{note.id}", onset=note.onset + shift) for note in score.notes]
        bars += [replace(bar, start=bar.start + shift) for bar in score.bars]
        tempos += [replace(tempo, onset=tempo.onset + shift) for tempo in score.tempos]
        shift = bars[-1].end
    return Score(Instrument.GUITAR, tuple(notes[:count]), tuple(bars), tuple(tempos))


def as_tablature(score: Score) -> Score:
    pairs = zip(score.notes, finger_guitar(score, Settings()).placements, strict=True)
    return replace(score, notes=tuple(replace(note, string=p.string, fret=p.fret) for note, p in pairs))


def timed(score: Score, settings: Settings) -> tuple[float, float]:
    return seconds_and_silence(lambda progress: finger_guitar(score, settings, progress=progress))


def cold(score: Score) -> tuple[float, float]:
    forget()
    return timed(score, Settings())


def peak_megabytes(score: Score) -> float:
    return python_usage(["-c", _SOLVE], pickle.dumps(score)).peak_megabytes


def report(name: str, scores: list[Score]) -> None:
    rate = sum(len(score.notes) for score in scores) / sum(cold(score)[0] for score in scores)
    print(f"{name}\n  first solve of each of {len(scores)} scores: {rate:,.0f} notes/s")
    slides: dict[str, list[float]] = {move: [] for move in SLIDER_MOVES}
    for start in range(0, len(scores), len(scores) // 5):
        cold(piece := medley(scores[start:], 1000))
        for move, settings in SLIDER_MOVES.items():
            slides[move].append(1000 * timed(piece, settings)[0])
    print("  slider on 1,000 notes, median (worst) ms:")
    print("   ", ", ".join(f"{move} {median(ms):.0f} ({max(ms):.0f})" for move, ms in slides.items()))
    tenths = [cold(medley(scores[start:], 2000))[0] for start in range(0, len(scores), len(scores) // 5)]
    seconds, silence = cold(long := medley(scores, 20_000))
    print(f"  2,000 notes {np.mean(tenths):.2f} s, 20,000 notes {seconds:.2f} s")
    print(f"  longest time between reports of progress: {1000 * silence:.0f} ms")
    short_peak, long_peak = peak_megabytes(medley(scores, 2000)), peak_megabytes(long)
    print(f"  peak memory of the process: {short_peak:.0f} MB and {long_peak:.0f} MB")


def main() -> None:
    scores = [piece.problem for piece in pieces() if piece.problem.guitar == Score(Instrument.GUITAR).guitar]
    # The corpus would otherwise be walked by every full collection, and timed with the solver.
    tabs = [as_tablature(score) for score in scores]
    gc.freeze()
    report("Tablature", tabs)
    report("From pitches", scores)


if __name__ == "__main__":
    main()
