"""Every question that the window asks. Text from files is shown as plain text."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox, QWidget

Button = QMessageBox.StandardButton
_UNSAFE_IN_NAMES = str.maketrans(dict.fromkeys('\\/:*?"<>|\n\r\t', " "))
_folder = Path()


def start_beside(file: Path | None) -> None:
    """The next file dialog opens in this file's folder."""
    global _folder
    _folder = file.parent if file else Path()


def _box(parent: QWidget | None, icon: QMessageBox.Icon, text: str, buttons: Button) -> QMessageBox:
    box = QMessageBox(icon, "Handrix", text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def show_error(parent: QWidget | None, text: str, details: str = "") -> QMessageBox:
    """Returns at once, so that it is safe to call from any slot."""
    box = _box(parent, QMessageBox.Icon.Warning, text, Button.Ok)
    box.setDetailedText(details)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
    return box


def ask(parent: QWidget, text: str, buttons: Button, default: Button) -> Button:
    box = _box(parent, QMessageBox.Icon.Question, text, buttons)
    box.setDefaultButton(default)
    answer = Button(box.exec())
    box.deleteLater()
    return answer


def ask_choice(parent: QWidget, title: str, label: str, choices: Sequence[str], current: int) -> int | None:
    choice, accepted = QInputDialog.getItem(parent, title, label, choices, current, False)
    return choices.index(choice) if accepted else None


def ask_open_path(parent: QWidget, title: str, filters: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_folder), f"{filters};;All files (*)")
    return Path(name) if name else None


def ask_save_path(parent: QWidget, title: str, name: str, kinds: Mapping[str, str]) -> Path | None:
    """`kinds` names each suffix on offer. The answer always ends in one of them."""
    filters = {f"{kind} (*{suffix})": suffix for suffix, kind in kinds.items()}
    suggestion = (name.translate(_UNSAFE_IN_NAMES).strip(" .")[:80] or "Untitled") + next(iter(kinds))
    chosen, used_filter = QFileDialog.getSaveFileName(
        parent, title, str(_folder / suggestion), ";;".join(filters)
    )
    if not chosen:
        return None
    path = Path(chosen)
    start_beside(path)
    if path.suffix.lower() in kinds:
        return path
    path = path.with_name(path.name + filters.get(used_filter, next(iter(kinds))))
    question = f"{path.name} already exists. Replace it?"
    return (
        None
        if path.exists() and ask(parent, question, Button.Yes | Button.No, Button.No) != Button.Yes
        else path
    )
