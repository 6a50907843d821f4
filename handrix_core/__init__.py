"""Fingering and hand motion, with no window.

The names here are the public API, described in docs/library.md. Everything in the submodules is internal
and may change. Each name is imported when it is first used, so that commands start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from handrix_core.body.profile import HandProfile as HandProfile
    from handrix_core.errors import Cancelled as Cancelled
    from handrix_core.errors import InputError as InputError
    from handrix_core.fingering.settings import Settings as Settings
    from handrix_core.formats.recordings import read_recording as read_recording
    from handrix_core.formats.recordings import write_recording as write_recording
    from handrix_core.formats.scores import read_score as read_score
    from handrix_core.formats.scores import write_score as write_score
    from handrix_core.instruments.perform import animate as animate
    from handrix_core.instruments.solve import finger as finger
    from handrix_core.motion.improve import naturalize as naturalize
    from handrix_core.motion.reduction import Thresholds as Thresholds
    from handrix_core.motion.reduction import reduce_curves as reduce_curves
    from handrix_core.playing.options import MotionOptions as MotionOptions
    from handrix_core.teaching.explain import explain as explain

_MODULES = {
    "Cancelled": "errors",
    "HandProfile": "body.profile",
    "InputError": "errors",
    "MotionOptions": "playing.options",
    "Settings": "fingering.settings",
    "Thresholds": "motion.reduction",
    "animate": "instruments.perform",
    "explain": "teaching.explain",
    "finger": "instruments.solve",
    "naturalize": "motion.improve",
    "read_recording": "formats.recordings",
    "read_score": "formats.scores",
    "reduce_curves": "motion.reduction",
    "write_recording": "formats.recordings",
    "write_score": "formats.scores",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
