"""The fitted weights of the habits and the strains."""

import json
from dataclasses import dataclass
from functools import cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.piano.lattice import Kind
from handrix_core.resources import resource_path

WEIGHTS_FILE = resource_path("fingering", "piano.json")


@dataclass(frozen=True, eq=False)
class Weights:
    habits: dict[tuple[Kind, str], Floats]
    """(columns of the context, patterns)."""
    strains: dict[tuple[Kind, str], float]


@cache
def shipped_weights() -> Weights:
    stored = json.loads(WEIGHTS_FILE.read_text(encoding="utf-8"))

    def key(text: str) -> tuple[Kind, str]:
        kind, name = text.split(": ")
        return Kind(kind), name

    habits = {key(text): np.array(values) for text, values in stored["habits"].items()}
    return Weights(habits, {key(text): value for text, value in stored["strains"].items()})
