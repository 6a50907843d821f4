"""Both hands playing a fingered piece."""

from collections.abc import Sequence

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.motion import signals
from handrix_core.motion.clip import Clip, join_clips
from handrix_core.music.keyboard import HIGHEST_KEY, LOWEST_KEY
from handrix_core.playing.options import MotionOptions
from handrix_core.playing.piano.arm import hand_track
from handrix_core.playing.piano.playing_hand import PlayingHand
from handrix_core.playing.piano.strokes import hand_strokes
from handrix_core.playing.touches import Touch
from handrix_core.progress import Progress, no_progress, stage
from handrix_core.side import Side

_FRAMES_AT_ONCE = 256
_SECONDS_AT_ONCE = 8.0


class PianoPlayer:
    """A `Player`. Frame 0 is at onset 0, with the first notes already down."""

    def __init__(self, touches: Sequence[Touch], options: MotionOptions) -> None:
        self._options = options
        strokes = {side: hand_strokes(touches, side, options.hand) for side in Side}
        self._hands = {side: PlayingHand(strokes[side], strokes[side.other], options) for side in Side}

    def play(self, frames: range, progress: Progress = no_progress) -> Clip:
        size = min(_FRAMES_AT_ONCE, round(_SECONDS_AT_ONCE * self._options.fps))
        parts = [frames[start : start + size] for start in range(0, max(len(frames), 1), size)]
        return join_clips(
            [
                self._play(part, stage(progress, i / len(parts), (i + 1) / len(parts)))
                for i, part in enumerate(parts)
            ]
        )

    def _play(self, frames: range, progress: Progress) -> Clip:
        options = self._options
        times = np.array(frames or [frames.start]) / options.fps
        plans = {}
        for count, (side, hand) in enumerate(self._hands.items()):
            progress(0.2 * count)
            plans[side] = hand.plan(times)
        depths = np.maximum(*(plan.phases.key_depths() for plan in plans.values()))
        tracks = {}
        values: dict[str, Floats] = {signals.KEY_DEPTH: depths[:, LOWEST_KEY : HIGHEST_KEY + 1]}
        for count, (side, hand) in enumerate(self._hands.items()):
            progress(0.4 + 0.3 * count)
            vectors = hand.pose(plans[side], depths)
            tracks[side.value] = hand_track(vectors[: len(frames)], side, options.hand.length)
            values[signals.finger_states(side)] = plans[side].phases.states.astype(float)
            values[signals.sympathetic_part(side)] = plans[side].sympathy.reshape(-1, 4, 3).sum(axis=2)
            values[signals.unreached(side)] = np.zeros((len(times), 5))
        progress(1.0)
        return Clip(
            options.fps, tracks, {name: value[: len(frames)] for name, value in values.items()}, frames.start
        )
