"""Beaming one voice of a changed bar again, in the file's own groups where they still apply."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby

from lxml import etree

from handrix_core.formats.musicxml.elements import put, remove
from handrix_core.formats.musicxml.revise.entries import BarEntry, Group, chords_of
from handrix_core.formats.musicxml.values import TYPE_QUARTERS
from handrix_core.music.rhythm import Value, beat_length, upbeat_offset
from handrix_core.music.score import Bar
from handrix_core.music.sheet.lines import beam_kinds


def mend_beams(
    line: list[BarEntry], old: Sequence[tuple[Fraction, Fraction, Group]], bar: Bar, is_beamed: bool
) -> None:
    """`old` gives the time of each head that was under a beam. A file with no beams is given none."""
    remove(
        beam for entry in line if entry.is_rest and entry.needs_beam for beam in entry.element.findall("beam")
    )
    if not is_beamed:
        return
    chords = chords_of(line)
    for _, graces in groupby(
        (chord for chord in chords if not chord[0].length), lambda chord: chord[0].start
    ):
        run = list(graces)
        if any(entry.needs_beam for chord in run for entry in chord) or _is_left_open(run):
            _beam(run)
    timed = [chord for chord in chords if chord[0].length]
    keys = [_key(chord[0], old, bar) for chord in timed]
    counts = Counter(
        key for key, chord in zip(keys, timed, strict=True) if chord[0].element.find("beam") is not None
    )
    changed = {key for key, chord in zip(keys, timed, strict=True) if chord[0].needs_beam}
    changed |= {key for key, count in counts.items() if isinstance(key, Group) and count != key.chords}
    for key, members in groupby(zip(keys, timed, strict=True), lambda pair: pair[0]):
        if key in changed:
            # One of the file's own beams may pass over a rest.
            run = [chord for _, chord in members if not (chord[0].is_rest and isinstance(key, Group))]
            for _, beamed in groupby(run, lambda chord: _flags(chord[0]) > 0):
                _beam(list(beamed))


def _key(entry: BarEntry, old: Sequence[tuple[Fraction, Fraction, Group]], bar: Bar) -> Group | int:
    """The beam that it is under, or else its beat."""
    before = {group for start, _, group in old if start <= entry.start}
    group = entry.beam or next(
        (group for _, end, group in old if end > entry.start and group in before), None
    )
    return group or (entry.start - bar.start + upbeat_offset(bar)) // max(beat_length(bar.time), Fraction(1))


def _is_left_open(run: list[list[BarEntry]]) -> bool:
    first, last = (chord[0].element.findtext("beam") for chord in (run[0], run[-1]))
    return first not in (None, "begin") or last not in (None, "end")


def _flags(entry: BarEntry) -> int:
    return (
        0
        if entry.is_rest
        else Value(TYPE_QUARTERS.get(entry.element.findtext("type") or "", Fraction(1))).flags
    )


def _beam(chords: list[list[BarEntry]]) -> None:
    remove(beam for chord in chords for entry in chord for beam in entry.element.findall("beam"))
    flags = [0, *(_flags(chord[0]) for chord in chords), 0]
    for index, chord in enumerate(chords if len(chords) > 1 else ()):
        for level, kind in enumerate(beam_kinds(*flags[index : index + 3]), 1):
            put(chord[0].element, etree.Element("beam", number=str(level))).text = kind
