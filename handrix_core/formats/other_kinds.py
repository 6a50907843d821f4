"""Names a file that is not music, so that it is not taken for a damaged or oversized tab."""

import re

from handrix_core.formats.archive import is_archive
from handrix_core.formats.text import is_binary

_SNIFFED_BYTES = 4096
_BY_START = {
    rb"%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|II\*\x00|MM\x00\*|BM....\x00{4}": "a picture",
    rb"....ftyp(?:hei|avif|mif1)|\s*(?:<\?xml.*)?<svg": "a picture",
    rb"ID3[\x02-\x04]|OggS\x00|fLaC|RIFF....WAVE|FORM....AIF|....ftypM4A": "a sound recording",
    rb"....ftyp|\x1a\x45\xdf\xa3|RIFF....AVI ": "a video",
    rb"RIFF....sfbk": "a SoundFont",
    rb"(?:\xef\xbb\xbf)?\s*HIERARCHY\s": "a BVH motion clip",
    rb"glTF[\x01\x02]\x00|\s*\{.*\"asset\"\s*:\s*\{": "a 3D model (glTF)",
    rb"Kaydara FBX|BLENDER[-_]": "a 3D model",
    rb"\xd0\xcf\x11\xe0": "a Word or other Office document",
    rb"\{\\rtf": "a rich text (RTF) document",
    rb"\x1f\x8b|Rar!\x1a|7z\xbc\xaf|BZh[1-9]1AY|\xfd7zXZ|PK\x05\x06": "an archive",
    rb"\x7fELF|MZ.{0,8}\x00|\xcf\xfa\xed\xfe": "a program",
    rb"ptab[\x01-\x04]\x00": "a Power Tab file",
    rb"\s*<\?xml.*<museScore": "a MuseScore file",
}
_BY_MEMBER = {
    b"word/document": "a Word document",
    b"xl/workbook": "a spreadsheet",
    b"ppt/presentation": "a presentation",
    b"vnd.oasis.opendocument": "an OpenDocument file",
    b"application/epub": "an e-book",
    b".mscx": "a MuseScore file",
}
_ADVICE = {
    "document|OpenDocument": "save it as plain text first",
    "MuseScore": "export it as MusicXML first",
    "archive": "unpack it first",
}


def office_kind(data: bytes) -> str | None:
    """Such archives hold XML, and so would pass for compressed MusicXML."""
    return next((kind for name, kind in _BY_MEMBER.items() if is_archive(data) and name in data), None)


def other_kind(data: bytes) -> str | None:
    """For a file that no reader of scores knows. None if it may be a tab or a chord sheet."""
    if is_archive(data):
        return "a zip archive"
    start = data[:_SNIFFED_BYTES]
    known = next((kind for mark, kind in _BY_START.items() if re.match(mark, start, re.DOTALL)), None)
    return known or ("a binary file of an unknown kind" if is_binary(data) else None)


def refusal(kind: str) -> str:
    advice = next((f"; {advice}" for word, advice in _ADVICE.items() if re.search(word, kind)), "")
    return f"this is {kind}, not a tab, a chord sheet or a score (MusicXML, MIDI or Guitar Pro){advice}"
