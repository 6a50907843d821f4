"""The Help menu's two pages."""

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

_ABOUT = """<h2>Handrix {version}</h2><p>See how a hand should move. Free software under the MIT licence.</p>
<p>It builds on papers by ElKoura and Singh (the guitarist's hand), Kim (the pianist's hand), McDonald and
others (arm positioning), Neff and Seidel (the relaxed hand), and Jörg and O'Sullivan (finger motion).</p>
<p>Its weights and postures are fitted to editions of the Mutopia Project, Beringer's scales, chords-db,
Ninapro, and recordings by Leap Motion and Handy.js. Notation is engraved by Verovio.</p>
<p>No fluent signer has reviewed its signs.</p>"""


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
