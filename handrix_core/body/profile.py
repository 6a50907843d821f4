"""The size and the abilities of one person's hands."""

from dataclasses import dataclass, replace

from handrix_core.errors import InputError
from handrix_core.side import Digit, Side

AVERAGE_HAND_LENGTH = 185.0
HAND_LENGTHS = (110.0, 250.0)
SPAN_PER_LENGTH = 1.14
SPANS = (110.0, 320.0)


@dataclass(frozen=True)
class HandProfile:
    length: float = AVERAGE_HAND_LENGTH
    """Millimetres from the wrist crease to the middle fingertip."""
    span: float | None = None
    """Millimetres from thumb tip to little fingertip, spread wide. None is typical for the length."""
    weak: frozenset[tuple[Side, Digit]] = frozenset()
    unusable: frozenset[tuple[Side, Digit]] = frozenset()

    def __post_init__(self) -> None:
        for name, value, (low, high) in (("length", self.length, HAND_LENGTHS), ("span", self.span, SPANS)):
            if value is not None and not low <= value <= high:
                raise InputError(f"the hand {name} must be {low:g} to {high:g} mm, not {value:g}")

    @property
    def reach(self) -> float:
        """The span as a share of the average hand's."""
        span = self.length * SPAN_PER_LENGTH if self.span is None else self.span
        return span / (AVERAGE_HAND_LENGTH * SPAN_PER_LENGTH)

    def resized(self, length: float) -> "HandProfile":
        """The same hand, larger or smaller all round."""
        span = self.span and min(max(self.span * length / self.length, SPANS[0]), SPANS[1])
        return replace(self, length=length, span=span)
