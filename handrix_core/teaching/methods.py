"""Every fingering method behind one call. `kim` poses the hand, so it lives above the shared search."""

from collections.abc import Collection

from handrix_core.fingering.result import Fingering
from handrix_core.fingering.settings import Method, Settings
from handrix_core.fingering.solve import find_fingering
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score
from handrix_core.progress import Progress, no_progress


def finger(
    score: Score,
    settings: Settings | None = None,
    *,
    passage: Collection[str] | None = None,
    progress: Progress = no_progress,
) -> Fingering:
    """Finger every note, keeping pins and written fingers.

    `passage` limits the slow `kim` method to these note ids, and leaves the rest to `optimal`.
    """
    if settings and settings.method is Method.KIM and score.instrument is Instrument.PIANO:
        from handrix_core.playing.piano.kim import finger_by_posture

        return finger_by_posture(score, settings, passage, progress)
    return find_fingering(score, settings, progress=progress)
