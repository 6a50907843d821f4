"""Keeps generated skins on disk, so that only the first start pays for them."""

import hashlib
import os
import uuid
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from handrix_core.body.skin.mesh import Skin

Arrays = dict[str, Any]

_BODY = Path(__file__).resolve().parents[1]
_SOURCES = ("skin/*.py", "hand.py", "flesh.py")


def cache_folder() -> Path:
    if home := os.environ.get("HANDRIX_HOME"):
        return Path(home) / "cache"
    from platformdirs import user_cache_path

    return user_cache_path("handrix", appauthor=False)


def cached_arrays(name: str, build: Callable[[], Arrays], sources: tuple[str, ...] = _SOURCES) -> Arrays:
    """What `build` returns. A damaged file is rebuilt; a folder that cannot be written is no error."""
    path = cache_folder() / f"{name}.{_version(sources)}.npz"
    with suppress(OSError, ValueError, EOFError, zipfile.BadZipFile), path.open("rb") as stream:
        return dict(np.load(stream))
    arrays = build()
    scratch = path.with_name(f"{name}.{uuid.uuid4().hex}.npz")
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        for stale in path.parent.glob(f"{name}.*.npz"):
            stale.unlink()
        np.savez(scratch, **arrays)
        scratch.replace(path)
    return arrays


def cached_skin(name: str, build: Callable[[], Skin]) -> Skin:
    """For a skin without a chart. `name` must tell apart all that `build` depends on, except source code."""

    def arrays() -> Arrays:
        return {name: array for name, array in vars(build()).items() if array is not None}

    return Skin(**cached_arrays(name, arrays, (*_SOURCES, "torso/*.py")))


@cache
def _version(sources: tuple[str, ...]) -> str:
    """Changes with the code that shapes the skins."""
    paths = sorted(path for pattern in sources for path in _BODY.glob(pattern))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:12]
