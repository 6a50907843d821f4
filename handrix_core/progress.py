"""How long work reports its progress and is cancelled."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called often with the share done, 0 to 1. It cancels the work by raising `Cancelled`."""


def no_progress(share: float) -> None:
    """The callback for callers that neither watch nor cancel."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """A callback for the part of a job that runs from `start` to `end` of its whole."""
    return lambda share: progress(start + (end - start) * share)
