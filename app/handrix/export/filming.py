"""The choices for pictures and video. No Qt is needed to make them."""

import re
from dataclasses import dataclass
from pathlib import Path

from handrix_core.errors import InputError
from handrix_core.playing.stage.framing import Camera

SIDES = (16, 4096)
VIDEO_RATES = (1.0, 120.0)
STUDIO, TRANSPARENT = "studio", "transparent"
COLOURS = {"white": "#ffffff", "grey": "#808080", "black": "#000000", "green": "#00b140", "blue": "#0047bb"}
"""The last two are those of a chroma key."""

_FRAME_NUMBER = re.compile(r"#{2,}|%0?(\d?)d")


@dataclass(frozen=True)
class Filming:
    """None is the format's own size or rate, or the view's camera."""

    size: tuple[int, int] | None = None
    fps: float | None = None
    camera: Camera | None = None
    background: str = STUDIO

    def __post_init__(self) -> None:
        if self.size and not SIDES[0] <= min(self.size) <= max(self.size) <= SIDES[1]:
            raise InputError(
                f"the sides must be {SIDES[0]} to {SIDES[1]} pixels, not {self.size[0]}x{self.size[1]}"
            )
        if self.fps is not None and not VIDEO_RATES[0] <= self.fps <= VIDEO_RATES[1]:
            raise InputError(
                f"a video's frame rate must be {VIDEO_RATES[0]:g} to {VIDEO_RATES[1]:g}, not {self.fps:g}"
            )
        if self.background not in (STUDIO, TRANSPARENT, *COLOURS) and not re.fullmatch(
            "#[0-9a-fA-F]{6}", self.background
        ):
            known = ", ".join([STUDIO, TRANSPARENT, *COLOURS])
            raise InputError(
                f"the background must be {known} or a colour such as #336699, not {self.background[:30]!r}"
            )

    @property
    def backdrop(self) -> tuple[float, ...] | None:
        """As `Style` takes it."""
        if self.background in (STUDIO, TRANSPARENT):
            return None if self.background == STUDIO else (0.0, 0.0, 0.0, 0.0)
        return (
            *(part / 255 for part in bytes.fromhex(COLOURS.get(self.background, self.background)[1:])),
            1.0,
        )

    def check_for(self, path: Path) -> None:
        suffix = path.suffix.lower()
        if self.background == TRANSPARENT and suffix in (".mp4", ".gif"):
            raise InputError(
                "only a PNG or a PNG sequence, such as name_####.png, can be transparent", file=str(path)
            )
        if suffix == ".mp4" and self.size and any(side % 2 for side in self.size):
            raise InputError("an MP4 needs an even width and height", file=str(path))


def parse_size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d{1,6}) ?[xX×] ?(\d{1,6})", text)
    if not found:
        raise InputError(f"the size must be a width and a height such as 1920x1080, not {text[:30]!r}")
    return int(found[1]), int(found[2])


def is_sequence(path: Path) -> bool:
    return path.suffix.lower() == ".png" and bool(_FRAME_NUMBER.search(path.stem))


def frame_path(pattern: Path, number: int) -> Path:
    def written(found: re.Match[str]) -> str:
        return str(number).zfill(len(found[0]) if found[1] is None else int(found[1] or 0))

    return pattern.with_stem(_FRAME_NUMBER.sub(written, pattern.stem))
