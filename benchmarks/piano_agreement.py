"""Agreement with published piano fingerings, and a check of every file for impossible fingers.

The held-out figures refit the weights once for each composer, which takes a few minutes.
"""

import argparse
import sys
from collections import Counter

from handrix_core.fingering.piano.solver import finger_piano
from handrix_core.music.instrument import Instrument
from handrix_core.teaching.skills import preset
from training.piano.corpus import Edition, faults, read_editions
from training.piano.exercises import exercises
from training.piano.fitting import fit, marked_excerpts

_EXPERT = preset(Instrument.PIANO)


def held_out_matches(editions: list[Edition]) -> dict[Edition, int]:
    """Each fit leaves out one composer, and the scales, arpeggios and exercises on two keynotes."""
    composers = sorted({edition.composer for edition in editions if edition.keynote is None})

    def fold(edition: Edition) -> int:
        if edition.keynote is not None:
            return edition.keynote % len(composers)
        return composers.index(edition.composer)

    passages = [passage for edition in (*editions, *exercises()) for passage in marked_excerpts(edition)]
    matches = {}
    for left_out, composer in enumerate(composers):
        print(f"Fitting without {composer.title()}", file=sys.stderr)
        weights = fit([passage for passage in passages if fold(passage.edition) != left_out])
        for edition in editions:
            if fold(edition) == left_out:
                matches[edition] = edition.matches(finger_piano(edition.score, _EXPERT, weights=weights))
    return matches


def _rows(edition: Edition) -> tuple[str, ...]:
    if edition.keynote is not None:
        return f"{edition.name.split('-')[1]}s", "all scales and arpeggios"
    return (
        edition.composer.title(),
        "all pieces",
        *(["all pieces but Clementi"] * (edition.composer != "clementi")),
    )


def _totals(counts: dict[Edition, int]) -> Counter[str]:
    totals: Counter[str] = Counter()
    for edition, count in counts.items():
        totals.update(dict.fromkeys(_rows(edition), count))
    return totals


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shipped", action="store_true", help="measure only the shipped weights")
    editions = read_editions()
    solved = {edition: finger_piano(edition.score, _EXPERT) for edition in editions}
    columns = {"shipped": _totals({edition: edition.matches(solved[edition]) for edition in editions})}
    if not parser.parse_args().shipped:
        columns["held out"] = _totals(held_out_matches(editions))
    print(f"{'':26}{'marks':>7}", *(f"{name:>9}" for name in columns))
    for row, marks in sorted(_totals({edition: edition.marked for edition in editions}).items()):
        print(f"{row:26}{marks:7,}", *(f"{column[row] / marks:9.1%}" for column in columns.values()))

    found = [f"{e.name}: {fault}" for e, fingering in solved.items() for fault in faults(e.score, fingering)]
    placements = [placement for fingering in solved.values() for placement in fingering.placements]
    print(
        f"\n{len(editions)} files, {len(placements):,} notes: {len(found)} crossed or doubled, "
        f"{sum(p.finger is None for p in placements)} blank, {sum(p.rolled for p in placements)} rolled, "
        f"{sum(p.held is not None for p in placements)} let go early",
        *found,
        sep="\n",
    )
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
