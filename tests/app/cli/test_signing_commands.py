import json

import numpy as np
import pytest

from handrix.cli import main
from handrix_core.body.hand import DRAWN_JOINTS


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
