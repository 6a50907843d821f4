"""A narrow strip of buttons that read downward, for panes that are shown only on request."""

from collections.abc import Sequence

from PySide6.QtCore import QSize
from PySide6.QtGui import QAction, QPaintEvent
from PySide6.QtWidgets import QStyle, QStyleOptionToolButton, QStylePainter, QToolButton, QVBoxLayout, QWidget


class SideButton(QToolButton):
    def __init__(self, command: QAction) -> None:
        super().__init__()
        self.setDefaultAction(command)
        self.setAccessibleName(command.text())
        command.visibleChanged.connect(lambda: self.setVisible(command.isVisible()))

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().height() + 6, self.fontMetrics().horizontalAdvance(self.text()) + 20)

    def minimumSizeHint(self) -> QSize:
        return QSize(self.sizeHint().width(), self.sizeHint().width())

    def paintEvent(self, event: QPaintEvent) -> None:
        option = QStyleOptionToolButton()
        self.initStyleOption(option)
        option.rect = option.rect.transposed()
        painter = QStylePainter(self)
        painter.rotate(90)
        painter.translate(0, -self.width())
        painter.drawComplexControl(QStyle.ComplexControl.CC_ToolButton, option)
        painter.end()


def side_buttons(commands: Sequence[QAction]) -> QWidget:
    strip = QWidget()
    layout = QVBoxLayout(strip)
    layout.setContentsMargins(1, 1, 0, 0)
    layout.setSpacing(2)
    for command in commands:
        layout.addWidget(button := SideButton(command))
        button.setVisible(command.isVisible())
    layout.addStretch()
    return strip
