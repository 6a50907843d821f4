"""The pieces that ship with Handrix."""

import json
from dataclasses import dataclass

from handrix_core.fingering.piece import Piece
from handrix_core.formats.document import SUFFIX
from handrix_core.formats.piece_document import unpack_piece
from handrix_core.resources import resource_path


@dataclass(frozen=True)
class Example:
    name: str
    instrument: str
    title: str
    level: int
    """1 for a beginner, to 5."""
    hint: str


def list_examples() -> list[Example]:
    return [Example(**entry) for entry in json.loads(resource_path("examples", "index.json").read_bytes())]


def load_example(name: str) -> Piece:
    return unpack_piece(resource_path("examples", name + SUFFIX).read_bytes())
