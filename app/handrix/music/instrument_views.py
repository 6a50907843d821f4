"""The window's side of the instrument interface: what its editors and diagrams draw for each."""

from collections.abc import Callable
from dataclasses import dataclass

from handrix.music.notation.pads import FretboardPad, KeyboardPad, Pad
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score


@dataclass(frozen=True)
class InstrumentViews:
    pad: Callable[[Score], Pad]
    """The drawn instrument that notes are entered on."""
    pad_label: str
    system_height: int
    """Staff spaces that a usual system of notation takes."""


VIEWS = {
    Instrument.GUITAR: InstrumentViews(lambda score: FretboardPad(score.guitar), "Frets", 22),
    Instrument.PIANO: InstrumentViews(lambda _: KeyboardPad(), "Keys", 28),
}
