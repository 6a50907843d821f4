"""Refits the shipped piano model, in about ten minutes. Run it after any change to its inputs or costs."""

from handrix_core.fingering.network import network_path
from handrix_core.fingering.piano.solver import NETWORK_NAMES
from training.network import save_network
from training.piano.corpus import read_editions
from training.piano.model import fit_model
from training.trainer import write_weights

CREDIT = (
    "Fitted by training/fit_piano.py to the fingerings printed in scores of the Mutopia Project and of the "
    "Fryderyk Chopin Institute (CC BY 4.0), and in the scales and arpeggios of Beringer and Dunhill (1900), "
    "transcribed by David A. Randolph."
)


def main() -> None:
    model = fit_model(read_editions())
    write_weights("piano", model.weights, CREDIT)
    for name, network in zip(NETWORK_NAMES, model.networks, strict=True):
        save_network(network, network_path(name), CREDIT)


if __name__ == "__main__":
    main()
