"""Parsing XML that anyone may have written: bounded in size and depth, and blind to other files."""

import codecs
import re
from typing import TypeAlias

from lxml import etree

from handrix_core.errors import InputError
from handrix_core.formats.limits import MAX_NESTING, MAX_XML_NODES, check_limit

Element: TypeAlias = etree._Element

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]{0,80}encoding=["']([\w.-]+)""")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_TOO_DEEP = "/*" * (MAX_NESTING + 1)


def parse_xml(data: bytes) -> Element:
    """The root element. No DTD or entity is ever loaded."""
    text = _as_utf8(data)
    check_limit("XML tags and attributes", text.count(b"<") + text.count(b"="), MAX_XML_NODES)
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities=False, no_network=True, load_dtd=False, strip_cdata=False
    )
    too_deep = f"the XML is nested deeper than the limit of {MAX_NESTING} levels"
    try:
        root = etree.fromstring(text.strip(b" \t\r\n\0\x1a"), parser)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r",? line \d+, column \d+$", "", error.msg or "").strip()
        message = too_deep if "Excessive depth" in cause else f"the XML is damaged or cut off ({cause})"
        raise InputError(message, f"line {error.lineno}") from error
    declarations = root.getroottree().docinfo.internalDTD
    if declarations is not None and declarations.entities():  # type: ignore[union-attr]
        raise InputError("the XML declares entities, which Handrix does not load", "DOCTYPE")
    if root.xpath(f"boolean({_TOO_DEEP})"):
        raise InputError(too_deep)
    return root


def opening_text(data: bytes, size: int = 8192) -> str:
    """The start of a file that may be XML, for telling its kind."""
    return data[:size].decode(_marked_encoding(data) or "latin-1", "ignore").lstrip()


def plain_text(element: Element | None) -> str:
    """All the text inside an element, on one line."""
    return "" if element is None else " ".join("".join(map(str, element.itertext())).split())


def add(parent: Element, tag: str, text: object = None, /, **attributes: str) -> Element:
    """Append a child, leaving out of its text the characters that XML cannot hold."""
    child = etree.SubElement(parent, tag, attributes)
    if text is not None:
        child.text = _NOT_IN_XML.sub("", str(text))
    return child


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _as_utf8(data: bytes) -> bytes:
    """Editors change a file's encoding and leave its declaration, so the bytes are believed first."""
    marked = _marked_encoding(data)
    if marked is None and data.isascii():
        return data
    declared = _DECLARED_ENCODING.search(data[:400])
    names = [marked] if marked else ["utf-8", declared[1].decode() if declared else "utf-8", "cp1252"]
    if not marked and names[1].lower() == "utf-8" and not data.decode(errors="ignore").isascii():
        # UTF-8 with a stray byte, which another encoding would garble all through.
        return data.decode(errors="replace").encode()
    for name in names:
        try:
            text = data.decode(name)
        except (ValueError, LookupError):
            continue
        if text.lstrip().startswith("<"):
            return text.encode(errors="replace")
    raise InputError("the XML is damaged or cut off (its bytes are not text in the encoding that it names)")
