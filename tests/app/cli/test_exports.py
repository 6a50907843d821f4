"""What the command line says when an export drops something, or cannot be written."""

import json
import os
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import pypdfium2
import pytest

from handrix.cli import main
from handrix.music.handout.pdf import Handout, write_pdf
from handrix_core.formats.losses import export_losses
from handrix_core.instruments.solve import finger
from handrix_core.music.score import Bar, ChordSymbol, Navigation, Pedal, Technique
from tests.gp_samples import beats_of, binary_song, fret, gp7, stored, track
from tests.motion_samples import hand_bvh
from tests.support import changed, piano_score, tab_score

SAMPLE = Path(__file__).parents[2] / "samples" / "piece-v2.handrix"
TAB = "e|-0-1-|\nB|-----|\nG|-----|\nD|-----|\nA|-----|\nE|-----|\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*words):
        assert main([str(word) for word in words]) == 0
        return capsys.readouterr()

    return call


def test_the_commands_use_saved_fingers_unless_asked_for_others(run):
    def fingers(*flags):
        return [note["finger"] for note in json.loads(run("finger", SAMPLE, "--json", *flags).out)["notes"]]

    assert fingers() == fingers("--reachable") == fingers("--skill", "expert") == [4, 4, 0, 2, 2]
    assert fingers("--afresh") == fingers("--ignore-fingering") != fingers()
    assert "set aside" in run("finger", SAMPLE, "--hand-size", "170").err
    run("finger", SAMPLE, "-o", "again.handrix")
    again = json.loads(Path("again.handrix").read_bytes())
    # The sample was saved without plucks, and gains one for each note.
    assert all(entry.pop("pluck") for entry in again["fingering"])
    assert again == json.loads(SAMPLE.read_bytes())
    run("animate", SAMPLE, "--fps", "2", "-o", "motion.json")
    assert [note["finger"] for note in json.loads(Path("motion.json").read_bytes())["notes"]] == [
        4,
        4,
        0,
        2,
        2,
    ]


def test_a_handout_of_a_simulation_says_so(run, qapp):
    for skill, is_said in (("novice", True), ("expert", False)):
        run("finger", SAMPLE, "--skill", skill, "-o", "out.pdf")
        assert (
            "not advice"
            in pypdfium2.PdfDocument(Path("out.pdf").read_bytes())[0].get_textpage().get_text_range()
        ) == is_said


@pytest.mark.parametrize("suffix", [".musicxml", ".txt", ".mid", ".csv", ".pdf", ".gp5", ".handrix"])
def test_other_tracks_and_marks_are_named_where_they_are_dropped(run, qapp, suffix):
    song = binary_song([("Guitar", 25, 6), ("Bass", 33, 4), ("Drums", 0, 6)])
    beats_of(song, 0, 0)[0].notes[0].effect.accentuatedNote = True
    Path("band.gp5").write_bytes(stored(song))
    said = run("finger", "band.gp5", "--part", "1", "-o", f"out{suffix}").err
    if suffix in (".gp5", ".handrix"):
        assert said == ""
    else:
        assert (
            said.startswith("warning: band.gp5: ")
            and "the other parts (Bass, Drums)" in said
            and "accents" in said
        )


def test_what_gp5_lacks_of_a_later_version_is_named(run):
    Path("new.gp").write_bytes(gp7([track("Guitar")], [[[("<Hairpin>Crescendo</Hairpin>", [fret(1)])]]]))
    assert "Guitar Pro 5 will not keep: hairpins" in run("finger", "new.gp", "-o", "out.gp5").err


def test_the_words_of_a_chord_sheet_become_text_in_gp5_and_that_is_said(run):
    said = run("finger", SAMPLE.parents[1] / "cases" / "chords-over-lyrics.txt", "-o", "out.gp5").err
    assert "lyrics, which become plain text" in said and b"Walking down" in Path("out.gp5").read_bytes()


def test_each_format_names_only_what_it_drops_of_this_piece():
    def losses(score, suffix):
        return export_losses(score, finger(score), suffix)

    plain = tab_score([(1, 1), (1, 3), (2, 3)])
    assert [losses(plain, suffix) for suffix in (".musicxml", ".txt", ".gp5", ".csv", ".pdf")] == [[]] * 5
    assert losses(plain, ".mid") == ["the fingers"]
    rich = changed(
        plain, n1={"techniques": frozenset({Technique.DEAD})}, n2={"velocity": 100, "duration": F(1, 17)}
    )
    signs = frozenset({Navigation.SEGNO})
    bars = (Bar(F(0), F(4), key=2, navigation=signs), Bar(F(4), F(4), key=2, navigation=signs))
    rich = replace(rich, bars=bars, chords=(ChordSymbol(F(0), "G", (3, 2, 0, 0, 0, 3)),))
    assert losses(rich, ".txt") == ["key signatures", "dynamics", "chord diagrams"]
    assert {"dead notes", "chord names"} < set(losses(rich, ".mid"))
    assert [loss.split()[-1] for loss in losses(rich, ".gp5")] == ["rounded", "twice"]
    assert losses(replace(piano_score([60]), pedals=(Pedal(F(0), F(1)),)), ".csv") == ["pedal marks"]


# A write past the limit fails as it does on a full disk, once the signal that goes with it is ignored.
_ON_A_FULL_DISK = """
import json, resource, signal, sys
from pathlib import Path
from handrix.cli import main
sys.dont_write_bytecode = True
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
hard, results = resource.getrlimit(resource.RLIMIT_FSIZE)[1], {}
for *words, name in json.loads(sys.argv[1]):
    out = Path(name)
    assert main([*words, "-o", name]) == 0
    whole = out.stat().st_size
    for room in (whole // 3, whole - 20):
        out.write_bytes(b"old")
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, hard))
        status = main([*words, "-o", name])
        resource.setrlimit(resource.RLIMIT_FSIZE, (hard, hard))
        results.setdefault(name, []).append([status, out.read_bytes() == b"old"])
print(json.dumps(results))
"""
_EXPORTS = {
    "scores": [
        ["finger", "a.txt", f"out.{kind}"]
        for kind in ("musicxml", "txt", "gp5", "mid", "csv", "pdf", "handrix")
    ],
    "motion": [
        *(["animate", "a.txt", "--fps", "2", f"out.{kind}"] for kind in ("json", "csv", "bvh", "glb")),
        ["compare", "a.txt", "out.pdf"],
        ["sign", "--spell", "A", "out.handrix"],
        ["naturalize", "a.bvh", "natural.bvh"],
        ["reduce", "a.bvh", "rig.handrix"],
    ],
    "pictures": [["animate", "a.txt", "--fps", "2", f"out.{kind}"] for kind in ("png", "gif", "mp4")],
}


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
@pytest.mark.parametrize("group", _EXPORTS)
def test_a_write_that_is_cut_short_is_an_error_and_leaves_the_old_file(tmp_path, group):
    (tmp_path / "a.txt").write_text("Tempo: 400\n\n" + TAB)
    (tmp_path / "a.bvh").write_text(hand_bvh([0, 20, 50]))
    command = [sys.executable, "-c", _ON_A_FULL_DISK, json.dumps(_EXPORTS[group])]
    # Earlier tests leave their choice of OpenGL in this process's environment.
    clean = {name: value for name, value in os.environ.items() if not name.startswith("PYOPENGL")}
    done = subprocess.run(command, cwd=tmp_path, env=clean, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout.splitlines()[-1]) == {
        words[-1]: [[2, True]] * 2 for words in _EXPORTS[group]
    }
    assert done.stderr.count("cannot be written") == 2 * len(_EXPORTS[group])
    assert not list(tmp_path.glob(".handrix-*"))


def test_a_handout_titles_its_diagrams_with_the_scores_own_chord_names(qapp, tmp_path):
    picked = tab_score([(5, 6), (3, 8), (2, 8), (1, 6)])
    score = replace(picked, chords=(ChordSymbol(F(0), "Eb", (-1, 6, 8, 8, 8, 6)),))
    write_pdf(tmp_path / "out.pdf", Handout(score, finger(score)))
    text = pypdfium2.PdfDocument(tmp_path / "out.pdf")[0].get_textpage().get_text_range()
    assert "Eb" in text and "D#" not in text
