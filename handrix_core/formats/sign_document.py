"""Signs as .handrix documents: the user's own, and the library that ships in `resources/signs`."""

import re
import zlib
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

from handrix_core.errors import InputError
from handrix_core.formats.document import SUFFIX, pack, unpack
from handrix_core.formats.files import naming, read_bytes, write_bytes
from handrix_core.formats.json_values import from_json, to_json
from handrix_core.resources import resource_path
from handrix_core.signing.names import look_up
from handrix_core.signing.sign import Sign

KIND = "sign"
_OWN_FOLDER = "signs"


def write_sign(sign: Sign) -> bytes:
    return pack(KIND, {KIND: to_json(sign)})


def read_sign(data: bytes) -> Sign:
    return from_json(Sign, unpack(data, KIND).get(KIND), KIND)


def load_sign(path: Path) -> Sign:
    with naming(path):
        return read_sign(read_bytes(path))


@cache
def sign_library() -> Mapping[str, Sign]:
    """By gloss, in alphabetical order."""
    signs = map(load_sign, sorted(resource_path("signs", "library").glob(f"*{SUFFIX}")))
    return {gloss_of(sign.name): sign for sign in signs}


def library_sign(gloss: str, home: Path | None = None) -> Sign:
    """With `home`, the user's own signs too. They come before the shipped ones."""
    own = saved_signs(home)[0] if home else {}
    return look_up("sign", gloss_of(gloss), {**sign_library(), **own})


def saved_signs(home: Path) -> tuple[dict[str, Sign], list[InputError]]:
    """The user's own by gloss, and what is wrong with those that cannot be read."""
    saved, errors = _read_saved(home)
    return {gloss: sign for gloss, (sign, _) in saved.items()}, errors


def saved_sign_files(home: Path) -> dict[str, Path]:
    """The files of `saved_signs`, by gloss."""
    return {gloss: path for gloss, (_, path) in _read_saved(home)[0].items()}


def _read_saved(home: Path) -> tuple[dict[str, tuple[Sign, Path]], list[InputError]]:
    saved, errors = {}, []
    for path in sorted((home / _OWN_FOLDER).glob(f"*{SUFFIX}")):
        try:
            sign = load_sign(path)
        except InputError as error:
            errors.append(error)
        else:
            saved[gloss_of(sign.name) or gloss_of(path.stem)] = sign, path
    return saved, errors


def add_to_library(sign: Sign, home: Path) -> None:
    """In place of any of the user's own that has its name."""
    path = _own_path(sign.name, home)
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
    write_bytes(path, write_sign(sign))


def remove_from_library(gloss: str, home: Path) -> None:
    for path in (home / _OWN_FOLDER).glob(f"*{SUFFIX}"):
        with suppress(InputError, OSError):
            if (gloss_of(load_sign(path).name) or gloss_of(path.stem)) == gloss:
                path.unlink()


def _own_path(name: str, home: Path) -> Path:
    gloss = gloss_of(name)
    plain = re.sub(r"[^\w-]", "", gloss)[:60]
    # Two glosses that differ only in what a file's name cannot hold must not share a file.
    mark = "" if plain == gloss else f"-{zlib.crc32(gloss.encode(errors='replace')):08x}"
    return home / _OWN_FOLDER / f"sign-{plain}{mark}{SUFFIX}"


@cache
def alphabet() -> Sign:
    """The keys from which words are spelled."""
    return load_sign(resource_path("signs", f"alphabet{SUFFIX}"))


def gloss_of(name: str) -> str:
    return "-".join(name.upper().replace("_", " ").split())
