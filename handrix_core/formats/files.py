"""Reading and writing users' files: sizes are bounded, errors name the file, and writes are atomic."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from handrix_core.errors import InputError
from handrix_core.formats.limits import MAX_FILE_BYTES, megabytes


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as stream:
            data = stream.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})", file=str(path)) from error
    if len(data) > limit:
        raise InputError(f"the file is larger than the limit of {megabytes(limit)}", file=str(path))
    if not data:
        raise InputError("the file is empty", file=str(path))
    return data


@contextmanager
def naming(path: Path | str) -> Iterator[None]:
    """Add the file's name to input errors raised inside."""
    try:
        yield
    except InputError as error:
        raise error.in_file(str(path)) from error


def check_writable(path: Path) -> None:
    """Swapping a file in would succeed even over one that its owner has protected."""
    try:
        obstacles = {
            "there is no such folder": not path.parent.is_dir(),
            "it is a folder": path.is_dir(),
            "it is read-only": path.exists() and not os.access(path, os.W_OK),
        }
    except OSError as error:
        obstacles = {str(error.strerror): True}
    for obstacle, met in obstacles.items():
        if met:
            raise InputError(f"cannot be written ({obstacle})", file=str(path))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only once it is wholly on disk."""
    check_writable(path)
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".handrix-{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        scratch.touch(exist_ok=False)
        yield scratch
        with scratch.open("rb+") as stream:
            os.fsync(stream.fileno())
        if target.is_file():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"cannot be written ({error.strerror or error})", file=str(path)) from error
    finally:
        if os.path.lexists(scratch):
            scratch.unlink()


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)
