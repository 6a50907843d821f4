import pytest

from handrix_core.errors import InputError
from handrix_core.formats.text import decode_text

TEXT = "Bourrée – 1\ne|––0––|\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_every_way_of_saving_gives_the_same_text(encoding, ending):
    assert decode_text(TEXT.replace("\n", ending).encode(encoding)) == TEXT


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Романс для гитары, соло первой части\ne|--0--|", "cp1251"),
        ("e│────0────│", "cp437"),
        ("e|––––0––|", "mac_roman"),
        ("e|———0—|", "gbk"),
    ],
)
def test_other_code_pages_are_told_by_their_words_or_lines(text, encoding):
    assert decode_text(text.encode(encoding)) == text


def test_a_stray_byte_does_not_spoil_utf_8():
    assert decode_text(b"\xff" + TEXT.encode()) == "\ufffd" + TEXT


def test_bytes_that_are_not_text_are_refused():
    with pytest.raises(InputError, match="not a text file"):
        decode_text(bytes(range(256)) * 4)
    with pytest.raises(InputError, match="cut off"):
        decode_text("tab".encode("utf-16")[:-1])
