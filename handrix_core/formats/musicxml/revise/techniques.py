"""Adding and removing the marks for how a note is played. Each note comes as its copies' lists of heads."""

from collections.abc import Mapping

from handrix_core.formats.musicxml.elements import remove
from handrix_core.formats.musicxml.heads import technique_marks
from handrix_core.formats.musicxml.write_notes import LINKS, linked_notes, write_link, write_technique
from handrix_core.formats.xml import Element
from handrix_core.music.score import Note, Score, Technique

Copies = list[list[Element]]

_BENT = frozenset({Technique.BEND, Technique.RELEASE})


def revise_techniques(note: Note, old: Note | None, copies: Copies) -> None:
    before = old.techniques if old else frozenset()
    changed = note.techniques ^ before
    if old and note.bend != old.bend:
        changed |= _BENT
    changed -= {Technique.SLUR_START, Technique.SLUR_END}
    for heads in copies if changed else ():
        remove(mark for head in heads for technique, mark in technique_marks(head) if technique in changed)
        for technique in sorted(changed & note.techniques):
            write_technique(heads[0], heads[-1], note, technique)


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
