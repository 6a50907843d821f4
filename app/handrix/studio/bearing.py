"""The head, the trunk and the brows at the chosen key."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QGridLayout

from handrix.shell.widgets import ValueSlider, button, plain_label
from handrix.studio.pages import Page
from handrix.studio.state import StudioState
from handrix_core.signing.sign import BEARINGS, Bearing

_ASIDE = "Toward the dominant hand's side is positive."
_SLIDERS = {
    "nod": ("Nod", "Lowering the chin is positive."),
    "shake": ("Shake", f"Turns the head. {_ASIDE}"),
    "tilt": ("Tilt", f"Tips the head. {_ASIDE}"),
    "brows": ("Brows", "From furrowed to raised."),
    "lean": ("Lean", "Bends the trunk: forward is positive."),
    "turn": ("Turn trunk", _ASIDE),
    "sway": ("Sway", f"Bends the trunk sideways. {_ASIDE}"),
}
_HINT = "A hand on the face goes with the head. For a nod or a shake, key both ends and repeat the second."


class BearingPage(Page):
    def __init__(self, state: StudioState) -> None:
        super().__init__(state)
        self.sliders: dict[str, ValueSlider] = {}
        grid = QGridLayout()
        grid.setHorizontalSpacing(14)
        for index, (name, (label, hint)) in enumerate(_SLIDERS.items()):
            low, high = map(int, BEARINGS[name])
            if name == "brows":
                slider = ValueSlider(label, hint, [step / 10 for step in range(-10, 11)], _describe_brows)
            else:
                slider = ValueSlider(label, hint, range(low, high + 1), lambda degrees: f"{degrees:z.0f}°")
            slider.changed.connect(partial(self._set, name))
            self.sliders[name] = slider
            grid.addWidget(slider, index % 4, index // 4)
        self.upright = button("Upright", self._straighten, "Set all of these to zero at this key.")
        grid.addWidget(self.upright, 3, 1)
        self.column.addLayout(grid)
        self.column.addWidget(plain_label(_HINT, faint=True))
        self.column.addStretch()

    def refresh(self) -> None:
        for name, slider in self.sliders.items():
            slider.show_value(getattr(self.state.hand.key.bearing, name))

    def _set(self, name: str, value: float) -> None:
        bearing = replace(self.state.hand.key.bearing, **{name: value})
        self.state.edit(
            _SLIDERS[name][0], lambda hand: hand.with_key(bearing=bearing), self.sliders[name].drags
        )

    def _straighten(self) -> None:
        self.state.edit("Upright", lambda hand: hand.with_key(bearing=Bearing()))


def _describe_brows(value: float) -> str:
    return f"{abs(value):.0%} {'raised' if value > 0 else 'furrowed'}" if value else "at rest"
