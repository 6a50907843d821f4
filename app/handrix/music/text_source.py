"""The tab or chord sheet that the open piece was read from, which can be read again with corrections."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from handrix.music.state import MusicState
from handrix.shell.worker import Worker
from handrix_core.errors import InputError
from handrix_core.fingering.settings import Level
from handrix_core.formats.reading import Choice, Corrections, Reading
from handrix_core.formats.scores import parse_score
from handrix_core.music.score import Score


class TextSource(QObject):
    """A new reading is an edit like any other, so Undo brings back the old one, and any edits made to it."""

    changed = Signal()

    def __init__(self, state: MusicState, parent: QObject) -> None:
        super().__init__(parent)
        self._state = state
        self._worker = Worker(self)
        self._worker.setObjectName("Reading the text")
        self.reading: Reading | None = None
        self.choice = Choice()
        self._asked = Corrections()
        self._history: list[tuple[Score, Reading | None, Choice]] = []
        state.score_changed.connect(self._follow_undo)
        state.document.replaced.connect(self._forget)

    def start(self, reading: Reading) -> None:
        """For the score that is open now."""
        self._take(reading if reading.original else None, Choice(reading.part, reading.score.instrument))

    def adopt_pasted(self, text: str, before: Score) -> None:
        """If the piece is just what this text says, the text becomes its original."""
        score = self._state.score

        def adopt(reading: Reading | InputError) -> None:
            same = isinstance(reading, Reading) and len(reading.score.notes) == len(score.notes)
            if isinstance(reading, Reading) and same and self._state.score is score:
                self._history.append((before, self.reading, self.choice))
                self.start(reading)

        self._worker.submit(lambda _: _read(text, Choice(), Level.ADVANCED), adopt)

    @property
    def corrections(self) -> Corrections:
        """With any that are still being applied, so that quick changes add up."""
        return self._asked if self._worker.busy else self.choice.corrections

    def correct(self, corrections: Corrections) -> None:
        if not (self.reading and self.reading.original):
            return
        patterns = {chord.pattern for chord in self._state.score.chords if chord.pattern}
        corrections = replace(corrections, pattern=patterns.pop() if len(patterns) == 1 else None)
        # Guitar or bass changes what the parts are.
        part = self.reading.part if corrections.bass == self.choice.corrections.bass else None
        self._asked = corrections
        choice = replace(self.choice, part=part, corrections=corrections)
        text, level = self.reading.original.text, self._state.settings.level
        self._worker.submit(lambda _: _read(text, choice, level), partial(self._apply, choice))

    def _apply(self, choice: Choice, reading: Reading | InputError) -> None:
        if isinstance(reading, InputError):
            self._state.message.emit(f"Not changed: {reading}.")
            self.changed.emit()
            return
        old = self._state.score
        if not any(score is old for score, _, _ in self._history):
            self._history.append((old, self.reading, self.choice))
            self._state.message.emit("The text was read again. Undo brings back your changes to the piece.")
        self._state.edit_score("Correct the reading", reading.score)
        self._take(reading, choice)

    def _take(self, reading: Reading | None, choice: Choice) -> None:
        self.reading, self.choice = reading, choice
        self._history.append((self._state.score, reading, choice))
        self.changed.emit()

    def _follow_undo(self) -> None:
        for score, reading, choice in reversed(self._history):
            if score is self._state.score:
                if reading is not self.reading:
                    self.reading, self.choice = reading, choice
                    self.changed.emit()
                return

    def _forget(self) -> None:
        self._worker.cancel()
        self.reading, self._history = None, []
        self.changed.emit()


def voiced(score: Score, level: Level) -> Score:
    """A sheet is read for an advanced player."""
    if level is Level.ADVANCED or not score.chords:
        return score
    from handrix_core.teaching.accompaniment.arrange import for_level

    return for_level(score, level)


def _read(text: str, choice: Choice, level: Level) -> Reading | InputError:
    """Leaving out a part's last staff takes that part away, and then the likeliest opens."""
    data = text.encode(errors="replace")
    try:
        with suppress(InputError):
            return _for_level(parse_score(data, choice), level)
        return _for_level(parse_score(data, replace(choice, part=None)), level)
    except InputError as error:
        return error


def _for_level(reading: Reading, level: Level) -> Reading:
    return replace(reading, score=voiced(reading.score, level))
