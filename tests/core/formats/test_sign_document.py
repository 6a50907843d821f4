import json
from pathlib import Path

import pytest

from handrix_core.errors import InputError
from handrix_core.formats.sign_document import load_sign, read_sign, sign_library, write_sign
from handrix_core.side import Side
from handrix_core.signing.animate import animate
from handrix_core.signing.sign import HandPose, Key, Sign, SignTarget
from handrix_core.signing.sign import MovementPath as Way

SAMPLE = Path(__file__).with_name("sign_version_1.handrix")


def test_a_version_1_document_always_opens_with_the_same_meaning():
    """The values that the sample leaves out are spelled out here, since a default is part of the format."""
    sign = load_sign(SAMPLE)
    plain = Way("straight", 40, (0, 0, 1), False)
    base = HandPose(
        SignTarget("chest level, centre, near", (0, 0, 0), False),
        "open B",
        (),
        "relaxed",
        "palm",
        (0, 0, -80),
        None,
        None,
        0,
        plain,
    )
    assert sign.keys[1].other == base
    assert sign.keys[2] == Key(sign.keys[2].dominant, None, True, 0.4, 0, 1, "")
    assert (sign.keys[1].dominant.articulator, sign.keys[1].dominant.looseness) == ("index tip", "shaped")
    assert (sign.name, sign.dominant, sign.tension) == ("Every field ψ", Side.LEFT, 2)
    assert json.loads(write_sign(sign)) == json.loads(SAMPLE.read_bytes()) | {"version": 2}
    assert animate(sign, fps=20).clip.frame_count == 54


def test_signs_survive_a_round_trip():
    for sign in (*sign_library().values(), Sign("", (Key(),))):
        assert read_sign(write_sign(sign)) == sign


@pytest.mark.parametrize(
    ("good", "bad", "message"),
    [
        (
            '"cheek"',
            '"cheeck"',
            "item 1, dominant, target: there is no site called 'cheeck'; did you mean 'cheek'",
        ),
        ('"bent L"', '"bent Q"', "no handshape called 'bent Q'"),
        ('"thumb tip"', '"toe"', "no articulator"),
        ('"index_pip",30.0', '"index_pip",300', "index_pip must be"),
        ('"index_pip",30.0', '"wrist_flexion",3', "no finger joint"),
        ('"repeats":2', '"repeats":0', "repeats must be 1 to 10"),
        ('"repeats":2', '"repeats":1' + "0" * 400, "repeats"),
        ('"repeats":2', '"repaets":2', "not a known field"),
        ('"move":0.3', '"move":-1', "move must be"),
        ('"swivel":30.0', '"swivel":"high"', "swivel"),
        ('"palm":[0.0,-1.0,0.0]', '"palm":[0,0,0]', "no direction"),
        ('"palm":[0.0,-1.0,0.0],', "", "the palm is not"),
        ('"fingers":[-1.0,0.0,1.0]', '"fingers":[0,2,0]', "where its palm faces"),
        ('"tension":2.0', '"tension":0', "tension must be"),
        ('"kind":"sign"', '"kind":"piece"', "holds 'piece'"),
        ('"version":1', '"version":99', "newer Handrix"),
        ('"sign":{', '"sing":{', "sign: the document is damaged"),
    ],
    ids=lambda text: text[:20],
)
def test_damage_is_refused_with_its_place(tmp_path, good, bad, message):
    path = tmp_path / "bad.handrix"
    path.write_text(SAMPLE.read_text(encoding="utf-8").replace(good, bad), encoding="utf-8")
    with pytest.raises(InputError, match=rf"bad\.handrix: .*{message}"):
        load_sign(path)
