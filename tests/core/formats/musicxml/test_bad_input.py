import io
import re
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from handrix_core.errors import InputError
from handrix_core.formats import limits
from handrix_core.formats.limits import check_score_limits
from handrix_core.formats.musicxml import read_musicxml, write_musicxml
from tests.musicxml_samples import START, STOP, backup, direction, document, fretted, mutated, note, part

REPEAT = '<barline><ending number="1" type="start"/><repeat direction="backward" times="{}"/></barline>'
SETUP = (
    "<key><fifths>1</fifths></key><time><beats>3</beats><beat-type>4</beat-type></time><staff-details><capo>0</capo>"
    "</staff-details><transpose><chromatic>0</chromatic></transpose>"
)
GOOD = document(
    part(
        '<sound tempo="90"/>'
        + note("C4", 2, START)
        + backup(2)
        + fretted("A2", 5, 0, "<fingering>0</fingering>", voice=2),
        note("C4", 1, STOP)
        + direction('<pedal type="start"/>')
        + note("F#4", 0, first="<grace/>")
        + REPEAT.format(2),
        setup=SETUP,
    )
)
ODD_NUMBERS = [b"0", b"-1", b"", b"x", b"0.001", b"7.5", b"99", b"999999999999", b"1e400", b"nan"]


def opened(data):
    score = read_musicxml(data).score
    check_score_limits(score)
    return score


def zipped(name, content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (GOOD[:-30], "line 4: the XML is damaged or cut off"),
        (b"<html><body/></html>", "XML of another kind"),
        (b"<score-partwise/>", "no bars"),
        (GOOD.replace(b">F<", b">H<"), "bar 2, line 4: a pitch needs a step from A to G"),
        (GOOD.replace(b"<duration>1<", b"<duration>one<"), "bar 1, line 3: <duration> holds 'one'"),
        (GOOD.replace(b"<divisions>1", b"<divisions>0"), "cannot be divided into 0"),
        (GOOD.replace(b"<beat-type>4", b"<beat-type>0"), "time signature"),
        (GOOD.replace(b'times="2"', b'times="1000000"'), "bar 2: times that a passage is repeated"),
        (GOOD.replace(b"<duration>1<", b"<duration>99999999<"), "quarter notes in a bar"),
        (GOOD.replace(b'tempo="90"', b'tempo="0.0001"'), "hours of playing"),
        (b"<score-partwise>" + b"<a>" * 150 + b"</a>" * 150 + b"</score-partwise>", "nested deeper"),
        (document(part(*[REPEAT.format(1)] * 200)), "bar 101: endings in a row"),
        (b"<score-partwise>" + b"<a>" * 9999, "nested deeper"),
        (zipped("a.xml", GOOD)[:-40], "archive is damaged or cut off"),
        (zipped("a.txt", GOOD), "holds no MusicXML"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_message_gives_place_and_cause(data, message):
    with pytest.raises(InputError, match=message):
        opened(data)


def test_an_external_entity_is_never_loaded(tmp_path):
    (tmp_path / "private.txt").write_text("private words")
    doctype = (
        f'<!DOCTYPE score-partwise [<!ENTITY e SYSTEM "{(tmp_path / "private.txt").as_uri()}">]>'.encode()
    )
    data = document(part(note("C4")), head="<movement-title>&e;</movement-title>").replace(b"\n", doctype, 1)
    with pytest.raises(InputError, match="declares entities"):
        opened(data)


@pytest.mark.parametrize(
    ("junk", "times", "message"),
    [
        ("<a/>", limits.MAX_XML_NODES, "XML tags and attributes"),
        ("<a b='' c=''/>", limits.MAX_XML_NODES // 3, "XML tags and attributes"),
        ("<note/>", 2 * limits.MAX_NOTES + 1, "notes and rests"),
        ("<barline><repeat direction='backward' times='101'/></barline>", 1, "bar 1: times that"),
    ],
)
def test_counts_are_checked_before_any_note_is_read(junk, times, message):
    with pytest.raises(InputError, match=message):
        opened(document(part("<note/>" + junk * times)))


def test_sizes_past_the_limits_are_refused():
    with pytest.raises(InputError, match="unpacks to more than"):
        opened(zipped("a.xml", b" " * (limits.MAX_UNPACKED_BYTES + 1)))
    with pytest.raises(InputError, match="notes: 100,001 is over"):
        opened(document(part("<note><pitch/></note>" * (limits.MAX_NOTES + 1))))
    with pytest.raises(InputError, match="bars: 50,001 is over"):
        opened(document(part(*[""] * (limits.MAX_BARS + 1))))


@st.composite
def with_odd_numbers(draw):
    data = GOOD
    for _ in range(draw(st.integers(1, 3))):
        found = draw(st.sampled_from(list(re.finditer(rb'(?<=[>"])\d+(?=[<"])', data))))
        data = data[: found.start()] + draw(st.sampled_from(ODD_NUMBERS)) + data[found.end() :]
    return data


@settings(max_examples=200)
@given(st.one_of(with_odd_numbers(), mutated(GOOD), mutated(zipped("a.xml", GOOD))))
def test_a_mutated_file_is_refused_or_can_be_exported(data):
    score = None
    with suppress(InputError):
        score = opened(data)
    if score is not None:
        assert len(read_musicxml(write_musicxml(score)).score.notes) == len(score.notes)
