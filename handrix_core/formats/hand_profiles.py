"""Pupils' hands, saved by name in one .handrix document."""

from collections.abc import Mapping
from pathlib import Path

from handrix_core.body.profile import HandProfile
from handrix_core.formats.document import decoding, pack, unpack
from handrix_core.formats.files import naming, read_bytes, write_bytes
from handrix_core.formats.json_values import from_json, to_json

KIND = "hands"


def read_profiles(path: Path) -> dict[str, HandProfile]:
    if not path.exists():
        return {}
    with naming(path):
        content = unpack(read_bytes(path), KIND)
        with decoding(""):
            return {name: from_json(HandProfile, stored, name) for name, stored in content["hands"].items()}


def write_profiles(path: Path, profiles: Mapping[str, HandProfile]) -> None:
    write_bytes(path, pack(KIND, {"hands": {name: to_json(profiles[name]) for name in sorted(profiles)}}))
