"""Refits the shipped piano weights. Run it after any change to the contexts or the costs."""

from training.piano.corpus import read_editions
from training.piano.exercises import exercises
from training.piano.fitting import fit, marked_excerpts
from training.trainer import write_weights

CREDIT = (
    "Fitted by training/fit_piano.py to the fingerings printed in scores of the Mutopia Project "
    "and in the scales and arpeggios of Beringer and Dunhill (1900), transcribed by David A. Randolph, "
    "and to the model-labelled exercises of training/piano/exercises.py."
)


def main() -> None:
    editions = [*read_editions(), *exercises()]
    weights = fit([passage for edition in editions for passage in marked_excerpts(edition)])
    write_weights("piano", weights, CREDIT)


if __name__ == "__main__":
    main()
