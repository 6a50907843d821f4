"""Puts a clip on the instrument that a score is for."""

from dataclasses import replace

from handrix_core.instruments.interface import implementation
from handrix_core.motion.clip import Clip
from handrix_core.music.score import Score
from handrix_core.playing.contacts import PlayedNote
from handrix_core.playing.scene import Scene
from handrix_core.side import Side


def of_hand(played_notes: tuple[PlayedNote, ...], solo: Side | None) -> tuple[PlayedNote, ...]:
    """None is both hands."""
    return (
        played_notes
        if solo is None
        else tuple(played_note for played_note in played_notes if played_note.note.hand is solo)
    )


def scene_of(
    score: Score, clip: Clip, played_notes: tuple[PlayedNote, ...], solo: Side | None = None
) -> Scene:
    if solo and solo in clip.tracks:
        clip = replace(clip, tracks={solo: clip.tracks[solo]})
    return implementation(score.instrument).scene(score, clip, of_hand(played_notes, solo))
