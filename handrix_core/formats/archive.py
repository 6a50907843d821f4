"""Reading members of a zip archive, with a bound on what they unpack to."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from handrix_core.errors import InputError
from handrix_core.formats.limits import MAX_UNPACKED_BYTES, megabytes

# Only these unpack in bounded steps, and music programs write no others.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def is_archive(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def member_names(data: bytes) -> list[str]:
    with _opened(data) as archive:
        return archive.namelist()


def read_member(data: bytes, name: str) -> bytes:
    with _opened(data) as archive:
        if name not in archive.namelist():
            raise InputError("the archive does not hold this file", name)
        member = archive.getinfo(name)
        if member.file_size > MAX_UNPACKED_BYTES:
            raise InputError(f"it unpacks to more than the limit of {megabytes(MAX_UNPACKED_BYTES)}", name)
        if member.flag_bits & 1:
            raise InputError("the archive is locked with a password", name)
        if member.compress_type not in _METHODS:
            raise InputError("the archive is packed by a method that Handrix does not read", name)
        with archive.open(member) as stream:
            return stream.read(member.file_size + 1)


@contextmanager
def _opened(data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield archive
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        OSError,
        ValueError,
        RuntimeError,
        OverflowError,
    ) as error:
        raise InputError(f"the archive is damaged or cut off ({error})") from error
