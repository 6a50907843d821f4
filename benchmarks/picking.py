"""The picking hand over the real tabs and guitar scores, and beside a guitarist's captures.

`--quick` takes the first 15 seconds of each piece. `--speed` also times both hands together.
"""

import argparse
import csv
import time
from fractions import Fraction

import numpy as np

from benchmarks.guitar_geometry import TOLERANCE
from benchmarks.picking_geometry import measure_picking
from handrix_core.body.profile import HandProfile
from handrix_core.errors import InputError
from handrix_core.fingering.settings import Picking, Settings
from handrix_core.formats.scores import read_score
from handrix_core.instruments.perform import all_frames, notes_as_played, performer_of
from handrix_core.instruments.solve import finger
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import TAB_INSTRUMENT
from handrix_core.music.score import Note, Score
from handrix_core.music.timeline import Timeline
from handrix_core.playing.options import MotionOptions
from handrix_core.playing.picking.performer import PickingPerformer
from training.data import data_folder

QUICK_SECONDS = 15
CAPTURE_FPS = 120
# Where the capture's markers lie on a Stratocaster, judged from its photograph: 1 and 2 flank the end of the
# fretboard, 3 and 4 are on the head, and all stand about level with the strings.
MARKERS_TO_BRIDGE = 180.0


def scores(every):
    paths = sorted(data_folder("ascii-tab").glob("*.txt")) + sorted(data_folder("guitar").glob("*.*xml"))
    for path in paths[::every]:
        try:
            yield path.stem, read_score(path, instrument=TAB_INSTRUMENT).score
        except InputError as error:
            print(f"not read: {error}")


def run(name, score, settings, arguments):
    timeline, options = Timeline(score), MotionOptions(settings.hand, picking_hand=True)
    played = notes_as_played(timeline, finger(score, settings), settings.hand)
    frames = all_frames(timeline, options.fps)[: QUICK_SECONDS * 60 if arguments.quick else None]
    started = time.process_time()
    performer = (
        performer_of(score, played, options)
        if arguments.speed
        else PickingPerformer(score.guitar, played, options)
    )
    clip = performer.play(frames)
    seconds = time.process_time() - started
    found = measure_picking(clip, score.guitar, played)
    has_pick, missed = any(each.placement.with_pick for each in played), (found.misses > TOLERANCE).sum()
    if missed or max(found.in_guitar, found.in_finger) > TOLERANCE or arguments.verbose:
        print(
            f"{name[:34]:34} {'pick' if has_pick else 'fingers':7} missed {missed} of {len(found.misses)},",
            f"in guitar {found.in_guitar:.1f}, in finger {found.in_finger:.1f},",
            f"wrist {found.wrist_bend:.0f}°, arm {found.arm_gap:.1f} mm off, {found.speed:.1f} m/s",
        )
    return found, has_pick, len(frames) / options.fps, seconds


def captured(name):
    """The wrist and the index fingertip (frames, 3), from the middle of the saddle in the guitar's axes."""
    with (data_folder("guitarist") / f"{name}.csv").open() as file:
        header, *rows = csv.reader(file)
    table = np.array([[float(cell or "nan") for cell in row] for row in rows])

    def marker(label):
        return table[:, header.index(f"{label}-X") :][:, :3]

    def normalised(vectors):
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)

    origin = (marker("Marker1") + marker("Marker2")) / 2
    x = normalised(origin - (marker("Marker3") + marker("Marker4")) / 2)
    z = normalised(np.cross(x, marker("Marker2") - marker("Marker1")))
    axes = np.stack([x, np.cross(z, x), z], axis=-1)
    points = ((marker("R-Wan-nei") + marker("R-Wan-wai")) / 2, marker("R-B1"))
    return [np.einsum("ni,nij->nj", point - origin, axes) - (MARKERS_TO_BRIDGE, 0, 0) for point in points]


def performed(strings_of_steps, picking):
    guitar, eighth = Guitar(), Fraction(1, 2)
    notes = tuple(
        Note(f"n{at}s{string}", at * eighth, eighth, guitar.pitch(string, 0), string=string, fret=0)
        for at, strings in enumerate(strings_of_steps * 4)
        for string in strings
    )
    score = Score(TAB_INSTRUMENT, notes)
    played = notes_as_played(Timeline(score), finger(score, Settings(picking=picking)))
    options = MotionOptions(fps=CAPTURE_FPS)
    track = (
        PickingPerformer(guitar, played, options)
        .play(range(int(played[-1].start * CAPTURE_FPS)))
        .tracks["right"]
    )
    joints = track.frames().positions - (guitar.scale_length, 0, guitar.string_z(guitar.scale_length))
    return [joints[:, track.skeleton.joint_index[name]] for name in ("wrist", "index_tip")]


def describe(wrists, tips):
    """The stroke is how far the index fingertip ranges across the strings in half a second."""
    windows = tips[: len(tips) // 60 * 60, 1].reshape(-1, 60)
    stroke = np.median(np.ptp(windows[np.isfinite(windows).all(axis=1)], axis=1))
    return "wrist {:4.0f} {:4.0f} {:4.0f}".format(*np.nanmedian(wrists, axis=0)) + f", stroke {stroke:3.0f}"


def beside_the_guitarist():
    print("Millimetres from the saddle: toward the tail, toward string 1, and above the strings")
    figures = {
        "Strum": [range(1, 7), range(1, 5)] * 4,
        "Arpeggio": [[string] for string in (5, 4, 3, 2, 1, 2, 3, 4)],
        "Pick1": [[string] for string in (4, 4, 3, 3, 2, 2, 3, 3)],
    }
    for name, steps in figures.items():
        theirs, ours = describe(*captured(name)), describe(*performed(steps, Picking.PICK))
        print(f"{name:9} guitarist: {theirs}   Handrix: {ours}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for flag in ("--quick", "--speed", "--verbose"):
        parser.add_argument(flag, action="store_true")
    parser.add_argument("--picking", choices=list(Picking))
    parser.add_argument("--hand-size", type=float, default=185.0)
    parser.add_argument("--every", type=int, default=1, help="take every nth piece")
    arguments = parser.parse_args()
    settings = Settings(picking=arguments.picking, hand=HandProfile(arguments.hand_size))
    runs = [run(name, score, settings, arguments) for name, score in scores(arguments.every)]
    found, has_pick, durations, seconds = zip(*runs, strict=True)
    misses = np.concatenate([each.misses for each in found])
    in_guitar, in_finger = np.max([(each.in_guitar, each.in_finger) for each in found], axis=0)
    print(f"{len(runs)} pieces, {sum(has_pick)} with a pick; {len(misses)} plucks")
    print(f"within {TOLERANCE:g} mm: {np.mean(misses <= TOLERANCE):.2%}; worst {misses.max():.1f} mm")
    print(f"deepest in the guitar {in_guitar:.1f} mm, in a finger {in_finger:.1f} mm")
    who, slowest = "both hands" if arguments.speed else "picking hand", np.divide(durations, seconds).min()
    print(f"{who}: {sum(durations) / sum(seconds):.0f} times faster than played; slowest piece {slowest:.0f}")
    beside_the_guitarist()


if __name__ == "__main__":
    main()
