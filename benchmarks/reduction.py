"""Curves left and error at the paper's four steps on the real clips, and the speed of the reduction."""

import numpy as np

from benchmarks.timing import seconds
from handrix_core.formats.recordings import read_recording
from handrix_core.motion.accuracy import rebuilding_error
from handrix_core.motion.curves import Curves
from handrix_core.motion.reduction import STEPS, Statistics, Thresholds, reduce_curves
from training.data import data_folder

CLIPS = {
    "bvh": (
        "leap_rosemotion.bvh",
        "mixamo_isl_thanks.bvh",
        "mixamo_ngt_thanks.bvh",
        "motionbuilder_names.bvh",
    ),
    "postures": ("leap_grab_right.csv", "leap_handsplay-110fps_right.csv", "ninapro_s01.csv"),
}


def long_curves(frames: int = 100_000, count: int = 50) -> Curves:
    random = np.random.default_rng(0)
    values = (
        random.standard_normal((frames, 12)).cumsum(axis=0)
        / 20
        @ random.standard_normal((12, count)) ** 3
        / 4
    )
    return Curves(tuple(f"curve_{number}" for number in range(count)), np.arange(frames) / 60, values)


def print_steps() -> None:
    print(
        "| Clip | Curves | Step 1 | Step 2 | Step 3 | Step 4 | PCA, as many as step 4 |\n" + "|---" * 7 + "|"
    )
    for path in (data_folder(folder) / name for folder, names in CLIPS.items() for name in names):
        recording, _ = read_recording(path)
        statistics = Statistics(recording.curves)
        rigs = [statistics.rig(Thresholds(*step)) for step in STEPS]
        rebuilt = [rig.apply(recording.curves).values for rig in rigs] + [
            statistics.pca_values(len(rigs[-1].kept))
        ]
        errors = [rebuilding_error(recording, values) for values in rebuilt]
        cells = [
            f"{len(r.kept)}: {e.degrees:.1f}°, {e.fingertip:.1f} mm"
            for r, e in zip([*rigs, rigs[-1]], errors, strict=True)
        ]
        print(f"| `{path.stem}` | {len(recording.curves.names)} | {' | '.join(cells)} |")


if __name__ == "__main__":
    print_steps()
    curves = long_curves()
    spent = seconds(lambda: reduce_curves(curves).apply(curves), 3)
    print(f"50 curves of 100,000 frames reduced and rebuilt in {spent:.2f} s")
