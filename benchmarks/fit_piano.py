"""Refits the shipped piano weights. Run it after any change to the contexts, habits or strains."""

import json

import numpy as np

from benchmarks.piano_corpus import read_editions
from benchmarks.piano_exercises import exercises
from benchmarks.piano_training import fit, marked_passages
from handrix_core.fingering.piano.weights import WEIGHTS_FILE, Weights

CREDIT = (
    "Fitted by benchmarks/fit_piano.py to the fingerings printed in scores of the Mutopia Project "
    "and in the scales and arpeggios of Beringer and Dunhill (1900), transcribed by David A. Randolph, "
    "and to the model-labelled exercises of benchmarks/piano_exercises.py."
)


def as_json(weights: Weights) -> str:
    """With one line for each habit or strain."""
    parts = [f' "credit": "{CREDIT}"']
    for title, named in (("strains", weights.strains), ("habits", weights.habits)):
        lines = [
            f'  "{kind.value}: {name}": {json.dumps((np.round(value, 3) + 0).tolist())}'
            for (kind, name), value in named.items()
        ]
        parts.append(f' "{title}": {{\n' + ",\n".join(lines) + "\n }")
    return "{\n" + ",\n".join(parts) + "\n}\n"


def main() -> None:
    editions = [*read_editions(), *exercises()]
    weights = fit([passage for edition in editions for passage in marked_passages(edition)])
    WEIGHTS_FILE.write_text(as_json(weights), encoding="utf-8")
    count = len(weights.strains) + sum(map(np.size, weights.habits.values()))
    print(f"Wrote {count:,} weights to {WEIGHTS_FILE}")


if __name__ == "__main__":
    main()
