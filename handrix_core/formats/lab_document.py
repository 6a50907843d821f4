"""The motion lab's work, and a rig on its own, in .handrix documents."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from handrix_core.errors import InputError, Notice
from handrix_core.formats.document import decoding, is_document, pack, unpack
from handrix_core.formats.files import naming, read_bytes
from handrix_core.formats.gltf.container import GLTF_SUFFIXES
from handrix_core.formats.json_values import from_json, to_json
from handrix_core.formats.recordings import native_bytes, parse_recording, read_recording
from handrix_core.motion.angle_recording import AngleRecording
from handrix_core.motion.curves import Nudge
from handrix_core.motion.recording import Recording
from handrix_core.motion.reduction import Thresholds
from handrix_core.motion.rig import Rig
from handrix_core.motion.workbench import Workbench
from handrix_core.side import Side

KIND, RIG_KIND = "motion", "rig"
_FOREARM_TYPE = "<f4"


@dataclass(frozen=True)
class _StoredRecording:
    file: bytes
    mapping: tuple[tuple[str, str], ...]
    forearms: tuple[tuple[Side, bytes], ...] = ()


@dataclass(frozen=True)
class _StoredWork:
    title: str
    original: _StoredRecording
    thresholds: Thresholds
    improved: _StoredRecording | None = None
    borrowed_rig: Rig | None = None
    nudges: tuple[Nudge, ...] = ()
    noise: float = 0.0


def pack_workbench(work: Workbench) -> bytes:
    original, improved = _store(work.original), _store(work.improved) if work.improved else None
    stored = _StoredWork(
        work.title, original, work.thresholds, improved, work.borrowed_rig, work.nudges, work.noise
    )
    return pack(KIND, {"work": to_json(stored)})


def unpack_workbench(data: bytes) -> Workbench:
    stored = from_json(_StoredWork, unpack(data, KIND).get("work"), "work")
    with decoding("work"):
        original, improved = _restore(stored.original), _restore(stored.improved) if stored.improved else None
        work = Workbench(
            stored.title,
            original,
            improved,
            stored.thresholds,
            stored.borrowed_rig,
            stored.nudges,
            stored.noise,
        )
        if any(nudge.width <= 0 for nudge in work.nudges):
            raise InputError("the document is damaged: an edit has no width", "nudges")
        work.recording.curves.columns(work.thresholds.protected)
        work.recording.curves.columns(nudge.curve for nudge in work.nudges)
        if work.borrowed_rig:
            work.borrowed_rig.check(work.recording.curves)
    work.recording.studied()
    return work


def pack_rig(rig: Rig) -> bytes:
    return pack(RIG_KIND, {"rig": to_json(rig)})


def read_rig(path: Path) -> Rig:
    with naming(path):
        return from_json(Rig, unpack(read_bytes(path), RIG_KIND).get("rig"), "rig")


def open_in_lab(path: Path) -> tuple[Workbench | Rig, list[Notice], bool]:
    """What a clip or a document holds, its warnings, and whether it is a document."""
    with naming(path):
        data = b"" if path.suffix.lower() in GLTF_SUFFIXES else read_bytes(path)
        if is_document(data):
            return (
                read_rig(path) if unpack(data).get("kind") == RIG_KIND else unpack_workbench(data),
                [],
                True,
            )
    recording, notices = read_recording(path)
    return Workbench(path.stem, recording.studied()), notices, False


def _store(recording: Recording) -> _StoredRecording:
    forearms = recording.forearms if isinstance(recording, AngleRecording) else {}
    packed = tuple((side, frames.astype(_FOREARM_TYPE).tobytes()) for side, frames in forearms.items())
    return _StoredRecording(native_bytes(recording), tuple(recording.mapping.items()), packed)


def _restore(stored: _StoredRecording) -> Recording:
    recording = parse_recording(stored.file.decode("utf-8-sig"))[0].with_mapping(dict(stored.mapping))
    if not isinstance(recording, AngleRecording):
        return recording
    shape = (len(recording.curves.times), 3, 3)
    forearms = {
        side: np.frombuffer(data, _FOREARM_TYPE).reshape(shape).astype(float)
        for side, data in stored.forearms
    }
    return replace(recording, forearms=forearms)
