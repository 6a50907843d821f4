"""Opens and writes hand motion from other programs. On reading, the content decides the format."""

import re
from pathlib import Path

from handrix_core.body.sympathy import PostureModel
from handrix_core.errors import InputError, Notice
from handrix_core.formats.bvh.read import read_bvh, rewrite_bvh
from handrix_core.formats.files import naming, read_bytes, write_bytes
from handrix_core.formats.gltf.container import GLTF_SUFFIXES, MAX_BYTES, is_gltf
from handrix_core.formats.limits import MAX_FILE_BYTES
from handrix_core.formats.motion_csv.read import is_motion_csv, read_motion_csv, rewrite_motion_csv
from handrix_core.formats.text import decode_text
from handrix_core.motion.angle_recording import AngleRecording
from handrix_core.motion.armature_recording import ArmatureRecording
from handrix_core.motion.improve import posture_model
from handrix_core.motion.recording import Recording
from handrix_core.motion.workbench import showcase
from handrix_core.side import Side

RECORDING_EXPORTS = {".bvh": "BVH", ".csv": "CSV of curves"}
_BVH_START = re.compile(r"\s*HIERARCHY", re.IGNORECASE)
_SNIFFED_BYTES = 32_768


def is_recording(data: bytes) -> bool:
    # Keywords and column names are ASCII, so dropping the rest reads any encoding well enough.
    start = data[:_SNIFFED_BYTES].replace(b"\0", b"").decode("ascii", "ignore")
    return bool(is_gltf(data) or _BVH_START.match(start) or is_motion_csv(start.splitlines()))


def read_recording(path: str | Path) -> tuple[Recording, list[Notice]]:
    """A BVH, a CSV or a glTF. Columns that name no hand are right, unless the file's name says left."""
    path = Path(path)
    with naming(path):
        data = read_bytes(path, MAX_BYTES if path.suffix.lower() in GLTF_SUFFIXES else MAX_FILE_BYTES)
        if is_gltf(data):
            from handrix_core.formats.gltf.read_animation import read_gltf_recording

            return read_gltf_recording(path)
        side = Side.LEFT if "left" in re.split("[^a-z]+", path.stem.lower()) else Side.RIGHT
        return parse_recording(decode_text(data), side)


def parse_recording(text: str, side: Side = Side.RIGHT) -> tuple[Recording, list[Notice]]:
    return (read_bvh(text), []) if _BVH_START.match(text) else read_motion_csv(text, side)


def read_postures(path: str | Path) -> PostureModel:
    with naming(path):
        return posture_model(read_recording(path)[0])


def check_recording_suffix(path: Path) -> None:
    if path.suffix.lower() not in RECORDING_EXPORTS:
        raise InputError("the name must end in .bvh or .csv", file=str(path))


def native_bytes(recording: Recording) -> bytes:
    """In the format that it came from."""
    if isinstance(recording, ArmatureRecording):
        return rewrite_bvh(recording)
    return rewrite_motion_csv(
        recording.curves, recording.columns if isinstance(recording, AngleRecording) else ()
    )


def write_recording(path: str | Path, recording: Recording) -> None:
    """A BVH keeps its own skeleton and every channel that was not touched; angles go on the standard hand."""
    path = Path(path)
    check_recording_suffix(path)
    as_bvh = path.suffix.lower() == ".bvh"
    with naming(path):
        if as_bvh == isinstance(recording, ArmatureRecording):
            data = native_bytes(recording)
        elif as_bvh:
            from handrix_core.formats.bvh.write import write_bvh

            recording.require_hands()
            data = write_bvh(showcase(recording, recording.has_forearm))
        else:
            data = rewrite_motion_csv(recording.curves)
        write_bytes(path, data)
