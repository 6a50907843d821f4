"""Signs as .handrix documents: the user's own, and the library that ships in `resources/signs`."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from handrix_core.formats.document import SUFFIX, pack, unpack
from handrix_core.formats.files import naming, read_bytes
from handrix_core.formats.json_values import from_json, to_json
from handrix_core.resources import resource_path
from handrix_core.signing.names import look_up
from handrix_core.signing.sign import Sign

KIND = "sign"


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
    return {_gloss(sign.name): sign for sign in signs}


def library_sign(gloss: str) -> Sign:
    return look_up("sign", _gloss(gloss), sign_library())


@cache
def alphabet() -> Sign:
    """The keys from which words are spelled."""
    return load_sign(resource_path("signs", f"alphabet{SUFFIX}"))


def _gloss(name: str) -> str:
    return "-".join(name.upper().replace("_", " ").split())
