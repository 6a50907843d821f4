"""The events of a MIDI file that matter to a score. Times are ticks.

The bytes are scanned here because mido cannot say where a file is damaged, cannot stop at a limit, and
refuses the unknown chunks and odd key signatures that real files carry.
"""

import re
import struct
from collections import defaultdict, deque
from dataclasses import dataclass, field

from handrix_core.errors import InputError
from handrix_core.formats.limits import MAX_MIDI_BYTES, MAX_NOTES, MAX_PARTS, check_limit, megabytes

DAMPER = 64
CHANNELS = 16
"""On each port. Here, the channels of the second port are numbered on from those of the first."""
_PORT = 0x21
_DROP_FRAME_CODE, _DROP_FRAME_RATE = 29, 30_000 / 1001
_STANDARDS = {"GS": re.compile(rb"(?s)\x41.\x42\x12"), "XG": re.compile(rb"(?s)\x43[\x10-\x1f]\x4c")}
_GS_RHYTHM_PART = re.compile(rb"(?s)\x41.\x42\x12\x40([\x10-\x1f])\x15(.)")
_GS_CHANNELS = (9, *range(9), *range(10, 16))
_XG_PART_MODE = re.compile(rb"(?s)\x43[\x10-\x1f]\x4c\x08([\x00-\x0f])\x07(.)")
_ALL_NOTES_OFF = (120, 123)
_TEXT, _NAME, _INSTRUMENT, _END, _TEMPO, _TIME, _KEY = 0x01, 0x03, 0x04, 0x2F, 0x51, 0x58, 0x59


@dataclass(slots=True, eq=False)
class MidiNote:
    start: int
    end: int
    pitch: int
    velocity: int
    channel: int


@dataclass
class MidiTrack:
    name: str = ""
    instrument_name: str = ""
    texts: list[str] = field(default_factory=list)
    sounds: list[MidiNote] = field(default_factory=list)
    programs: dict[int, int] = field(default_factory=dict)
    """By channel, the program in force at its first note."""
    port: int = 0
    banks: list[tuple[int, int, int]] = field(default_factory=list)
    """Tick, channel and the bank's high byte."""
    rhythm_parts: list[tuple[int, int, bool]] = field(default_factory=list)
    """Tick, channel and whether the synthesizer is told that it is for drums."""
    standards: set[str] = field(default_factory=set)
    """Of "GS" and "XG", those that it has messages for."""
    pedals: list[tuple[int, int, bool]] = field(default_factory=list)
    """Tick, channel and whether it goes down."""
    tempos: dict[int, float] = field(default_factory=dict)
    times: dict[int, tuple[int, int]] = field(default_factory=dict)
    keys: dict[int, int] = field(default_factory=dict)


@dataclass(frozen=True)
class MidiFile:
    tracks: list[MidiTrack]
    ticks_per_quarter: int
    independent: bool
    """In type 2, each track is a piece of its own."""
    in_frames: bool
    """Its ticks are of time code, and it has no beat of its own."""


def is_midi(data: bytes) -> bool:
    return data.startswith(b"MThd") or (data.startswith(b"RIFF") and data[8:12] == b"RMID")


def scan(data: bytes) -> MidiFile:
    if len(data) > MAX_MIDI_BYTES:
        raise InputError(f"the MIDI file is larger than the limit of {megabytes(MAX_MIDI_BYTES)}")
    at = data.find(b"MThd")
    if at < 0 or len(data) < at + 14:
        raise InputError("the MIDI file is cut off", "header")
    size, kind, count, division = struct.unpack_from(">IHHH", data, at + 4)
    in_frames = division >= 0x8000
    code, in_a_frame = 256 - (division >> 8), division & 0xFF
    frames = _DROP_FRAME_RATE if code == _DROP_FRAME_CODE else code
    # Time code has no beats, so its seconds are taken as about two quarter notes each.
    ticks = round(frames) * in_a_frame // 2 if in_frames else division
    if size < 6 or kind > 2 or not ticks:
        raise InputError("the MIDI file is damaged", "header")
    check_limit("tracks", count, MAX_PARTS, "header")
    at += 8 + size
    tracks: list[MidiTrack] = []
    notes = 0
    while len(tracks) < count:
        place = f"track {len(tracks) + 1}"
        end = at + 8 + int.from_bytes(data[at + 4 : at + 8])
        if end > len(data):
            raise InputError("the MIDI file is cut off", f"{place}, byte {len(data)}")
        if data[at : at + 4] == b"MTrk":
            tracks.append(_scan_track(data[at + 8 : end], place, at + 8, notes))
            notes += len(tracks[-1].sounds)
            if in_frames:
                tracks[-1].tempos = {0: 60 * frames * in_a_frame / ticks}
        at = end
    return MidiFile(tracks, ticks, kind == 2, in_frames)


def _scan_track(data: bytes, place: str, offset: int, notes_before: int) -> MidiTrack:
    track = MidiTrack()
    sounding: dict[tuple[int, int], deque[MidiNote]] = defaultdict(deque)
    started: set[int] = set()
    at = tick = status = 0
    try:
        while at < len(data):
            delta, at = (data[at], at + 1) if data[at] < 0x80 else _variable_number(data, at)
            tick += delta
            if data[at] >= 0xF0:
                at = _read_long_event(data, at, tick, track)
                continue
            if data[at] >= 0x80:
                status, at = data[at], at + 1
            kind, channel, first = status >> 4, CHANNELS * track.port + (status & 0xF), data[at]
            second = 0 if kind in (0xC, 0xD) else data[at + 1]
            if not status or (first | second) >= 0x80:
                raise ValueError
            at += 1 if kind in (0xC, 0xD) else 2
            if kind == 0x9 and second:
                track.sounds.append(MidiNote(tick, tick, first, second, channel))
                sounding[channel, first].append(track.sounds[-1])
                started.add(channel)
                if notes_before + len(track.sounds) > MAX_NOTES:
                    break
            elif kind <= 0x9 and sounding[channel, first]:
                sounding[channel, first].popleft().end = tick
            elif kind == 0xC and channel not in started:
                track.programs[channel] = first
            elif kind == 0xB and first == DAMPER:
                track.pedals.append((tick, channel, second >= 64))
            elif kind == 0xB and first == 0:
                track.banks.append((tick, channel, second))
            elif kind == 0xB and first in _ALL_NOTES_OFF and channel in started:
                _end_all([sounding.pop(key) for key in list(sounding) if key[0] == channel], tick)
    except (IndexError, ValueError) as error:
        raise InputError("the MIDI file is damaged", f"{place}, byte {offset + at}") from error
    check_limit("notes", notes_before + len(track.sounds), MAX_NOTES, place)
    _end_all(list(sounding.values()), tick)
    return track


def _end_all(queues: list[deque[MidiNote]], tick: int) -> None:
    for queue in queues:
        for sound in queue:
            sound.end = tick


def _variable_number(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for index in range(at, at + 4):
        value = value << 7 | data[index] & 0x7F
        if data[index] < 0x80:
            return value, index + 1
    raise ValueError


def _read_long_event(data: bytes, at: int, tick: int, track: MidiTrack) -> int:
    """A meta or system-exclusive event. Returns where the next event starts."""
    if data[at] not in (0xF0, 0xF7, 0xFF):
        raise ValueError
    kind = data[at + 1] if data[at] == 0xFF else None
    size, at = _variable_number(data, at + (1 if kind is None else 2))
    body = data[at : at + size]
    if len(body) < size:
        raise ValueError
    if kind is None:
        _read_exclusive(body, tick, track)
    elif kind == _PORT and body and not track.sounds:
        track.port = body[0]
    elif kind == _TEMPO:
        if size != 3 or not any(body):
            raise ValueError
        track.tempos[tick] = round(60e6 / int.from_bytes(body), 3)
    elif kind == _TIME and body[0] and body[1] <= 6:
        track.times[tick] = (body[0], 2 ** body[1])
    elif kind == _KEY and abs(key := int.from_bytes(body[:1], signed=True)) <= 7:
        track.keys[tick] = key
    elif kind == _NAME:
        track.name = track.name or _text(body)
    elif kind == _INSTRUMENT:
        track.instrument_name = _text(body)
    elif kind == _TEXT and not tick:
        track.texts.append(_text(body))
    return len(data) if kind == _END else at + size


def _read_exclusive(body: bytes, tick: int, track: MidiTrack) -> None:
    track.standards |= {name for name, start in _STANDARDS.items() if start.match(body)}
    if found := _GS_RHYTHM_PART.match(body):
        channel = _GS_CHANNELS[found[1][0] & 0xF]
    elif found := _XG_PART_MODE.match(body):
        channel = found[1][0]
    else:
        return
    track.rhythm_parts.append((tick, CHANNELS * track.port + channel, found[2] != b"\0"))


def _text(body: bytes) -> str:
    try:
        text = body.decode()
    except UnicodeDecodeError:
        text = body.decode("cp1252", "replace")
    return " ".join(text.replace("\0", " ").split())
