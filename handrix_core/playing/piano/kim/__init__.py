"""Fingering by posture: the best-first search of Kim (section 2) over the posed hand's evaluation."""

from handrix_core.playing.piano.kim.search import finger_by_posture

__all__ = ["finger_by_posture"]
