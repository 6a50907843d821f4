"""Works out the motion of one take in parts, nearest the playhead first, and keeps only what is near it.

A part that an earlier take had too, as its fingerprint tells, is not posed again.
"""

from collections.abc import Callable
from functools import partial
from itertools import islice

from PySide6.QtCore import QObject, Signal

from handrix.compute.client import compute_process
from handrix.compute.tasks import PART_FRAMES, MotionSource, Part, fingerprint_parts, pose, pose_parts
from handrix.music.solving import DraftPoser, Take, with_played_notes
from handrix.shell.transport import Transport
from handrix.shell.worker import Job, Worker
from handrix_core.instruments.perform import all_frames
from handrix_core.motion.clip import Clip, join_clips
from handrix_core.playing.options import MotionOptions
from handrix_core.progress import Progress

_PARTS_PER_CALL = (1, 3, 12)
_PARTS_KEPT = 1200
_PARTS_NEARBY = 6
_PARTS_IN_HAND = 60
_PARTS_COMPARED = 300
_FINGERPRINTS_KEPT = 1600

_Found = dict[int, tuple[int, Part]]
"""Parts with their fingerprints, by number."""


class MotionBuffer(QObject):
    """Its methods run on the main thread, except `_compute` and `_pose_draft`."""

    nearby_changed = Signal()
    parts_arrived = Signal()

    def __init__(self, transport: Transport, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self.take: Take | None = None
        self.options = MotionOptions()
        self.parts: dict[int, Clip] = {}
        self.nearby: Clip | None = None
        """The parts round the playhead, joined. Of a draft, it may be just the frames at the playhead."""
        self._transport = transport
        self._frames = range(0)
        self._source: MotionSource | None = None
        self._nearby_parts = range(0)
        self._here = 0
        self._dragged: dict[int, float] = {}
        self._kept: dict[int, Part] = {}
        """By fingerprint, from this take and those before it. The one used longest ago comes first."""
        transport.moved.connect(self._follow_playhead)

    @property
    def complete(self) -> bool:
        return self._source is not None and len(self.parts) == self._part_count

    @property
    def mean_sympathy(self) -> float | None:
        """The degrees by which a finger is dragged along, over the frames posed so far."""
        return sum(self._dragged.values()) / len(self._dragged) if self._dragged else None

    @property
    def _part_count(self) -> int:
        return _count_parts(self._frames)

    def perform(self, take: Take | None, options: MotionOptions) -> None:
        before = self.take if self._source and options == self.options else None
        if take and before and _motion_of(take) == _motion_of(before):
            self.take = take
        else:
            self._start_over(take, options)
            self._source = MotionSource(take.playing, options) if take else None
            self.parts_arrived.emit()
        self.resume()

    def resume(self) -> None:
        if self._source and not self.complete and not self.worker.busy:
            work = partial(self._compute, self._source, self._frames, set(self.parts), dict(self._kept))
            self.worker.submit(work)

    def draft_poser(self, options: MotionOptions) -> DraftPoser:
        """It shows the hand at the playhead, until `perform` brings the whole take."""
        paused_at = None if self._transport.playing else self._transport.time
        return partial(self._pose_draft, options, self._kept_for(options), paused_at)

    def whole_clip(self) -> Callable[[Progress], Clip] | None:
        """What to run on a worker for the motion of the whole take."""
        if self._source is None:
            return None
        if self.complete:
            parts = [self.parts[part] for part in sorted(self.parts)]
            return lambda _: join_clips(parts)
        source, frames = self._source.copy(), self._frames
        return lambda progress: compute_process.call(pose, source, frames, progress=progress)

    def pose_at(self) -> Callable[[float, Progress], Clip] | None:
        """What to run on a worker for the few frames round a time in seconds."""
        if self._source is None:
            return None
        source, frames, fps = self._source.copy(), self._frames, self.options.fps

        def around(seconds: float, progress: Progress) -> Clip:
            return compute_process.call(pose, source, _frames_round(seconds, frames, fps), progress=progress)

        return around

    def _part_at(self, seconds: float) -> int:
        return min(round(seconds * self.options.fps) // PART_FRAMES, self._part_count - 1)

    def _wanted(self, count: int) -> list[int]:
        """From the playhead onward, then back from it. The camera follows those near it, so they lead."""
        here = min(self._here, count - 1)
        near = _around(here, count)
        ahead = range(here, min(count, max(_PARTS_KEPT, here + _PARTS_KEPT * 3 // 4)))
        behind = range(here - 1, max(-1, here - 1 - (_PARTS_KEPT - len(ahead))), -1)
        return sorted((*ahead, *behind), key=lambda part: part not in near)

    def _compute(
        self, source: MotionSource, frames: range, done: set[int], kept: dict[int, Part], job: Job
    ) -> None:
        """On the worker thread. It reads the playhead's part as it goes, so a seek redirects it."""
        count, fingerprints = _count_parts(frames), dict[int, int]()
        while missing := [part for part in self._wanted(count) if part not in done]:
            distance = min(abs(missing[0] - self._here), len(_PARTS_PER_CALL) - 1)
            if missing[0] in fingerprints:
                run = _first_run(
                    [part for part in missing if part in fingerprints], _PARTS_PER_CALL[distance]
                )
                report = partial(_report, job, len(done) / (len(done) + len(missing)))
                posed = job.compute(pose_parts, source, _frames_of(run, frames), progress=report)
                found = {part: (fingerprints[part], each) for part, each in zip(run, posed, strict=True)}
            else:
                near = _around(self._here, count)
                run = near if missing[0] in near else _first_run(missing, _PARTS_COMPARED)
                new = _fingerprints(source, run, frames, job)
                fingerprints |= new
                found = {part: (each, kept[each]) for part, each in new.items() if each in kept}
            if found:
                job.deliver(self._receive, found)
                done.update(found)

    def _pose_draft(
        self, options: MotionOptions, kept: dict[int, Part], paused_at: float | None, take: Take, job: Job
    ) -> None:
        """On the solver's thread. A hand that stands still needs only the frames on show."""
        source = MotionSource(take.playing, options)
        frames = all_frames(take.timeline, options.fps)
        count = _count_parts(frames)
        here = min(self._here, count - 1)
        near = _fingerprints(source, _around(here, count), frames, job)
        found = {part: (each, kept[each]) for part, each in near.items() if each in kept}
        still = None
        if here not in found and paused_at is not None:
            still = job.compute(pose, source, _frames_round(paused_at, frames, options.fps))
        elif here not in found:
            posed = job.compute(pose_parts, source, _frames_of(range(here, here + 1), frames))
            found[here] = (near[here], posed[0])
        job.deliver(partial(self._show_draft, with_played_notes(take, job), options, still), found)

    def _show_draft(self, take: Take, options: MotionOptions, still: Clip | None, found: _Found) -> None:
        self._start_over(take, options)
        self._receive(found)
        if still:
            self.nearby = still
            self.nearby_changed.emit()

    def _start_over(self, take: Take | None, options: MotionOptions) -> None:
        self.worker.cancel()
        self._kept = self._kept_for(options) if take else {}
        self.take, self.options, self.parts, self._nearby_parts = take, options, {}, range(0)
        self._source, self.nearby, self._dragged = None, None, {}
        if take:
            self._frames = all_frames(take.timeline, options.fps)
            self._here = self._part_at(self._transport.time)

    def _kept_for(self, options: MotionOptions) -> dict[int, Part]:
        return dict(self._kept) if options == self.options else {}

    def _receive(self, found: _Found) -> None:
        for number, (fingerprint, part) in found.items():
            self.parts[number], self._dragged[number] = part.clip, part.dragged
            self._kept.pop(fingerprint, None)
            self._kept[fingerprint] = part
        for oldest in list(islice(self._kept, max(0, len(self._kept) - _FINGERPRINTS_KEPT))):
            del self._kept[oldest]
        if len(self.parts) > 2 * _PARTS_KEPT:
            self.parts = {
                part: self.parts[part] for part in self._wanted(self._part_count) if part in self.parts
            }
        # Each new clip is drawn again, so a hand that stands still waits for all its neighbours.
        near = _around(self._here, self._part_count)
        is_urgent = self._here not in self._nearby_parts or self._transport.playing
        if is_urgent or all(part in self.parts for part in near):
            self._join_nearby()
        self.parts_arrived.emit()

    def _follow_playhead(self, seconds: float) -> None:
        if self.take is None or self._part_at(seconds) == self._here:
            return
        self._here = self._part_at(seconds)
        self._join_nearby()
        if any(
            part not in self.parts
            for part in range(self._here, min(self._here + _PARTS_IN_HAND, self._part_count))
        ):
            self.resume()

    def _join_nearby(self) -> None:
        if self._here not in self.parts:
            return
        first = last = self._here
        while first - 1 in self.parts and first > self._here - _PARTS_NEARBY:
            first -= 1
        while last + 1 in self.parts and last < self._here + _PARTS_NEARBY:
            last += 1
        if range(first, last + 1) != self._nearby_parts:
            self._nearby_parts = range(first, last + 1)
            self.nearby = join_clips([self.parts[part] for part in self._nearby_parts])
            self.nearby_changed.emit()


def _motion_of(take: Take) -> tuple[object, ...]:
    """All that the motion depends on, beside the options."""
    score = take.timeline.score
    return score.instrument, score.guitar, take.timeline.duration, take.played_notes


def _report(job: Job, share: float, _within_part: float) -> None:
    job.progress(share)


def _count_parts(frames: range) -> int:
    return -(-len(frames) // PART_FRAMES)


def _around(part: int, count: int) -> range:
    return range(max(0, part - _PARTS_NEARBY), min(count, part + _PARTS_NEARBY + 1))


def _frames_of(parts: range, frames: range) -> range:
    return frames[parts.start * PART_FRAMES : parts.stop * PART_FRAMES]


def _frames_round(seconds: float, frames: range, fps: float) -> range:
    first = max(0, min(int(seconds * fps), len(frames) - 2))
    return frames[first : first + 2]


def _first_run(parts: list[int], most: int) -> range:
    """The neighbours with which the list starts, whether it runs forward or back."""
    for way in (1, -1):
        run = [part for step, part in enumerate(parts[:most]) if part == parts[0] + way * step]
        if len(run) > 1:
            break
    return range(min(run), max(run) + 1)


def _fingerprints(source: MotionSource, parts: range, frames: range, job: Job) -> dict[int, int]:
    return dict(zip(parts, job.compute(fingerprint_parts, source, _frames_of(parts, frames)), strict=True))
