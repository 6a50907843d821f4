"""Strips over the music that say when its numbers are not today's advice, and offer the way back to it."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from handrix.music.solving import Solver
from handrix.music.state import MusicState
from handrix.shell.widgets import button, plain_label
from handrix_core.fingering.settings import Skill
from handrix_core.teaching.skills import simulation_notice, with_skill


class _Strip(QFrame):
    """A sentence with buttons, absent while there is nothing to say."""

    def __init__(self, name: str, tint: str) -> None:
        super().__init__()
        self.setObjectName("strip")
        self.setAccessibleName(name)
        self.setStyleSheet(f"QFrame#strip {{ background: {tint} }}")
        self.label = plain_label()
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(8, 2, 2, 2)
        self._row.addWidget(self.label, 1)
        self.hide()

    def add_button(self, text: str, run: Callable[[], object], hint: str) -> QPushButton:
        added = button(text, run, hint)
        self._row.addWidget(added)
        return added

    def say(self, text: str) -> None:
        self.label.setText(text)
        self.setVisible(bool(text))


class SimulationStrip(_Strip):
    def __init__(self, state: MusicState, solver: Solver) -> None:
        super().__init__("Simulation", "rgba(230, 159, 0, 70)")
        self._state, self._solver = state, solver
        self.back = self.add_button("Back to good advice", self._back, "Finger it as an expert would.")
        solver.restarted.connect(self._follow)

    def _follow(self) -> None:
        sides = self._solver.sides()
        notices = [(label, simulation_notice(each, self._state.score.instrument)) for label, each in sides]
        rows = zip("AB", notices, strict=False)
        self.say(
            " ".join(f"{row} ({label}): {text}" if label else text for row, (label, text) in rows if text)
        )
        # A comparison is left in its own panel.
        self.back.setVisible(len(sides) == 1)

    def _back(self) -> None:
        state, instrument = self._state, self._state.score.instrument
        state.edit_settings("Back to good advice", with_skill(state.settings, instrument, Skill.EXPERT))


class SavedFingersStrip(_Strip):
    def __init__(self, state: MusicState, solver: Solver) -> None:
        super().__init__("Saved fingers", "rgba(61, 155, 217, 60)")
        self._state, self._solver = state, solver
        self._note_ids: tuple[str, ...] = ()
        self.show_notes = self.add_button("Show them", self._select, "Select these notes.")
        self.afresh = self.add_button(
            "Finger afresh", state.finger_afresh, "Take today's advice for the whole piece. Pins stay."
        )
        self.back = self.add_button(
            "Back to the saved fingers", self._back, "Return to the settings that the piece was saved with."
        )
        solver.restarted.connect(self._follow)
        solver.departures_changed.connect(self._follow)

    def _follow(self) -> None:
        piece, (by_edits, from_advice) = self._state.document.value, self._solver.departures
        is_set_aside = piece.saved_in_use is None
        self._note_ids = by_edits or from_advice
        count = f"{len(self._note_ids):,} note{'' if len(self._note_ids) == 1 else 's'}"
        # The way back from a simulation is in its own strip.
        is_simulated = is_set_aside and simulation_notice(piece.settings, piece.score.instrument)
        if piece.saved is None or self._solver.setups:
            text = ""
        elif is_set_aside:
            text = "These settings set the saved fingers aside. Saving now would replace them."
        elif by_edits:
            text = f"The saved fingers are kept, except on {count} that had to suit your changes."
        elif from_advice:
            text = f"These are the fingers saved with the piece. Today's advice differs on {count}."
        else:
            text = ""
        self.show_notes.setVisible(not is_set_aside)
        self.afresh.setVisible(not is_set_aside)
        self.back.setVisible(is_set_aside and not is_simulated)
        self.say(text)

    def _select(self) -> None:
        self._state.select(self._note_ids)
        if self._state.selection:
            self._state.seek_to_note(self._state.selection[0])

    def _back(self) -> None:
        if saved := self._state.document.value.saved:
            self._state.edit_settings("Back to the saved fingers", saved.settings)
