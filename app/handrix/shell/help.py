"""The Help menu's commands."""

import sys
from collections.abc import Callable
from functools import partial
from html import escape
from importlib.metadata import version

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QMainWindow,
    QMenu,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from handrix.shell import dialogs
from handrix.shell.dialogs import Button
from handrix.shell.manual import CONTENTS
from handrix.shell.widgets import action
from handrix_core.errors import InputError

LESSONS = {
    "A first &guitar lesson": "lessons/guitar.md",
    "A first &piano lesson": "lessons/piano.md",
    "For &teachers": "lessons/teachers.md",
    "For a&nimators": "lessons/animators.md",
}
_OFFER = (
    "Add Handrix to your applications menu, and to “Open with” for scores, tabs and motion files?\n\n"
    "This writes a launcher, an icon and a list of file types under {folder}. The same command removes them."
)
_NO_FILE_TYPES = (
    "The launcher is added, but “Open with” may not list Handrix: that needs update-mime-database and "
    "update-desktop-database (on Debian, shared-mime-info and desktop-file-utils)."
)
_ABOUT = """<h2>Handrix {version}</h2><p>See how a hand should move. Free software under the MIT licence.</p>
<p>It builds on papers by ElKoura and Singh (the guitarist's hand), Kim (the pianist's hand), McDonald and
others (arm positioning), Neff and Seidel (the relaxed hand), and Jörg and O'Sullivan (finger motion).</p>
<p>Its weights and postures are fitted to editions of the Mutopia Project and the Fryderyk Chopin Institute,
Beringer's scales, GuitarSet, chords-db, Ninapro, and recordings by Leap Motion and Handy.js.
Notation is engraved by Verovio.
The manual's Credits page gives each library's licence.</p>
<p>No fluent signer has reviewed its signs.</p>"""


def help_sections(window: QMainWindow, workspace: Callable[[], QWidget]) -> list[list[QAction]]:
    launcher = action(window, "Desktop &launcher…", partial(offer_launcher, window))
    launcher.setVisible(sys.platform == "linux")
    return [
        [
            action(window, "&Manual", partial(open_manual, window, CONTENTS), "Shift+F1, Ctrl+?"),
            action(window, "&Keys", lambda: show_keys(window, workspace()), "F1, Ctrl+/"),
        ],
        [action(window, text, partial(open_manual, window, page)) for text, page in LESSONS.items()],
        [launcher, action(window, "&About Handrix", partial(show_about, window))],
    ]


def open_manual(window: QWidget, page: str) -> None:
    from handrix.shell.manual_window import show_manual

    show_manual(window, page)


def offer_launcher(window: QMainWindow) -> None:
    """Adds it, or removes it if it is there. Nothing is written without a yes."""
    from handrix.shell import desktop_entry

    installed = desktop_entry.is_installed()
    question = (
        "Handrix is in your applications menu. Remove it, with its file types?"
        if installed
        else _OFFER.format(folder=desktop_entry.data_home())
    )
    if dialogs.ask(window, question, Button.Yes | Button.No, Button.No) != Button.Yes:
        return
    try:
        if installed:
            desktop_entry.remove()
            window.statusBar().showMessage("The launcher is removed.", 10_000)
        elif desktop_entry.install():
            window.statusBar().showMessage("Handrix is in your applications menu.", 10_000)
        else:
            dialogs.show_error(window, _NO_FILE_TYPES)
    except (OSError, InputError) as error:
        dialogs.show_error(window, f"The launcher could not be changed: {error}")


def show_about(window: QWidget) -> None:
    _show_page(window, "About Handrix", _ABOUT.format(version=version("handrix")), 340)


def show_keys(window: QMainWindow, workspace: QWidget) -> None:
    """Listed from the actions themselves, so that it cannot fall out of date."""
    rows: dict[tuple[str, str], None] = {}
    menus = window.menuBar().findChildren(QMenu)
    owned = [command for menu in menus for command in menu.actions()]
    for command in (*owned, *workspace.findChildren(QAction)):
        keys = ", ".join(key.toString(QKeySequence.SequenceFormat.NativeText) for key in command.shortcuts())
        if keys and command.text():
            rows[keys, command.text().replace("&", "")] = None
    cells = (f"<tr><td><b>{escape(keys)}</b></td><td>{escape(text)}</td></tr>" for keys, text in rows)
    _show_page(window, "Keys", f'<table cellspacing="6">{"".join(cells)}</table>', 560)


def _show_page(window: QWidget, title: str, html: str, height: int) -> None:
    dialog = QDialog(window)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    page = QTextBrowser()
    page.setHtml(html)
    page.setAccessibleName(title)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    layout = QVBoxLayout(dialog)
    layout.addWidget(page)
    layout.addWidget(buttons)
    dialog.resize(520, height)
    dialog.open()
