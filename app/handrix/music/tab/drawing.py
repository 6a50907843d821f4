"""Draws one whole line of the tab, for the screen and for paper."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from PySide6.QtGui import QPainter

from handrix.music.tab.content import Content
from handrix.music.tab.draw_hand import draw_hand
from handrix.music.tab.draw_notes import draw_notes
from handrix.music.tab.draw_plucks import draw_plucks
from handrix.music.tab.draw_rhythm import draw_rhythm
from handrix.music.tab.draw_staff import draw_staff
from handrix.music.tab.draw_text import draw_text
from handrix.music.tab.ink import Ink, Pen


class Layer(NamedTuple):
    parts: tuple[Callable[[Pen, Content], None], ...]
    key: Callable[[Content], Hashable]
    """What it takes from the fingering. A line's picture of it lasts while this stays the same."""


def _frets_and_plucks(content: Content) -> Hashable:
    return content.numbers, tuple(
        (head.note.id, head.string, head.fret, head.unplayable, head.placement and head.placement.pluck)
        for head in (*content.held_over, *content.heads)
    )


LAYERS = (
    Layer((draw_text, draw_rhythm), lambda _: None),
    # The strings are among these, since they break round the frets that the solver chose.
    Layer((draw_staff, draw_notes, draw_plucks), _frets_and_plucks),
    Layer((draw_hand,), lambda content: content),
)
"""From the back, which a slider changes least."""


def draw_line(painter: QPainter, content: Content, ink: Ink, layers: tuple[Layer, ...] = LAYERS) -> None:
    """With the line's top at the origin. It paints no background."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    pen = Pen(painter, ink)
    for layer in layers:
        for draw in layer.parts:
            draw(pen, content)
