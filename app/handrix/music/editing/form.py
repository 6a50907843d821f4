"""A small dialog of labelled fields."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from handrix.shell.widgets import check_box

Field = TypeVar("Field", bound=QWidget)


class Form(QDialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(360)
        self.rows = QFormLayout(self)

    def add(self, label: str, field: Field) -> Field:
        field.setAccessibleName(label or field.property("text"))
        self.rows.addRow(label, field)
        return field

    def number(self, label: str, low: int, high: int, value: int, suffix: str = "") -> QSpinBox:
        return self.add(label, QSpinBox(minimum=low, maximum=high, value=value, suffix=suffix))

    def tick(self, label: str, on: bool) -> QCheckBox:
        return self.add("", check_box(label, lambda _: None, checked=on))

    def choice(self, label: str, choices: Iterable[tuple[str, Any]], current: Any) -> Callable[[], Any]:
        """Returns a function that gives the chosen value."""
        names, values = zip(*choices, strict=True)
        box = self.add(label, QComboBox())
        box.addItems(names)
        box.setCurrentIndex(values.index(current) if current in values else 0)
        return lambda: values[box.currentIndex()]

    def ask(self, accept: Callable[[], object]) -> None:
        """Returns at once; `accept` is called on OK."""
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.rows.addRow(buttons)
        self.accepted.connect(accept)
        self.open()
        first = self.rows.itemAt(0, QFormLayout.ItemRole.FieldRole)
        if first and (field := first.widget()):
            field.setFocus()
            if isinstance(field, QSpinBox):
                field.selectAll()
