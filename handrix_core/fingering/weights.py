"""Fitted weights, in one format for every instrument: a credit, and a number or an array for each name."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from handrix_core.resources import resource_path


@dataclass(frozen=True, eq=False)
class Weights:
    """Compared by identity, so that it can be part of a cache's key."""

    values: Mapping[str, Any]

    def __getitem__(self, name: str) -> Any:
        return self.values[name]


def weights_path(name: str) -> Path:
    return resource_path("fitted", f"{name}.json")


@cache
def shipped_weights(name: str) -> Weights:
    stored = json.loads(weights_path(name).read_text(encoding="utf-8"))["weights"]
    return Weights(
        {key: np.array(value) if isinstance(value, list) else value for key, value in stored.items()}
    )
