import os

import pytest
from hypothesis import settings

pytest_plugins = ["tests.driving", "tests.listening"]

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def qapp():
    from handrix.shell.qt_setup import application

    return application()


@pytest.fixture(autouse=True)
def own_settings_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HANDRIX_HOME", str(tmp_path / "handrix-home"))
    # Loading a SoundFont for every window would be slow, and tests of sampled sound ask for one themselves.
    monkeypatch.setenv("HANDRIX_SOUNDFONT", "none")
