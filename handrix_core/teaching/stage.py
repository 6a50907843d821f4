"""Puts a clip on the instrument that a score is for."""

from dataclasses import replace

from handrix_core.motion.clip import Clip
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score
from handrix_core.playing.scene import Scene
from handrix_core.playing.touches import Touch
from handrix_core.side import Side


def of_hand(touches: tuple[Touch, ...], solo: Side | None) -> tuple[Touch, ...]:
    """None is both hands."""
    return touches if solo is None else tuple(touch for touch in touches if touch.note.hand is solo)


def scene_of(score: Score, clip: Clip, touches: tuple[Touch, ...], solo: Side | None = None) -> Scene:
    if solo and solo in clip.tracks:
        clip = replace(clip, tracks={solo: clip.tracks[solo]})
    guitar = score.guitar if score.instrument is Instrument.GUITAR else None
    return Scene(clip, guitar=guitar, piano=guitar is None, touches=of_hand(touches, solo))
