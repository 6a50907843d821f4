"""The last run's worst bars, and the pupil's history with the piece."""

import hashlib
from contextlib import suppress
from datetime import datetime
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QComboBox, QLabel

from handrix.music.lesson import Lesson
from handrix.music.play_along.following import Finished, Following, FollowMode
from handrix.music.play_along.marks import LEGEND
from handrix.music.play_along.stack import Stack
from handrix.shell import dialogs
from handrix.shell.preferences import home_folder
from handrix.shell.widgets import Table, button, heading, plain_label, row
from handrix_core.errors import InputError
from handrix_core.formats.hand_profiles import read_profiles
from handrix_core.formats.practice_history import History, PastRun, read_history, write_history
from handrix_core.teaching.listening.verdicts import BarResult, NoteMark

if TYPE_CHECKING:
    from handrix.music.play_along.history_plot import HistoryPlot

DEFAULT_PUPIL = "Me"
_WORST_BARS = 4
_NOTES_THAT_NAME_A_PIECE = 16


class ResultBox(Stack):
    def __init__(self, lesson: Lesson, following: Following) -> None:
        super().__init__()
        self._state = lesson.state
        self._bars: list[BarResult] = []
        self.summary = plain_label()
        self.worst = Table("Bars that went worst", ("Click to loop", "Missed", "Wrong", "Timing"))
        self.worst.row_chosen.connect(self._loop_bar)
        self.add(heading("Last run"), self.summary, self.worst, plain_label(LEGEND, faint=True))
        following.finished.connect(self._show)
        self._state.score_changed.connect(self.hide)
        self.hide()

    def _show(self, finished: Finished) -> None:
        run = finished.run
        faults = {mark.value: run.count(mark) for mark in (NoteMark.EARLY, NoteMark.LATE, NoteMark.MISSED)}
        # As the table and the page count them: one wrong key can spoil both notes of a chord.
        faults["wrong"] = sum(bar.wrong for bar in run.worst_bars(len(self._state.score.bars)))
        listed = ", ".join(f"{count} {name}" for name, count in faults.items() if count)
        right = f"{run.count(NoteMark.HEARD)} of {len(run.verdicts)} notes right"
        self.summary.setText(f"{right}; {listed}." if listed else f"{right}.")
        self._bars = run.worst_bars(_WORST_BARS)
        numbers = self._state.score.bar_numbers
        self.worst.set_rows(
            [(f"Bar {numbers[bar]}", *(str(n or "") for n in counts)) for bar, *counts in self._bars]
        )
        self.worst.setVisible(bool(self._bars))
        self.show()

    def _loop_bar(self, index: int) -> None:
        transport, bar = self._state.transport, self._bars[index].bar
        transport.pause()
        span = self._state.timeline.span_of_bars(range(bar, bar + 1), transport.time)
        transport.set_loop(span)
        transport.seek(span[0])
        transport.play()


class HistoryBox(Stack):
    def __init__(self, lesson: Lesson, following: Following) -> None:
        super().__init__()
        self._lesson, self._state, self._following = lesson, lesson.state, following
        self._path = home_folder() / "practice.handrix"
        self.pupil = QComboBox(editable=True, minimumContentsLength=6)
        self.pupil.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.pupil.setAccessibleName("Pupil")
        self.pupil.setEditText(DEFAULT_PUPIL)
        self.clear = button("Clear", self._clear, "Forget this pupil's runs of this piece.")
        self.summary = plain_label(faint=True)
        self.plot: HistoryPlot | None = None
        self.add(heading("History"), row(QLabel("Pupil"), self.pupil, self.clear), self.summary)
        self.pupil.editTextChanged.connect(self._show)
        following.finished.connect(self._keep)
        following.changed.connect(self._follow_mode)
        self._state.document.replaced.connect(self._show)
        self.hide()

    @property
    def pupil_name(self) -> str:
        return self.pupil.currentText().strip() or DEFAULT_PUPIL

    def _piece_name(self) -> str:
        """By its title, so that the history outlives edits, and is the same for a file and its document."""
        score, source = self._state.score, self._state.document.source
        opening = bytes(note.pitch for note in score.notes[:_NOTES_THAT_NAME_A_PIECE])
        title = score.title or (
            source.stem if source else f"Untitled {hashlib.sha256(opening).hexdigest()[:8]}"
        )
        return f"{title} ({score.instrument})"

    def _read(self) -> History | None:
        """A file that cannot be read is left as it is."""
        try:
            return read_history(self._path)
        except InputError as error:
            self.summary.setText(f"The history is not being kept: {error}")
            return None

    def _follow_mode(self) -> None:
        wanted = self._following.mode is not FollowMode.WATCH
        if wanted == self.isHidden():
            self.setVisible(wanted)
            names, typed = set(self._read() or ()), self.pupil_name
            with suppress(InputError):
                names |= set(read_profiles(home_folder() / "hands.handrix"))
            self.pupil.clear()
            self.pupil.addItems(sorted({*names, typed}))
            self.pupil.setCurrentText(typed)
            self._show()

    def _keep(self, finished: Finished) -> None:
        run = finished.run
        # A loop that goes round while nobody plays is no run.
        if any(verdict.heard for verdict in run.verdicts):
            bars = [verdict.bar + 1 for verdict in run.verdicts]
            past = PastRun(
                datetime.now().isoformat(timespec="seconds"),
                finished.mode is FollowMode.IN_TIME,
                round(finished.speed, 3),
                (min(bars), max(bars)),
                len(run.verdicts),
                run.count(NoteMark.HEARD),
                len(run.wrong),
                self._lesson.solo or "",
            )
            self._store(past)

    def _clear(self) -> None:
        question = f"Forget every run of this piece by {self.pupil_name}?"
        if (
            dialogs.ask(self, question, dialogs.Button.Yes | dialogs.Button.No, dialogs.Button.No)
            == dialogs.Button.Yes
        ):
            self._store(None)

    def _store(self, past: PastRun | None) -> None:
        if (history := self._read()) is None:
            return
        pieces, piece = history.setdefault(self.pupil_name, {}), self._piece_name()
        pieces[piece] = (*pieces.get(piece, ()), past) if past else ()
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            write_history(self._path, history)
        except (OSError, InputError) as error:
            self.summary.setText(f"The history is not being kept: {error}")
        else:
            self._show_runs(pieces[piece])

    def _show(self) -> None:
        if not self.isHidden() and (history := self._read()) is not None:
            self._show_runs(history.get(self.pupil_name, {}).get(self._piece_name(), ()))

    def _show_runs(self, runs: tuple[PastRun, ...]) -> None:
        since = f"{len(runs)} run{'s' * (len(runs) != 1)} since {runs[0].when[:10]}" if runs else ""
        self.summary.setText(since or "No runs of this piece yet.")
        self.clear.setEnabled(bool(runs))
        if runs and self.plot is None:
            from handrix.music.play_along.history_plot import HistoryPlot

            self.plot = HistoryPlot()
            self.add(self.plot)
        if self.plot:
            self.plot.setVisible(bool(runs))
            self.plot.show_runs(runs, self._state.score.bar_numbers)
