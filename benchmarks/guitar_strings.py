"""Strings from MIDI, against a player left out of a fresh fit: `python -m benchmarks.guitar_strings`."""

from handrix_core.fingering.guitar.solver import finger_guitar
from handrix_core.fingering.settings import GuitarStyle, Settings
from training.guitar.guitarset import takes, unquantised_takes
from training.guitar.measure import Tally
from training.guitar.split import SET_ASIDE_PLAYER
from training.guitar.strings import fit_strings


def main() -> None:
    tally, played = Tally(), takes()
    network = fit_strings(
        [take for take in (*played, *unquantised_takes()) if take.player != SET_ASIDE_PLAYER]
    )
    for take in (take for take in played if take.player == SET_ASIDE_PLAYER):
        for style in (*GuitarStyle, None):
            placements = finger_guitar(take.score, Settings(style=style), strings=network).placements
            right = [placed.string == string for placed, string in zip(placements, take.strings, strict=True)]
            tally.add(right, style or "guessed", f"{style or 'guessed'}: {take.kind}")
    tally.show(f"GuitarSet player {SET_ASIDE_PLAYER}, by style")


if __name__ == "__main__":
    main()
