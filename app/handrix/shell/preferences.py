"""What is remembered between runs. A damaged value reads as its default."""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import platformdirs

from handrix_core.errors import InputError
from handrix_core.formats.files import write_bytes

Value = TypeVar("Value")


def home_folder() -> Path:
    """Settings, hand profiles, autosaves and the log. HANDRIX_HOME moves it."""
    return Path(os.environ.get("HANDRIX_HOME") or platformdirs.user_data_dir("Handrix", appauthor=False))


class Preferences:
    def __init__(self) -> None:
        self._path = home_folder() / "settings.json"
        try:
            values = json.loads(self._path.read_bytes())
        except (OSError, ValueError, RecursionError):
            values = {}
        self._values = values if isinstance(values, dict) else {}

    def get(self, key: str, default: Value) -> Value:
        value: Value = self._values.get(key, default)
        return value if type(value) is type(default) else default

    def get_choice(self, key: str, choices: Iterable[Value], default: Value) -> Value:
        stored = self.get(key, "")
        return next((choice for choice in choices if choice == stored), default)

    def get_bytes(self, key: str) -> bytes:
        try:
            return bytes.fromhex(self.get(key, ""))
        except ValueError:
            return b""

    def set(self, key: str, value: object) -> None:
        self._values[key] = value.hex() if isinstance(value, bytes) else value

    def save(self) -> None:
        """A read-only home costs the user their layout, and is no reason to stop them."""
        with suppress(OSError, InputError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            write_bytes(self._path, json.dumps(self._values, indent=1).encode())
