"""The instruments, and how each numbers the fingers."""

from enum import StrEnum

from handrix_core.side import DIGITS, FINGERS, Digit


class Instrument(StrEnum):
    GUITAR = "guitar"
    PIANO = "piano"

    @property
    def digits(self) -> tuple[Digit, ...]:
        """The digits that play, in the order of their numbers from 1."""
        return FINGERS if self is Instrument.GUITAR else DIGITS

    def digit(self, finger: int | None) -> Digit | None:
        """The digit with this number; None for an open string or no finger."""
        return self.digits[finger - 1] if finger else None
