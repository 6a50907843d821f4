"""Opens a character, with the corrections that the user has saved for it."""

import hashlib
import re
from contextlib import suppress
from pathlib import Path

from handrix_core.character.model import CharacterModel
from handrix_core.character.rig import Character, CharacterSetup
from handrix_core.errors import Notice
from handrix_core.formats.document import SUFFIX, pack, unpack
from handrix_core.formats.files import naming, read_bytes, write_bytes
from handrix_core.formats.gltf.read_model import read_model
from handrix_core.formats.json_values import from_json, to_json

CHARACTER_FILES = "Characters (*.glb *.gltf *.vrm)"
_KIND = "character"


def open_character(path: Path, home: Path) -> tuple[Character, list[Notice]]:
    model, notices = read_model(path)
    setup = load_setup(model, home)
    with naming(path):
        return Character(model, setup), notices


def setup_path(model: CharacterModel, home: Path) -> Path:
    """By the names of the file and its bones, so a character that is moved or exported again keeps it."""
    bones = "\n".join(sorted(model.tree.names[node] for node in model.bones))
    digest = hashlib.sha256(bones.encode(errors="replace")).hexdigest()[:8]
    stem = re.sub(r"[^\w-]", "_", model.name)[:60]
    return home / "characters" / f"{stem}-{digest}{SUFFIX}"


def load_setup(model: CharacterModel, home: Path) -> CharacterSetup:
    path = setup_path(model, home)
    if not path.is_file():
        return CharacterSetup()
    with naming(path):
        return from_json(CharacterSetup, unpack(read_bytes(path), _KIND).get(_KIND), _KIND)


def save_setup(model: CharacterModel, setup: CharacterSetup, home: Path) -> None:
    path = setup_path(model, home)
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_bytes(path, pack(_KIND, {_KIND: to_json(setup)}))
