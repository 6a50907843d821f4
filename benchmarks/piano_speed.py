"""Speed and memory of piano fingering: the solver, a slider move, and the whole command beside pianoplayer.

Needs the `benchmark` extra, and a Unix. pianoplayer takes about two minutes, and with `--both-sizes` twenty.
"""

import argparse
import gc
import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.timing import python_usage, repeated, seconds_and_silence
from handrix_core.arrays import Floats
from handrix_core.body.profile import HandProfile
from handrix_core.fingering.piano.solver import finger_piano
from handrix_core.fingering.settings import Settings
from handrix_core.formats.musicxml import read_musicxml, write_musicxml
from handrix_core.music.score import Score
from training.data import data_folder
from training.piano.corpus import read_editions

COMMAND_SET = ("czerny-op840-3", "clementi-op42-l22-arietta", "clementi-op42-l48-bach-polonaise")
SLIDER_SET = ("hanon-01", "chopin-nocturne-8", "grieg-troldhaugen", "beethoven-pathetique-2")
_SLIDER_MOVES = (
    Settings(efforts=(1, 1, 1, 2, 2)),
    Settings(wrist_effort=2),
    Settings(hand=HandProfile(160)),
    Settings(window=4),
    Settings(window=32),
)


def _solve(score: Score, settings: Settings) -> tuple[float, float]:
    return seconds_and_silence(lambda progress: finger_piano(score, settings, progress=progress))


def report_solver(scores: dict[str, Score]) -> None:
    seconds = sum(_solve(score, Settings())[0] for score in scores.values())
    notes = sum(len(score.notes) for score in scores.values())
    print(f"Solver alone, first solve of {len(scores)} scores: {notes / seconds:,.0f} notes/s\n")
    print(f"{'ms':24}{'slider, 1,000':>14}{'first, 2,000':>14}{'first, 20,000':>14}{'longest silence':>17}")
    for name in SLIDER_SET:
        short = repeated(scores[name], 1000)
        _solve(short, Settings())
        slider = max(median(_solve(short, settings)[0] for _ in range(3)) for settings in _SLIDER_MOVES)
        usual = median(_solve(repeated(scores[name], 2000), Settings())[0] for _ in range(3))
        long, silence = _solve(repeated(scores[name], 20_000), Settings())
        print(f"{name:24}{slider * 1e3:14.0f}{usual * 1e3:14.0f}{long * 1e3:14.0f}{silence * 1e3:17.0f}")


def _run(label: str, notes: int, commands: list[list[str | Path]]) -> Floats:
    """Seconds by the clock, and of the processor."""
    results = np.array([python_usage(["-m", *command]) for command in commands])
    wall, processor, peak = results[:, 0].sum(), results[:, 1].sum(), results[:, 2].max()
    print(f"{label:28}{notes:8,}{wall:9.2f}{processor:9.2f}{notes / wall:10,.0f}{peak:9.0f}", flush=True)
    return np.array([wall, processor])


def _handrix(files: list[Path], folder: Path) -> list[list[str | Path]]:
    return [["handrix", "finger", *files, "--ignore-fingering", "-o", f"{folder}/out/"]]


def _write(score: Score, path: Path) -> Path:
    """With no finger printed, as pianoplayer would keep it."""
    fingering = finger_piano(score, Settings())
    blank = replace(fingering, placements=tuple(p._replace(finger=None) for p in fingering.placements))
    path.write_bytes(write_musicxml(score, blank))
    assert not any(note.finger for note in read_musicxml(path.read_bytes()).score.notes)
    return path


def report_commands(scores: dict[str, Score], folder: Path, both_sizes: bool) -> None:
    # An installed program has its bytecode ready, so both get that, whatever the environment says.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
    first = [data_folder("piano") / f"{name}.musicxml" for name in COMMAND_SET]
    for command in (*_handrix(first, folder), ["pianoplayer.cli", "--help"]):
        subprocess.run([sys.executable, "-m", *command], capture_output=True, check=True)
    print(f"\n{'Whole command':28}{'notes':>8}{'wall s':>9}{'CPU s':>9}{'notes/s':>10}{'peak MB':>9}")
    for times in (1, 10):
        chosen = {name: repeated(scores[name], times * len(scores[name].notes)) for name in COMMAND_SET}
        files = [_write(score, folder / f"{name}.musicxml") for name, score in chosen.items()]
        notes = sum(len(score.notes) for score in chosen.values())
        ours = _run(f"handrix, {len(files)} scores x{times}", notes, _handrix(files, folder))
        if times == 1 or both_sizes:
            commands = [["pianoplayer.cli", file, "--quiet", "-o", folder / "theirs.xml"] for file in files]
            wall, processor = _run(f"pianoplayer, x{times}", notes, commands) / ours
            print(
                f"  handrix is {wall:.0f} times as fast by the clock, and {processor:.0f} by processor time"
            )
    every = sorted(data_folder("piano").glob("*.musicxml"))
    _run(
        f"handrix, all {len(every)} scores",
        sum(len(s.notes) for s in scores.values()),
        _handrix(every, folder),
    )
    for notes in (2000, 20_000):
        file = _write(repeated(scores[SLIDER_SET[-1]], notes), folder / "long.musicxml")
        _run("handrix, one score", notes, _handrix([file], folder))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--both-sizes", action="store_true", help="run pianoplayer at ten times the size too")
    arguments = parser.parse_args()
    if not find_spec("pianoplayer"):
        sys.exit('This needs pianoplayer: pip install -e ".[benchmark]"')
    scores = {edition.name: edition.score for edition in read_editions(["piano"])}
    # Otherwise each collection would walk through all the scores, and count against the one being solved.
    gc.freeze()
    report_solver(scores)
    with tempfile.TemporaryDirectory() as folder:
        report_commands(scores, Path(folder), arguments.both_sizes)


if __name__ == "__main__":
    main()
