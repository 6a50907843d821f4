"""What stands beside the hands: the diagrams alone in a narrow column, or over the plots in a wide one."""

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from handrix.music.shape_strip import ShapeStrip
from handrix.shell.preferences import Preferences
from handrix.shell.widgets import splitter


class BesideHands(QObject):
    """A new user sees the diagrams, and asks for the plots."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.show_plots = QAction("Plots", self, checkable=True)
        self.show_plots.setToolTip("Show what each note costs, and how the joints move.")
        self.show_diagrams = QAction("Diagrams of now and next", self, checkable=True, checked=True)
        self._has_room = True

    def lay_out(self, hands: QWidget, shapes: ShapeStrip, graphs: QWidget) -> QWidget:
        self._shapes, left, self._plots = shapes, QWidget(), QWidget()
        self._narrow, self._wide = QHBoxLayout(left), QVBoxLayout(self._plots)
        for layout, widget in ((self._narrow, hands), (self._wide, graphs)):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(0)
            layout.addWidget(widget, 1)
        whole = splitter("stage", False, (left, 660), (self._plots, 320))
        for choice in (self.show_plots, self.show_diagrams):
            choice.toggled.connect(self._arrange)
        self._arrange()
        return whole

    def set_room(self, has_room: bool) -> None:
        """Without room there are only the hands, whatever was chosen."""
        self._has_room = has_room
        for choice in (self.show_plots, self.show_diagrams):
            choice.setEnabled(has_room)
        self._arrange()

    def remember(self, preferences: Preferences) -> None:
        preferences.set("music/plots", self.show_plots.isChecked())
        preferences.set("music/diagrams", self.show_diagrams.isChecked())

    def recall(self, preferences: Preferences) -> None:
        self.show_plots.setChecked(preferences.get("music/plots", False))
        # In version 1, the one setting showed and hid both.
        self.show_diagrams.setChecked(preferences.get("music/diagrams", preferences.get("music/plots", True)))

    def _arrange(self) -> None:
        with_plots = self.show_plots.isChecked()
        self._shapes.set_upright(not with_plots)
        if with_plots:
            self._wide.insertWidget(0, self._shapes)
        else:
            self._narrow.addWidget(self._shapes)
        self._shapes.setVisible(self._has_room and self.show_diagrams.isChecked())
        self._plots.setVisible(self._has_room and with_plots)
