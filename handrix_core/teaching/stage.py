"""Puts a clip on the instrument that a score is for."""

from handrix_core.motion.clip import Clip
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score
from handrix_core.playing.scene import Scene
from handrix_core.playing.touches import Touch


def scene_of(score: Score, clip: Clip, touches: tuple[Touch, ...]) -> Scene:
    guitar = score.guitar if score.instrument is Instrument.GUITAR else None
    return Scene(clip, guitar=guitar, piano=guitar is None, touches=touches)
