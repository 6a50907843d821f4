"""Refit resources/fitted/guitar-strings.npz: `python -m training.fit_guitar_strings`, with PyTorch."""

from handrix_core.fingering.guitar.string_habits import NETWORK
from handrix_core.fingering.network import network_path
from training.guitar.guitarset import takes, unquantised_takes
from training.guitar.split import SET_ASIDE_PLAYER
from training.guitar.strings import fit_strings
from training.network import save_network

CREDIT = (
    "Fitted by training/fit_guitar_strings.py to GuitarSet, by Qingyang Xi, Rachel Bittner, Johan Pauwels, "
    "Xuzhou Ye and Juan Bello (CC BY 4.0)."
)


def main() -> None:
    played = [take for take in (*takes(), *unquantised_takes()) if take.player != SET_ASIDE_PLAYER]
    save_network(fit_strings(played), network_path(NETWORK), CREDIT)
    print(f"Wrote {network_path(NETWORK)}")


if __name__ == "__main__":
    main()
