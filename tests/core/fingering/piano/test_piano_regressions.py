"""Regression tests: Beringer's scales and arpeggios are in the data of the fit, so these measure nothing."""

from fractions import Fraction

import pytest

from handrix_core.fingering.settings import Level, Settings
from handrix_core.formats.scores import read_score
from handrix_core.instruments.solve import find_fingering
from handrix_core.side import Side
from tests.piano_music import fingers_of, music
from tests.support import data_files

MAJOR = (0, 2, 4, 5, 7, 9, 11)
HARMONIC_MINOR = (0, 2, 3, 5, 7, 8, 11)


def up_and_down(tonic, degrees, octaves):
    up = [tonic + 12 * octave + degree for octave in range(octaves) for degree in degrees]
    return [*up, tonic + 12 * octaves, *up[::-1]]


@pytest.mark.parametrize(
    ("tonic", "degrees", "octaves", "right", "left"),
    [
        (60, MAJOR, 1, "12312345", "54321321"),
        (55, MAJOR, 2, "123123412312345", "543213214321321"),
        (53, MAJOR, 2, "123412312341234", "543213214321321"),
        (50, MAJOR, 3, "1231234123123412312345", "5432132143213214321321"),
        (57, HARMONIC_MINOR, 2, "123123412312345", "543213214321321"),
        (48, HARMONIC_MINOR, 2, "123123412312345", "543213214321321"),
        (48, (0, 4, 7), 2, "1231235", "5421421"),
    ],
)
def test_regression_scales_and_arpeggios_take_their_standard_fingers(tonic, degrees, octaves, right, left):
    for hand, up in ((Side.RIGHT, right), (Side.LEFT, left)):
        assert (
            fingers_of(music(up_and_down(tonic, degrees, octaves), hand, length=Fraction(1, 2)))
            == up + up[-2::-1]
        )


@pytest.mark.parametrize("level", Level)
@pytest.mark.parametrize("path", data_files("piano", "beringer-scale-*.musicxml"))
def test_regression_beringers_scales(path, level):
    score = read_score(path).score
    placements = find_fingering(score, Settings(level=level, ignore_written=True)).placements
    assert [placed.finger for placed in placements] == [note.finger for note in score.notes]
