"""A .glb, .gltf or .vrm as its JSON and its bytes. A file can draw only on others in or below its folder."""

import base64
import binascii
import json
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from handrix_core.errors import InputError, Notice
from handrix_core.formats.files import read_bytes
from handrix_core.formats.limits import check_limit, megabytes

GLTF_SUFFIXES = (".glb", ".gltf", ".vrm")
MAX_BYTES = 256 * 2**20
"""Of the file, with all that it loads."""
MAX_VALUES = 32_000_000
"""In one accessor."""

Json = dict[str, Any]

_MAGIC, _JSON, _BINARY = b"glTF", b"JSON", b"BIN\0"
_COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}
# These are either understood, or change only what Handrix does not draw.
_HARMLESS = re.compile(
    r"KHR_(materials_\w+|texture_transform|mesh_quantization|lights_punctual|xmp\w*)|EXT_texture_webp|VRMC?(_\w+)?"
)
_SCHEME = re.compile(r"[a-z][a-z0-9+.-]*:|[/\\]", re.IGNORECASE)


def is_gltf(data: bytes) -> bool:
    text = data[:64].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")
    return data.startswith(_MAGIC) or (text and b'"asset"' in data and b'"nodes"' in data)


@contextmanager
def reading(place: str) -> Iterator[None]:
    """Turn a missing or wrongly typed field into an error that names its place."""
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError as error:
        raise InputError(error.cause, error.place or place, error.file) from error
    except KeyError as error:
        raise InputError(f"the file is damaged: {error} is missing", place) from error
    except (TypeError, ValueError, IndexError, AttributeError, OverflowError, struct.error) as error:
        raise InputError(f"the file is damaged ({error})", place) from error


@dataclass(frozen=True, eq=False)
class GltfFile:
    json: Json
    buffers: tuple[bytes, ...]
    images: dict[int, bytes]
    """Those that are not in a buffer."""

    def item(self, kind: str, index: Any) -> Json:
        items = self.json.get(kind, [])
        if type(index) is not int or not 0 <= index < len(items):
            raise InputError(f"the file is damaged: there is no item {index!r:.20} in its {kind}")
        return dict(items[index])

    def view(self, index: int) -> memoryview:
        view = self.item("bufferViews", index)
        self.item("buffers", view["buffer"])
        start, size, buffer = view.get("byteOffset", 0), view["byteLength"], self.buffers[view["buffer"]]
        if not 0 <= start <= start + size <= len(buffer):
            raise InputError(
                "the file is cut off or damaged: data lies past its buffer", f"buffer view {index}"
            )
        return memoryview(buffer)[start : start + size]

    def values(self, index: int) -> NDArray[Any]:
        """An accessor as (count, width): floats, or whole numbers where they are not normalized."""
        with reading(f"accessor {index}"):
            accessor = self.item("accessors", index)
            kind, width = np.dtype(_COMPONENTS[accessor["componentType"]]), _WIDTHS[accessor["type"]]
            check_limit("values", accessor["count"] * width, MAX_VALUES)
            values = self._rows(accessor, accessor["count"], width, kind)
            if sparse := accessor.get("sparse"):
                index_kind = np.dtype(_COMPONENTS[sparse["indices"]["componentType"]])
                rows = self._rows(sparse["indices"], sparse["count"], 1, index_kind)[:, 0]
                values[rows] = self._rows(sparse["values"], sparse["count"], width, kind)
            if not np.isfinite(values).all():
                raise InputError("the file is damaged: a value is not a number")
            if accessor.get("normalized") and kind.kind != "f":
                return np.asarray(np.maximum(values / np.float32(np.iinfo(kind).max), -1.0))
            return values

    def notices(self) -> list[Notice]:
        unknown = [name for name in self.json.get("extensionsUsed", []) if not _HARMLESS.fullmatch(name)]
        return [Notice(f"the extension {name:.80} is not supported, and is ignored") for name in unknown]

    def _rows(self, source: Json, count: int, width: int, kind: np.dtype[Any]) -> NDArray[Any]:
        if "bufferView" not in source:
            return np.zeros((count, width), kind)
        data = self.view(source["bufferView"])
        stride = self.item("bufferViews", source["bufferView"]).get("byteStride") or width * kind.itemsize
        start = source.get("byteOffset", 0)
        if min(start, stride) < 0 or start + stride * (count - 1) + width * kind.itemsize > len(data):
            raise InputError("the file is damaged: its values run past their buffer view")
        return np.ndarray((count, width), kind, data, start, (stride, kind.itemsize)).copy()


def read_gltf(path: Path, with_images: bool = True) -> GltfFile:
    data = read_bytes(path, MAX_BYTES)
    with reading(""):
        document, binary = _chunks(data, path.suffix)
        if not str(document["asset"]["version"]).startswith("2."):
            raise InputError(f"this is glTF {document['asset']['version']!s:.20}; only glTF 2 is read")
        for name in document.get("extensionsRequired", []):
            if not _HARMLESS.fullmatch(name):
                raise InputError(
                    f"the extension {name:.80} is not supported; export the file again without it"
                )
        for kind in ("animations", "bufferViews", "buffers"):
            items = document.get(kind, [])
            if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
                raise InputError(f"the file is damaged: its {kind} are not a list of objects")
        linked = {
            (kind, index): _source(item["uri"], path.parent, f"{kind[:-1]} {index}")
            for kind in ("buffers", "images")
            for index, item in enumerate(document.get(kind, []))
            if "uri" in item and (with_images or kind == "buffers")
        }
        loaded, room = {}, MAX_BYTES - len(data)
        for (kind, index), source in linked.items():
            loaded[kind, index] = (
                source if isinstance(source, bytes) else _load(source, room, f"{kind[:-1]} {index}")
            )
            room -= 0 if isinstance(source, bytes) else len(loaded[kind, index])
        count = len(document.get("buffers", []))
        buffers = tuple(loaded.get(("buffers", i), b"" if i else binary) for i in range(count))
        return GltfFile(
            document, buffers, {i: data for (kind, i), data in loaded.items() if kind == "images"}
        )


def glb_bytes(document: Json, binary: bytes) -> bytes:
    text = json.dumps(document, separators=(",", ":")).encode()
    chunks = ((_JSON, text + b" " * (-len(text) % 4)), (_BINARY, binary + bytes(-len(binary) % 4)))
    body = b"".join(struct.pack("<I4s", len(chunk), kind) + chunk for kind, chunk in chunks)
    return struct.pack("<4sII", _MAGIC, 2, 12 + len(body)) + body


def _chunks(data: bytes, suffix: str) -> tuple[Json, bytes]:
    chunks = {_JSON: data}
    if data.startswith(_MAGIC):
        _, version, size = struct.unpack_from("<4sII", data)
        if version != 2:
            raise InputError(f"this is glTF {version}; only glTF 2 is read")
        if size > len(data):
            raise InputError(f"the file is cut off: it has {len(data):,} of its {size:,} bytes")
        chunks, at = {}, 12
        while at + 8 <= size and len(chunks) < 2:
            length, kind = struct.unpack_from("<I4s", data, at)
            chunks.setdefault(kind, data[at + 8 : at + 8 + length])
            at += 8 + length
    elif not data[:64].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{"):
        if b"\0{" in data[:8] or b"{\0" in data[:8]:
            raise InputError("the text is UTF-16, but glTF must be saved as UTF-8")
        raise InputError(f"this {suffix:.12} file is not glTF; export it as .glb, .gltf or .vrm")
    try:
        return dict(json.loads(chunks[_JSON])), chunks.get(_BINARY, b"")
    except (ValueError, RecursionError) as error:
        raise InputError(f"the file is damaged or cut off ({error})") from error


def _source(uri: str, folder: Path, place: str) -> bytes | Path:
    """The bytes that a data URI holds, or the file that a relative one names. Nothing is opened."""
    if uri.startswith("data:"):
        try:
            return base64.b64decode(uri.partition(";base64,")[2], validate=True)
        except binascii.Error as error:
            raise InputError(f"the embedded data is damaged ({error})", place) from error
    name = unquote(uri)
    rule = "a .gltf may load only files in or below its own folder"
    if _SCHEME.match(name):
        raise InputError(f"{uri[:80]!r} is a URL or an absolute path; {rule}", place)
    # Resolving follows links, so that one inside the folder cannot lead out of it.
    target = (folder / name.replace("\\", "/")).resolve()
    if not target.is_relative_to(folder.resolve()):
        raise InputError(f"{uri[:80]!r} lies outside the folder; {rule}", place)
    return target


def _load(path: Path, room: int, place: str) -> bytes:
    if not path.is_file():
        raise InputError(f"the file {path.name!r} is missing", place)
    if path.stat().st_size > room:
        raise InputError(
            f"with {path.name!r} the character is over the limit of {megabytes(MAX_BYTES)}", place
        )
    return read_bytes(path, room)
