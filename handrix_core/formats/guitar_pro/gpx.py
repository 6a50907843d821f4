"""Unpacks Guitar Pro 6's container: a small file system (BCFS), usually compressed (BCFZ)."""

import struct

from handrix_core.errors import InputError
from handrix_core.formats.limits import MAX_UNPACKED_BYTES, check_limit

MAX_GPX_BYTES = 2 * 2**20
_MOST_CHUNKS = 300_000
_SECTOR = 4096
_FILE_ENTRY = struct.Struct("<i127s9xi4x")
_IS_FILE = 2
_SCORE_NAME = b"score.gpif"
_DAMAGED = "the Guitar Pro file is damaged or cut off"


def score_xml(data: bytes) -> bytes:
    image = _expand(data) if data.startswith(b"BCFZ") else data
    if not image.startswith(b"BCFS"):
        raise InputError(_DAMAGED, "the container")
    disk = image[4:]
    for start in range(_SECTOR, len(disk) - _SECTOR + 1, _SECTOR):
        kind, name, size = _FILE_ENTRY.unpack_from(disk, start)
        if kind == _IS_FILE and name.split(b"\0")[0] == _SCORE_NAME:
            check_limit("unpacked bytes", size, MAX_UNPACKED_BYTES)
            first = start + _FILE_ENTRY.size
            listed = disk[first : first + 4 * max(0, -(-size // _SECTOR))]
            numbers = (number for (number,) in struct.iter_unpack("<I", listed[: len(listed) // 4 * 4]))
            content = b"".join(disk[number * _SECTOR : (number + 1) * _SECTOR] for number in numbers)
            if len(content) >= size > 0:
                return content[:size]
    raise InputError(f"{_DAMAGED}: it holds no whole score", "the container")


def _expand(data: bytes) -> bytes:
    """Each chunk is up to three plain bytes, or a copy of earlier output. Its counts run low bit first."""
    check_limit("bytes of packed Guitar Pro 6", len(data), MAX_GPX_BYTES)
    size = int.from_bytes(data[4:8], "little")
    check_limit("unpacked bytes", size, MAX_UNPACKED_BYTES)
    length = 8 * max(0, len(data) - 8)
    bits = format(int.from_bytes(data[8:], "big"), f"0{length}b") + "0" * 40
    output = bytearray()
    at = chunks = 0
    while len(output) < size and at < length and chunks <= _MOST_CHUNKS:
        chunks += 1
        if bits[at] == "1":
            width = int(bits[at + 1 : at + 5], 2)
            counts = int(bits[at + 5 : at + 5 + 2 * width][::-1] or "0", 2)
            back, count = counts & ((1 << width) - 1), counts >> width
            if not 0 < back <= len(output):
                raise InputError(_DAMAGED, f"byte {8 + at // 8:,}")
            output += output[len(output) - back : len(output) - back + count]
            at += 5 + 2 * width
        else:
            count = int(bits[at + 2] + bits[at + 1], 2)
            output += int(bits[at + 3 : at + 3 + 8 * count] or "0", 2).to_bytes(count, "big")
            at += 3 + 8 * count
    check_limit("packed chunks", chunks, _MOST_CHUNKS)
    # Guitar Pro itself leaves the last chunk of padding unfinished.
    if len(output) < size - _SECTOR:
        raise InputError("the Guitar Pro file is cut off", f"byte {len(data):,}")
    return bytes(output.ljust(size, b"\0"))
