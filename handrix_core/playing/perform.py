"""The one entry to the players."""

import math
from typing import Protocol

from handrix_core.fingering.result import Fingering
from handrix_core.fingering.settings import Settings
from handrix_core.motion.clip import Clip
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score
from handrix_core.music.timeline import Timeline
from handrix_core.playing.options import MotionOptions
from handrix_core.playing.touches import Touch, played_touches
from handrix_core.progress import Progress, no_progress


class Player(Protocol):
    """Cheap to make; it poses the hand only for the frames that are asked for."""

    def play(self, frames: range, progress: Progress = no_progress) -> Clip:
        """Parts asked for in any order join without a seam."""
        ...


def make_player(timeline: Timeline, fingering: Fingering, options: MotionOptions) -> Player:
    return player_of(timeline.score, played_touches(timeline, fingering, options.hand), options)


def player_of(score: Score, touches: tuple[Touch, ...], options: MotionOptions) -> Player:
    """For a caller that has the touches of `options.hand` already."""
    if score.instrument is Instrument.GUITAR:
        from handrix_core.playing.guitar.player import GuitarPlayer

        return GuitarPlayer(score.guitar, touches, options)
    from handrix_core.playing.piano.player import PianoPlayer

    return PianoPlayer(touches, options)


def all_frames(timeline: Timeline, fps: float) -> range:
    return range(math.ceil(timeline.duration * fps) + 1)


def make_reachable(
    score: Score, fingering: Fingering, settings: Settings, progress: Progress = no_progress
) -> Fingering:
    """Send poses that this hand cannot reach back to the solver; with none, return `fingering` itself."""
    if score.instrument is not Instrument.GUITAR:
        return fingering
    from handrix_core.playing.guitar.feedback import refinger_unreachable

    return refinger_unreachable(score, fingering, settings, progress)


def animate(
    score: Score,
    fingering: Fingering,
    options: MotionOptions | None = None,
    *,
    progress: Progress = no_progress,
) -> Clip:
    """The hands playing the whole piece with its repeats. Frame 0 is at onset 0."""
    options = options or MotionOptions()
    timeline = Timeline(score)
    return make_player(timeline, fingering, options).play(all_frames(timeline, options.fps), progress)
