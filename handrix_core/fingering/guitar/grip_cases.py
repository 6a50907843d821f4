"""Which cases of the factors a grip falls under."""

import numpy as np

from handrix_core.arrays import Bools, Ints
from handrix_core.fingering.guitar import factors
from handrix_core.fingering.guitar.factors import FRETS_TOLD_APART
from handrix_core.fingering.guitar.frettings import (
    FINGER_PAIRS,
    FINGERS,
    FRET,
    NO_FRETTING,
    NUMBER,
    STRING,
    STRINGS,
    THUMB,
)
from handrix_core.fingering.guitar.grips import Grips
from handrix_core.fingering.guitar.steps import CHORD_NOTES, Role

ADJUSTABLE_ROWS = len(FINGERS) + len(FINGER_PAIRS)
"""The first rows of `grip_cases` are the only ones whose costs depend on the settings."""

_FINGER = np.arange(len(FINGERS))[:, None]
_PAIR = np.arange(len(FINGER_PAIRS))[:, None]
_LOW, _HIGH = np.array(FINGER_PAIRS).T - 1


def grip_cases(grips: Grips) -> Ints:
    """(rows, grips): the cost of a grip is the sum over its column."""
    fret, bass, _, count, role = grips.stances
    down, position = count > 0, grips.position
    struck = (grips.roles >= Role.STRUCK) & (grips.frettings != NO_FRETTING)
    notes = struck.sum(axis=0)
    chord = notes >= CHORD_NOTES
    alone = (notes == 1) & ~(grips.roles == Role.HELD).any(axis=0)
    astray = np.clip(fret - position - _FINGER, -FRETS_TOLD_APART, FRETS_TOLD_APART) + FRETS_TOLD_APART
    stretches, pairs = _pair_cases(grips, chord)
    used = _bits(STRING[grips.frettings])
    ringing = _bits(grips.ringing * (grips.frettings == NO_FRETTING))
    stopped = np.bitwise_count(ringing & (used | np.bitwise_or.reduce(_covered(grips))))
    lost = ((grips.roles == Role.HELD) & (grips.frettings == NO_FRETTING) & (grips.ringing == 0)).sum(axis=0)
    slot, strings = np.arange(len(struck))[:, None], STRING[grips.frettings]
    voice = np.where(notes == 1, ~alone, np.where(slot == 0, 2, 3 + (slot == notes - 1)))
    crossed = (struck[1:] & struck[:-1] & (strings[1:] > strings[:-1])).any(axis=0)
    return np.vstack(
        [
            factors.PRESS.case(_FINGER, bass - 1, fret, position) * (role >= Role.STRUCK),
            stretches,
            factors.FINGER.case(chord + 2 * alone, _FINGER, role, bass - 1, astray) * down,
            pairs,
            _barre_cases(grips, chord, used, ringing),
            factors.HAND.case(
                chord,
                (down << _FINGER).sum(axis=0),
                position,
                *np.minimum([stopped, lost], 2),
                (struck & grips.free).any(axis=0),
                (struck & (NUMBER[grips.frettings] == THUMB)).any(axis=0),
                crossed,
            ),
            factors.NOTE.case(STRING[grips.frettings] - 1, FRET[grips.frettings], position, voice, grips.tone)
            * (struck & grips.free),
        ]
    )


def _bits(strings: Ints) -> Ints:
    """A set of strings for each grip, string 1 in the lowest bit."""
    return np.asarray(np.bitwise_or.reduce((1 << strings.astype(np.int32)) >> 1))


def _covered(grips: Grips) -> Ints:
    stances = grips.stances
    return (1 << stances.bass) - (1 << np.maximum(stances.treble - 1, 0))


def _pair_cases(grips: Grips, chord: Bools) -> tuple[Ints, Ints]:
    fret, bass, _, count, role = grips.stances
    down, flat = count > 0, count > 1
    both = down[_LOW] & down[_HIGH]
    hovers = ~down[_LOW] & (_LOW == 0)[:, None] & (role[_HIGH] >= Role.HELD)
    lower = np.where(hovers, grips.position, fret[_LOW])
    apart = np.minimum(fret[_HIGH] - lower, factors.STRETCH.shape[-1] - 1)
    stretches = factors.STRETCH.case(chord, hovers, _PAIR, lower, apart) * (both | hovers)
    across = bass[_HIGH] - bass[_LOW] + STRINGS - 1
    lingers = np.minimum(role[_LOW], role[_HIGH]) == Role.LINGERING
    pairs = factors.PAIR.case(
        chord, _PAIR, np.minimum(apart, FRETS_TOLD_APART), across, flat[_LOW], flat[_HIGH], lingers
    )
    return stretches, pairs * both


def _barre_cases(grips: Grips, chord: Bools, used: Ints, ringing: Ints) -> Ints:
    cases = np.zeros_like(grips.stances.notes)
    finger, grip = np.nonzero(grips.stances.notes > 1)
    fret, bass, treble, count, role = (array[finger, grip] for array in grips.stances)
    used, frettings = used[grip], grips.frettings[:, grip]
    silent = np.minimum(np.bitwise_count(_covered(grips)[finger, grip] & ~used), 2)
    beside = (1 << (treble - 1)) - 1
    lower_notes = _bits(STRING[frettings] * (FRET[frettings] <= fret)) | ringing[grip]
    treble_side = np.where(lower_notes & beside, 2, (beside & ~used) > 0)
    notes = np.minimum(count - 2, 3)
    down = FRET[frettings] > 0
    sounding = (down & (grips.roles[:, grip] >= Role.HELD)).sum(axis=0)
    fretted = np.where((sounding <= 2) & (count == 2), 0, np.clip(down.sum(axis=0) - 2, 1, 3))
    opens = ((FRET[frettings] == 0) & (frettings != NO_FRETTING)).any(axis=0)
    cases[finger, grip] = factors.BARRE.case(
        *(chord[grip], finger, bass - treble, notes, silent, treble_side),
        *(fret == 1, role == Role.LINGERING, fretted, opens),
    )
    return cases
