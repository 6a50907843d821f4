"""The one entry to the solvers."""

from collections.abc import Collection

from handrix_core.errors import InputError
from handrix_core.fingering.result import Combination, Fingering
from handrix_core.fingering.settings import METHODS, Settings
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score
from handrix_core.progress import Progress, no_progress


def find_fingering(
    score: Score,
    settings: Settings | None = None,
    *,
    avoid: Collection[Combination] = (),
    progress: Progress = no_progress,
) -> Fingering:
    """Finger every note, keeping pins and written fingers and solving the rest around them."""
    settings = settings or Settings()
    instrument = score.instrument
    if settings.method not in METHODS[instrument]:
        choices = " or ".join(METHODS[instrument])
        raise InputError(f"the {settings.method} method is not for {instrument}; use {choices}")
    if len(settings.efforts) < len(instrument.digits):
        raise InputError(
            f"{instrument} needs {len(instrument.digits)} efforts (λ), not {len(settings.efforts)}"
        )
    if instrument is Instrument.GUITAR:
        from handrix_core.fingering.guitar.solver import finger_guitar

        return finger_guitar(score, settings, avoid, progress)
    from handrix_core.fingering.piano.solver import finger_piano

    return finger_piano(score, settings, avoid, progress)
