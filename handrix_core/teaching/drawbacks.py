"""What is wrong with another finger, in the words that complete "It would ..."."""

from collections.abc import Sequence

from handrix_core.arrays import Floats
from handrix_core.fingering.guitar.chord_changes import finger_spots
from handrix_core.fingering.result import Placement, Term

TELLING_SHARE = 0.25
"""A cause is worth naming when it makes up this much of the extra cost."""


def main_term(terms: Sequence[Term], extra: Floats) -> int:
    """The one that grows most. What players tend to do explains nothing, so a real difficulty goes first."""
    felt = extra * [term.is_difficulty for term in terms]
    return int((felt if felt.sum() >= TELLING_SHARE * extra.sum() > 0 else extra).argmax())


def barre_drawback(now: Placement, other: Placement) -> str:
    """Empty unless the other finger undoes a barre. Its cost is then spread over terms that only follow."""
    if now.barre:
        return "have to lay the barre instead" if other.barre else "give up the barre"
    fret, treble, bass = finger_spots(now.shape).get(other.finger or 0, (0, 0, 0))
    return "have to leave the barre" if treble < bass and fret != now.fret else ""
