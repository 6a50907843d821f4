"""Strings from MIDI, against a player whom the network never saw: `python -m benchmarks.guitar_strings`."""

from handrix_core.fingering.guitar.solver import finger_guitar
from handrix_core.fingering.settings import GuitarStyle, Settings
from training.guitar.guitarset import takes
from training.guitar.measure import Tally
from training.guitar.split import SET_ASIDE_PLAYER


def main() -> None:
    tally = Tally()
    for take in (take for take in takes() if take.player == SET_ASIDE_PLAYER):
        for style in (*GuitarStyle, None):
            placements = finger_guitar(take.score, Settings(style=style)).placements
            right = [placed.string == string for placed, string in zip(placements, take.strings, strict=True)]
            tally.add(right, style or "guessed", f"{style or 'guessed'}: {take.kind}")
    tally.show(f"GuitarSet player {SET_ASIDE_PLAYER}, by style")


if __name__ == "__main__":
    main()
