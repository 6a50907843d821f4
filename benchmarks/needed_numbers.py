"""How many notes get a number when only the needed ones are shown, and how many of an editor's they find.

The fingering model is fitted afresh without the composers that were set aside, which takes about ten minutes
and needs the `training` extra. With --fit, the points of `teaching.needed` are fitted on the other composers.
"""

import argparse
from collections import Counter

import numpy as np

from handrix_core.fingering.passage import hand_passages
from handrix_core.fingering.piano.solver import finger_piano
from handrix_core.fingering.settings import Settings
from handrix_core.teaching.needed import Trait, key_steps, needed_notes
from training.piano.corpus import SET_ASIDE, read_editions

_PIECES_A_COMPOSER, _FEWEST_MARKS, _MOST_NOTES = 2, 30, 2500


def report(solved):
    counts = {}
    for edition, placements in solved:
        needed = needed_notes(edition.score, placements)
        for row in ("all", edition.composer):
            counts.setdefault(row, Counter()).update(
                notes=len(placements),
                needed=len(needed),
                marks=edition.marked,
                found=sum(bool(edition.marks[index]) for index in needed),
            )
    print(f"{'':14}{'notes':>8}{'numbered':>10}{'marks':>8}{'found':>8}")
    for row, count in counts.items():
        numbered, found = count["needed"] / count["notes"], count["found"] / max(1, count["marks"])
        print(f"{row:14}{count['notes']:8,}{numbered:10.1%}{count['marks']:8,}{found:8.1%}")


def fit_points(solved):
    """Logistic regression, with an intercept for each piece, since editors differ in how much they mark."""
    rows, marked = [], []
    for piece, (edition, placements) in enumerate(solved):
        for passage in hand_passages(edition.score).values():
            for step in (step for step in key_steps(passage, placements) if not step.is_repeat):
                row = [trait in step.traits for trait in Trait] + [piece == i for i in range(len(solved))]
                rows += [row] * len(step.notes)
                marked += [bool(edition.marks[index]) for index in step.notes]
    x, y = np.array(rows, float), np.array(marked, float)
    weights = np.zeros(x.shape[1])
    for _ in range(8):
        p = 1 / (1 + np.exp(-x @ weights))
        weights += np.linalg.solve((x.T * p * (1 - p)) @ x + np.eye(len(weights)), x.T @ (y - p) - weights)
    return {trait: round(float(weight), 2) for trait, weight in zip(Trait, weights, strict=False)}


def for_fitting(editions):
    taken = Counter()
    for edition in editions:
        is_usable = edition.marked >= _FEWEST_MARKS and len(edition.marks) <= _MOST_NOTES
        if is_usable and edition.keynote is None and taken[edition.composer] < _PIECES_A_COMPOSER:
            taken[edition.composer] += 1
            yield edition


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fit", action="store_true", help="print the points in place of the figures")
    is_fitting, editions = parser.parse_args().fit, read_editions()
    others = [edition for edition in editions if edition.composer not in SET_ASIDE]
    if is_fitting:
        solved = [(each, finger_piano(each.score, Settings()).placements) for each in for_fitting(others)]
        for trait, points in fit_points(solved).items():
            print(f"    Trait.{trait.name}: {points},")
        return
    from training.piano.model import fit_model

    model = fit_model(others)
    aside = (edition for edition in editions if edition.composer in SET_ASIDE)
    report((each, finger_piano(each.score, Settings(), model=model).placements) for each in aside)


if __name__ == "__main__":
    main()
