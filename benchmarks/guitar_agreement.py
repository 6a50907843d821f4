"""Agreement with published guitar fingerings. Run `python -m benchmarks.guitar_agreement [--shipped]`.

The weights are fitted afresh for each fold, without its composers and chord shapes, which takes some minutes.
With --shipped, the shipped weights are measured instead, on the music that they were fitted to.
"""

import sys

from handrix_core.fingering.settings import Method
from handrix_core.fingering.weights import Weights, shipped_weights
from training.guitar import corpus
from training.guitar.excerpts import excerpts
from training.guitar.exercises import exercises
from training.guitar.fitting import Fitter
from training.guitar.measure import Tally, matches


def main() -> None:
    pieces, chords, shipped = corpus.pieces(), corpus.chords(), "--shipped" in sys.argv
    if shipped:
        by_fold = [shipped_weights("guitar")] * corpus.FOLDS
    else:
        fitter, everything = Fitter(), excerpts([*pieces, *chords, *exercises(chords)])
        kept = ([e for e in everything if corpus.fold(e.example) != fold] for fold in range(corpus.FOLDS))
        by_fold = [Weights(fitter.named(fitter.fit(training))) for training in kept]
    tally = Tally()
    for piece in pieces:
        weights = by_fold[corpus.fold(piece)]
        tally.add(matches(piece, weights), "pieces", f"pieces: {piece.group}")
        tally.add(matches(piece, weights, Method.HANDRIX), "pieces, handrix method")
    for chord in chords:
        tally.add([all(matches(chord, by_fold[corpus.fold(chord)]))], "chords, whole shape right")
    tally.show(
        "Shipped weights, on their own data" if shipped else "Composers and shapes left out of the fit"
    )


if __name__ == "__main__":
    main()
