import json
import os
import subprocess
import sys
import threading

import av
import numpy as np
import pytest
from PIL import Image
from PySide6.QtWidgets import QProgressDialog, QPushButton, QWidget

from handrix.export import MOTION_FORMATS, PICTURE_FORMATS, export_scene, pictures
from handrix.export.dialog import Exporter, export_actions
from handrix.shell import dialogs
from handrix.viewport.options import ViewOptions
from handrix_core.errors import Cancelled, InputError
from handrix_core.motion.clip import Clip
from handrix_core.playing.scene import Scene
from handrix_core.side import Side
from tests.scenes import bare_hand, guitar_scene, played_note, waving
from tests.snapshot import render_image

pytestmark = pytest.mark.usefixtures("qapp")
SIZE = (192, 128)
WAVE = Scene(Clip(20.0, {"right": waving(Side.RIGHT, frames=10)}, up_axis=1))


@pytest.fixture(autouse=True)
def small_pictures(monkeypatch):
    for name in ("MP4_SIZE", "GIF_SIZE", "PNG_SIZE"):
        monkeypatch.setattr(pictures, name, SIZE)


def distance_from_view(pixels, seconds):
    image = render_image(WAVE, seconds, size=SIZE)
    seen = np.array(image.constBits()).reshape(SIZE[1], SIZE[0], 4)[..., 2::-1]
    return np.abs(np.asarray(pixels, dtype=float) - seen).mean()


def test_mp4_has_the_frames_and_the_sound_in_step(tmp_path):
    times = np.arange(22_050) / 44_100
    sound = (0.5 * np.sin(2 * np.pi * 440 * times) * (times >= 0.2)).astype(np.float32)
    export_scene(tmp_path / "a.mp4", WAVE, sound=sound)
    with av.open(str(tmp_path / "a.mp4")) as video:
        frames = [frame.to_ndarray(format="rgb24") for frame in video.decode(video=0)]
    with av.open(str(tmp_path / "a.mp4")) as video:
        heard = np.concatenate([frame.to_ndarray()[0] for frame in video.decode(audio=0)])
    assert len(frames) == 15
    assert distance_from_view(frames[9], 0.3) < 3.0 < distance_from_view(frames[0], 0.3)
    assert (np.abs(heard) > 0.2).argmax() / 44_100 == pytest.approx(0.2, abs=0.005)
    assert np.abs(np.fft.rfft(heard, 44_100)).argmax() == pytest.approx(440, abs=2)


def test_gif_loops_at_the_right_speed(tmp_path):
    export_scene(tmp_path / "a.gif", WAVE)
    with Image.open(tmp_path / "a.gif") as gif:
        assert (gif.n_frames, gif.info["duration"], gif.info["loop"]) == (10, 50, 0)
        gif.seek(6)
        assert distance_from_view(gif.convert("RGB"), 0.3) < 3.0


def test_png_is_the_moment_asked_for(tmp_path):
    export_scene(tmp_path / "a.PNG", WAVE, seconds=0.1)
    with Image.open(tmp_path / "a.PNG") as picture:
        assert distance_from_view(picture, 0.1) == 0


@pytest.mark.parametrize("suffix", [*MOTION_FORMATS, *PICTURE_FORMATS])
def test_cancelling_leaves_the_old_file(tmp_path, suffix):
    path = tmp_path / "out" / f"a{suffix}"
    path.parent.mkdir()
    path.write_text("old")

    def cancel(share):
        if share > 0.1:
            raise Cancelled

    with pytest.raises(Cancelled):
        export_scene(path, WAVE, progress=cancel)
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("name", "scene", "cause"),
    [
        ("a.avi", WAVE, "must end in one of .glb"),
        ("a.bvh", Scene(Clip(60.0, {})), "no motion"),
        ("missing/a.mp4", WAVE, "cannot be written"),
    ],
)
def test_errors_name_the_file_and_the_cause(tmp_path, name, scene, cause):
    with pytest.raises(InputError, match=cause) as raised:
        export_scene(tmp_path / name, scene)
    assert raised.value.file == str(tmp_path / name)


@pytest.fixture
def choose(qtbot, monkeypatch, tmp_path):
    def choose(text, scene, **more):
        window = QWidget()
        qtbot.addWidget(window)
        monkeypatch.setattr(
            dialogs, "ask_save_path", lambda _, __, name, kinds: tmp_path / (name + min(kinds))
        )
        actions = export_actions(window, lambda: scene, lambda: "piece", **more)
        next(action for action in actions if text in action.text()).trigger()
        return window, window.findChild(Exporter).worker

    return choose


def test_the_menu_poses_and_writes_on_a_worker(qtbot, choose, tmp_path):
    threads = []

    def pose(progress):
        threads.append(threading.current_thread())
        return guitar_scene(played_note(48, 3, 5, 3))

    _window, worker = choose("JSON", pose)
    qtbot.waitUntil(lambda: not worker.busy, timeout=60_000)
    assert json.loads((tmp_path / "piece.json").read_text())["notes"][0]["pitch"] == 48
    assert threads != [threading.main_thread()]


def test_a_picture_from_the_menu_matches_the_view(qtbot, choose, tmp_path):
    _window, worker = choose("PNG", WAVE, options=ViewOptions(), get_time=lambda: 0.4)
    qtbot.waitUntil(lambda: not worker.busy, timeout=60_000)
    with Image.open(tmp_path / "piece.png") as picture:
        assert distance_from_view(picture, 0.4) == 0


def test_the_cancel_button_stops_the_export(choose, tmp_path):
    pressed = threading.Event()
    window, worker = choose("GIF", lambda progress: pressed.wait(30) and bare_hand())
    window.findChild(QProgressDialog).findChild(QPushButton).click()
    assert not worker.busy
    pressed.set()
    worker.shut_down()
    assert not list(tmp_path.glob("*.gif"))


HEADLESS = """
import sys
from handrix.export import export_scene
from handrix_core.errors import HandrixError
from handrix_core.motion.clip import Clip
from handrix_core.playing.scene import Scene
from tests.scenes import bare_hand

for suffix in (".json", ".csv", ".bvh"):
    export_scene(sys.argv[1] + suffix, bare_hand())
import handrix_core.formats.gltf
assert not [name for name in sys.modules if name.startswith(("PySide6", "OpenGL"))]

from tests.snapshot import render_image
try:
    print(render_image(Scene(Clip(60.0, {}), piano=True), size=(40, 30)).width())
except HandrixError as error:
    print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize(
    ("drivers", "said"), [({}, "40"), ({"__EGL_VENDOR_LIBRARY_FILENAMES": "none"}, "nor EGL")]
)
def test_with_no_display(tmp_path, pytestconfig, drivers, said):
    environment = {
        key: value for key, value in os.environ.items() if "DISPLAY" not in key and "OPENGL" not in key
    }
    command = [sys.executable, "-c", HEADLESS, str(tmp_path / "a")]
    result = subprocess.run(
        command, env=environment | drivers, cwd=pytestconfig.rootpath, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    assert said in result.stdout
