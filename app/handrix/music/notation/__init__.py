"""Engraved notation: the score editor and the printed pages."""

from handrix.music.notation.editor import ScoreEditor
from handrix.music.notation.pages import score_pages

__all__ = ["ScoreEditor", "score_pages"]
