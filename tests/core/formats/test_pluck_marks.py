"""The picking hand's marks in each format."""

from dataclasses import replace

import pytest

from handrix_core.fingering.settings import Settings
from handrix_core.formats.ascii_tab import read_tab
from handrix_core.formats.scores import read_score, write_score
from handrix_core.instruments.perform import notes_as_played
from handrix_core.instruments.solve import finger
from handrix_core.music.score import Pluck
from handrix_core.music.timeline import Timeline
from tests.picking_passages import ARPEGGIO, STRUM, changed, line

STAFF = "e|-------0-|\nB|-----1---|\nG|---0-----|\nD|---------|\nA|-3-----3-|\nE|---------|\n"


def marks(score):
    return [note.pluck for note in score.notes]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (STAFF + "   p i m a\n         p\n", "p i m p a"),
        (STAFF + "RH P I M pa\nLH 3   1 3\n", "p i m p a"),
        ("   D U D U\n" + STAFF, "down up down up up"),
        (STAFF + "   v ^ v v\n", "down up down down down"),
        (STAFF + "   n V n V\n", "down up down up up"),
        ("   PM  PM\n" + STAFF, ""),
        ("   C   Am\n" + STAFF, ""),
        ("   D   D\n" + STAFF, ""),
        (STAFF + "I am a mama\n", ""),
    ],
)
def test_rows_of_a_tab(text, expected):
    reading = read_tab(text.encode())
    assert " ".join(filter(None, marks(reading.score))) == expected
    assert not any("picking" in notice.cause for notice in reading.notices)


def test_a_mark_under_no_note_is_reported():
    notices = read_tab((STAFF + "RH p im\n").encode()).notices
    assert any("picking mark" in notice.cause and "line 7" in notice.place for notice in notices)


@pytest.mark.parametrize("suffix", [".txt", ".musicxml", ".gp5"])
@pytest.mark.parametrize("score", [ARPEGGIO, STRUM, line("022100 - - - 5/3+2/1+1/0")])
def test_exports_read_back_and_take_a_pin(score, suffix, tmp_path):
    path, fingering = tmp_path / f"a{suffix}", finger(score)
    write_score(path, score, fingering)
    read = read_score(path).score
    assert marks(read) == [placement.pluck for placement in fingering.placements]
    if score is ARPEGGIO:
        pinned = changed(read, read.notes[1].id, pin_pluck=Pluck.RING)
        write_score(path, pinned, finger(pinned))
        assert marks(read_score(path).score) == ["p", "a", *marks(read)[2:]]


@pytest.mark.parametrize("suffix", [".musicxml", ".gp5"])
def test_a_rolled_chord_reads_back_and_sounds_from_the_bass(suffix, tmp_path):
    score = line("5/3+3/0+2/1+1/0 - - - 5/3")
    score = replace(score, notes=tuple(replace(n, arpeggiated=not n.onset) for n in score.notes))
    write_score(tmp_path / f"a{suffix}", score, finger(score))
    read = read_score(tmp_path / f"a{suffix}").score
    played = notes_as_played(Timeline(read), finger(read, Settings(picking="fingers")))[:4]
    assert [each.placement.pluck for each in played] == ["p", "i", "m", "a"]
    assert 0 == played[0].start < played[1].start < played[2].start < played[3].start
