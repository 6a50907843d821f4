import pytest

from tests import ports


def test_a_keyboard_on_jack_is_followed_until_it_is_unplugged(tmp_path):
    pytest.importorskip("rtmidi")
    with ports.jack(tmp_path) as environment:
        seen = ports.session("keyboard", environment)
    assert seen["marks"] == ["heard"] * 6 and seen["notice"].startswith("Piano:out is no longer there")


def test_a_microphone_on_pulseaudio_hears_the_student_but_not_handrix(tmp_path_factory):
    # The path of a socket must be short.
    with ports.pulseaudio(tmp_path_factory.mktemp("p")) as environment:
        seen = ports.session("microphone", environment)
    assert seen["marks"] == {"n1": "heard"} and seen["time"] == 0.5
    assert 0 <= seen["delay"] < 0.5 and seen["notice"].startswith("Room is no longer there")
    assert seen["sinks"] == [["0"], ["1"]] and seen["playing"]
