"""The rules for pins, written fingers, and weak and unusable fingers, the same on every instrument.

An unusable finger is never used. Within that, a pin beats any number of written fingers, and a written finger
beats any cost. A weak finger has its λ multiplied.
"""

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.settings import Settings
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note
from handrix_core.side import Side

WEAK_EFFORT = 6.0
"""What marking a finger as weak multiplies its λ by."""

# Penalties for breaking a constraint. Each outweighs as many of the next as one chord can hold.
UNUSABLE_PENALTY, PIN_PENALTY, WRITTEN_PENALTY = 1e6, 1e4, 1e2


def required_finger(note: Note, settings: Settings) -> int | None:
    return note.pin if note.pin is not None or settings.ignore_written else note.finger


def penalty_for_changing(note: Note) -> float:
    """For giving the note another finger than its required one."""
    return WRITTEN_PENALTY if note.pin is None else PIN_PENALTY


def origin_of_finger(note: Note) -> str:
    return "written" if note.pin is None else "pinned"


def usable_fingers(settings: Settings, instrument: Instrument, hand: Side) -> tuple[int, ...]:
    """By their numbers, from 1."""
    digits = enumerate(instrument.digits, 1)
    return tuple(finger for finger, digit in digits if (hand, digit) not in settings.hand.unusable)


def finger_efforts(settings: Settings, instrument: Instrument, hand: Side) -> Floats:
    """λ of each finger, from finger 1."""
    weak = [(hand, digit) in settings.hand.weak for digit in instrument.digits]
    return np.asarray(np.array(settings.efforts[: len(weak)]) * np.where(weak, WEAK_EFFORT, 1.0))
