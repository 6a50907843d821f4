"""Refit resources/fitted/guitar-strings.npz: `python -m training.fit_guitar_strings`, with PyTorch."""

from handrix_core.fingering.guitar.string_habits import NETWORK
from handrix_core.fingering.network import network_path
from training.guitar.guitarset import takes, unquantised_takes
from training.guitar.strings import fit_strings
from training.network import save_network

CREDIT = (
    "Fitted by training/fit_guitar_strings.py to GuitarSet, by Qingyang Xi, Rachel Bittner, Johan Pauwels, "
    "Xuzhou Ye and Juan Bello (CC BY 4.0)."
)


def main() -> None:
    save_network(fit_strings([*takes(), *unquantised_takes()]), network_path(NETWORK), CREDIT)
    print(f"Wrote {network_path(NETWORK)}")


if __name__ == "__main__":
    main()
