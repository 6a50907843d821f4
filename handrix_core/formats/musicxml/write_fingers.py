"""Putting fingers, strings and frets on <note> elements, leaving all else on them alone."""

from handrix_core.fingering.result import Fingering, Placement
from handrix_core.formats.musicxml.heads import Head, finger_numbers
from handrix_core.formats.musicxml.read import ReadTree
from handrix_core.formats.musicxml.staves import HAND_MARKS, marked_hand
from handrix_core.formats.musicxml.values import parse_number
from handrix_core.formats.musicxml.write_notes import ensure, notations_group
from handrix_core.formats.xml import Element, add
from handrix_core.music.score import Note, Score
from handrix_core.side import Side


def placements(score: Score, fingering: Fingering | None) -> list[Placement]:
    """What the score itself says stands in wherever the fingering is silent."""
    own = [Placement(n.finger if n.pin is None else n.pin, n.string, n.fret) for n in score.notes]
    if fingering is None:
        return own
    return [
        mine if solved.finger is None else solved
        for mine, solved in zip(own, fingering.placements, strict=True)
    ]


def add_finger(element: Element, finger: int | str, below: bool) -> Element:
    return add(
        notations_group(element, "technical"), "fingering", finger, placement="below" if below else "above"
    )


def set_place(element: Element, string: int, fret: int) -> None:
    for tag, value in (("string", string), ("fret", fret)):
        written = element.find(f"notations/technical/{tag}")
        (ensure(notations_group(element, "technical"), tag) if written is None else written).text = str(value)


def goes_below(score: Score, note: Note) -> bool:
    return score.instrument.two_handed and note.hand is Side.LEFT


def write_into_source(tree: ReadTree, score: Score, fingering: Fingering | None) -> None:
    nut_offset = _nut_offset(tree)
    for note, (finger, string, fret, *_) in zip(score.notes, placements(score, fingering), strict=True):
        head = tree.heads[note.id]
        as_written = finger == tree.reading.score.note(note.id).finger and not head.shares_fingers
        if score.instrument.two_handed and note.hand is not head.hand:
            _mark_hand(head, note.hand, finger)
        elif finger is not None and not as_written:
            _replace_finger(head, finger, goes_below(score, note))
        if string is not None and fret is not None:
            for each in (head, *head.tied):
                for shown in (each, *each.twins):
                    has_place = shown.element.find("notations/technical/string") is not None
                    if has_place or shown.on_tab or (shown is head and not head.twins):
                        set_place(shown.element, string, fret + nut_offset)


def _mark_hand(head: Head, hand: Side, finger: int | None) -> None:
    """The note stays on its staff, so that the layout holds, and the other hand's fingers go."""
    for each in (head, *head.tied):
        _remove([m for m in each.element.iter("fingering") if marked_hand(m) or finger_numbers(m)])
    if finger is not None:
        add_finger(head.element, finger, hand is Side.LEFT)
    add_finger(head.element, HAND_MARKS[hand], hand is Side.LEFT)


def _nut_offset(tree: ReadTree) -> int:
    """The capo, in a file whose frets count from the nut."""
    for head in tree.heads.values():
        written = parse_number((head.twins or [head])[0].element.findtext("notations/technical/fret"))
        if written is not None and head.fret is not None:
            return int(written - head.fret) if written - head.fret == tree.reading.score.guitar.capo else 0
    return 0


def _replace_finger(head: Head, finger: int, below: bool) -> None:
    """The first old number keeps its place and look; alternatives to it no longer apply."""
    elements = [shown.element for each in (head, *head.tied) for shown in (each, *each.twins)]
    old = [mark for element in elements for mark in element.iter("fingering") if finger_numbers(mark)]
    if old and head.element in old[0].iterancestors("note"):
        kept = old.pop(0)
        kept.text = str(finger)
        for name in ("alternate", "substitution"):
            kept.attrib.pop(name, "")
    else:
        add_finger(head.element, finger, below)
    _remove(old)


def _remove(marks: list[Element]) -> None:
    for mark in marks:
        for parent in mark.iterancestors("technical", "notations"):
            parent.remove(mark)
            break
