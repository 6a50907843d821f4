"""Sympathetic finger motion, after section 3 of ElKoura and Singh."""

from handrix_core.body.sympathy.model import PostureModel
from handrix_core.body.sympathy.offsets import sympathetic_offsets

__all__ = ["PostureModel", "sympathetic_offsets"]
