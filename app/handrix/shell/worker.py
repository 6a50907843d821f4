"""Runs one job at a time off the main thread. A newer job cancels the older, whose results are dropped."""

import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from handrix.compute.client import Cancellation, compute_process
from handrix_core.errors import Cancelled, HandrixError
from handrix_core.progress import Progress, on_cancellation_point

Result = TypeVar("Result")
_PROGRESS_INTERVAL_SECONDS = 0.05


class Job:
    """What running work holds. Its methods are called on the worker thread."""

    def __init__(self, worker: "Worker") -> None:
        self._worker = worker
        self._reported_at = 0.0
        self.cancelled = Cancellation()

    def progress(self, share: float) -> None:
        """A `Progress` callback; it raises `Cancelled` once the job is stale."""
        self.raise_if_cancelled()
        if time.monotonic() - self._reported_at > _PROGRESS_INTERVAL_SECONDS:
            self._reported_at = time.monotonic()
            self.deliver(self._worker.progressed.emit, share)

    def raise_if_cancelled(self) -> None:
        if self.cancelled.is_set:
            raise Cancelled

    def compute(
        self, task: Callable[..., Result], *arguments: object, progress: Progress | None = None
    ) -> Result:
        """Run `task(*arguments, progress=...)` in the compute process, and wait for it."""
        return compute_process.call(
            task, *arguments, progress=progress or self.progress, cancellation=self.cancelled
        )

    def deliver(self, receiver: Callable[[Result], object], result: Result) -> None:
        """Call `receiver(result)` on the main thread, unless the job is stale by then."""
        if not self.cancelled.is_set:
            self._worker.posted.emit(self, partial(receiver, result))


class Worker(QObject):
    """Its methods are called, and its signals arrive, on the main thread."""

    progressed = Signal(float)
    busy_changed = Signal(bool)
    failed = Signal(str)
    """With the message of a `HandrixError`. Any other error is raised again on the main thread."""
    posted = Signal(object, object)

    def __init__(self, parent: QObject | None = None, *, quiet: bool = False) -> None:
        """The status bar neither shows nor cancels the work of a `quiet` one."""
        super().__init__(parent)
        self.quiet = quiet
        self._thread = ThreadPoolExecutor(max_workers=1, thread_name_prefix="handrix")
        self._job: Job | None = None
        self._queued: deque[Callable[[], None]] = deque()
        self._closed = False
        self.posted.connect(self._receive, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def submit(self, work: Callable[[Job], Result], done: Callable[[Result], object] | None = None) -> None:
        """`work` must use only immutable values that it was given, never widgets."""
        if self._closed:
            return
        previous, self._job = self._job, Job(self)
        self._thread.submit(self._run, self._job, work, done)
        if previous is None:
            self.busy_changed.emit(True)
        else:
            previous.cancelled.set()

    def queue(self, work: Callable[[Job], Result], done: Callable[[Result], object] | None = None) -> None:
        """Run it after the work in hand, which it does not replace: for files, and the like."""
        if self.busy:
            self._queued.append(partial(self.submit, work, done))
        else:
            self.submit(work, done)

    def cancel(self) -> None:
        self._queued.clear()
        if self._job is not None:
            self._job.cancelled.set()
            self._job = None
            self.busy_changed.emit(False)

    def shut_down(self) -> None:
        """Cancel, and wait until the thread has stopped."""
        self._closed = True
        self.cancel()
        self._thread.shutdown(cancel_futures=True)

    def _run(self, job: Job, work: Callable[[Job], Result], done: Callable[[Result], object] | None) -> None:
        if job.cancelled.is_set:
            return
        on_cancellation_point.set(job.raise_if_cancelled)
        try:
            result = work(job)
        except Cancelled:
            job.deliver(self._finish, None)
        except Exception as error:
            job.deliver(self._finish, partial(self._fail, error))
        else:
            job.deliver(self._finish, partial(done, result) if done else None)

    def _receive(self, job: Job, call: Callable[[], object]) -> None:
        if job is self._job:
            call()

    def _finish(self, last_call: Callable[[], object] | None) -> None:
        self._job = None
        self.busy_changed.emit(False)
        if self._queued:
            self._queued.popleft()()
        if last_call:
            last_call()

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, HandrixError):
            raise error
        self.failed.emit(str(error))
