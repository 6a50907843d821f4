"""A handshape's joints, and the relaxed hand's rest pose and tension."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QGridLayout, QLabel, QSpinBox, QWidget

from handrix.shell.widgets import ValueSlider, button, number_box, plain_label, show_number
from handrix.studio.pages import Page
from handrix.studio.state import StudioState
from handrix_core.arrays import Floats
from handrix_core.body.relaxed import REST_POSE
from handrix_core.body.relaxed.tuning import TENSIONS
from handrix_core.signing.edits import with_angle
from handrix_core.signing.handshapes import DIGIT_HINGES, HAND, handshape_angles

_COLUMNS = ("Base", "Middle", "End", "Spread", "Lean")
_TENSION_STOPS = (TENSIONS[0], 0.85, 1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 7.0, 10.0, 14.0, TENSIONS[1])


class JointGrid(QWidget):
    """A box for each hinge: a row for each digit, and one for the wrist if that is wanted."""

    def __init__(self, run: Callable[[str, int], object], wrist: bool = False) -> None:
        super().__init__()
        self.boxes: dict[str, QSpinBox] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(2)
        rows = {digit.capitalize(): hinges for digit, hinges in DIGIT_HINGES.items()}
        if wrist:
            rows["Wrist"] = ("wrist_flexion", "", "", "wrist_deviation")
        for place, title in enumerate(_COLUMNS, 1):
            grid.addWidget(plain_label(title, faint=True), 0, place)
        for line, (title, names) in enumerate(rows.items(), 1):
            grid.addWidget(QLabel(title), line, 0)
            for place, name in enumerate(names, 1):
                if name:
                    hinge = HAND.hinges[HAND.hinge_index[name]]
                    label = f"{title}, {_COLUMNS[place - 1].lower()}"
                    self.boxes[name] = box = number_box(
                        label, (hinge.low, hinge.high), "°", partial(run, name)
                    )
                    box.setSingleStep(2)
                    box.setToolTip(f"{name}: {hinge.low:g}° to {hinge.high:g}°")
                    grid.addWidget(box, line, place)

    def show_angles(self, angles: Floats) -> None:
        for name, box in self.boxes.items():
            show_number(box, angles[HAND.hinge_index[name]])


class JointsPage(Page):
    def __init__(self, state: StudioState) -> None:
        super().__init__(state)
        self.title = plain_label()
        self.grid = JointGrid(self._bend)
        self.reset = button("Back to the plain handshape", self._reset)
        for widget in (self.title, self.grid, self.reset):
            self.column.addWidget(widget)
        self.column.addStretch()

    def refresh(self) -> None:
        pose = self.state.hand.pose
        self.title.setText(
            f"The joints of {pose.handshape}{', changed' if pose.joints else ''}, at this key:"
        )
        self.grid.show_angles(handshape_angles(*pose.shape))
        self.reset.setEnabled(bool(pose.joints))

    def _bend(self, hinge: str, degrees: int) -> None:
        name, joints = self.state.hand.pose.shape
        self.state.edit(
            "Bend joint", lambda hand: hand.with_shape(name, with_angle(joints, hinge, degrees)), hinge
        )

    def _reset(self) -> None:
        self.state.edit("Reset joints", lambda hand: hand.with_shape(hand.pose.handshape))


class RelaxingPage(Page):
    def __init__(self, state: StudioState) -> None:
        super().__init__(state)
        hint = "Multiplies the stiffness k<sub>s</sub> of every joint. A tense hand sags less."
        self.tension = ValueSlider(
            "Tension of relaxed and idle hands", hint, _TENSION_STOPS, lambda v: f"× {v:g}"
        )
        self.tension.changed.connect(
            lambda v: state.edit_sign("Change tension", self.tension.drags, tension=v)
        )
        self.grid = JointGrid(self._bend, wrist=True)
        self.reset = button("Reset", lambda: state.edit_sign("Reset relaxed hand", rest_pose=(), tension=1.0))
        for widget in (self.tension, plain_label("Their rest pose, with no gravity:"), self.grid, self.reset):
            self.column.addWidget(widget)
        self.column.addStretch()

    def refresh(self) -> None:
        sign = self.state.sign
        self.tension.show_value(sign.tension)
        self.grid.show_angles(HAND.pose(**{**REST_POSE, **dict(sign.rest_pose)}))
        self.reset.setEnabled(bool(sign.rest_pose) or sign.tension != 1.0)

    def _bend(self, hinge: str, degrees: int) -> None:
        rest_pose = with_angle(self.state.sign.rest_pose, hinge, degrees)
        self.state.edit_sign("Change rest pose", hinge, rest_pose=rest_pose)
