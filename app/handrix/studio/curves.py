"""The chosen hand's joint angles over time."""

from PySide6.QtGui import QColor

from handrix.plots.time_plot import Series, TimePlot
from handrix.shell.colours import digit_colour, series_colour
from handrix.shell.widgets import choice_box
from handrix.studio.pages import Page
from handrix.studio.state import StudioState
from handrix_core.side import DIGITS
from handrix_core.signing.handshapes import DIGIT_HINGES

_GROUPS: dict[str, dict[str, str]] = {
    "Elbow and wrist": {
        "elbow": "elbow",
        "twist": "twist",
        "bend": "wrist_flexion",
        "lean": "wrist_deviation",
    },
    "Shoulder": {
        "forward": "shoulder_flexion",
        "aside": "shoulder_abduction",
        "turned in": "shoulder_rotation",
        "reach": "collarbone_forward",
        "shrug": "collarbone_up",
    },
    **{
        f"Fingers: {title}": {digit.value: hinges[place] for digit, hinges in DIGIT_HINGES.items()}
        for place, title in enumerate(("base joints", "middle joints", "end joints", "spread"))
    },
}


class JointCurves(Page):
    def __init__(self, state: StudioState) -> None:
        super().__init__(state)
        self._drawn: object = None
        self.group = choice_box("Joints to plot", list(_GROUPS), lambda _: self.refresh())
        self.plot = TimePlot(state.transport, "Joint curves, in degrees")
        self.column.setContentsMargins(2, 2, 2, 0)
        self.column.addWidget(self.group)
        self.column.addWidget(self.plot, 1)
        state.performed.connect(self.refresh)

    def refresh(self) -> None:
        clip, side = self.state.performance.clip, self.state.hand.side
        wanted = (clip, side, self.group.currentText())
        if not self.state.whole or wanted == self._drawn:
            return
        self._drawn, series = wanted, []
        for index, (label, hinge) in enumerate(_GROUPS[self.group.currentText()].items()):
            track = clip.tracks[side]
            if hinge not in track.skeleton.hinge_index:
                track, hinge = clip.tracks["body"], f"{side}_{hinge}"
            values = track.angles[:, track.skeleton.hinge_index[hinge]]
            series.append(Series(label, clip.times, values, _colour(label, index), index % 3, hinge))
        self.plot.set_series(series)


def _colour(label: str, index: int) -> QColor:
    return digit_colour(DIGITS[index]) if label in DIGITS else series_colour(index)
