import json

import numpy as np
import pytest

from handrix.cli import main
from handrix.shell.preferences import home_folder
from handrix_core.body.hand import DRAWN_JOINTS
from handrix_core.formats.sign_document import add_to_library, library_sign
from handrix_core.resources import resource_path
from tests.rigs import CHARACTERS, Glb, surface_points
from tests.support import needs_data


def arm(capsys, *words):
    assert main(["arm", "--json", *words]) == 0
    out, err = capsys.readouterr()
    return json.loads(out), err


def test_arm_puts_the_fingertip_on_the_target(capsys):
    pose, err = arm(capsys, "--target=-50,100,400", "--wrist=20,-10,45", "--swivel=30")
    assert (pose["reached"], pose["shoulder"], pose["strain"], err) == (True, [0, 0, 0], [], "")
    assert pose["articulator"] == pytest.approx([-50, 100, 400])
    assert np.linalg.norm(np.subtract(pose["articulator"], pose["wrist"])) == pytest.approx(174, abs=2)


def test_arm_says_when_it_cannot_reach_and_the_shoulder_can_help(capsys):
    pose, err = arm(capsys, "--target=0,0,760")
    assert not pose["reached"] and "out of reach" in err
    assert pose["articulator"] == pytest.approx([0, 0, 760 - pose["miss"]])
    assert arm(capsys, "--target=0,0,760", "--follow-shoulder")[0]["reached"]


def test_arm_takes_a_palm_direction_and_another_articulator(capsys):
    pose, _ = arm(capsys, "--target=0,-300,320", "--palm=down", "--articulator=wrist", "--handshape=A")
    assert pose["wrist"] == pytest.approx([0, -300, 320])
    assert pose["wrist_angles"][2] == pytest.approx(90)


def test_arm_prints_a_table_and_warns_of_strain(capsys):
    assert main(["arm", "--target=0,0,400", "--wrist=100,0,0"]) == 0
    out, err = capsys.readouterr()
    assert "articulator 0.0 0.0 400.0" in " ".join(out.split()) and "bent forward 20° too far" in err


@pytest.mark.parametrize(
    "words",
    [
        "arm",
        "arm --target=1,2",
        "arm --target=1,2,nan",
        "arm --target=1,2,3 --swivel=inf",
        "arm --target=1,2,3 --wrist=0,0,0 --palm=up",
        "arm --target=1,2,3 --palm=up --fingers=down",
        "arm --target=1,2,3 --articulator=toe",
        "sign -o OUT.json",
        "sign HELLO -o OUT.json",
        "sign NAME --spell a -o OUT.json",
        "sign --spell a? -o OUT.json",
        "sign NAME --fps 0 -o OUT.json",
        "sign NAME -o OUT.txt",
        "sign OUT.handrix -o OUT.json",
    ],
)
def test_bad_input_exits_2_with_one_message(words, capsys, tmp_path):
    assert main([word.replace("OUT", str(tmp_path / "out")) for word in words.split()]) == 2
    out, err = capsys.readouterr()
    assert not out and err.count("\n") == 1 and not list(tmp_path.glob("out*"))


def test_sign_writes_both_hands_and_says_that_it_is_unreviewed(capsys, tmp_path):
    def thumb(*words, side="right"):
        assert main(["sign", *words, "-o", str(tmp_path / "out.json")]) == 0
        hand = json.loads((tmp_path / "out.json").read_text())["hands"][side]
        assert hand["joints"] == list(DRAWN_JOINTS)
        return np.array(hand["positions"])[:, DRAWN_JOINTS.index("thumb_tip")]

    mother = thumb("mother")
    out, err = capsys.readouterr()
    assert not out and "No fluent signer has reviewed" in err
    assert thumb("FATHER")[-1, 1] > mother[-1, 1] + 120
    assert np.allclose(thumb("mother", "--dominant=left", side="left"), mother * (-1, 1, 1), atol=0.02)
    saved = str(tmp_path / "word.handrix")
    assert main(["sign", "--spell", "hi", "-o", saved]) == 0
    assert np.array_equal(thumb(saved), thumb("--spell", "HI"))


@pytest.mark.parametrize("word", ["{file}", "{folder}/*.handrix", "mother"])
def test_sign_never_writes_over_a_sign_that_it_reads(word, capsys):
    add_to_library(library_sign("MOTHER"), home_folder())
    (mine,) = home_folder().rglob("*.handrix")
    before = mine.read_bytes()
    assert main(["sign", word.format(file=mine, folder=mine.parent), "NAME", "-o", str(mine)]) == 2
    assert "also an input" in capsys.readouterr().err and mine.read_bytes() == before
    assert main(["sign", "NAME", "-o", str(mine)]) == 0


@needs_data
@pytest.mark.parametrize(("piece", "hands"), [("guitar-note-before-chord", 1), ("piano-c-major-scale", 2)])
def test_a_characters_fingertips_play_where_the_standard_hands_do(piece, hands, tmp_path):
    words = ["animate", str(resource_path("examples", f"{piece}.handrix")), "--fps", "2", "-o"]
    assert main([*words, str(tmp_path / "usual.json")]) == 0
    assert main([*words, str(tmp_path / "own.glb"), "--character", str(CHARACTERS / "woman.glb")]) == 0
    usual, glb = (
        json.loads((tmp_path / "usual.json").read_text())["hands"],
        Glb((tmp_path / "own.glb").read_bytes()),
    )
    scene = np.reshape(glb.json["animations"][-1]["extras"]["sceneMatrix"], (4, 4)).T
    assert len(usual) == hands and np.linalg.norm(scene[:3, 0]) == pytest.approx(0.001)
    vertices, triangles, bones = glb.mesh(3)
    for side, hand in usual.items():
        for finger in ("index", "middle", "ring"):
            tip = scene[:3] @ (*hand["positions"][3][DRAWN_JOINTS.index(f"{finger}_tip")], 1)
            last_bone = np.isin(bones, (f"{finger}_03_{side[0]}", f"{finger}_04_leaf_{side[0]}"))
            assert np.linalg.norm(surface_points(vertices, triangles, last_bone) - tip, axis=1).min() < 0.003


@needs_data
def test_a_character_is_never_written_over_and_needs_the_hand_that_plays(tmp_path, capsys):
    rig = Glb("webxr-right-hand").write(tmp_path / "hand.glb")
    assert main(["sign", "NAME", "--character", str(rig), "-o", str(rig)]) == 2
    piece = str(resource_path("examples", "guitar-note-before-chord.handrix"))
    assert main(["animate", piece, "--fps", "2", "--character", str(rig), "-o", str(tmp_path / "a.glb")]) == 2
    errors = capsys.readouterr().err
    assert "also an input" in errors and "left hand, which the character does not have" in errors


def test_a_video_has_the_size_rate_and_background_that_were_asked(tmp_path, capsys):
    import av

    words = [
        "sign",
        "MOTHER",
        "--size",
        "64x48",
        "--video-fps",
        "5",
        "--camera",
        "side",
        "-o",
        str(tmp_path / "a.mp4"),
    ]
    assert main([*words, "--background", "transparent"]) == 2
    assert "only a PNG" in capsys.readouterr().err
    assert main([*words, "--background", "#00ff00"]) == 0
    with av.open(tmp_path / "a.mp4") as video:
        frames = [frame.to_ndarray(format="rgb24") for frame in video.decode(video=0)]
        assert video.streams.video[0].average_rate == 5
    assert np.shape(frames) == (5, 48, 64, 3) and frames[0][2, 2] == pytest.approx([0, 255, 0], abs=12)
