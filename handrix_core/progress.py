"""How long work reports its progress and is cancelled."""

from collections.abc import Callable
from contextvars import ContextVar

Progress = Callable[[float], None]
"""Called often with the share done, 0 to 1. It cancels the work by raising `Cancelled`."""


def no_progress(share: float) -> None:
    """The callback for callers that neither watch nor cancel."""


on_cancellation_point: ContextVar[Callable[[], None]] = ContextVar(
    "on_cancellation_point", default=lambda: None
)
"""Set by a thread whose work may be stopped, by `Cancelled`, at any `cancellation_point`."""


def cancellation_point() -> None:
    """For long inner loops, which cannot know what share of the whole is done."""
    on_cancellation_point.get()()


def stage(progress: Progress, start: float, end: float) -> Progress:
    """A callback for the part of a job that runs from `start` to `end` of its whole."""
    return lambda share: progress(start + (end - start) * share)
