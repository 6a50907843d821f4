"""What a piece of work costs, and long pieces to try it on."""

import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from handrix_core.music.score import Score
from handrix_core.progress import Progress

# A child's peak memory starts from its parent's, so a bare interpreter starts the one that is measured.
_LAUNCHER = """import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss)"""
_RSS_PER_MB = 2**20 if sys.platform == "darwin" else 2**10


class Usage(NamedTuple):
    clock_seconds: float
    processor_seconds: float
    peak_megabytes: float


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """Of processor time, at best."""
    return min(seconds_and_silence(lambda _: work())[0] for _ in range(repeats))


def seconds_and_silence(work: Callable[[Progress], object]) -> tuple[float, float]:
    """Processor seconds in all, and the longest between two reports of progress."""
    times = [time.process_time()]
    work(lambda _: times.append(time.process_time()))
    times.append(time.process_time())
    return times[-1] - times[0], np.diff(times).max()


def python_usage(arguments: Sequence[str | Path], stdin: bytes = b"") -> Usage:
    """Of a new interpreter with these arguments. Needs a Unix."""
    command = [sys.executable, "-S", "-c", _LAUNCHER, sys.executable, *arguments]
    clock, processor, peak = map(float, subprocess.check_output(command, input=stdin).split())
    return Usage(clock, processor, peak / _RSS_PER_MB)


def repeated(score: Score, count: int) -> Score:
    """The score played over and over, and cut off after so many notes."""
    notes, bars = [], []
    for turn in range(-(-count // len(score.notes))):
        shift = turn * score.bars[-1].end
        notes += [replace(note, id=f"t{turn}{note.id}", onset=note.onset + shift) for note in score.notes]
        bars += [replace(bar, start=bar.start + shift) for bar in score.bars]
    return replace(score, notes=tuple(notes[:count]), bars=tuple(bars))
