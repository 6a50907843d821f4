"""Draws the stems, beams, dots, tuplets, ties and rests under a staff."""

from collections.abc import Sequence
from itertools import groupby

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainterPath, QTransform

from handrix.music.editing import glyphs
from handrix.music.tab.content import Content
from handrix.music.tab.ink import Pen
from handrix.music.tab.layout import STEM_LENGTH
from handrix_core.music.rhythm import Figure, beam_groups, upbeat_offset, write_rhythm
from handrix_core.music.tablature import joint_rhythm

_BELOW_STAFF = 7.0
_BEAM_STEP = 3.0
_STUB = 6.0


def draw_rhythm(pen: Pen, content: Content) -> None:
    line, colour = content.line, pen.ink.faint
    top = line.staff_bottom + _BELOW_STAFF
    foot = top + STEM_LENGTH
    last_x = line.left_at(0)
    for bar, slices in content.bars:
        spans, openers = joint_rhythm(bar, slices, content.ties)
        if len(spans) == 1 and spans[0].is_rest:
            continue
        figures = write_rhythm(spans, bar.time, upbeat_offset(bar))
        xs = {
            i: line.x_at(bar.start + f.start)
            for i, f in enumerate(figures)
            if content.holds(bar.start + f.start)
        }
        groups = [[index for index in group if index in xs] for group in beam_groups(figures, spans, bar)]
        beamed = {index for group in groups if len(group) > 1 for index in group}
        for index, x in xs.items():
            figure, opener = figures[index], openers[figures[index].span]
            if opener.is_rest:
                sign = QTransform.fromScale(0.85, 0.85).map(glyphs.rest(figure.value.base))
                pen.painter.fillPath(sign.translated(x, (top + foot) / 2), colour)
            else:
                _draw_stem(pen, figure, x, top, index in beamed)
                if not opener.struck or opener.start != bar.start + figure.start:
                    tie = glyphs.arc(QPointF(last_x + 2, top + 3), QPointF(x - 2, top + 3), 3.0, 1.1)
                    pen.painter.fillPath(tie, colour)
            for dot in range(figure.value.dots):
                pen.dot(
                    x + (7.5 if opener.is_rest or figure.value.base >= 4 else 4.5) + 3.5 * dot,
                    top + (9 if figure.value.base >= 2 else 3),
                    1.3,
                    colour,
                )
            last_x = x
        for group in groups:
            if len(group) > 1:
                _draw_beams(pen, [(xs[index], figures[index].value.flags) for index in group], foot)
        _draw_tuplets(pen, figures, xs, foot + 4.5)


def _draw_stem(pen: Pen, figure: Figure, x: float, top: float, beamed: bool) -> None:
    """With no heads to tell them by, a half note has a short stem and a whole note is a ring."""
    base, foot, colour = figure.value.base, top + STEM_LENGTH, pen.ink.faint
    if base >= 4:
        ring = QPainterPath()
        ring.addEllipse(QPointF(x, foot - 4), 3.4, 2.4)
        pen.stroke(ring, colour, 1.2)
        return
    pen.upright(x, top + STEM_LENGTH / 2 if base == 2 else top, foot, colour)
    if figure.value.flags and not beamed:
        flags = QTransform.fromScale(0.9, 0.85).map(glyphs.flags(figure.value.flags, True))
        pen.painter.fillPath(flags.translated(round(x - 0.5) + 0.5, foot), colour)


def _draw_beams(pen: Pen, stems: list[tuple[float, int]], foot: float) -> None:
    for level in range(max(flags for _, flags in stems)):
        for present, run in groupby([(x, flags > level) for x, flags in stems], lambda stem: stem[1]):
            xs = [round(x - 0.5) for x, _ in run]
            if present:
                left, right = float(xs[0]), xs[-1] + 1.0
                if len(xs) == 1:
                    left, right = (left, right + _STUB) if left <= stems[0][0] else (left - _STUB, right)
                pen.level(left, right, foot - 1 - _BEAM_STEP * level, pen.ink.faint, 2)


def _draw_tuplets(pen: Pen, figures: Sequence[Figure], xs: dict[int, float], y: float) -> None:
    left = None
    for index, x in xs.items():
        figure = figures[index]
        left = x if figure.opens_tuplet else left
        if figure.closes_tuplet and figure.value.tuplet and left is not None:
            middle = (left + x) / 2
            glyphs.fill_text(
                pen.painter, str(figure.value.tuplet[0]), middle, y, 6.0, pen.ink.faint, italic=True
            )
            for start, end in ((left, middle - 6), (middle + 6, x)):
                pen.level(start, max(start, end), y, pen.ink.strings)
