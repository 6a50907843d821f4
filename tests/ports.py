"""Sound servers of the tests' own, with no hardware: PulseAudio's null sink and JACK's dummy driver."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest


def _started(server, is_up, name):
    for _ in range(150):
        if is_up():
            return
        if server.poll() is not None:
            break
        time.sleep(0.1)
    pytest.skip(f"{name} would not start here")


@contextmanager
def _running(command, environment):
    if not shutil.which(command[0]):
        pytest.skip(f"needs {command[0]}")
    server = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        yield server
    finally:
        server.terminate()
        server.wait()


def _answers(command, environment):
    if not shutil.which(command[0]):
        pytest.skip(f"needs {command[0]}")
    return subprocess.run(command, env=environment, capture_output=True, check=False).returncode == 0


@contextmanager
def pulseaudio(folder):
    """Yields the environment that reaches it. The microphone "Room" hears the speaker "first"."""
    socket = folder / "socket"
    environment = {**os.environ, "HOME": str(folder), "XDG_RUNTIME_DIR": str(folder)}
    environment |= {"PULSE_SERVER": f"unix:{socket}", "PIPEWIRE_REMOTE": str(folder / "none")}
    modules = (
        f"module-native-protocol-unix auth-anonymous=1 socket={socket}",
        "module-null-sink sink_name=first norewinds=1",
        "module-null-sink sink_name=second norewinds=1",
        "module-remap-source master=first.monitor source_name=room source_properties=device.description=Room",
    )
    command = ["pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", *(f"-L{m}" for m in modules)]
    with _running(command, environment) as server:
        _started(server, lambda: _answers(["pactl", "set-default-sink", "first"], environment), "PulseAudio")
        yield environment


@contextmanager
def jack(folder):
    name = f"handrix-test-{os.getpid()}"
    environment = {**os.environ, "JACK_DEFAULT_SERVER": name, "JACK_NO_START_SERVER": "1"}
    environment |= {"JACK_NO_AUDIO_RESERVATION": "1", "PULSE_SERVER": f"unix:{folder / 'none'}"}
    with _running(
        ["jackd", "-r", "--sync", "-t", "5000", "-n", name, "-d", "dummy", "-p", "256"], environment
    ) as server:
        _started(server, lambda: _answers(["jack_lsp"], environment), "JACK")
        yield environment


def session(name, environment):
    done = subprocess.run(
        [sys.executable, "-m", "tests.port_sessions", name],
        env={**environment, "QT_QPA_PLATFORM": "offscreen"},
        cwd=Path(__file__).parents[1],
        capture_output=True,
        text=True,
        timeout=150,
        check=False,
    )
    assert done.returncode == 0, done.stderr[-3000:]
    return json.loads(done.stdout.splitlines()[-1])
