"""A row of camera buttons to put above or below a viewport."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolButton, QWidget

from handrix.viewport.options import ViewOptions


class CameraBar(QWidget):
    def __init__(self, options: ViewOptions, *switches: QAction) -> None:
        """`switches` are the workspace's own, for the views beside this one."""
        super().__init__()
        self.setAccessibleName("Cameras")
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(2, 0, 2, 0)
        self._row.setSpacing(0)
        for action in options.cameras.values():
            self._add_action(action)
        self._row.addStretch()
        for action in switches:
            self._add_action(action)
        menu = QMenu(self)
        menu.setToolTipsVisible(True)
        options.fill_menu(menu, cameras=False)
        more = self._add_button("View options")
        more.setText("View")
        more.setToolTip("What to follow, see-through, mirror and skin tone.")
        more.setMenu(menu)
        more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

    def _add_action(self, action: QAction) -> None:
        button = self._add_button(action.text())
        button.setDefaultAction(action)
        action.changed.connect(lambda: button.setAccessibleName(action.text()))

    def _add_button(self, name: str) -> QToolButton:
        button = QToolButton(self, autoRaise=True)
        button.setAccessibleName(name)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._row.addWidget(button)
        return button
