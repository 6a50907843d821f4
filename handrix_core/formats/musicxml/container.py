"""Finding the score in a file, and each part's bars in the score."""

import re

from lxml import etree

from handrix_core.errors import InputError
from handrix_core.formats.archive import is_archive, member_names, read_member
from handrix_core.formats.xml import Element, opening_text, parse_xml

_INDEX = "META-INF/container.xml"
_ROOTS = ("score-partwise", "score-timewise")
_SCORE_TAG = re.compile(r"<(!DOCTYPE\s+)?score-(part|time)wise")


def is_musicxml(data: bytes) -> bool:
    if is_archive(data):
        # Members' names stand unpacked in the archive, also in one that is cut off.
        names = (_INDEX.encode(), b".musicxml", b".xml", b"vnd.recordare")
        return b"score.gpif" not in data and any(name in data for name in names)
    text = opening_text(data)
    return text.startswith("<") and bool(_SCORE_TAG.search(text))


def unpacked(data: bytes) -> bytes:
    if not is_archive(data):
        return data
    names = member_names(data)
    if _INDEX in names:
        listed = [
            entry.get("full-path") for entry in parse_xml(read_member(data, _INDEX)).iter("{*}rootfile")
        ]
        names = [name for name in listed if name in names] + names
    for name in names:
        if name.lower().endswith((".xml", ".musicxml")) and not name.startswith(("META-INF", "__MACOSX")):
            return read_member(data, name)
    raise InputError("the archive holds no MusicXML score")


def parse_score(xml: bytes) -> Element:
    root = parse_xml(xml)
    name = etree.QName(root)
    if name.localname not in _ROOTS:
        raise InputError(f"this is XML of another kind (<{name.localname}>), not a MusicXML score")
    if name.namespace:
        for element in root.iter(f"{{{name.namespace}}}*"):
            element.tag = etree.QName(element).localname
    return root


def bars_by_part(root: Element) -> list[tuple[str, list[Element]]]:
    """Each part's id, with the element that holds its music in each bar."""
    if root.tag == "score-partwise":
        return [(part.get("id", ""), part.findall("measure")) for part in root.iterfind("part")]
    parts: dict[str, list[Element]] = {}
    for index, measure in enumerate(root.iterfind("measure")):
        for part in measure.iterfind("part"):
            bars = parts.setdefault(part.get("id", ""), [])
            bars += [etree.Element("part")] * (index - len(bars)) + [part]
    return list(parts.items())


def as_partwise(root: Element) -> Element:
    """A timewise score is turned inside out, in place."""
    if root.tag == "score-timewise":
        parts = bars_by_part(root)
        measures = root.findall("measure")
        for part_id, bars in parts:
            part = etree.SubElement(root, "part", id=part_id)
            for measure, bar in zip(measures, bars, strict=False):
                etree.SubElement(part, "measure", {str(k): str(v) for k, v in measure.items()}).extend(bar)
        for measure in measures:
            root.remove(measure)
        root.tag = "score-partwise"
        root.getroottree().docinfo.clear()
    return root
