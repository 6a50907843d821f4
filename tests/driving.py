"""Drives the real window as a user would."""

import pytest
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtTest import QTest

from handrix.plots.time_plot import TimePlot
from handrix.shell import dialogs
from handrix.shell.catalogue import MUSIC
from handrix.shell.window import MainWindow
from handrix.viewport.widget import Viewport

PATIENCE_SECONDS = 90


def spin(milliseconds):
    """Unlike QTest.qWait, this lets the worker threads run."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def wait_until(condition):
    for _ in range(PATIENCE_SECONDS * 100):
        if condition():
            return
        spin(10)
    raise TimeoutError("the window never got there")


def wait_until_idle(window, but=()):
    def idle():
        if any(plot.isVisible() and not plot.is_drawn for plot in window.findChildren(TimePlot)):
            return False
        workers = (worker for space in window.workspaces.values() for worker in space.workers())
        return not any(worker.busy for worker in workers if worker not in but)

    wait_until(lambda: idle() and (spin(15), idle())[1])


def wait_until_solved(window):
    """All but the posing of a piece, which is most of the work."""
    wait_until_idle(window, [buffer.worker for buffer in window.workspace(MUSIC).lesson.buffers])


def wait_until_drawn(window):
    wait_until_idle(window)
    wait_until(lambda: all(view.is_current for view in window.findChildren(Viewport) if view.isVisible()))


def click(widget, place=None):
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=place or widget.rect().center())


def press(widget, key):
    widget.setFocus()
    QTest.keyClick(widget, key)


def tick(check_box):
    press(check_box, Qt.Key.Key_Space)


def click_row(table, index):
    click(table.viewport(), table.visualItemRect(table.item(index, 0)).center())


class Answers:
    """Stands in for the user at the dialogs that block."""

    def __init__(self, patch, folder):
        self.folder, self.errors, self.questions = folder, [], []
        self.button, self.choice, self.open_path, self.saved = dialogs.Button.Discard, 0, None, None
        patch(dialogs, "show_error", lambda _, text, details="": self.errors.append(text))
        patch(dialogs, "ask", lambda _, text, *rest: self.questions.append(text) or self.button)
        patch(dialogs, "ask_choice", lambda *_: self.choice)
        patch(dialogs, "ask_open_path", lambda *_: self.open_path)
        patch(dialogs, "ask_save_path", self._save_path)

    def _save_path(self, parent, title, name, kinds):
        self.saved = self.folder / f"out{next(iter(kinds))}"
        return self.saved


def open_window(solving=True):
    """Few tests need the first example solved and posed, and playing takes that up again."""
    window = MainWindow()
    if not solving:
        window.activity.cancel_all()
    window.resize(1366, 738)
    window.show()
    window.activateWindow()
    wait_until(window.isActiveWindow)
    return window


def close_window(window):
    for workspace in window.workspaces.values():
        workspace.document.history.setClean()
    window.close()
    window.deleteLater()
    spin(1)


@pytest.fixture
def answers(monkeypatch, tmp_path):
    return Answers(monkeypatch.setattr, tmp_path)


@pytest.fixture
def window(qtbot, answers):
    opened = open_window(solving=False)
    yield opened
    close_window(opened)
