"""What each note is to a fingerstyle player: bass, melody, part of an arpeggio, or part of a strum."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from handrix_core.fingering.picking.steps import PickingStep
from handrix_core.music.score import Pluck

LOWEST_TREBLE = 3
"""The strings below this one are the thumb's."""
FINGERS = (Pluck.INDEX, Pluck.MIDDLE, Pluck.RING)

_SHORTEST_SCALE = 5
_TOO_QUICK_FOR_THUMB = 0.17
_PHRASE_GAP = 1.3
_STRUM_GAP = 1.1
_TREMOLO_GAP = 0.2


class VoiceRole(NamedTuple):
    bass: bool = False
    """The lowest note is the thumb's."""
    melodic: bool = False
    """The top note moves by step or along its string, so that fingers take turns."""
    homes: tuple[Pluck | None, ...] = ()
    """The finger that has each note's string, where the figure gives each finger its own."""
    strummed: bool = False


def roles_of(steps: Sequence[PickingStep], string_count: int) -> list[VoiceRole]:
    # A bass guitar is played with two fingers on every string, and a ukulele has one string for the thumb.
    is_bass_guitar = string_count < 6 and max((s.notes[-1].pitch for s in steps), default=0) < 60
    bass = [not step.single for step in steps] if is_bass_guitar else _bass_notes(steps)
    melodic = [True] * len(steps) if is_bass_guitar else _melodic(steps, bass)
    homes: list[tuple[Pluck | None, ...]] = []
    for _, group in groupby(range(len(steps)), lambda at: steps[at].bar):
        bar = list(group)
        own = slice(bar[0], bar[-1] + 1)
        for at in _inner_fourths(steps[own]):
            bass[bar[at]] = False
        homes += _homes(steps[own], bass[own], melodic[own])
    for at in [] if is_bass_guitar else _tremolos(steps):
        bass[at : at + 4] = [True, False, False, False]
        homes[at : at + 4] = [(None,), *((finger,) for finger in reversed(FINGERS))]
    return [VoiceRole(*each) for each in zip(bass, melodic, homes, _strummed(steps), strict=True)]


def _joined(first: PickingStep, second: PickingStep) -> bool:
    """Whether their top notes are neighbours in a tune or a scale."""
    near = first.strings[-1] == second.strings[-1] or abs(first.notes[-1].pitch - second.notes[-1].pitch) <= 2
    return near and second.seconds - first.seconds < _PHRASE_GAP


def _bass_notes(steps: Sequence[PickingStep]) -> list[bool]:
    bass, under_a_voice = [], []
    for _, group in groupby(steps, lambda step: step.bar):
        bar = list(group)
        notes = [note for step in bar for note in step.notes]
        low_voice = min(notes, key=lambda note: note.pitch).voice
        has_voices, floor = len({note.voice for note in notes}) > 1, max(step.strings[0] for step in bar)
        for step in bar:
            low, in_low_voice = step.strings[0], has_voices and step.notes[0].voice == low_voice
            if low == LOWEST_TREBLE:
                # The thumb comes up to string 3 only where the music has no lower bass.
                is_bass = floor == low and (in_low_voice or (len(step.strings) == 2 and step.has_gaps))
            elif low == LOWEST_TREBLE + 1 and has_voices and not in_low_voice:
                is_bass = step.single or len(step.strings) > 3 or step.has_gaps
            else:
                is_bass = low > LOWEST_TREBLE
            bass.append(is_bass)
            under_a_voice.append(in_low_voice)
    for run in _scales(steps):
        own = [steps[at] for at in run]
        quick = (own[-1].seconds - own[0].seconds) / (len(own) - 1) < _TOO_QUICK_FOR_THUMB
        climbs = min(step.strings[0] for step in own) <= LOWEST_TREBLE
        if (quick or climbs) and not any(under_a_voice[at] for at in run):
            bass[run.start : run.stop] = [False] * len(run)
    return bass


def _scales(steps: Sequence[PickingStep]) -> Iterator[range]:
    """Runs of single notes that move by step. A pentatonic scale also crosses strings by a third."""
    joins = [_joined(a, b) and a.single and b.single for a, b in pairwise(steps)]
    for at, (a, b) in enumerate(pairwise(steps)):
        between = 0 < at < len(joins) - 1 and joins[at - 1] and joins[at + 1]
        joins[at] |= between and abs(a.notes[0].pitch - b.notes[0].pitch) <= 4
    start = 0
    for joined, group in groupby(joins):
        count = len(list(group))
        if joined and count + 1 >= _SHORTEST_SCALE:
            yield range(start, start + count + 1)
        start += count


def _melodic(steps: Sequence[PickingStep], bass: Sequence[bool]) -> list[bool]:
    melodic = [False] * len(steps)
    alone = [len(step.strings) - low == 1 for step, low in zip(steps, bass, strict=True)]
    for at, (first, second) in enumerate(pairwise(steps)):
        if alone[at] and alone[at + 1] and _joined(first, second):
            melodic[at] = melodic[at + 1] = True
    return melodic


def _inner_fourths(bar: Sequence[PickingStep]) -> Iterator[int]:
    """An arpeggio over a bass and strings 4, 3 and 2 gives string 4 to the index finger."""
    strings = [step.strings[0] if step.single else 0 for step in bar]
    rises = any(a > 4 and rest == [4, 3, 2] for a, *rest in (strings[at : at + 4] for at in range(len(bar))))
    if rises and min(strings) == 2:
        yield from (at for at, string in enumerate(strings) if string == 4)


def _homes(
    bar: Sequence[PickingStep], bass: Sequence[bool], melodic: Sequence[bool]
) -> Iterator[tuple[Pluck | None, ...]]:
    """The fingers keep their strings for the bar if three are enough, or else from one bass to the next."""
    upper = [step.strings[low:][-3:] for step, low in zip(bar, bass, strict=True)]
    in_bar = {string for strings in upper for string in strings}
    edges = [0, *(at for at in range(1, len(bar)) if bass[at] and len(in_bar) > 3), len(bar)]
    for start, stop in pairwise(edges):
        used = sorted({string for strings in upper[start:stop] for string in strings}, reverse=True)
        fingers = dict(zip(used[-3:], FINGERS, strict=False)) if len(used) > 1 else {}
        if len(used) == 2 and used[0] - used[1] > 1:
            fingers[used[1]] = Pluck.RING
        for at in range(start, stop):
            yield tuple(
                fingers.get(string) if string in upper[at] and not melodic[at] else None
                for string in bar[at].strings
            )


def _tremolos(steps: Sequence[PickingStep]) -> list[int]:
    """Where a lower note and three quick ones on one string come at least twice running: p a m i."""
    found = set()
    for at in range(len(steps) - 3):
        low, first, second, third = four = steps[at : at + 4]
        is_quick = third.seconds - low.seconds < 3 * _TREMOLO_GAP and all(step.single for step in four)
        repeats = first.notes[0].pitch == second.notes[0].pitch and first.strings == third.strings
        if is_quick and repeats and low.strings[0] > first.strings[0]:
            found.add(at)
    return sorted(at for at in found if at - 4 in found or at + 4 in found)


def _strummed(steps: Sequence[PickingStep]) -> list[bool]:
    """Runs of chords on neighbouring strings, of which several are too big to pluck."""
    strummed = [False] * len(steps)
    runs: list[list[int]] = [[]]
    for at, step in enumerate(steps):
        is_block = len(step.strings) > 4 or (len(step.strings) > 2 and not step.has_gaps)
        if not is_block or (at and step.seconds - steps[at - 1].seconds > _STRUM_GAP):
            runs.append([])
        if is_block:
            runs[-1].append(at)
    for run in runs:
        if len(run) > 2 and 3 * sum(len(steps[at].strings) > 4 for at in run) >= len(run):
            for at in run:
                strummed[at] = not any(note.arpeggiated for note in steps[at].notes)
    return strummed
