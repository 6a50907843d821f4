"""The one entry to the solvers."""

from collections.abc import Collection

from handrix_core.errors import InputError
from handrix_core.fingering.repeats import carry_pins
from handrix_core.fingering.result import Combination, Fingering
from handrix_core.fingering.settings import Settings
from handrix_core.instruments.interface import Request, implementation
from handrix_core.music.score import Score
from handrix_core.progress import Progress, no_progress


def find_fingering(
    score: Score,
    settings: Settings | None = None,
    *,
    passage: Collection[str] | None = None,
    avoid: Collection[Combination] = (),
    progress: Progress = no_progress,
    placements_only: bool = False,
) -> Fingering:
    """`finger`, with combinations of fingers to avoid."""
    settings, instrument = settings or Settings(), score.instrument
    methods = implementation(instrument).methods
    if settings.method not in methods:
        raise InputError(f"the {settings.method} method is not for {instrument}; use {' or '.join(methods)}")
    if len(settings.efforts) < len(instrument.digits):
        raise InputError(
            f"{instrument} needs {len(instrument.digits)} efforts (λ), not {len(settings.efforts)}"
        )
    request = Request(carry_pins(score), settings, passage, avoid, progress, placements_only)
    return methods[settings.method](request)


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
    return find_fingering(score, settings, passage=passage, progress=progress)
