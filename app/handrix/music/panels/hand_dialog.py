"""My hand: its measurements, its weak fingers, and one saved profile for each pupil."""

from itertools import product

from PySide6.QtCore import Qt
from PySide6.QtSvgWidgets import QSvgWidget
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QGridLayout, QLabel, QVBoxLayout, QWidget

from handrix.shell import dialogs
from handrix.shell.icons import drawing
from handrix.shell.preferences import home_folder
from handrix.shell.widgets import button, choice_box, number_box, plain_label, row, show_number
from handrix_core.body.profile import HAND_LENGTHS, SPAN_PER_LENGTH, SPANS, HandProfile
from handrix_core.errors import HandrixError
from handrix_core.formats.hand_profiles import read_profiles, write_profiles
from handrix_core.side import Digit, Side

_ABILITIES = ("Fine", "Weak", "Unusable")
_HOW = (
    "Length: lay the hand flat, and measure from the wrist crease to the tip of the middle finger. "
    "Span: spread it as wide as is comfortable, and measure from thumb tip to little fingertip."
)


class HandDialog(QDialog):
    def __init__(self, hand: HandProfile, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("My hand")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._path = home_folder() / "hands.handrix"
        self.name = QComboBox(
            editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert, minimumContentsLength=18
        )
        self.name.setAccessibleName("Pupil's name")
        self.name.activated.connect(self._load)
        self.length = number_box("Hand length", HAND_LENGTHS, " mm", lambda _: self._describe_typical_span())
        self.span = number_box("Hand span", (SPANS[0] - 1, SPANS[1]), " mm", lambda _: None)
        self.abilities = {
            pair: choice_box(" ".join(pair), _ABILITIES, lambda _: None) for pair in product(Side, Digit)
        }
        self.save_button = button("Save", self._save, "Keep this hand under the name on the left.")
        self.delete_button = button("Delete", self._delete)
        self._status = plain_label(faint=True)
        self._lay_out()
        self._list_names("")
        self._show(hand)

    @property
    def hand(self) -> HandProfile:
        weak, unusable = (
            frozenset(p for p, box in self.abilities.items() if box.currentIndex() == i) for i in (1, 2)
        )
        span = float(self.span.value()) if self.span.value() >= SPANS[0] else None
        return HandProfile(float(self.length.value()), span, weak, unusable)

    def _lay_out(self) -> None:
        picture = QSvgWidget()
        picture.load(drawing("measuring", self.palette().windowText().color()))
        picture.setFixedSize(340, 190)
        picture.setAccessibleName("How to measure a hand")
        fingers = QGridLayout()
        for (side, digit), box in self.abilities.items():
            place = (list(Side).index(side) + 1, list(Digit).index(digit) + 1)
            fingers.addWidget(box, *place)
            if side is Side.LEFT:
                fingers.addWidget(QLabel(digit.capitalize()), 0, place[1])
            if digit is Digit.THUMB:
                fingers.addWidget(QLabel(f"{side.capitalize()} hand"), place[0], 0)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        for plain in (self.save_button, self.delete_button):
            plain.setAutoDefault(False)
        column = QVBoxLayout(self)
        column.addWidget(row(picture, plain_label(_HOW)))
        column.addWidget(row(QLabel("Length"), self.length, QLabel("Span"), self.span))
        column.addLayout(fingers)
        column.addWidget(plain_label("A guitarist frets with the left hand.", faint=True))
        column.addWidget(row(QLabel("Pupil"), self.name, self.save_button, self.delete_button))
        column.addWidget(self._status)
        column.addWidget(buttons)

    def _show(self, hand: HandProfile) -> None:
        show_number(self.length, hand.length)
        show_number(self.span, hand.span or 0)
        self._describe_typical_span()
        for pair, box in self.abilities.items():
            box.setCurrentIndex(2 if pair in hand.unusable else int(pair in hand.weak))

    def _describe_typical_span(self) -> None:
        self.span.setSpecialValueText(f"typical ({self.length.value() * SPAN_PER_LENGTH:.0f} mm)")

    def _profiles(self) -> dict[str, HandProfile] | None:
        """None when the file is damaged, which must then not be written over."""
        try:
            return read_profiles(self._path)
        except HandrixError as error:
            self._status.setText(f"The saved hands cannot be read: {error}")
            return None

    def _list_names(self, current: str) -> None:
        self.name.clear()
        self.name.addItems(list(self._profiles() or ()))
        self.name.setCurrentIndex(self.name.findText(current))

    def _load(self) -> None:
        if hand := (self._profiles() or {}).get(self.name.currentText()):
            self._show(hand)

    def _save(self) -> None:
        name, profiles = self.name.currentText().strip(), self._profiles()
        if not name:
            self._status.setText("Type the pupil's name first.")
        elif profiles is not None:
            self._store(profiles | {name: self.hand}, name, f"Saved {name}.")

    def _delete(self) -> None:
        name, profiles = self.name.currentText(), self._profiles()
        if profiles and profiles.pop(name, None):
            self._store(profiles, "", f"Deleted {name}. The figures above are still here to save again.")

    def _store(self, profiles: dict[str, HandProfile], current: str, report: str) -> None:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            write_profiles(self._path, profiles)
        except (HandrixError, OSError) as error:
            dialogs.show_error(self, str(error))
        else:
            self._list_names(current)
            self._status.setText(report)
