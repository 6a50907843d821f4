import csv
import io
import json
import subprocess
import sys

import pytest

from handrix.cli import main
from handrix.cli.output import progress_bar
from handrix_core.body.hand import DRAWN_JOINTS
from handrix_core.formats.scores import read_score
from handrix_core.instruments.solve import finger
from handrix_core.resources import resource_path
from tests.motion_samples import angles_csv
from tests.support import data_files

TAB = "e|-------0---|\nB|-1--3----1-|\nG|---------0-|\nD|---------2-|\nA|---------3-|\nE|-----------|\n"
PIANO = str(resource_path("examples", "piano-ode-to-joy.handrix"))


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.txt").write_text(TAB)
    (tmp_path / "clip.csv").write_text(angles_csv([0] * 5 + [25] + [50] * 5))
    (tmp_path / "odd.csv").write_text("time,a\n0,1\n")

    def call(*words):
        return main(list(map(str, words))), *capsys.readouterr()

    return call


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ("--key Eb", "Eb4 F4 G4 Ab4 Bb4 C5 D5 Eb5"),
        ("--key Gb", "Gb4 Ab4 Bb4 Cb5 Db5 Eb5 F5 Gb5"),
        ("--key G# --mode minor", "G#4 A#4 B4 C#5 D#5 E5 F##5 G#5"),
    ],
)
def test_notes_are_listed_as_they_are_spelled(run, tmp_path, options, names):
    words = ["exercise", "scale", *options.split()]
    lines = [line.split("|")[1] for line in run(*words)[1].splitlines() if " R |" in line]
    assert [word.split(":")[0] for word in " ".join(lines).split()][:8] == names.split()
    assert run(*words, "-o", "scale.csv")[0] == 0
    rows = csv.DictReader((tmp_path / "scale.csv").read_text("utf-8-sig").splitlines())
    assert [row["name"] for row in rows if row["hand"] == "right"][:8] == names.split()


def test_finger_prints_the_contracts_json(run):
    status, out, _ = run("finger", "a.txt", PIANO, "--json")
    guitar, piano = map(json.loads, out.splitlines())
    assert status == 0 and set(guitar) == {"file", "instrument", "cost", "warnings", "notes"}
    assert (guitar["file"], guitar["instrument"], piano["instrument"]) == ("a.txt", "guitar", "piano")
    first = {
        "id": "n1",
        "onset": 0,
        "pitch": 60,
        "hand": "left",
        "finger": 1,
        "string": 2,
        "fret": 1,
        "barre": False,
    }
    assert first.items() <= guitar["notes"][0].items()
    assert set(piano["notes"][0]) == {"id", "onset", "duration", "pitch", "hand", "finger", "needed"}


def test_the_solver_options_reach_the_solver(run):
    notes = json.loads(
        run("finger", "a.txt", "--json", "--lambda", "1,1000,1000,1000", "--window", "all")[1]
    )["notes"]
    assert [note["finger"] for note in notes[:2]] == [1, 1]


def test_a_batch_goes_on_past_a_bad_file_and_keeps_its_order(run, tmp_path):
    (tmp_path / "empty.txt").touch()
    names = ["a.txt", "empty.txt", *[PIANO, "a.txt"] * 4]
    done = subprocess.run(
        [sys.executable, "-m", "handrix", "finger", *names, "--json"], capture_output=True, text=True
    )
    assert [json.loads(line)["file"] for line in done.stdout.splitlines()] == names[:1] + names[2:]
    assert done.returncode == 2 and "handrix: empty.txt: the file is empty" in done.stderr


@pytest.mark.parametrize("suffix", [".musicxml", ".txt", ".gp5", ".mid", ".handrix"])
def test_what_is_written_reads_back(run, suffix):
    assert run("finger", "a.txt", "-o", f"out{suffix}")[:2] == (0, "")
    assert [n.pitch for n in read_score(f"out{suffix}").score.notes] == [
        n.pitch for n in read_score("a.txt").score.notes
    ]


def test_a_batch_goes_on_past_a_fault_of_our_own(run, monkeypatch):
    def fails_on_piano(score, *rest, **more):
        return finger(score, *rest, **more) if score.instrument == "guitar" else 1 / 0

    monkeypatch.setattr("handrix_core.teaching.saved_fingers.finger", fails_on_piano)
    status, out, err = run("finger", PIANO, "a.txt", "--json")
    assert (status, json.loads(out)["file"]) == (2, "a.txt") and "ZeroDivisionError" in err


def test_text_reaches_a_pipe_that_has_no_greek(run, monkeypatch):
    pipe = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    monkeypatch.setattr(sys, "stdout", pipe)
    assert main(["compare", "a.txt"]) == 0 and b"Total cost" in pipe.buffer.getvalue()


def test_a_folder_of_results_overwrites_no_input(run, tmp_path):
    run("finger", "a.txt", "a.txt", "-o", ".", "--format", "txt")
    assert sorted(path.name for path in tmp_path.glob("*.txt")) == ["a-2.txt", "a-3.txt", "a.txt"]
    assert (tmp_path / "a.txt").read_text() == TAB


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("finger nope.txt", "nope.txt: cannot be read"),
        ("finger a.txt --lambda 1,2", "--lambda: must be four numbers"),
        ("finger a.txt --lambda 1,1,1,1,1", "guitar needs 4 values"),
        ("finger a.txt --window -1", "--window: must be a whole number"),
        ("finger a.txt --hand-size nan", "the hand length must be 110 to 250 mm"),
        ("finger a.txt --method kim", "a.txt: the kim method is not for guitar"),
        ("finger a.txt --part 3", "part 3"),
        ("finger a.txt -o out.doc", "out.doc: the name must end in"),
        ("finger a.txt -o nowhere/out.mid", "nowhere/out.mid: cannot be written"),
        ("finger a.txt -o ./a.txt", "a.txt: this is also an input"),
        ("reduce clip.csv -o clip.csv", "clip.csv: this is also an input"),
        ("naturalize clip.csv -o clip.csv", "clip.csv: this is also an input"),
        ("animate a.txt --postures clip.csv -o clip.csv", "clip.csv: this is also an input"),
        ("animate a.txt -o nowhere/a.mp4", "there is no such folder"),
        pytest.param("finger " + "a" * 300, "cannot be read", id="long name"),
        ("finger clip.csv", "clip.csv: "),
        ("animate a.txt --fps 0 -o a.json", "the frame rate must be"),
        ("compare a.txt --skills novice", "--skills: must be two of"),
        ("compare a.txt --skills written,expert", "no written fingers"),
        ("relax --inclination=120 --rotation=0", "--inclination: must be -90 to 90"),
        ("reduce a.txt", "a.txt: line 1: no header row"),
        ("reduce clip.csv --rmsd -1", "the rmsd threshold must be 0 or more"),
        ("naturalize clip.csv --hold toe -o b.csv", "'toe' is not one of"),
        ("naturalize odd.csv -o b.csv", "odd.csv: no fingers were recognised"),
        ("fingr", "fingr: no such file or command"),
    ],
)
def test_bad_input_exits_2_with_one_message(run, words, message):
    status, out, err = run(*words.split())
    assert (status, out) == (2, "")
    assert message in err and len(err.splitlines()) == 1


@pytest.mark.parametrize("path", data_files("ascii-tab", "*.txt"))
def test_every_real_tab_is_fingered_or_says_why_not(run, path):
    status, out, _ = run("finger", path, "--json")
    result = json.loads(out)
    assert status == 0 and result["notes"]
    assert result["warnings"] or all(note["finger"] is not None for note in result["notes"])


def test_animate_writes_the_drawn_joints_with_the_tip_behind_its_fret(run, tmp_path):
    assert run("animate", "a.txt", "--fps", "20", "-o", "a.json")[0] == 0
    motion = json.loads((tmp_path / "a.json").read_text())
    hand = motion["hands"]["left"]
    assert (motion["fps"], motion["scale_length"], hand["joints"]) == (20, 650, list(DRAWN_JOINTS))
    x, _, z = hand["positions"][0][hand["joints"].index("index_tip")]
    assert 20 < x < 650 * (1 - 2 ** (-1 / 12)) and 0 <= z < 3


def test_compare_gives_json_and_text(run):
    passage = resource_path("examples", "guitar-note-before-chord.handrix")
    result = json.loads(run("compare", passage, "--json")[1])
    novice, expert = result["sides"]
    assert "n4" in result["differences"] and novice["cost"] > expert["cost"]
    assert novice["sympathetic_motion"] > expert["sympathetic_motion"] > 0
    assert "bar 1, beat 4, D4" in run("compare", passage)[1]


def test_relax_gives_the_papers_hanging_hand(run):
    angles = json.loads(run("relax", "--inclination=-90", "--rotation=0", "--json")[1])["angles"]
    assert (angles["index_mcp"], angles["little_pip"]) == pytest.approx((19, 18), abs=0.1)


def test_naturalize_adds_what_reduce_then_finds(run):
    assert run("naturalize", "clip.csv", "--hold", "index", "-o", "natural.csv")[0] == 0
    before, after = (
        json.loads(run("reduce", name, "--json", "--rmsd", "0.5")[1]) for name in ("clip.csv", "natural.csv")
    )
    assert before["kept"] == ["index_mcp"] and "middle_mcp" in before["constant"]
    follower = next(item for item in after["dependent"] if item["curve"] == "middle_mcp")
    assert (follower["controller"], follower["sign"]) == ("index_mcp", 1)


def test_a_saved_rig_applies_to_another_clip(run, tmp_path):
    run("naturalize", "clip.csv", "-o", "natural.csv")
    run("reduce", "natural.csv", "--curves", "1", "-o", "rig.handrix")
    assert run("reduce", "clip.csv", "--rig", "rig.handrix", "-o", "driven.csv")[0] == 0
    assert float((tmp_path / "driven.csv").read_text().splitlines()[-1].split(",")[4]) > 15


def test_fingering_needs_no_qt(tmp_path):
    script = (
        "import sys; from handrix.cli import main; main(sys.argv[1:]); sys.exit('PySide6' in sys.modules)"
    )
    assert (
        subprocess.run([sys.executable, "-c", script, "finger", PIANO], capture_output=True).returncode == 0
    )


def test_numpy_is_not_loaded_before_its_threads_are_limited():
    script = "import sys, handrix.cli; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize(("terminal", "shown"), [(True, "Slow  50% |"), (False, "Slow: 50%\n")])
def test_progress_shows_on_standard_error_once_the_work_is_slow(capsys, monkeypatch, terminal, shown):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with progress_bar("Quick") as progress:
        progress(0.5)
    monkeypatch.setattr("handrix.cli.output._PATIENCE_SECONDS", -1)
    monkeypatch.setattr("handrix.cli.output._LOG_INTERVAL_SECONDS", -1)
    with progress_bar("Slow") as progress:
        progress(0.5)
    out, err = capsys.readouterr()
    assert not out and shown in err and "Quick" not in err
