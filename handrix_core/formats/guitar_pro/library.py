"""PyGuitarPro, with bounds on what it reads and with its faults mended."""

import io
import re
from collections.abc import Mapping
from copy import copy
from types import SimpleNamespace
from typing import Any

import guitarpro as gp
from guitarpro import io as versions

from handrix_core.errors import InputError
from handrix_core.formats.guitar_pro.directions import DIRECTIONS
from handrix_core.formats.guitar_pro.song import MAX_SONG_BEATS
from handrix_core.formats.limits import MAX_BARS, check_limit
from handrix_core.formats.text import decode_text

MAX_BINARY_BYTES = 2 * 2**20
_MOST_BEATS_IN_A_BAR = 1000
_WRITTEN_VERSION = "FICHIER GUITAR PRO v5.10"
_NEW_TIME, _ENDING = 0x03, 0x10
_BEAMS_AND_ENDING = 5
"""Bytes, which only the one for the triplet feel follows in a bar's header."""


def parse_song(data: bytes) -> tuple[Any, dict[str, int]]:
    """The library's song, and the index of the bar of each direction, of which it would keep one a bar."""
    check_limit("bytes of Guitar Pro 3 to 5", len(data), MAX_BINARY_BYTES)
    version = data[1 : 1 + min(30, data[0])].decode("latin-1")
    try:
        numbers, kind = versions.getVersionAndGPFile(version)
    except gp.GPException as error:
        cause = f"this version of Guitar Pro ({version!r}) is not read; save the piece as gp3 or later"
        raise InputError(cause if len(data) > 31 else "the Guitar Pro file is cut off") from error
    stream = io.BytesIO(data)
    stream.seek(31)
    reader = kind(stream, "latin-1", version=version, versionTuple=numbers)
    directions = _bound(reader)
    if numbers[0] < 5:
        reader.readRepeatAlternative = lambda headers: _old_endings(reader.readU8(), headers)
    else:
        _read_ending_last(reader, data)
    try:
        return reader.readSong(), directions
    # The library lets through whatever error a wrong byte happens to cause.
    except Exception as error:
        for inner in (error, error.__cause__):
            if isinstance(inner, InputError):
                raise inner from None
        fault = "cut off" if stream.tell() >= len(data) else "damaged"
        raise InputError(
            f"the Guitar Pro file is {fault}", _place(error) or f"byte {stream.tell():,}"
        ) from error


def song_bytes(song: Any, directions: Mapping[str, int]) -> bytes:
    stream = io.BytesIO()
    numbers, kind = versions.getVersionAndGPFile(_WRITTEN_VERSION)
    writer = kind(stream, "latin-1", version=_WRITTEN_VERSION, versionTuple=numbers)
    write_header, write_channels = writer.writeMeasureHeaderValues, writer.writeMidiChannels

    def header_with_ending_last(header: Any, flags: int) -> None:
        write_header(header, flags)
        if flags & _NEW_TIME:
            stream.seek(-_BEAMS_AND_ENDING - 1, io.SEEK_CUR)
            stream.write(bytes([*header.timeSignature.beams, header.repeatAlternative]))
            stream.seek(0, io.SEEK_END)

    def channels(tracks: list[Any]) -> None:
        """A track's own channel comes before another's channel for effects."""
        own = [SimpleNamespace(channel=copy(track.channel)) for track in tracks]
        for each in own:
            each.channel.effectChannel = each.channel.channel
        write_channels([*own, *tracks])

    writer.writeMeasureHeaderValues, writer.writeMidiChannels = header_with_ending_last, channels
    writer.writeDirections = lambda _: [writer.writeI16(directions.get(name, -2) + 1) for name in DIRECTIONS]
    song.clipboard = None
    try:
        writer.writeSong(song)
    except gp.GPException as error:
        raise InputError("a value here is more than Guitar Pro 5 can hold", _place(error)) from error
    return stream.getvalue()


def read_text(stored: str | None) -> str:
    """The file does not say which code page it uses."""
    printable = bytes(byte for byte in (stored or "").encode("latin-1") if byte >= 0x20)
    if printable.isascii():
        return " ".join(printable.decode().split())
    try:
        return " ".join(decode_text(printable).split())
    except InputError:
        return ""


def stored_text(text: str, most: int = 254) -> str:
    """In the code page that Guitar Pro 5 expects, or in UTF-8 where that lacks the letters."""
    text = text.replace("♯", "#").replace("♭", "b")
    try:
        return text.encode("cp1252")[:most].decode("latin-1")
    except UnicodeEncodeError:
        return text.encode(errors="replace")[:most].decode(errors="ignore").encode().decode("latin-1")


def _place(error: Exception) -> str:
    where = re.match(r"(?:reading|writing) (.*?)(?:, voice \d+)?(?:, beat \d+)?, got", str(error))
    return where[1].replace("measure", "bar") if where else ""


def _bound(reader: Any) -> dict[str, int]:
    """Refuse absurd counts before the library loops over them. Returns the directions, once they are read."""
    read_headers, read_voice = reader.readMeasureHeaders, reader.readVoice
    directions: dict[str, int] = {}
    frets: dict[tuple[int, int], dict[int, int]] = {}
    total = 0

    def headers(song: Any, count: int, signs: Any = None) -> None:
        check_limit("bars", count, MAX_BARS)
        read_headers(song, count, *([({}, {})] if signs else []))
        for group in signs or ():
            directions.update({sign.name: bar - 1 for sign, bar in group.items() if 0 < bar <= count})

    def voice(start: int, owner: Any) -> None:
        nonlocal total
        position = reader.data.tell()
        count = reader.readI32()
        if not 0 <= count <= _MOST_BEATS_IN_A_BAR:
            raise ValueError("not a count of beats")
        total += max(1, count)
        check_limit("beats in all tracks", total, MAX_SONG_BEATS)
        reader.data.seek(position)
        read_voice(start, owner)
        last = frets.setdefault((owner.measure.track.number, owner is owner.measure.voices[0]), {})
        for note in (note for beat in owner.beats for note in beat.notes):
            if note.type is gp.NoteType.tie:
                note.value = last.get(note.string, 0)
            last[note.string] = note.value

    # The library's own search for a tie's fret takes time that grows with the piece.
    reader.readMeasureHeaders, reader.readVoice, reader.getTiedNoteValue = headers, voice, lambda note: 0
    return directions


def _old_endings(highest: int, earlier: list[Any]) -> int:
    """Before gp5, an ending is for the passes up to `highest` that no earlier ending of its repeat takes."""
    passes, taken = (1 << min(8, highest)) - 1, 0
    if earlier and earlier[-1].repeatClose < 0 and earlier[-1].repeatAlternative.bit_length() == highest:
        return int(earlier[-1].repeatAlternative)
    for header in reversed(earlier[-200:]):
        taken |= header.repeatAlternative
        if header.isRepeatOpen or taken & 1:
            break
    return passes & ~taken or passes


def _read_ending_last(reader: Any, data: bytes) -> None:
    """After a new time signature, Guitar Pro stores four bytes of beaming and then the ending."""
    read_header = reader.readMeasureHeader

    def header_with_ending_last(*arguments: Any) -> Any:
        header, flags = read_header(*arguments)
        if flags & _NEW_TIME and flags & _ENDING:
            time, end = header.timeSignature, reader.data.tell() - 1
            stored = list(data[end - _BEAMS_AND_ENDING : end])
            # The library writes the ending first, and then its one pattern of beams, whatever the bar holds.
            if stored[1:] == [2, 2, 2, 2] and sum(stored[:4]) * time.denominator.value != 8 * time.numerator:
                stored = [*stored[1:], stored[0]]
            *time.beams, header.repeatAlternative = stored
        return header, flags

    reader.readMeasureHeader = header_with_ending_last
