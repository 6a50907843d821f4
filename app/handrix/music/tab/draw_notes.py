"""Draws the frets and their techniques."""

from itertools import groupby

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainterPath

from handrix.music.editing.glyphs import arc, fill_text
from handrix.music.editing.shading import tinted
from handrix.music.tab.content import Content, FretLabel
from handrix.music.tab.ink import Pen
from handrix.music.tab.spacing import LETTERS, SPANS
from handrix.shell.colours import warning_colour
from handrix_core.music.score import Technique

_BEND_NAMES = {0.5: "¼", 1.0: "½", 1.5: "¾", 2.0: "full", 3.0: "1½"}
_LEAD_IN = 11.0


def draw_notes(pen: Pen, content: Content) -> None:
    last = {head.string: head for head in content.held_over}
    for head in content.held_over:
        _draw_sustain(pen, content, head, head.x)
    for chord in content.chords:
        for head in chord:
            _draw_fret(pen, head)
            if head.note.id in content.sustained:
                _draw_sustain(pen, content, head, head.x + head.half_width + 2)
            if head.note.techniques:
                _draw_links(pen, head, last.get(head.string))
        _draw_marks(pen, content, chord)
        last |= {head.string: head for head in chord}
    _draw_spans(pen, content)
    _draw_slurs(pen, content)


def _draw_fret(pen: Pen, head: FretLabel) -> None:
    """A fret that the solver chose is light and slanted."""
    colour = warning_colour(pen.ink.dark) if head.unplayable else pen.ink.text
    chosen = head.note.string is None
    fill_text(pen.painter, head.text, head.x, head.y, head.size, colour, bold=not chosen, italic=chosen)


def _draw_sustain(pen: Pen, content: Content, head: FretLabel, left: float) -> None:
    """A note that outlasts its stem thickens its string until it ends or the string is struck again."""
    again = (
        other.x - other.half_width
        for other in content.heads
        if other.string == head.string and other.x > left
    )
    right = min(content.line.left_at(head.note.end), next(again, content.line.right)) - 3
    if right > left:
        pen.level(left, right, head.y, tinted(pen.ink.faint, 0.4), 3)


def _draw_links(pen: Pen, head: FretLabel, before: FretLabel | None) -> None:
    techniques, colour = head.note.techniques, pen.ink.text
    left, right = head.x - head.half_width - 2, head.x + head.half_width + 2
    if techniques & {Technique.HAMMER_ON, Technique.PULL_OFF}:
        start = QPointF(before.x + 1 if before else left - _LEAD_IN, head.y - 6)
        pen.painter.fillPath(arc(start, QPointF(head.x - 1, head.y - 6), 4.0, 1.2), colour)
    slants = []
    if Technique.SLIDE in techniques and before:
        slants.append(
            (before.x + before.half_width + 2, left, 1 if head.note.pitch >= before.note.pitch else -1)
        )
    elif techniques & {Technique.SLIDE, Technique.SLIDE_IN}:
        slants.append((left - 8, left, 1))
    if Technique.SLIDE_OUT in techniques:
        slants.append((right, right + 8, -1))
    for start_x, end_x, rise in slants:
        path = QPainterPath(QPointF(start_x, head.y + 3.5 * rise))
        path.lineTo(end_x, head.y - 3.5 * rise)
        pen.stroke(path, colour, 1.2)


def _draw_marks(pen: Pen, content: Content, chord: list[FretLabel]) -> None:
    techniques = frozenset().union(*(head.note.techniques for head in chord))
    x, y, colour = chord[0].x, content.line.marks_y, pen.ink.text
    bent = [head for head in chord if Technique.BEND in head.note.techniques]
    for head in bent:
        _draw_bend(pen, head, y, labelled=head is bent[0])
    if letters := "".join(letter for technique, letter in LETTERS.items() if technique in techniques):
        pen.small(letters, x - 10 if letters in ("H", "P") else x, y, colour)
    if Technique.STACCATO in techniques:
        pen.dot(x, y + 3, 1.5, colour)
    if Technique.VIBRATO in techniques:
        wave = QPainterPath(QPointF(x - 12 if bent else x - 5, y + 1))
        for step in range(3 if bent else 6):
            here = wave.currentPosition()
            wave.quadTo(here + QPointF(1.5, 3.5 if step % 2 else -3.5), here + QPointF(3, 0))
        pen.stroke(wave, colour, 1.3)


def _draw_bend(pen: Pen, head: FretLabel, label_y: float, labelled: bool) -> None:
    start = QPointF(head.x + head.half_width + 2, head.y - 1)
    peak = QPointF(start.x() + 8, label_y + 5.5)
    path = QPainterPath(start)
    path.quadTo(QPointF(peak.x(), start.y()), peak)
    tips = [(peak, 1)]
    if Technique.RELEASE in head.note.techniques:
        end = QPointF(peak.x() + 9, head.y - 2)
        path.quadTo(QPointF(end.x(), peak.y()), end)
        tips.append((end, -1))
    for tip, back in tips:
        path.moveTo(tip + QPointF(-2.2, 3.5 * back))
        path.lineTo(tip)
        path.lineTo(tip + QPointF(2.2, 3.5 * back))
    pen.stroke(path, pen.ink.text)
    if labelled:
        pen.small(
            _BEND_NAMES.get(head.note.bend, f"{head.note.bend / 2:.2g}"), peak.x(), label_y, pen.ink.text
        )


def _draw_spans(pen: Pen, content: Content) -> None:
    for technique, words in SPANS.items():
        y, free_from = content.line.span_y[technique], 0.0
        flagged = [
            (any(technique in head.note.techniques for head in chord), chord[0].x) for chord in content.chords
        ]
        for present, run in groupby(flagged, lambda entry: entry[0]):
            xs = [x for _, x in run]
            if present:
                if xs[0] - 5 > free_from:
                    free_from = pen.words(words, xs[0] - 5, y, pen.ink.faint, italic=True) + 3
                if xs[-1] > free_from:
                    pen.dashes(max(free_from, xs[0] - 5), xs[-1] + 5, y, pen.ink.faint)
                    pen.upright(xs[-1] + 5, y - 3, y + 4, pen.ink.faint)


def _draw_slurs(pen: Pen, content: Content) -> None:
    line = content.line
    spans, start = [], None
    for head in content.heads:
        if Technique.SLUR_END in head.note.techniques:
            spans.append((line.left_at(0) if start is None else start, head.x))
            start = None
        if Technique.SLUR_START in head.note.techniques:
            start = head.x
    for left, right in spans if start is None else [*spans, (start, line.right)]:
        y = line.staff_top - 8
        pen.painter.fillPath(arc(QPointF(left, y), QPointF(right, y), 6.0, 1.3), pen.ink.text)
