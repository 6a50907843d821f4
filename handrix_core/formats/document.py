"""The envelope of a .handrix file: JSON that says its version and the kind of work it holds."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from handrix_core.errors import InputError

FORMAT = "handrix"
VERSION = 2
SUFFIX = ".handrix"


def is_document(data: bytes) -> bool:
    start = data[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"{") and (b'"handrix"' in data or b'"handrix"' in start)


def pack(kind: str, content: dict[str, Any]) -> bytes:
    envelope = {"format": FORMAT, "version": VERSION, "kind": kind, **content}
    return json.dumps(envelope, allow_nan=False, separators=(",", ":")).encode() + b"\n"


def unpack(data: bytes, kind: str | None = None) -> dict[str, Any]:
    """The document's fields, once it is known to be one that this release reads."""
    try:
        content = json.loads(data, parse_constant=_refuse_constant)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"the document is damaged or cut off ({error.msg})", place) from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"the document is damaged ({error})") from error
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError("this is not a Handrix document")
    version = content.get("version")
    if type(version) is not int or version < 1:
        raise InputError(f"the document's version is {version!r}, not a whole number from 1", "version")
    if version > VERSION:
        raise InputError(
            f"this document is of format version {version}, from a newer Handrix; this one reads up to "
            f"version {VERSION}. Update Handrix to open it"
        )
    if kind is not None and content.get("kind") != kind:
        raise InputError(f"this document holds {content.get('kind')!r}, not {kind!r}", "kind")
    return content


@contextmanager
def decoding(place: str) -> Iterator[None]:
    """Turn a missing or wrongly typed field, met while decoding, into an error that names its place."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, ", ".join(filter(None, (place, error.place)))) from error
    except KeyError as error:
        raise InputError(f"the document is damaged: {error} is missing", place) from error
    except (TypeError, ValueError, ArithmeticError, IndexError, AttributeError) as error:
        raise InputError(f"the document is damaged: {error}", place) from error


def _refuse_constant(name: str) -> None:
    raise ValueError(f"{name} is not a number")
