import errno
import json
import os
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from handrix_core.body.profile import HandProfile
from handrix_core.errors import InputError
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.settings import Method, Settings
from handrix_core.formats.examples import list_examples, load_example
from handrix_core.formats.files import write_bytes
from handrix_core.formats.hand_profiles import read_profiles
from handrix_core.formats.lab_document import open_in_lab, pack_workbench, read_rig, unpack_workbench
from handrix_core.formats.note_rows import write_note_csv
from handrix_core.formats.piece_document import pack_piece, unpack_piece
from handrix_core.formats.recordings import parse_recording
from handrix_core.formats.scores import read_score
from handrix_core.instruments.solve import find_fingering
from handrix_core.motion.curves import Nudge
from handrix_core.motion.improve import naturalize
from handrix_core.motion.reduction import Thresholds
from handrix_core.motion.rig import Constant, Dependent, Rig
from handrix_core.motion.workbench import Workbench
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Bar, Note, Pedal, Score, Source, Technique, Tempo
from handrix_core.side import Digit, Side
from tests.motion_samples import angles_csv, hand_bvh
from tests.support import tab_score

SAMPLES = Path(__file__).parents[2] / "samples"
HAND = HandProfile(170.0, 200.0, frozenset({(Side.LEFT, Digit.RING)}), frozenset({(Side.RIGHT, Digit.THUMB)}))
RIG = Rig(("a",), (Constant("b", 1.5, 0.2),), (Dependent("c", "a", -0.5, 3.0, 0.1),))
EVERY_FIELD = Piece(
    Score(
        Instrument.GUITAR,
        (
            Note("g", Fraction(1, 3), Fraction(0), 61, grace=1),
            Note(
                "é",
                Fraction(1, 3),
                Fraction(2),
                64,
                Side.RIGHT,
                2,
                2,
                2,
                3,
                3,
                (4,),
                2,
                frozenset({Technique.BEND}),
                1.0,
                99,
                0,
                0,
                (Fraction(1),),
            ),
        ),
        (Bar(Fraction(0), Fraction(3), (3, 4), -2, True, 3, frozenset({1, 2})),),
        (Tempo(Fraction(0), 72.5),),
        (Pedal(Fraction(0), Fraction(1)),),
        Guitar((64, 59, 55, 50, 45, 38), 2, 640.0),
        "Étude <1>",
        "Anonymous",
        Source(b"<score-partwise/>", 1),
    ),
    Settings(
        method=Method.HANDRIX,
        window=3,
        efforts=(1, 2, 3, 4),
        wrist_effort=0.5,
        hand=HAND,
        ignore_written=True,
    ),
)


def test_version_1_documents_always_open():
    assert unpack_piece((SAMPLES / "piece-v1.handrix").read_bytes()) == EVERY_FIELD
    assert read_profiles(SAMPLES / "hands-v1.handrix") == {"Pupil": HAND}
    assert read_rig(SAMPLES / "rig-v1.handrix") == RIG
    work = open_in_lab(SAMPLES / "motion-v1.handrix")[0]
    assert work.result(work.borrowed_rig).values[:, :2].tolist() == [[3, 1.5], [50, 1.5]]
    assert (work.title, work.thresholds) == ("Sample", Thresholds(2.0, 0.4, frozenset({"index_pip"})))


def test_a_field_that_a_version_1_document_leaves_out_keeps_its_meaning():
    piece = unpack_piece((SAMPLES / "piece-v1.handrix").read_bytes())
    assert piece.score.notes[0] == Note(
        "g",
        Fraction(1, 3),
        Fraction(0),
        61,
        Side.LEFT,
        1,
        1,
        None,
        None,
        None,
        (),
        None,
        frozenset(),
        0.0,
        80,
        1,
        None,
        (),
    )


def test_a_piece_comes_back_whole():
    assert unpack_piece(pack_piece(EVERY_FIELD)) == EVERY_FIELD


@pytest.mark.parametrize("make", [angles_csv, hand_bvh])
def test_lab_work_comes_back_whole(make):
    recording, _ = parse_recording(make([0, 20, 50]))
    nudges = (Nudge(recording.curves.names[0], 0.0, 1.0, 3.0),)
    work = Workbench("Clip", recording, naturalize(recording), Thresholds(2, 0.4), None, nudges, 0.5)
    back = unpack_workbench(pack_workbench(work))
    assert (back.improved.curves.values == work.improved.curves.values).all()
    assert (back.original.mapping, back.nudges, back.noise) == (recording.mapping, nudges, 0.5)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"version":2', b'"version":3', "from a newer Handrix"),
        (b'"pitch":61', b'"pitch":"61"', "score, notes, item 1, pitch: the document is damaged"),
        (b'"pitch":61,', b"", "'pitch' is missing"),
        (b'"string":2', b'"string":9', "note é: the document is damaged: there is no string 9"),
        (b'"length":"3"', b'"length":"1/0"', "bars, item 1, length"),
        (b'"window":3', b'"window":-3', "the look-ahead must be 0 or more"),
        (b'"repeat_times":3', b'"repeat_times":3000000', "over the limit"),
        (b"}}", b"", "line 2, column 1: the document is damaged or cut off"),
    ],
)
def test_damage_is_named(tmp_path, old, new, message):
    path = tmp_path / "piece.anything"
    path.write_bytes(new.join(pack_piece(EVERY_FIELD).rsplit(old, 1)))
    with pytest.raises(InputError) as caught:
        read_score(path)
    assert str(caught.value).startswith(str(path)) and message in str(caught.value)


@given(st.data())
def test_a_document_with_any_value_changed_opens_or_is_refused(data):
    content = holder = json.loads(pack_piece(EVERY_FIELD))
    while True:
        key = data.draw(st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder))))
        if not (holder[key] and isinstance(holder[key], dict | list)) or data.draw(st.integers(0, 5)) == 5:
            break
        holder = holder[key]
    holder[key] = data.draw(st.sampled_from([None, -1, 0, 10**30, 0.5, "", "-1", "9" * 400, [], {}, True]))
    with suppress(InputError):
        piece = unpack_piece(json.dumps(content).encode())
        assert len(find_fingering(piece.score, piece.settings).placements) == len(piece.score.notes)


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    path = tmp_path / "piece.handrix"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match=r"cannot be written \(No space left"):
        write_bytes(path, b"new")
    assert path.read_bytes() == b"old" and list(tmp_path.iterdir()) == [path]


def test_ids_from_a_file_stay_text_in_a_spreadsheet():
    score = tab_score([(1, 1), (1, 2), (1, 3)])
    score = replace(
        score, notes=tuple(replace(n, id=i) for n, i in zip(score.notes, ("=1+1", "3-4", "n3"), strict=True))
    )
    rows = write_note_csv(score, find_fingering(score)).decode("utf-8-sig").splitlines()[1:]
    assert [row.split(",")[0] for row in rows] == ["'=1+1", "'3-4", "n3"]


@pytest.mark.parametrize("example", list_examples(), ids=lambda example: example.name)
def test_every_example_is_fingered_without_a_warning(example):
    piece = load_example(example.name)
    fingering = find_fingering(piece.score, piece.settings)
    assert piece.score.instrument == example.instrument
    assert not fingering.notices and all(placement.finger is not None for placement in fingering.placements)


def test_a_protected_file_is_not_replaced(tmp_path, monkeypatch):
    path = tmp_path / "kept.handrix"
    path.write_bytes(b"old")
    # The superuser, as whom tests may run, is allowed to write anything.
    monkeypatch.setattr("os.access", lambda *_: False)
    with pytest.raises(InputError, match="read-only"):
        write_bytes(path, b"new")
    assert path.read_bytes() == b"old"
