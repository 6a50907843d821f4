"""Refit resources/fingering/guitar.json. Run `python -m benchmarks.fit_guitar`; it takes a few minutes."""

import json

from benchmarks.guitar import corpus
from benchmarks.guitar.excerpts import excerpts
from benchmarks.guitar.exercises import exercises
from benchmarks.guitar.fitting import Fitter
from handrix_core.fingering.guitar.model import WEIGHTS_FILE

CREDIT = (
    "Fitted by benchmarks/fit_guitar.py to guitar scores of the Mutopia Project (typeset by Jeffrey Olson, "
    "Glen Larsen and Stewart Holmes), to chords-db (MIT licence), and to model-labelled exercises."
)


def main() -> None:
    chords, fitter = corpus.chords(), Fitter()
    weights = fitter.named(fitter.fit(excerpts([*corpus.pieces(), *chords, *exercises(chords)])))
    WEIGHTS_FILE.write_text(
        json.dumps({"credit": CREDIT, "weights": weights}, indent=1) + "\n", encoding="utf-8"
    )
    print(
        f"wrote {len(weights)} weights, {sum(map(bool, weights.values()))} of them above 0, to {WEIGHTS_FILE}"
    )


if __name__ == "__main__":
    main()
