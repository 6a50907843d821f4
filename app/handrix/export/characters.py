"""Scenes on a user's character."""

from dataclasses import replace

from handrix_core.character.performing import Stance, perform_on
from handrix_core.character.rig import Character
from handrix_core.errors import Notice
from handrix_core.playing.scene import Scene
from handrix_core.progress import Progress


def on_character(scene: Scene, character: Character, progress: Progress) -> tuple[Scene, list[Notice]]:
    """For a scene of hands alone: a guitar's, a piano's or the lab's."""
    stance = Stance.GUITAR if scene.guitar else Stance.KEYBOARD if scene.piano else Stance.FREE
    fitted, clip, notices = perform_on(character, scene.clip, stance, progress)
    return replace(scene, clip=clip, character=fitted), notices
