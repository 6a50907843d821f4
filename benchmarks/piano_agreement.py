"""Agreement with published piano fingerings, the fingers of repeats, and a check for impossible fingers.

The model is fitted afresh without the composers that were set aside, which takes about ten minutes and needs
the `training` extra. With --shipped, the shipped model is measured instead, on the music it was fitted to.
"""

import argparse
import sys
from collections import Counter

import numpy as np

from benchmarks.repeats import kept_runs
from handrix_core.fingering.piano.hand import PianoModel
from handrix_core.fingering.piano.solver import finger_piano, shipped_model
from handrix_core.fingering.settings import Settings
from handrix_core.side import Side
from training.piano.corpus import SET_ASIDE, Edition, faults, read_editions

_EASY_KEYS, _EASY_SEMITONES = 1.5, 41


def is_easier(edition: Edition) -> bool:
    """By the notes alone: few chords, and each hand within three and a half octaves."""
    notes = edition.score.notes
    compass = max(np.ptp([note.pitch for note in notes if note.hand is hand] or [0]) for hand in Side)
    steps = {(note.hand, note.onset, note.grace) for note in notes}
    return bool(len(notes) <= _EASY_KEYS * len(steps) and compass <= _EASY_SEMITONES)


def report(editions: list[Edition], model: PianoModel) -> int:
    marks, matches, alone, counts = Counter(), Counter(), Counter(), Counter()
    found = []
    for edition in editions:
        fingering = finger_piano(edition.score, Settings(), model=model)
        without = finger_piano(edition.score, Settings(), model=PianoModel(model.weights))
        kind = "easier pieces" if is_easier(edition) else "harder pieces"
        rows = ("scales",) if edition.keynote is not None else ("all pieces", kind, edition.composer.title())
        for row in rows:
            marks[row] += edition.marked
            matches[row] += edition.matches(fingering)
            alone[row] += edition.matches(without)
        found += [f"{edition.name}: {fault}" for fault in faults(edition.score, fingering)]
        counts.update(dict(zip(("kept", "runs"), kept_runs(edition.score, fingering), strict=True)))
        counts.update(
            notes=len(fingering.placements),
            blank=sum(placed.finger is None for placed in fingering.placements),
            changes=sum(placed.then is not None for placed in fingering.placements),
        )
    print(f"{'':20}{'marks':>7}{'agree':>9}{'without the networks':>22}")
    for row, count in sorted(marks.items()):
        print(f"{row:20}{count:7,}{matches[row] / count:9.1%}{alone[row] / count:22.1%}")
    print(f"\n{counts['kept'] / counts['runs']:.2%} of {counts['runs']:,} repeated runs keep their fingers")
    print(
        f"{len(editions)} files, {counts['notes']:,} notes: {len(found)} crossed or doubled, "
        f"{counts['blank']} blank, {counts['changes']} changes of finger",
        *found,
        sep="\n",
    )
    return bool(found)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shipped", action="store_true", help="measure the shipped model on all the files")
    shipped, editions = parser.parse_args().shipped, read_editions()
    if shipped:
        return report(editions, shipped_model())
    from training.piano.model import fit_model

    model = fit_model([edition for edition in editions if edition.composer not in SET_ASIDE])
    return report([edition for edition in editions if edition.composer in SET_ASIDE], model)


if __name__ == "__main__":
    sys.exit(main())
