from fractions import Fraction

import pytest

from benchmarks.overlaps import overlapping
from handrix.music.notation.system import Typesetter
from handrix_core.formats.musicxml import read_musicxml
from handrix_core.formats.musicxml.excerpt import Excerpts
from handrix_core.formats.musicxml.staff_signs import staff_signs_of
from handrix_core.music.edits.bars import insert_bars
from handrix_core.music.sheet.sheet import Sheet


def note(name, staff):
    pitch = f"<pitch><step>{name[0]}</step><octave>{name[1]}</octave></pitch>"
    return f"<note>{pitch}<duration>1</duration><voice>{staff}</voice><staff>{staff}</staff></note>"


def direction(mark, staff, more=""):
    return f"<direction><direction-type>{mark}</direction-type><staff>{staff}</staff>{more}</direction>"


def clef(sign, line, staff):
    return f'<clef number="{staff}"><sign>{sign}</sign><line>{line}</line></clef>'


def pedal(kind):
    return direction(f'<pedal type="{kind}"/>', 2)


PIANO = "<dynamics><p/></dynamics>"
XML = f"""<score-partwise><part-list><score-part id="P"><part-name>Piano</part-name></score-part></part-list>
<part id="P"><measure number="1">
<attributes><divisions>1</divisions><staves>2</staves>{clef("G", 2, 1)}{clef("F", 4, 2)}</attributes>
{direction("<words>Andante</words>", 1, '<sound tempo="71"/>')}{direction(PIANO, 1)}{note("C5", 1)}
{direction('<octave-shift type="down" size="8"/>', 1)}{note("C6", 1)}{note("E6", 1)}
{direction('<octave-shift type="stop" size="8"/>', 1)}{note("C5", 1)}
<backup><duration>4</duration></backup>
{direction(PIANO, 2)}{pedal("start")}{note("C3", 2)}{note("D3", 2)}{pedal("stop")}{pedal("start")}
<attributes>{clef("G", 2, 2)}</attributes>{note("B4", 2)}{note("G4", 2)}{pedal("stop")}
</measure></part></score-partwise>"""


@pytest.mark.parametrize("bars_before", [0, 1])
def test_notes_stand_where_the_files_clefs_and_octave_lines_put_them(qapp, bars_before):
    score = read_musicxml(XML.encode()).score
    score = insert_bars(score, 0) if bars_before else score
    system = Typesetter(score, 100, 1).system(0)
    heads = {(n.staff, n.onset - 4 * bars_before): centre for n, centre, _ in system.heads}
    middle = system.staff_tops[1] + 2
    assert heads[1, 1].y() == pytest.approx(heads[1, 0].y())
    assert (heads[2, 1].y(), heads[2, 2].y()) == pytest.approx((middle, middle), abs=0.05)
    ((line, below),) = system.octave_lines()
    assert not below and heads[1, 2].x() < line.x2() < heads[1, 3].x()
    assert system.spot_at(heads[1, 1]).step == system.spot_at(heads[1, 0]).step + 7
    assert system.spot_at(heads[2, 2])[:2] == (Fraction(2 + 4 * bars_before), 2)
    assert not any(overlapping(system))


def test_nothing_is_printed_twice_or_that_the_file_only_plays():
    score = read_musicxml(XML.encode()).score
    xml = Excerpts(Sheet(score, staff_signs_of(score)), 1).of(range(1), ()).xml.decode()
    assert (xml.count("<p/>"), xml.count('<pedal type="start"'), xml.count('<pedal type="stop"')) == (1, 2, 1)
    assert "Andante" in xml and "= 71" not in xml
