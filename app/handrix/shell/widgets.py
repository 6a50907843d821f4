"""Small controls that the workspaces share."""

from collections.abc import Callable, Sequence
from html import escape

from PySide6.QtCore import QObject, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence, QPalette
from PySide6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QPushButton,
    QScrollArea,
    QSlider,
    QSplitter,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)


def action(parent: QObject, text: str, run: Callable[[], object], keys: str = "") -> QAction:
    result = QAction(text, parent)
    result.setShortcut(QKeySequence(keys))
    result.triggered.connect(lambda: run())
    return result


def button(text: str, run: Callable[[], object], hint: str = "") -> QPushButton:
    result = QPushButton(text)
    result.setToolTip(hint)
    result.clicked.connect(lambda: run())
    return result


def plain_label(text: str = "", faint: bool = False) -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
    if faint:
        label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def heading(text: str) -> QLabel:
    label = plain_label(text)
    font = label.font()
    font.setBold(True)
    label.setFont(font)
    label.setContentsMargins(0, 6, 0, 0)
    return label


def row(*widgets: QWidget) -> QWidget:
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget)
    return holder


def splitter(name: str, vertical: bool, *panes: tuple[QWidget, int]) -> QSplitter:
    """Each pane comes with its first size in pixels. The name is what its layout is remembered by."""
    result = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    result.setObjectName(name)
    result.setChildrenCollapsible(False)
    for index, (pane, _) in enumerate(panes):
        result.addWidget(pane)
        result.setStretchFactor(index, 1)
    result.setSizes([size for _, size in panes])
    return result


class Panel(QScrollArea):
    """A column of controls that scrolls when the window is short."""

    def __init__(self, name: str) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        content = QWidget()
        self._column = QVBoxLayout(content)
        self._column.setContentsMargins(8, 4, 8, 4)
        self._column.setSpacing(4)
        self._column.addStretch()
        self.setWidget(content)

    def add(self, *widgets: QWidget) -> None:
        for widget in widgets:
            self._column.insertWidget(self._column.count() - 1, widget)


class ValueSlider(QWidget):
    """A labelled slider over a list of values. It may also show a value that is not one of its stops."""

    changed = Signal(float)

    def __init__(
        self, label: str, hint: str, stops: Sequence[float], describe: Callable[[float], str]
    ) -> None:
        super().__init__()
        self._stops, self._describe = stops, describe
        self.value = stops[0]
        self.drags = 0
        """Counts the drags, so that each can be one undo step."""
        self.slider = QSlider(
            Qt.Orientation.Horizontal, maximum=len(stops) - 1, pageStep=max(1, len(stops) // 8)
        )
        self.slider.setAccessibleName(label)
        self.slider.setAccessibleDescription(hint)
        self.label, self._reading = QLabel(label), QLabel(describe(self.value))
        self.setToolTip(f"<p>{hint}</p>")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(self.label, 0, 0)
        grid.addWidget(self._reading, 0, 1, Qt.AlignmentFlag.AlignRight)
        grid.addWidget(self.slider, 1, 0, 1, 2)
        self.slider.valueChanged.connect(self._take)
        self.slider.sliderPressed.connect(self._count_drag)

    def show_value(self, value: float) -> None:
        self.value = value
        self._reading.setText(self._describe(value))
        distances = [0.0 if stop == value else abs(stop - min(value, 1e9)) for stop in self._stops]
        with QSignalBlocker(self.slider):
            self.slider.setValue(distances.index(min(distances)))

    def _take(self, index: int) -> None:
        self.show_value(self._stops[index])
        self.changed.emit(self.value)

    def _count_drag(self) -> None:
        self.drags += 1


class Table(QTableWidget):
    """Read-only rows of text, in which one column takes the spare width."""

    row_chosen = Signal(int)
    """By a click or by Enter."""

    def __init__(
        self, name: str, headings: Sequence[str], wide_column: int = 0, fit_height: bool = True
    ) -> None:
        super().__init__(0, len(headings))
        self._fit_height = fit_height
        self.setAccessibleName(name)
        self.setHorizontalHeaderLabels(list(headings))
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setSectionResizeMode(wide_column, QHeaderView.ResizeMode.Stretch)
        self._narrow = [column for column in range(len(headings)) if column != wide_column]
        self.cellClicked.connect(lambda index, _: self.row_chosen.emit(index))
        self.cellActivated.connect(lambda index, _: self.row_chosen.emit(index))
        self.set_rows([])

    def set_rows(self, rows: Sequence[Sequence[str]]) -> None:
        self.setRowCount(len(rows))
        for index, cells in enumerate(rows):
            for column, text in enumerate(cells):
                item = QTableWidgetItem(text)
                item.setToolTip(f"<p>{escape(text)}</p>")
                self.setItem(index, column, item)
        for column in self._narrow:
            self.resizeColumnToContents(column)
        if self._fit_height:
            self.setFixedHeight(
                self.horizontalHeader().sizeHint().height() + self.verticalHeader().length() + 4
            )
