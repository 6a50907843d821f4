"""The tablature: its editor and its printed pages."""

from handrix.music.tab.editor import TabEditor
from handrix.music.tab.pages import tab_pages

__all__ = ["TabEditor", "tab_pages"]
