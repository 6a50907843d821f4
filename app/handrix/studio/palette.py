"""The handshapes as a grid of pictures."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QIcon, QImage, QPixmap, QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from handrix.studio.state import StudioState
from handrix.studio.thumbnail_queue import ThumbnailQueue, shot_of
from handrix.viewport.graphics import Shot
from handrix.viewport.overlay import BACKDROP
from handrix.viewport.quality import Quality
from handrix.viewport.style import Style
from handrix_core.formats.sign_document import alphabet
from handrix_core.signing.charts import handshape_pane
from handrix_core.signing.handshapes import handshapes
from handrix_core.signing.sign import Looseness

_PICTURE = 56
_OVERSAMPLING = 2


class HandshapePalette(QListWidget):
    def __init__(self, state: StudioState, thumbnails: ThumbnailQueue) -> None:
        super().__init__()
        self._state, self._thumbnails = state, thumbnails
        self._style = Style()
        self._drawn_in: Style | None = None
        self.setAccessibleName("Handshapes")
        self.setViewMode(QListWidget.ViewMode.IconMode)
        self.setMovement(QListWidget.Movement.Static)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setIconSize(QSize(_PICTURE, _PICTURE))
        self.setGridSize(QSize(_PICTURE + 5, _PICTURE + self.fontMetrics().height() + 5))
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        blank = QPixmap(self.iconSize())
        blank.fill(BACKDROP)
        for name in handshapes():
            QListWidgetItem(QIcon(blank), name, self).setSizeHint(self.gridSize())
        self.itemSelectionChanged.connect(self._choose)
        state.changed.connect(self._refresh)
        self._refresh()

    def set_style(self, style: Style) -> None:
        self._style = style
        if self.isVisible() and style != self._drawn_in:
            self._drawn_in = style
            # The easel starts on the first at once, then takes the newest: so those in sight come first.
            rows = sorted(range(self.count()), key=lambda row: abs(row - self.currentRow()))
            for row in [rows[0], *reversed(rows[1:])]:
                self._thumbnails.draw((self, row), partial(self._shot, row), partial(self._show_picture, row))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.set_style(self._style)

    def _shot(self, row: int) -> Shot:
        size = round(_PICTURE * _OVERSAMPLING * self.devicePixelRatioF())
        return shot_of(
            handshape_pane(self.item(row).text(), alphabet()), size, size, self._style, Quality.QUICK
        )

    def _show_picture(self, row: int, image: QImage) -> None:
        width = image.width() // _OVERSAMPLING
        picture = QPixmap.fromImage(image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation))
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        self.item(row).setIcon(QIcon(picture))

    def _choose(self) -> None:
        for item in self.selectedItems():
            self._state.edit(
                "Change handshape", partial(lambda name, hand: hand.with_shape(name), item.text())
            )

    def _refresh(self) -> None:
        pose = self._state.hand.pose
        with QSignalBlocker(self):
            self.clearSelection()
            if pose.looseness is Looseness.SHAPED:
                self.setCurrentRow(list(handshapes()).index(pose.handshape))
                self.currentItem().setSelected(True)
