import json

import pytest

from handrix.cli import main
from tests.tab_samples import CASES


def first_chord(capsys, path, *options):
    assert main(["finger", str(path), "--json", *options]) == 0
    output = capsys.readouterr()
    notes = json.loads(output.out)["notes"]
    return [note for note in notes if note["onset"] == notes[0]["onset"]], output.err


def test_level_capo_and_transposition(tmp_path, capsys):
    (path := tmp_path / "song.txt").write_text("F Bb Gm")
    notes, said = first_chord(capsys, path, "--level", "beginner")
    assert [note["fret"] for note in notes] == [3, 2, 1, 1] and "easier with capo 3: D G Em" in said
    assert [note["fret"] for note in first_chord(capsys, path, "--easiest-capo")[0]] == [0, 2, 3, 2]
    assert first_chord(capsys, path, "--transpose", "2", "--pattern", "arpeggio")[0][0]["pitch"] == 43
    assert first_chord(capsys, path, "--instrument", "piano")[0][0]["hand"] == "left"


def test_corrections(capsys):
    path = CASES / "tab-low-four-strings-read-as-bass.txt"
    assert first_chord(capsys, path, "--tuning", "drop D", "--capo", "1")[0][0]["pitch"] == 39
    assert first_chord(capsys, path, "--strings", "bass")[0][0]["pitch"] == 28
    assert first_chord(capsys, path, "--leave-out", "3")[0][0]["pitch"] == 60


@pytest.mark.parametrize("options", [["--leave-out", "9"], ["--capo", "30"], ["--tuning", "EADG"]])
def test_a_correction_that_cannot_hold_is_refused(options, capsys):
    assert main(["finger", str(CASES / "tab-harmonic-pitch.txt"), *options]) == 2
    assert capsys.readouterr().err
