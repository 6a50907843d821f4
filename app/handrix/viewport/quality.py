"""How much work goes into a picture."""

from collections import deque
from enum import Enum
from statistics import median

from handrix_core.body.skin.mesh import Detail

_FRAME_SECONDS = 0.028
_FRAMES_JUDGED = 7
_MOST_PIXELS = 1000 * 640
# A little more than smoothing really costs, so that the choice does not flicker.
_SMOOTH_COST = 2.8


class Quality(Enum):
    """What is asked of a software renderer. A graphics card draws everything as `FINE`."""

    QUICK = (Detail.COARSE, 0)
    """The viewport in motion."""
    SMOOTH = (Detail.COARSE, 4)
    """Video, and the viewport in motion when there is time."""
    FINE = (Detail.FINE, 4)
    """Stills, and the viewport at rest."""

    def __init__(self, detail: Detail, samples: int) -> None:
        self.detail = detail
        self.samples = samples


class Pace:
    """Chooses the quality in motion: edges are smoothed for as long as that keeps 30 frames a second."""

    def __init__(self) -> None:
        self.quality = Quality.QUICK
        self._software = False
        self._recent: deque[float] = deque(maxlen=_FRAMES_JUDGED)

    def size(self, wanted: tuple[int, int]) -> tuple[int, int]:
        """A software renderer draws a large view smaller while it moves."""
        width, height = wanted
        scale = min(1.0, (_MOST_PIXELS / (width * height)) ** 0.5) if self._software else 1.0
        return round(width * scale), round(height * scale)

    def record(self, seconds: float) -> None:
        """How long a software renderer took over a picture of the present quality."""
        self._software = True
        self._recent.append(seconds)
        if len(self._recent) < _FRAMES_JUDGED:
            return
        smooth = median(self._recent) * (_SMOOTH_COST if self.quality is Quality.QUICK else 1.0)
        wanted = Quality.SMOOTH if smooth < _FRAME_SECONDS else Quality.QUICK
        if wanted is not self.quality:
            self.quality = wanted
            self._recent.clear()
