"""Reads a BVH file, and writes it back with its skeleton's text as it was."""

import re
from collections.abc import Iterator

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.errors import InputError
from handrix_core.formats.limits import MAX_CURVES, MAX_NESTING, check_limit
from handrix_core.formats.number_rows import format_rows, parse_number, quick_table
from handrix_core.motion.armature import Armature, Node
from handrix_core.motion.armature_recording import ArmatureRecording
from handrix_core.motion.finger_names import recognise_fingers

_CHANNEL = re.compile("[XYZ](rotation|position)")
_FRAME_TIMES = (1e-5, 60.0)


class _Words:
    def __init__(self, lines: list[str]) -> None:
        self._lines = lines
        self._left: list[str] = []
        self.line = 0

    @property
    def place(self) -> str:
        return f"line {self.line}"

    def take(self, wanted: str) -> str:
        while not self._left:
            if self.line == len(self._lines):
                raise InputError(f"the file ends where {wanted} should be", self.place)
            self._left = re.findall(
                r"[{}]|[^\s{}]+", re.sub(r"^(\s*Frame.*?)\s*:", r"\1 ", self._lines[self.line])
            )[::-1]
            self.line += 1
        return self._left.pop()

    def expect(self, *words: str) -> None:
        for word in words:
            if (found := self.take(word)).lower() != word.lower():
                raise InputError(f"expected {word}, not {found[:30]!r}", self.place)

    def number(self, wanted: str) -> float:
        return parse_number(self.take(wanted), self.place)

    def count(self, wanted: str) -> int:
        value = self.number(wanted)
        if value < 0 or not value.is_integer():
            raise InputError(f"{wanted} must be a whole number, not {value:g}", self.place)
        return int(value)

    def rest_of_line(self) -> Iterator[str]:
        while self._left and self._left[-1] != "{":
            yield self._left.pop()


def read_bvh(text: str) -> ArmatureRecording:
    lines = text.splitlines()
    words = _Words(lines)
    words.expect("HIERARCHY", "ROOT")
    nodes: list[Node] = []
    keyword = "ROOT"
    while keyword == "ROOT":
        _read_joint(words, nodes, None, 1)
        keyword = words.take("MOTION").upper()
    if keyword != "MOTION":
        raise InputError(f"expected MOTION, not {keyword[:30]!r}", words.place)
    words.expect("Frames")
    frame_count, count_place = words.count("the number of frames"), words.place
    words.expect("Frame", "Time")
    frame_time = words.number("the frame time")
    if not _FRAME_TIMES[0] <= frame_time <= _FRAME_TIMES[1]:
        raise InputError(
            f"the frame time must be above 0 and at most 60 seconds, not {frame_time:g}", words.place
        )
    rows = {number: line for number, line in enumerate(lines[words.line :], words.line + 1) if line.strip()}
    if not rows:
        raise InputError("the file has no frames", words.place)
    motion = _read_motion(rows, sum(len(node.channels) for node in nodes))
    if len(rows) != frame_count:
        raise InputError(f"it announces {frame_count} frames, but {len(rows)} follow", count_place)
    armature = Armature(tuple(nodes))
    return ArmatureRecording(
        armature, frame_time, motion, recognise_fingers(armature), "\n".join(lines[: words.line])
    )


def _read_joint(words: _Words, nodes: list[Node], parent: int | None, depth: int) -> None:
    check_limit("the depth of joints", depth, MAX_NESTING, words.place)
    check_limit("joints", len(nodes), MAX_CURVES, words.place)
    name = written = " ".join(words.rest_of_line())
    if not name:
        raise InputError("a joint has no name", words.place)
    taken = {node.name for node in nodes}
    while name in taken:
        name = f"{written}#{len(nodes)}"
    offset = _read_offset(words)
    channels: tuple[str, ...] = ()
    keyword = words.take("CHANNELS").upper()
    if keyword == "CHANNELS":
        channels = _read_channels(words)
        keyword = words.take("}").upper()
    index = len(nodes)
    nodes.append(Node(name, parent, offset, channels, sum(len(node.channels) for node in nodes)))
    while keyword != "}":
        if keyword == "JOINT":
            _read_joint(words, nodes, index, depth + 1)
        elif keyword == "END":
            words.expect("Site")
            list(words.rest_of_line())
            nodes.append(Node("", index, _read_offset(words)))
            words.expect("}")
        else:
            raise InputError(f"expected JOINT, End Site or }}, not {keyword[:30]!r}", words.place)
        keyword = words.take("}").upper()


def _read_offset(words: _Words) -> tuple[float, float, float]:
    words.expect("{", "OFFSET")
    return words.number("an offset"), words.number("an offset"), words.number("an offset")


def _read_channels(words: _Words) -> tuple[str, ...]:
    channels: list[str] = []
    for _ in range(words.count("the number of channels")):
        channel = words.take("a channel").capitalize()
        if not _CHANNEL.fullmatch(channel):
            raise InputError(f"{channel[:30]!r} is not a channel such as Xrotation", words.place)
        if channel in channels:
            raise InputError(f"the joint has {channel} twice", words.place)
        channels.append(channel)
    return tuple(channels)


def _read_motion(rows: dict[int, str], width: int) -> Floats:
    table = quick_table(list(rows.values()), width)
    if table is not None:
        return table
    for number, row in rows.items():
        if len(row.split()) != width:
            raise InputError(
                f"the frame has {len(row.split())} values for {width} channels", f"line {number}"
            )
    return np.array(
        [[parse_number(cell, f"line {number}") for cell in row.split()] for number, row in rows.items()]
    )


def rewrite_bvh(recording: ArmatureRecording) -> bytes:
    return "\n".join([recording.header, *format_rows(recording.motion, " "), ""]).encode()
