"""Every pupil's runs of every piece, in one .handrix document. It holds counts, and no sound or notes."""

from dataclasses import dataclass
from pathlib import Path

from handrix_core.formats.document import decoding, pack, unpack
from handrix_core.formats.files import naming, read_bytes, write_bytes
from handrix_core.formats.json_values import from_json, to_json

KIND = "practice"
MOST_RUNS = 500
"""Of one piece by one pupil; the oldest give way."""


@dataclass(frozen=True)
class PastRun:
    when: str
    """Local time, in ISO 8601."""
    in_time: bool
    speed: float
    bars: tuple[int, int]
    """The first and the last, from 1."""
    notes: int
    right: int
    """Heard, and on time if that was asked."""
    wrong: int
    hand: str = ""


History = dict[str, dict[str, tuple[PastRun, ...]]]
"""By pupil, then by piece."""


def read_history(path: Path) -> History:
    if not path.exists():
        return {}
    with naming(path):
        content = unpack(read_bytes(path), KIND)
        with decoding(""):
            return {
                pupil: {
                    piece: tuple(from_json(PastRun, run, f"{pupil}, {piece}") for run in runs)
                    for piece, runs in pieces.items()
                }
                for pupil, pieces in content["pupils"].items()
            }


def write_history(path: Path, history: History) -> None:
    pupils = {
        pupil: {piece: [to_json(run) for run in runs[-MOST_RUNS:]] for piece, runs in pieces.items() if runs}
        for pupil, pieces in history.items()
    }
    write_bytes(path, pack(KIND, {"pupils": pupils}))
