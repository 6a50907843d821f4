"""Brings music into the workspace: files, other parts of them, examples and new pieces."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from handrix.music.last_piece import HowOpened, LastPiece
from handrix.music.state import MusicState
from handrix.music.text_source import TextSource, voiced
from handrix.shell import dialogs
from handrix.shell.worker import Job, Worker
from handrix.shell.workspace import Workspace
from handrix_core.errors import InputError, Notice
from handrix_core.fingering.piece import Piece
from handrix_core.formats.examples import list_examples, load_example
from handrix_core.formats.reading import Part, Reading
from handrix_core.formats.scores import read_score
from handrix_core.music.edits.entry import new_score
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score
from handrix_core.teaching.skills import preset


class Opener(QObject):
    """The open piece stays as it is until the new one has been read whole."""

    opened = Signal()

    def __init__(self, state: MusicState, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._state, self._workspace = state, workspace
        self.worker = Worker(self)
        self.source = TextSource(state, self)
        self._notices: tuple[Notice, ...] = ()
        self._part = 0
        self._example, self._as_opened = "", state.document.value
        self.part_names: Sequence[str] = ()
        state.document.replaced.connect(self._note_as_opened)

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Those of a text follow its corrections."""
        return self.source.reading.notices if self.source.reading else self._notices

    @property
    def imported(self) -> Path | None:
        """The tab or score that the piece was read from."""
        document = self._state.document
        return None if document.path == document.source else document.source

    @property
    def how_opened(self) -> HowOpened:
        if self.imported and not self._state.document.path:
            return HowOpened(part=self._part, instrument=self._state.score.instrument)
        return HowOpened(self._example)

    @property
    def only_player_changed(self) -> bool:
        """The hand and the level carry on to the next piece, so only a document has to save them."""
        document, first = self._state.document, self._as_opened
        # Recovered work has no path either, but it was never in a saved state.
        if document.path or document.history.cleanIndex() != 0:
            return False
        settings = replace(document.value.settings, hand=first.settings.hand, level=first.settings.level)
        return settings == first.settings and replace(document.value, settings=settings) == first

    def reopen(self, last: LastPiece) -> None:
        """If it is still there. A file that has lost the part opens as it would the first time."""
        path, (example, part, instrument) = Path(last.file), astuple(last.how)

        def read(_: Job) -> Reading:
            with suppress(InputError):
                return read_score(path, part=part, instrument=instrument)
            return read_score(path)

        def take(given_up: Piece, reading: Reading) -> None:
            self._take(path, part if part == reading.part else None, given_up, reading)

        if path.is_file():
            self.worker.submit(read, partial(take, self._state.document.value))
        elif not last.file and example in [each.name for each in list_examples()]:
            self.open_example(example)

    def open_file(self, path: Path, part: int | None = None, instrument: Instrument | None = None) -> None:
        self.worker.submit(
            lambda _: read_score(path, part=part, instrument=instrument),
            partial(self._take, path, part, self._state.document.value),
        )

    def open_example(self, name: str) -> bool:
        if not self._workspace.may_discard():
            return False
        self._start(self._for_this_player(load_example(name).score), example=name)
        return True

    def open_new(self, instrument: Instrument) -> None:
        self.open_score(new_score(instrument))

    def open_score(self, score: Score) -> None:
        """One that was made here, such as an exercise."""
        if self._workspace.may_discard():
            self._start(self._for_this_player(score))

    def choose_part(self) -> None:
        part = self._ask_part(self.part_names, self._part)
        if self.imported and part is not None and self._workspace.may_discard():
            self.open_file(self.imported, part)

    def read_for_other_instrument(self) -> None:
        other = next(
            instrument for instrument in Instrument if instrument is not self._state.score.instrument
        )
        if self.imported and self._workspace.may_discard():
            self.open_file(self.imported, self._part, other)

    def _note_as_opened(self) -> None:
        self._as_opened = self._state.document.value

    def _ask_part(self, names: Sequence[str], current: int) -> int | None:
        return dialogs.ask_choice(self._workspace, "Choose a part", "Which part do you play?", names, current)

    def _take(self, path: Path, asked_part: int | None, given_up: Piece, reading: Reading) -> None:
        if not self._workspace.may_replace(given_up):
            return
        names = [
            f"{n}. {p.name} ({_played_on(p)}, {p.note_count} notes)" for n, p in enumerate(reading.parts, 1)
        ]
        if asked_part is None and len(names) > 1:
            part = self._ask_part(names, reading.part)
            if part != reading.part:
                if part is not None:
                    self.open_file(path, part)
                return
        if reading.piece:
            self._start(reading.piece, path)
        else:
            self._part = reading.part
            self._start(self._for_this_player(reading.score), None, path, reading.notices, names)
            self.source.start(reading)

    def _for_this_player(self, score: Score) -> Piece:
        """The hand and the level stay from piece to piece, as the pupil does."""
        hand, level = self._state.settings.hand, self._state.settings.level
        return Piece(voiced(score, level), replace(preset(score.instrument), hand=hand, level=level))

    def _start(
        self,
        piece: Piece,
        path: Path | None = None,
        imported: Path | None = None,
        notices: tuple[Notice, ...] = (),
        part_names: Sequence[str] = (),
        example: str = "",
    ) -> None:
        self.worker.cancel()
        self._notices, self.part_names, self._example = notices, part_names, example
        transport = self._state.transport
        transport.pause()
        transport.set_loop(None)
        transport.seek(0.0)
        self._state.select(())
        self._state.document.reset(piece, path, imported)
        self.opened.emit()


def _played_on(part: Part) -> str:
    if not part.sound or part.instrument in part.sound:
        return part.sound or part.instrument
    return f"{part.sound}, opens as {part.instrument}"
