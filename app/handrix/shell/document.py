"""An immutable value under edit, with its undo history and the file that it belongs to."""

from pathlib import Path
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

Value = TypeVar("Value")


class Document(QObject, Generic[Value]):
    changed = Signal()
    """After an edit, an undo, a redo or a reset."""
    replaced = Signal()
    """After a reset, before `changed`."""

    def __init__(self, value: Value, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.value = value
        self.path: Path | None = None
        """Where Save writes."""
        self.source: Path | None = None
        """The file that it was opened or imported from."""
        self.history = QUndoStack(self)

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    def reset(self, value: Value, path: Path | None = None, imported: Path | None = None) -> None:
        """Start on another value, with no history."""
        self.value, self.path, self.source = value, path, path or imported
        self.history.clear()
        self.replaced.emit()
        self.changed.emit()

    def edit(self, label: str, value: Value, gesture: object = None) -> None:
        """Make `value` current as one undo step. Edits in a row with an equal `gesture` share a step."""
        if value is not self.value:
            self.history.push(_Edit(self, label, value, gesture))

    def _show(self, value: Value) -> None:
        self.value = value
        self.changed.emit()


class _Edit(QUndoCommand, Generic[Value]):
    def __init__(self, document: Document[Value], label: str, value: Value, gesture: object) -> None:
        super().__init__(label)
        self._document = document
        self._before = document.value
        self._after = value
        self._gesture = gesture

    def id(self) -> int:
        return -1 if self._gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other._gesture != self._gesture:
            return False
        self._after = other._after
        return True

    def redo(self) -> None:
        self._document._show(self._after)

    def undo(self) -> None:
        self._document._show(self._before)
