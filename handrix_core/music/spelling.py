"""Where a pitch stands on the staff. A step counts letter names up from C0, so middle C is 28."""

from functools import lru_cache
from typing import NamedTuple

from handrix_core.music.pitch import STEP_SEMITONES

LETTERS = "CDEFGAB"
_FIFTHS = "FCGDAEB"


class Spelling(NamedTuple):
    step: int
    alter: int

    @property
    def letter(self) -> str:
        return LETTERS[self.step % 7]

    @property
    def octave(self) -> int:
        return self.step // 7

    @property
    def pitch(self) -> int:
        return 12 * (self.octave + 1) + STEP_SEMITONES[self.letter] + self.alter


def key_alter(step: int, key: int) -> int:
    """What the key signature does to this step."""
    return (key - _FIFTHS.index(LETTERS[step % 7]) + 6) // 7


@lru_cache(maxsize=4096)
def spell(pitch: int, alter: int | None = None, key: int = 0) -> Spelling:
    """With `alter` if the pitch can be spelled so, and otherwise as is usual in the key."""
    nearest = round((pitch - 12) * 7 / 12)
    spellings = [Spelling(step, pitch - Spelling(step, 0).pitch) for step in range(nearest - 2, nearest + 3)]

    def strangeness(spelling: Spelling) -> tuple[bool, float]:
        # On the line of fifths, a key's own notes and its usual accidentals lie round its second degree.
        place = _FIFTHS.index(spelling.letter) - 1 + 7 * spelling.alter
        return spelling.alter != alter, abs(place - key - 2.4) + 3 * (abs(spelling.alter) > 1)

    return min((spelling for spelling in spellings if abs(spelling.alter) <= 2), key=strangeness)
