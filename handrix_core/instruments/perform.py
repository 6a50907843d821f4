"""Fingering -> contacts -> motion, on any instrument."""

import math
from functools import partial

from handrix_core.body.profile import HandProfile
from handrix_core.fingering.repeats import carry_pins
from handrix_core.fingering.result import Fingering
from handrix_core.fingering.settings import Settings
from handrix_core.instruments.interface import Performer, implementation
from handrix_core.motion.clip import Clip
from handrix_core.music.score import Score
from handrix_core.music.timeline import Timeline
from handrix_core.playing.contacts import PlayedNote, find_contacts
from handrix_core.playing.options import MotionOptions
from handrix_core.progress import Progress, no_progress


def notes_as_played(
    timeline: Timeline, fingering: Fingering, hand: HandProfile | None = None
) -> tuple[PlayedNote, ...]:
    """With their contacts. A note ends early where this hand must leave it to reach the next."""
    score = timeline.score
    instrument = implementation(score.instrument)
    releases = partial(instrument.early_releases, score, hand=hand or HandProfile())
    return instrument.as_plucked(find_contacts(timeline, fingering, releases))


def make_performer(timeline: Timeline, fingering: Fingering, options: MotionOptions) -> Performer:
    return performer_of(timeline.score, notes_as_played(timeline, fingering, options.hand), options)


def performer_of(score: Score, played: tuple[PlayedNote, ...], options: MotionOptions) -> Performer:
    """For a caller that has the contacts of `options.hand` already."""
    return implementation(score.instrument).performer(score, played, options)


def all_frames(timeline: Timeline, fps: float) -> range:
    return range(math.ceil(timeline.duration * fps) + 1)


def make_reachable(
    score: Score, fingering: Fingering, settings: Settings, progress: Progress = no_progress
) -> Fingering:
    """Send poses that this hand cannot reach back to the solver; with none, return `fingering` itself."""
    return implementation(score.instrument).make_reachable(carry_pins(score), fingering, settings, progress)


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
    return make_performer(timeline, fingering, options).play(all_frames(timeline, options.fps), progress)
