"""Builds the wheel, installs it in a new environment outside the checkout, and uses it there.

With --git it installs from the repository's last commit instead.
"""

import os
import subprocess
import sys
import tempfile
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

USE = """
import importlib.util, sys
from PySide6.QtCore import QTimer
from handrix.cli import main
from handrix.shell.catalogue import ENTRIES
from handrix.shell.qt_setup import application
from handrix_core.resources import resource_path

assert not any(map(importlib.util.find_spec, ("app", "resources")))
assert resource_path().is_relative_to(sys.prefix)
for example in ("guitar-c-major-scale", "piano-ode-to-joy"):
    assert main(["finger", str(resource_path("examples", example + ".handrix")), "-o", example + ".pdf"]) == 0

app = application()
from handrix.shell.window import MainWindow

window = MainWindow()
for entry in ENTRIES[::-1]:
    window.show_workspace(entry)
window.show()
music, viewport = window.current, window.current.hands.viewports[0]
poll = QTimer(interval=100)
poll.timeout.connect(lambda: music.lesson.buffers[0].nearby and viewport.is_current and app.exit())
poll.start()
app.exec()
picture = viewport.grab().toImage().scaled(40, 40)
colours = [picture.pixelColor(x, y) for x in range(40) for y in range(40)]
assert not viewport.problem, viewport.problem
assert sum(c.red() > 150 and c.red() > c.green() + 25 for c in colours) > 50, "no hand is drawn"
window.close()
"""


def build_wheel(folder: Path) -> Path:
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--outdir", folder, ROOT], check=True, capture_output=True
    )
    (wheel,) = folder.glob("*.whl")
    tops = {name.split("/")[0] for name in zipfile.ZipFile(wheel).namelist() if ".dist-info" not in name}
    assert tops == {"handrix", "handrix_core"}, tops
    return wheel


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        source = f"git+{ROOT.as_uri()}" if "--git" in sys.argv else build_wheel(folder)
        venv.create(folder / "env", with_pip=True)
        scripts = folder / "env" / "bin"
        subprocess.run([scripts / "pip", "install", "-qq", "--no-compile", source], check=True)
        options = {
            "cwd": folder,
            "check": True,
            "timeout": 600,
            "env": os.environ | {"HANDRIX_HOME": scratch},
        }
        (folder / "tab.txt").write_text("".join(f"{name}|-1--3-|\n" for name in "eBGDAE"))
        subprocess.run([scripts / "handrix", "finger", "tab.txt"], **options)
        subprocess.run(
            ["xvfb-run", "-a", "-s", "-screen 0 1400x900x24", scripts / "python", "-c", USE], **options
        )
    print("The installed package works.")


if __name__ == "__main__":
    main()
