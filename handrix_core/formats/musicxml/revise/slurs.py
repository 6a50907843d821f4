"""Making the file's slurs those of the edited score, with no end left hanging."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from handrix_core.formats.musicxml.elements import notations_group, remove
from handrix_core.formats.musicxml.read import ReadTree
from handrix_core.formats.musicxml.revise.note_xml import found
from handrix_core.formats.musicxml.revise.techniques import Copies
from handrix_core.formats.xml import Element, add
from handrix_core.music.score import Note, Score, Technique
from handrix_core.music.sheet.slurs import pair_slurs

_ENDS = {"start": Technique.SLUR_START, "stop": Technique.SLUR_END}
_NUMBERS = "123456"


class WrittenSlur(NamedTuple):
    start: Element
    stop: Element
    heads: Sequence[Element]
    """The notes of its voice that it spans."""


def written_slurs(tree: ReadTree) -> Iterator[WrittenSlur]:
    heads = [each for head in tree.heads.values() for each in (head, *head.tied)]
    heads.sort(key=lambda head: (head.onset, -head.grace))
    opened: dict[str, tuple[int, Element]] = {}
    for index, head in enumerate(heads):
        for end in sorted(head.element.iter("slur"), key=lambda end: end.get("type") != "stop"):
            number = end.get("number", "1")
            if end.get("type") == "start":
                opened[number] = (index, end)
            elif end.get("type") == "stop" and number in opened:
                first, start = opened.pop(number)
                under = (
                    each
                    for each in heads[first + 1 : index]
                    if each.voice == head.voice and not each.in_chord
                )
                yield WrittenSlur(start, end, [each.element for each in (heads[first], *under, head)])


def revise_slurs(
    score: Score, matched: Mapping[str, Note], heads: Mapping[str, Copies], slurs: Sequence[WrittenSlur]
) -> None:
    """`slurs` are the file's. An end that has lost its partner is given a new one, or goes."""

    def ends_on(note: Note, kind: str) -> list[Element]:
        return [
            end for copy in heads[note.id] for head in copy for end in found(head, f"*/slur[@type='{kind}']")
        ]

    for note in score.notes:
        old = matched.get(note.id)
        for kind, technique in _ENDS.items() if old and old.techniques else ():
            if technique not in note.techniques:
                remove(ends_on(note, kind))
    left = {head for copies in heads.values() for copy in copies for head in copy}
    ends = {end for head in left for end in head.iter("slur")}
    lone = {
        end: slur
        for slur in slurs
        if len(ends.intersection(slur[:2])) == 1
        for end in slur[:2]
        if end in ends
    }
    used = {slur.start.get("number", "1") for slur in slurs}
    spare = next((number for number in _NUMBERS if number not in used), _NUMBERS[-1])
    for first, last, _ in pair_slurs(score.notes):
        if first is None or last is None:
            continue
        starts, stops = ends_on(first, "start"), ends_on(last, "stop")
        if starts and stops and not (lone.keys() >= {*starts} and lone.keys() >= {*stops}):
            continue
        own = [next((end for end in each if lone.pop(end, None)), None) for each in (starts, stops)]
        number = next((end.get("number", "1") for end in own if end is not None), spare)
        for end, kind, head in zip(own, _ENDS, (heads[first.id][0][0], heads[last.id][0][-1]), strict=True):
            (add(notations_group(head), "slur", type=kind) if end is None else end).set("number", number)
    for end, slur in lone.items():
        _shorten(slur, end, left)


def _shorten(slur: WrittenSlur, end: Element, left: set[Element]) -> None:
    """To the notes that are left under it, if it was the note at its other end that went."""
    outward = slur.heads if end is slur.start else slur.heads[::-1]
    under = [head for head in outward[1:] if head in left]
    if under and outward[-1] not in left:
        kind = "stop" if end is slur.start else "start"
        add(notations_group(under[-1]), "slur", type=kind, number=end.get("number", "1"))
    else:
        remove([end])
