import json

import pytest

from handrix.cli import main


def test_each_shape_is_one_line_of_json(capsys):
    assert main(["chord", "x32010", "320003", "x-10-12-12-11-10", "xxxxxx", "--json"]) == 0
    assert [json.loads(line) for line in capsys.readouterr().out.splitlines()] == [
        {"frets": [-1, 3, 2, 0, 1, 0], "fingers": [0, 3, 2, 0, 1, 0]},
        {"frets": [3, 2, 0, 0, 0, 3], "fingers": [2, 1, 0, 0, 0, 3]},
        {"frets": [-1, 10, 12, 12, 11, 10], "fingers": [0, 1, 3, 4, 2, 1]},
        {"frets": [-1] * 6, "fingers": [0] * 6},
    ]


def test_the_text_shows_fingers_and_barres(capsys):
    main(["chord", "133211"])
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["finger", *"134211"] in lines and " ".join(lines[-1]) == "barre with finger 1 at fret 1"


@pytest.mark.parametrize(
    ("text", "count"), [("X32010", 6), ("x,3,2,0,1,0", 6), ("x 3 2 0", 4), ("0-0-2-2-1-0-0", 7)]
)
def test_other_spellings_and_string_counts(text, count, capsys):
    assert main(["chord", text, "--json"]) == 0
    assert len(json.loads(capsys.readouterr().out)["fingers"]) == count


def test_an_unplayable_shape_gets_a_null_and_a_warning(capsys):
    assert main(["chord", "1-x-x-x-x-12", "--json"]) == 0
    output = capsys.readouterr()
    assert None in json.loads(output.out)["fingers"] and "cannot reach" in output.err


@pytest.mark.parametrize(
    "text", ["", "Amx", "x32", "x3201o", "x1012121110", "810xxxx", "x-3-2-0-1-25", "x-3--0-1-0", "x3²010"]
)
def test_a_bad_shape_is_named_and_nothing_is_printed(text, capsys):
    assert main(["chord", "x32010", text]) == 2
    output = capsys.readouterr()
    assert not output.out and repr(text) in output.err


@pytest.mark.parametrize(
    ("level", "f"), [("advanced", [1, 3, 3, 2, 1, 1]), ("beginner", [-1, -1, 3, 2, 1, 1])]
)
def test_names_get_a_shape_for_the_level(level, f, capsys):
    assert main(["chord", "Am", "F", "x32010", "--level", level, "--json"]) == 0
    first, second, third = map(json.loads, capsys.readouterr().out.splitlines())
    assert first == {"name": "Am", "frets": [-1, 0, 2, 2, 1, 0], "fingers": [0, 0, 2, 3, 1, 0]}
    assert (second["frets"], "name" in third) == (f, False)
