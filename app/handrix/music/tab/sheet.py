"""The laid-out tab of the open piece. Each line is drawn once into a picture, when it is first shown."""

from collections.abc import Container, Hashable
from math import ceil
from typing import NamedTuple

from cachetools import LRUCache
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPixmap

from handrix.music.editing.fingers import Fingers
from handrix.music.numbers import shown_notes
from handrix.music.tab.content import Content
from handrix.music.tab.drawing import LAYERS, draw_line
from handrix.music.tab.ink import Ink
from handrix.music.tab.layout import TabLayout, TabSystem
from handrix.music.tab.spacing import Spacing
from handrix_core.music.score import Score
from handrix_core.teaching.numbers import Numbers

_MOST_LINES_KEPT = 24


class _Drawn(NamedTuple):
    key: Hashable
    picture: QPixmap
    """Of one layer over those behind it."""


def numbered_content(
    spacing: Spacing, line: TabSystem, fingers: Fingers, numbered: Container[str], numbers: Numbers
) -> Content:
    """With the fingers of these notes only."""
    content = Content(spacing, line, fingers)
    content.numbers = numbers
    for head in content.heads:
        if head.note.id not in numbered:
            head.finger_at = None
    return content


class TabSheet:
    def __init__(self, score: Score, fingers: Fingers, width: float) -> None:
        self._fingers, self._numbers = fingers, Numbers.ALL
        self._numbered: Container[str] = score.index_of
        self.layout = TabLayout(Spacing(score), width, fingers.comparing)
        self._contents: dict[TabSystem, Content] = {}
        self._pictures: LRUCache[TabSystem, list[_Drawn]] = LRUCache(_MOST_LINES_KEPT)
        self._look: tuple[Ink, float] | None = None

    def follow(self, score: Score, fingers: Fingers, width: float, numbers: Numbers) -> None:
        """Redo only what depends on something that changed."""
        old = self.layout
        if score is not old.spacing.score or (width, fingers.comparing) != (old.width, old.comparing):
            spacing = old.spacing if score is old.spacing.score else Spacing(score)
            self.layout = TabLayout(spacing, width, fingers.comparing)
        if self.layout is not old or fingers is not self._fingers or numbers is not self._numbers:
            numbered = shown_notes(score, fingers, numbers)
            self._contents = {
                line: content
                for line, content in self._contents.items()
                if self.layout is old
                and numbers is self._numbers
                and fingers.agree(self._fingers, content.notes)
                and all((note.id in numbered) == (note.id in self._numbered) for note in content.notes)
            }
            self._fingers, self._numbers, self._numbered = fingers, numbers, numbered
        if self.layout is not old:
            self._pictures.clear()

    def content(self, line: TabSystem) -> Content:
        if line not in self._contents:
            if len(self._contents) >= _MOST_LINES_KEPT:
                del self._contents[next(iter(self._contents))]
            self._contents[line] = numbered_content(
                self.layout.spacing, line, self._fingers, self._numbered, self._numbers
            )
        return self._contents[line]

    def picture(self, line: TabSystem, ink: Ink, scale: float) -> QPixmap:
        """Transparent, with `scale` pixels to each of the layout's."""
        if self._look != (ink, scale):
            self._look = (ink, scale)
            self._pictures.clear()
        content, drawn = self.content(line), self._pictures.setdefault(line, [])
        if not drawn or drawn[-1].key is not content:
            for depth, layer in enumerate(LAYERS):
                key = layer.key(content)
                if depth == len(drawn) or drawn[depth].key != key:
                    picture = drawn[depth - 1].picture.copy() if depth else self._blank(line, scale)
                    with QPainter(picture) as painter:
                        draw_line(painter, content, ink, (layer,))
                    drawn[depth:] = [_Drawn(key, picture)]
        return drawn[-1].picture

    def outdated_picture(self, line: TabSystem, ink: Ink, scale: float) -> QPixmap | None:
        """What `picture` gave before the fingers changed, if it has not been asked since."""
        drawn = self._pictures.get(line) if self._look == (ink, scale) else None
        return drawn[-1].picture if drawn and drawn[-1].key is not self._contents.get(line) else None

    def _blank(self, line: TabSystem, scale: float) -> QPixmap:
        picture = QPixmap(ceil((self.layout.width + 4) * scale), ceil(line.height * scale))
        picture.fill(Qt.GlobalColor.transparent)
        picture.setDevicePixelRatio(scale)
        return picture
