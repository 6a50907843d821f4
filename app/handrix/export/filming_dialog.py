"""The size, the frame rate, the camera and the background of exported pictures and video."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from handrix.export.filming import COLOURS, STUDIO, TRANSPARENT, Filming, parse_size
from handrix.shell.widgets import choice_box, plain_label
from handrix.viewport.options import ViewOptions
from handrix_core.errors import InputError

_USUAL = "The format's own"
_SIZES = ("640x360", "1280x720", "1920x1080", "3840x2160", "1080x1080", "1080x1920")
_RATES = ("12", "23.976", "24", "25", "29.97", "30", "50", "60")


class FilmingDialog(QDialog):
    def __init__(self, options: ViewOptions, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Pictures and video")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._options, now = options, options.filming
        self._cameras = {
            "As in the view": None,
            **{a.text(): camera for camera, a in options.cameras.items()},
        }
        self.pixels = _typed_box("Size", (_USUAL, *_SIZES), "x".join(map(str, now.size or ())))
        self.rate = _typed_box("Frames a second", (_USUAL, *_RATES), f"{now.fps:g}" if now.fps else "")
        self.camera = choice_box("Camera", list(self._cameras), lambda _: None)
        self.camera.setCurrentIndex(list(self._cameras.values()).index(now.camera))
        self.background = _typed_box("Background", (STUDIO, TRANSPARENT, *COLOURS), now.background)
        self.problem = plain_label(
            "Choose or type; a colour may be #RRGGBB. Only PNG files can be transparent."
        )
        self.problem.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        for box in (self.pixels, self.rate, self.camera, self.background):
            form.addRow(box.accessibleName(), box)
        form.addRow(self.problem)
        form.addRow(buttons)
        self.resize(360, 0)

    def accept(self) -> None:
        size, rate = (box.currentText().replace(_USUAL, "").strip() for box in (self.pixels, self.rate))
        camera, background = self._cameras[self.camera.currentText()], self.background.currentText().strip()
        try:
            self._options.filming = Filming(
                parse_size(size) if size else None, _number(rate), camera, background
            )
        except InputError as error:
            self.problem.setText(f"That cannot be used: {error}.")
        else:
            super().accept()


def _typed_box(name: str, choices: tuple[str, ...], text: str) -> QComboBox:
    box = choice_box(name, choices, lambda _: None)
    box.setEditable(True)
    box.setCurrentText(text or choices[0])
    return box


def _number(text: str) -> float | None:
    try:
        return float(text.replace(",", ".")) if text else None
    except ValueError:
        raise InputError(f"the frame rate must be a number, not {text[:30]!r}") from None
