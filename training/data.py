"""Where the benchmarks find the real data, which is not part of the project."""

import sys
from pathlib import Path

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def data_folder(name: str) -> Path:
    if not (DATA / name).is_dir():
        sys.exit(f"This needs the real data in {DATA / name}.")
    return DATA / name
