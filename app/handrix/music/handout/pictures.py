"""Pictures of the hands for a handout."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtGui import QImage

from handrix.viewport.quality import Quality
from handrix_core.music.timeline import Timeline
from handrix_core.playing.scene import Scene

_SIZE = (640, 400)
_SETTLED_SECONDS = 0.04


def hand_pictures(scene: Scene, timeline: Timeline, bars: Sequence[int]) -> tuple[QImage, ...]:
    """Just after the first note of each bar is struck."""
    from handrix.export.pictures import Film

    score = timeline.score
    starts = [score.bars[bar].start for bar in bars]
    onsets = [next((note.onset for note in score.notes if note.onset >= start), start) for start in starts]
    times = np.array([timeline.seconds_at(onset) + _SETTLED_SECONDS for onset in onsets])
    return tuple(
        QImage(pixels.tobytes(), *_SIZE, QImage.Format.Format_RGBX8888).copy()
        for pixels in Film(scene).frames(times, _SIZE, Quality.FINE)
    )
