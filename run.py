#!/usr/bin/env python3
"""Set Handrix up in `.venv` when needed, then run it.

python3 run.py [ARGS]           runs `handrix ARGS`
python3 run.py --test [ARGS]    runs the tests, passing ARGS to pytest
"""

from __future__ import annotations

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
OLDEST_PYTHON = (3, 11)

DEBIAN_PACKAGES = """
    fonts-dejavu-core libdbus-1-3 libegl1 libfontconfig1 libgl1 libgl1-mesa-dri libglib2.0-0 libglx-mesa0
    libpulse0 libva-drm2 libva-x11-2 libx11-xcb1 libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1
    libxcb-randr0 libxcb-render-util0 libxcb-shape0 libxcb-xinerama0 libxcb-xkb1 libxkbcommon-x11-0
    libgssapi-krb5-2 libopengl0 libxrandr2 xauth xvfb
"""
SOUND_PACKAGES = ("libfluidsynth3", "musescore-general-soundfont-small")
"""Handrix runs without these, on its built-in voices."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def set_up(*command: str | Path, optional: bool = False) -> None:
    """Run a set-up step, keeping standard output free for Handrix's results."""
    environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    if subprocess.call(command, stdout=sys.stderr, env=environment) != 0:
        if not optional:
            sys.exit(f"Set-up failed at: {' '.join(map(str, command))}")
        say(f"Going on without: {' '.join(map(str, command))}")


def missing_debian_packages() -> list[str]:
    if not (shutil.which("dpkg-query") and shutil.which("apt-get")):
        return []
    # Provides matters: newer releases ship libglib2.0-0 under another name.
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Abbrev} ${Package} ${Provides}\n"]
    rows = subprocess.run(query, capture_output=True, text=True, check=False).stdout.splitlines()
    installed = {name.strip(",") for row in rows if row[1:2] == "i" for name in row.split()[1:]}
    missing = [name for name in (*DEBIAN_PACKAGES.split(), *SOUND_PACKAGES) if name not in installed]
    if importlib.util.find_spec("ensurepip") is None:
        missing.append("python3-venv")
    return missing


def install_system_libraries() -> None:
    missing = missing_debian_packages()
    if not missing:
        return
    install = ["apt-get", "install", "-y", "--no-install-recommends"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        say("Installing system libraries...")
        needed = [name for name in missing if name not in SOUND_PACKAGES]
        set_up("apt-get", "update", "-qq", optional=not needed)
        if needed:
            set_up(*install, "-qq", *needed)
        if len(needed) < len(missing):
            set_up(*install, "-qq", *SOUND_PACKAGES, optional=True)
    else:
        say("Some system libraries are missing. This command installs them:")
        say(f"  sudo sh -c 'apt-get update && {' '.join([*install, *missing])}'")


def install_python_packages(with_tests: bool) -> None:
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / ("installed-with-tests" if with_tests else "installed")
    if any(path.read_text() == wanted for path in VENV.glob(f"{stamp.name}*")):
        return
    say("Installing Python packages into .venv; the first time takes a few minutes...")
    if not shutil.which("pip", path=SCRIPTS):
        set_up(sys.executable, "-m", "venv", "--clear", VENV)
    project = f"{ROOT}[dev]" if with_tests else ROOT
    set_up(SCRIPTS / "python", "-m", "pip", "install", "-q", "--disable-pip-version-check", "-e", project)
    set_up(SCRIPTS / "python", "-m", "compileall", "-q", ROOT / "app", ROOT / "handrix_core")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Handrix needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    testing = arguments[:1] == ["--test"]
    install_system_libraries()
    install_python_packages(testing)
    if testing:
        pytest = [str(SCRIPTS / "python"), "-m", "pytest", "-n", "auto", "--maxprocesses=4"]
        return subprocess.call([*pytest, *arguments[1:]], cwd=ROOT)
    command = [str(SCRIPTS / "handrix"), *arguments]
    if os.name == "nt":
        return subprocess.call(command)
    os.execv(command[0], command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
