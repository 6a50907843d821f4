"""The shapes that a player can pick from for one chord, each with its fingers."""

from fractions import Fraction

from handrix_core.fingering.guitar.shapes import MUTED
from handrix_core.fingering.result import Placement
from handrix_core.fingering.settings import Settings
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.chord_names import parse_chord
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import TAB_INSTRUMENT
from handrix_core.music.score import ChordSymbol, Note, Score
from handrix_core.teaching.accompaniment.guitar_voicings import Shape, offered_shapes
from handrix_core.teaching.accompaniment.notes import struck
from handrix_core.teaching.accompaniment.patterns import DOWN


def other_shapes(
    symbol: ChordSymbol, guitar: Guitar, settings: Settings, most: int
) -> dict[Shape, tuple[Placement, ...]]:
    """The present shape is always among them; others that this hand cannot finger are not."""
    chord = parse_chord(symbol.name)
    offered = offered_shapes(chord, guitar, settings.level)[: 2 * most] if chord else []
    found: dict[Shape, tuple[Placement, ...]] = {}
    for frets in offered if symbol.frets in offered[:most] else [symbol.frets, *offered]:
        notes = (
            Note(f"n{string}", Fraction(0), Fraction(4), pitch, string=string, fret=fret)
            for string, fret, pitch in struck(guitar, frets, DOWN)
        )
        placements = find_fingering(Score(TAB_INSTRUMENT, tuple(notes), guitar=guitar), settings).placements
        if frets == symbol.frets or all(placement.finger is not None for placement in placements):
            found[frets] = placements
        if len(found) == most:
            break
    return found


def shape_text(frets: Shape) -> str:
    """Such as x32010, or x-10-12-12-11-10."""
    return ("-" * (max(frets) > 9)).join("x" if fret == MUTED else str(fret) for fret in frets)
