"""Adding and removing the marks for how a note is played. Each note comes as its copies' lists of heads."""

from collections.abc import Mapping

from handrix_core.formats.musicxml.elements import notations_group, remove
from handrix_core.formats.musicxml.heads import technique_marks
from handrix_core.formats.musicxml.revise.note_xml import found
from handrix_core.formats.musicxml.write_notes import LINKS, linked_notes, write_link, write_technique
from handrix_core.formats.xml import Element, add
from handrix_core.music.score import Note, Score, Technique
from handrix_core.music.sheet.slurs import pair_slurs

Copies = list[list[Element]]

_SLUR_ENDS = {"start": Technique.SLUR_START, "stop": Technique.SLUR_END}
_BENT = frozenset({Technique.BEND, Technique.RELEASE})
_SLUR_NUMBERS = "123456"


def revise_techniques(note: Note, old: Note | None, copies: Copies) -> None:
    before = old.techniques if old else frozenset()
    changed = note.techniques ^ before
    if old and note.bend != old.bend:
        changed |= _BENT
    changed -= set(_SLUR_ENDS.values())
    for heads in copies if changed else ():
        remove(mark for head in heads for technique, mark in technique_marks(head) if technique in changed)
        for technique in sorted(changed & note.techniques):
            write_technique(heads[0], heads[-1], note, technique)


def revise_slurs(
    score: Score, matched: Mapping[str, Note], heads: Mapping[str, Copies], root: Element
) -> None:
    """A new end takes the number of the end that it is paired with."""

    def marks(note: Note, kind: str) -> list[Element]:
        return [
            mark
            for copy in heads[note.id]
            for head in copy
            for mark in found(head, f"notations/slur[@type='{kind}']")
        ]

    for note in score.notes:
        old = matched.get(note.id)
        for kind, technique in _SLUR_ENDS.items() if old and old.techniques else ():
            if technique not in note.techniques:
                remove(marks(note, kind))
    used = {slur.get("number", "1") for slur in root.iter("slur")}
    spare = next((number for number in _SLUR_NUMBERS if number not in used), _SLUR_NUMBERS[-1])
    for first, last, _ in pair_slurs(score.notes):
        ends = {kind: note for kind, note in zip(_SLUR_ENDS, (first, last), strict=True) if note}
        written = {kind: marks(note, kind) for kind, note in ends.items()}
        number = next((own[-1].get("number", "1") for own in written.values() if own), spare)
        for kind, note in ends.items():
            if not written[kind]:
                head = heads[note.id][0][0 if kind == "start" else -1]
                add(notations_group(head), "slur", type=kind, number=number)


def revise_links(
    score: Score, original: Score, matched: Mapping[str, Note], heads: Mapping[str, Copies]
) -> None:
    """Where hammer-ons, pull-offs and slides set out; their arrivals are the notes' own techniques."""
    if not score.instrument.fretted:
        return
    before = {(origin.id, link) for origin, _, link in linked_notes(original.notes)}
    now = {(origin.id, link) for origin, _, link in linked_notes(score.notes)}
    for note in score.notes if before or now else ():
        old = matched.get(note.id)
        for link in LINKS:
            had, has = bool(old and (old.id, link) in before), (note.id, link) in now
            for copy in heads[note.id] if had != has else ():
                remove(
                    [mark for head in copy for mark in head.iter(link.value) if mark.get("type") == "start"]
                )
                if has:
                    write_link(copy[-1], link, note, "start")
