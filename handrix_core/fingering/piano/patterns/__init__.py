"""Recognises what method books give a standard fingering: scales, arpeggios, chords, trills and positions."""

from handrix_core.fingering.piano.patterns.chords import find_broken_chords, find_chords
from handrix_core.fingering.piano.patterns.outline import Outline, Pattern
from handrix_core.fingering.piano.patterns.positions import find_positions
from handrix_core.fingering.piano.patterns.runs import find_arpeggios, find_chromatic_scales, find_scales
from handrix_core.fingering.piano.patterns.trills import find_trills


def find_patterns(outline: Outline) -> list[Pattern]:
    runs = [*find_scales(outline), *find_chromatic_scales(outline), *find_arpeggios(outline)]
    quick, slow = find_trills(outline)
    broken = find_broken_chords(outline, runs)
    positions = find_positions(outline, [*runs, *quick, *broken], quick)
    # A slow alternation inside a five-finger tune is part of the tune.
    spanned = outline.covered([each for each in positions if each.fills_the_hand])
    trills = [*quick, *(each for each in slow if not spanned[each.steps.start + 2])]
    return [*runs, *trills, *positions, *broken, *find_chords(outline)]
