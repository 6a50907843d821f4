"""Refit resources/fitted/guitar.json. Run `python -m training.fit_guitar`; it takes a few minutes."""

from handrix_core.fingering.weights import Weights
from training.guitar import corpus
from training.guitar.excerpts import excerpts
from training.guitar.fitting import Fitter
from training.guitar.tablature import with_tabs_and_exercises
from training.trainer import write_weights

CREDIT = (
    "Fitted by training/fit_guitar.py to guitar scores of the Mutopia Project (typeset by Jeffrey Olson, "
    "Glen Larsen and Stewart Holmes), to chords-db (MIT licence), and to model-labelled exercises."
)


def main() -> None:
    fitter = Fitter()
    weights = fitter.named(fitter.fit(excerpts(with_tabs_and_exercises(corpus.pieces(), corpus.chords()))))
    write_weights("guitar", Weights(weights), CREDIT)


if __name__ == "__main__":
    main()
