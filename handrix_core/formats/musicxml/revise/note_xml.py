"""Small changes to one <note> element."""

from collections.abc import Iterable
from copy import deepcopy

from lxml import etree

from handrix_core.formats.musicxml.elements import notations_group, put, remove
from handrix_core.formats.musicxml.values import parse_number
from handrix_core.formats.xml import Element, add
from handrix_core.music.spelling import LETTERS, Spelling

VALUE = ("type", "dot", "time-modification")
GROUPING = ("beam", "notations/tuplet")
CHORD_MARKS = ("notations/articulations/*", "notations/fermata", "notations/dynamics", "lyric")
"""Written on one head, for its whole chord."""


def found(note: Element, *paths: str) -> list[Element]:
    return [element for path in paths for element in note.iterfind(path)]


def staff_of(note: Element) -> int:
    return int(parse_number(note.findtext("staff")) or 1)


def spelling_of(note: Element) -> Spelling | None:
    """As written. None for a rest or a drum."""
    letter = (note.findtext("pitch/step") or "").strip().upper()
    if not letter:
        return None
    octave, alter = (round(parse_number(note.findtext(f"pitch/{tag}")) or 0) for tag in ("octave", "alter"))
    return Spelling(7 * octave + LETTERS.index(letter), alter)


def set_spelling(note: Element, spelling: Spelling) -> None:
    remove(found(note, "pitch", "rest", "accidental"))
    pitch = put(note, etree.Element("pitch"))
    add(pitch, "step", spelling.letter)
    if spelling.alter:
        add(pitch, "alter", spelling.alter)
    add(pitch, "octave", spelling.octave)
    for each in (note, *note.iterfind("stem")):
        each.attrib.pop("default-y", "")


def set_child(note: Element, tag: str, text: object) -> Element:
    child = note.find(tag)
    child = put(note, etree.Element(tag)) if child is None else child
    child.text = None if text is None else str(text)
    return child


def has_tie(note: Element, kind: str) -> bool:
    return any(tie.get("type") in (kind, "continue") for tie in found(note, "tie", "notations/tied"))


def set_tie(note: Element, kind: str, on: bool) -> None:
    if not on:
        remove(found(note, f"tie[@type='{kind}']", f"notations/tied[@type='{kind}']"))
    elif not has_tie(note, kind):
        if note.find("cue") is None:
            put(note, etree.Element("tie", type=kind), first=kind == "stop")
        notations = notations_group(note)
        notations.insert(0 if kind == "stop" else len(notations), etree.Element("tied", type=kind))


def adopt(note: Element, elements: Iterable[Element]) -> None:
    """Copy children of another note, or marks from its <notations>, to their places in this one."""
    for element in elements:
        _put_like(note, deepcopy(element), element.getparent())


def hand_over(old: Element, new: Element, *paths: str) -> None:
    """Move what `new` does not have already."""
    own = {(each.tag, each.get("type"), each.get("number")) for each in found(new, *paths)}
    for element in found(old, *paths):
        parent = element.getparent()
        remove([element])
        if (element.tag, element.get("type"), element.get("number")) not in own:
            _put_like(new, element, parent)


def _put_like(note: Element, element: Element, old_parent: Element | None) -> None:
    if old_parent is None or old_parent.tag == "note":
        put(note, element)
    else:
        notations_group(note, "" if old_parent.tag == "notations" else str(old_parent.tag)).append(element)


def blank_like(note: Element, *, as_rest: bool) -> Element:
    """A head to tie on to it, or a rest to stand for it: no value, ties or marks."""
    blank = etree.Element("note")
    if note.get("print-object") == "no":
        blank.set("print-object", "no")
    if as_rest:
        add(blank, "rest")
    sound = () if as_rest else ("cue", "pitch", "unpitched", "rest", "instrument", "stem", "notehead")
    adopt(blank, found(note, *sound, "voice", "staff"))
    if not as_rest:
        adopt(blank, found(note, *(f"notations/technical/{tag}" for tag in ("string", "fret", "harmonic"))))
    return blank
