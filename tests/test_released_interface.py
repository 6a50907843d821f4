"""What release 9b49d23 promised. Later releases may add to it, and must keep all of it."""

import argparse
import csv
import importlib
import inspect
import json
from pathlib import Path

import pytest

import handrix_core as hx
from handrix.cli import main
from handrix_core.formats.piece_document import unpack_piece

SAMPLES = Path(__file__).parent / "samples"
TAB = "e|-------0---|\nB|-1--3----1-|\nG|---------0-|\nD|---------2-|\nA|---------3-|\nE|-----------|\n"

# Positional parameters, then keyword-only ones; "=" marks a default.
SIGNATURES = {
    "HandProfile": ("length= span= weak= unusable=", ""),
    "InputError": ("cause place= file=", ""),
    "MotionOptions": ("hand= fps= sympathy= postures=", ""),
    "Settings": ("", "method= window= efforts= wrist_effort= hand= ignore_written="),
    "Thresholds": ("range= rmsd= protected=", ""),
    "animate": ("score fingering options=", "progress="),
    "explain": ("score fingering settings note_id", "progress="),
    "finger": ("score settings=", "passage= progress="),
    "naturalize": ("recording hold=", "amount= model= progress="),
    "read_recording": ("path", ""),
    "read_score": ("path", "part= instrument="),
    "reduce_curves": ("curves thresholds=", ""),
    "write_recording": ("path recording", ""),
    "write_score": ("path score fingering", ""),
}
HAND = "--instrument --part --method --hand-size --hand-span --ignore-fingering"
SOLVER = f"{HAND} --skill --window --lambda --wrist"
FLAGS = {
    "finger": f"{SOLVER} --reachable --json -o --format",
    "chord": "--json --hand-size",
    "animate": f"{SOLVER} --fps --no-sympathy --postures -o",
    "compare": f"{HAND} --skills --json -o",
    "arm": "--target --wrist --swivel --palm --fingers --articulator --handshape --follow-shoulder --json",
    "sign": "--spell --dominant --rest --follow-shoulder --fps -o",
    "relax": "--inclination --rotation --tension --json",
    "reduce": "--map --range --rmsd --curves --protect --rig --noise --json -o",
    "naturalize": "--map --hold --amount --postures --relax -o",
}
NOTE_FIELDS = {"id", "onset", "duration", "pitch", "hand", "finger", "string", "fret", "barre"}


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.txt").write_text(TAB)

    def call(*words):
        assert main(list(words)) == 0
        return capsys.readouterr().out

    return call


@pytest.mark.parametrize("name", SIGNATURES)
def test_calls_keep_their_parameters(name):
    positional, keywords = (part.split() for part in SIGNATURES[name])
    parameters = inspect.signature(getattr(hx, name)).parameters.values()
    spelled = {p.name + "=" * (p.default is not p.empty): p.kind for p in parameters}
    by_position = [word for word, kind in spelled.items() if kind is not inspect.Parameter.KEYWORD_ONLY]
    assert by_position[: len(positional)] == positional
    assert set(keywords) <= set(spelled)
    assert all(word.endswith("=") for word in spelled if word not in positional)


def test_results_keep_their_attributes(run):
    reading = hx.read_score("a.txt")
    score, settings = reading.score, hx.Settings(method="handrix", window=2)
    fingering = hx.finger(score, settings)
    explanation = hx.explain(score, fingering, settings, "n1")
    clip = hx.animate(score, fingering, hx.MotionOptions(fps=5))
    for value, names in (
        (reading, "score notices parts"),
        (score, "instrument title notes"),
        (score.notes[0], "id pitch hand onset duration"),
        (fingering, "placements cost notices"),
        (fingering.placements[0], "finger string fret barre"),
        (explanation, "sentence alternatives"),
        (explanation.alternatives[0], "finger extra_cost"),
        (clip, "fps tracks"),
    ):
        assert [name for name in names.split() if not hasattr(value, name)] == []
    assert (score.instrument, score.notes[0].hand, list(clip.tracks)) == ("guitar", "left", ["left"])
    assert issubclass(hx.InputError, ValueError) and issubclass(hx.Cancelled, Exception)


@pytest.mark.parametrize("command", FLAGS)
def test_commands_keep_their_flags(command):
    parser = argparse.ArgumentParser()
    importlib.import_module(f"handrix.cli.{command}").configure(parser)
    assert set(FLAGS[command].split()) <= {flag for each in parser._actions for flag in each.option_strings}


def test_json_keeps_its_fields(run):
    fingered = json.loads(run("finger", "a.txt", "--json"))
    assert set(fingered) >= {"file", "instrument", "cost", "warnings", "notes"}
    assert set(fingered["notes"][0]) >= NOTE_FIELDS
    assert json.loads(run("chord", "x32010", "--json")).keys() >= {"frets", "fingers"}
    compared = json.loads(run("compare", "a.txt", "--json"))
    assert set(compared) >= {"model", "differences", "sides"}
    fields = "skill cost shifts distance widest_stretch finger_use sympathetic_motion notes"
    assert set(compared["sides"][0]) >= set(fields.split())
    run("animate", "a.txt", "--fps", "5", "-o", "x.json")
    motion = json.loads(Path("x.json").read_text())
    assert set(motion) >= {"fps", "scale_length", "notes", "hands"} and set(motion["notes"][0]) >= NOTE_FIELDS
    assert list(motion["hands"]) == ["left"] and len(motion["hands"]["left"]["joints"]) == 21


def test_csv_keeps_its_columns(run):
    def header(name):
        return next(csv.reader(Path(name).read_text(encoding="utf-8-sig").splitlines()))

    run("finger", "a.txt", "-o", "notes.csv")
    assert (
        ",".join(header("notes.csv")[:11]) == "id,bar,onset,duration,pitch,name,hand,finger,string,fret,barre"
    )
    run("animate", "a.txt", "--fps", "5", "-o", "motion.csv")
    assert {"time", "index_mcp", "index_abd", "wrist_flexion", "forearm_x"} <= set(header("motion.csv"))


def test_a_version_1_piece_keeps_every_stored_value():
    from handrix_core.formats.json_values import to_json

    data = (SAMPLES / "piece-v1.handrix").read_bytes()
    piece, stored = unpack_piece(data), json.loads(data)
    assert (to_json(piece.score), to_json(piece.settings)) == (stored["score"], stored["settings"])
