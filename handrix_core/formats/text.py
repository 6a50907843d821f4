"""Decodes text, whichever way it was saved, and guards it in spreadsheets."""

import codecs
import re

from handrix_core.errors import InputError

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 65_536
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_MOST_CONTROLS = 0.01
_RULED_LINES = (
    (b"\xc4" * 4, "cp437"),
    (b"\xd0" * 4, "mac_roman"),
    (b"\xd1" * 4, "mac_roman"),
    (b"\xa1\xaa" * 3, "gb18030"),
    (b"\x81\x5c" * 3, "cp932"),
    (b"\x81\x7c" * 3, "cp932"),
)
_OTHER_ALPHABETS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]


def decode_text(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a mark, or a Windows code page. Lines end in "\\n"."""
    encoding = _unicode_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding not in (None, "utf-8"):
            raise InputError("the text is damaged or cut off", f"byte {error.start:,}") from error
        text = data.removeprefix(codecs.BOM_UTF8).decode(_code_page(data[:_SAMPLE_BYTES]), "replace")
    text = text.rstrip("\x00\x1a")
    if _has_many_controls(text[:_SAMPLE_BYTES]):
        raise InputError("this is not a text file")
    for ending in ("\r\r\n", "\r\n", "\r", "\u2028", "\x85"):
        text = text.replace(ending, "\n")
    return text.replace("\ufeff", "")


def is_binary(data: bytes) -> bool:
    """From its start alone, so that a large file is known at once."""
    sample = data[:_SAMPLE_BYTES].decode(_unicode_encoding(data) or "latin-1", "replace")
    return _has_many_controls(sample.rstrip("\x00\x1a") or sample)


def as_spreadsheet_text(text: str) -> str:
    """A spreadsheet would run `=1+1` and turn `1-2` into a date; a leading apostrophe keeps them text."""
    return text if text[:1].isalpha() or text[:1] in ("", "_") else f"'{text}"


def _has_many_controls(sample: str) -> bool:
    return len(_CONTROLS.findall(sample)) > _MOST_CONTROLS * len(sample)


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    # The high byte of a Latin letter is 0, and that of a dash or a box-drawing line is 0x20 or 0x25.
    for encoding, high, low in (
        ("utf-16-le", sample[1::2], sample[::2]),
        ("utf-16-be", sample[::2], sample[1::2]),
    ):
        plain = sum(high.count(byte) for byte in (0, 0x20, 0x25))
        if high.count(0) > low.count(0) and high.count(0) > len(high) / 20 and plain > len(high) / 2:
            return encoding
    return None


def _code_page(sample: bytes) -> str:
    """Western European, unless whole words are in another alphabet: short texts give no more to go on."""
    mended = sample.decode("utf-8", "replace")
    if len(re.findall("[^\0-\x7f]", mended)) > 4 * mended.count("\ufffd"):
        return "utf-8"  # With a stray byte or two.
    for rule, encoding in _RULED_LINES:
        if rule in sample:
            return encoding
    # Czech has long vowels together with hooked letters, and Polish has what would be signs within words.
    hooked = set(sample) & set("ěřůčšž".encode("cp1250"))
    czech = len(hooked) > 1 and re.search(rb"[A-Za-z][\xe1\xed\xfd][ a-z]", sample)
    if czech or re.search(rb"[a-z][\xb3\xb9][a-z]{2}", sample):
        return "cp1250"
    words = [word for word in re.findall(rb"[\x80-\xff]{4,}", sample) if len(set(word) - {0x96, 0x97}) > 2]
    if not words:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(
        b" ".join(re.findall(rb"\S*[\xa1-\xff]\S*", sample)), cp_isolation=_OTHER_ALPHABETS
    ).best()
    return best.encoding if best else "cp1252"
