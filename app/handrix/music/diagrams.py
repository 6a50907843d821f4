"""Draws a chord diagram or a small keyboard, on screen and on paper."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from handrix.shell.colours import digit_colour
from handrix_core.fingering.result import Placement
from handrix_core.music.instrument import TAB_INSTRUMENT
from handrix_core.music.keyboard import IS_BLACK, KEY_X, WHITE_PITCH
from handrix_core.playing.contacts import PlayedNote
from handrix_core.side import DIGITS

_FEWEST_FRETS = 4
_MIDDLE_C = 60


def write(
    painter: QPainter, centre: QPointF, text: str, size: float, colour: QColor, bold: bool = False
) -> None:
    """Centred text whose height is `size` in the painter's units, on any device."""
    painter.save()
    font = painter.font()
    font.setPixelSize(40)
    font.setBold(bold)
    painter.setFont(font)
    painter.setPen(colour)
    painter.translate(centre)
    painter.scale(size / 40, size / 40)
    painter.drawText(QRectF(-2000, -40, 4000, 80), Qt.AlignmentFlag.AlignCenter, text)
    painter.restore()


def draw_chord(painter: QPainter, box: QRectF, strings: int, shape: Sequence[Placement], ink: QColor) -> None:
    """Upright, the lowest string on the left."""
    dark = ink.lightness() > 128
    pressed = [p for p in shape if p.finger and p.string and p.fret]
    frets = [p.fret or 0 for p in pressed] or [1]
    first = 1 if max(frets) <= _FEWEST_FRETS else min(*frets, *(p.position or 99 for p in pressed))
    rows = max(_FEWEST_FRETS, max(frets) - first + 1)
    across, down = box.width() / (strings + 1.6), box.height() / (rows + 0.8)
    left, top, radius = box.left() + 1.9 * across, box.top() + 0.75 * down, min(across * 0.56, down * 0.46)

    def at(string: int, fret: float) -> QPointF:
        return QPointF(left + (strings - string) * across, top + (fret - first + 1) * down)

    for fret in range(first - 1, first + rows):
        painter.setPen(QPen(ink, radius / (2.5 if fret == 0 else 9), c=Qt.PenCapStyle.FlatCap))
        painter.drawLine(at(strings, fret), at(1, fret))
    played = {p.string: p for p in shape}
    for string in range(1, strings + 1):
        painter.drawLine(at(string, first - 1), at(string, first + rows - 1))
        above = at(string, first - 1.42)
        if string in played and not played[string].fret:
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(above, radius / 2, radius / 2)
        elif string not in played and len(played) >= 3 and not _is_barred(string, pressed):
            write(painter, above, "×", radius * 1.8, ink)
    if first > 1:
        write(painter, at(strings, first - 0.5) - QPointF(1.25 * across, 0), str(first), radius * 1.5, ink)
    for finger, fret in sorted({(p.finger or 0, p.fret or 0) for p in pressed}):
        under = [p.string or 1 for p in pressed if (p.finger, p.fret) == (finger, fret)]
        low, high = at(max(under), fret - 0.5), at(min(under), fret - 0.5)
        _draw_finger(
            painter, low, high, radius, finger, digit_colour(TAB_INSTRUMENT.digit(finger), dark), dark
        )


def _is_barred(string: int, pressed: Sequence[Placement]) -> bool:
    below = {p.finger for p in pressed if (p.string or 0) > string}
    return any(p.finger in below for p in pressed if (p.string or 0) < string)


def draw_keys(painter: QPainter, box: QRectF, played_notes: Sequence[PlayedNote], pitches: range) -> None:
    left = float(KEY_X[pitches[0]]) - WHITE_PITCH / 2
    scale = box.width() / (float(KEY_X[pitches[-1]]) + WHITE_PITCH / 2 - left)
    fingers = {played_note.note.pitch: played_note.placement.finger for played_note in played_notes}
    for pitch in sorted(pitches, key=lambda pitch: bool(IS_BLACK[pitch])):
        black = bool(IS_BLACK[pitch])
        width = WHITE_PITCH * scale * (0.66 if black else 1)
        key = QRectF(0, box.top(), width, box.height() * (0.58 if black else 1))
        key.moveLeft(box.left() + (float(KEY_X[pitch]) - left) * scale - width / 2)
        finger = fingers.get(pitch)
        plain = QColor("#202226" if black else "#FAFAF7")
        painter.setPen(QPen(QColor("#70757D"), 0.7))
        painter.setBrush(
            digit_colour(DIGITS[finger - 1] if finger else None, True) if pitch in fingers else plain
        )
        painter.drawRect(key)
        foot = QPointF(key.center().x(), key.bottom() - 7)
        if pitch in fingers:
            write(painter, foot, str(finger or "?"), 11, QColor("black"), True)
        elif pitch == _MIDDLE_C:
            painter.setBrush(QColor("#70757D"))
            painter.drawEllipse(foot, 2.2, 2.2)


def _draw_finger(
    painter: QPainter, low: QPointF, high: QPointF, radius: float, finger: int, colour: QColor, dark: bool
) -> None:
    corner = QPointF(radius, radius)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawRoundedRect(QRectF(low - corner, high + corner), radius, radius)
    label = TAB_INSTRUMENT.finger_label(finger)
    write(painter, (low + high) / 2, label, radius * 1.6, QColor("black" if dark else "white"), True)
