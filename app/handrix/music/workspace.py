"""The guitar and piano workspace: it lays the views out and joins them to the window."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

import numpy as np
from PySide6.QtGui import QAction, QFocusEvent
from PySide6.QtWidgets import QMenu, QTabWidget

from handrix.music.advice_strips import SavedFingersStrip, SimulationStrip
from handrix.music.audio.feeder import AudioFeeder
from handrix.music.beside_hands import BesideHands
from handrix.music.exporting import NOT_READY, Exports
from handrix.music.fingerings_menu import FingeringsMenu
from handrix.music.graphs import Graphs
from handrix.music.hands_view import HandsView
from handrix.music.last_piece import LastPiece
from handrix.music.layouts import Layout, Layouts
from handrix.music.lesson import Lesson
from handrix.music.numbers import NumbersMenu
from handrix.music.opening import Opener
from handrix.music.pages_view import PagesView, Writing
from handrix.music.panels.comparing import ComparePanel
from handrix.music.panels.player import PlayerPanel
from handrix.music.panels.practice import PracticePanel
from handrix.music.panels.start import StartPanel
from handrix.music.panels.why import WhyPanel
from handrix.music.play_along.note_entry import NoteEntry
from handrix.music.shape_strip import ShapeStrip
from handrix.music.state import MusicState
from handrix.shell import dialogs
from handrix.shell.notices import NoticeStrip
from handrix.shell.preferences import Preferences
from handrix.shell.widgets import action, column, splitter
from handrix.shell.worker import Worker
from handrix.shell.workspace import Workspace
from handrix_core.body.profile import HandProfile
from handrix_core.body.sympathy import PostureModel
from handrix_core.errors import HandrixError, InputError, Notice
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.settings import Level
from handrix_core.formats.examples import load_example
from handrix_core.formats.json_values import from_json, to_json
from handrix_core.formats.piece_document import pack_piece, with_fingering
from handrix_core.formats.recordings import read_postures
from handrix_core.motion.clip import Clip
from handrix_core.music.instrument import Instrument
from handrix_core.music.timing import bar_index

if TYPE_CHECKING:
    from handrix.music.notation import ScoreEditor

_FIRST_EXAMPLE = "guitar-greensleeves"


class MusicWorkspace(Workspace):
    def __init__(self) -> None:
        super().__init__()
        self.state = MusicState(load_example(_FIRST_EXAMPLE), self.transport, self)
        self.document = self.state.document
        self.lesson = Lesson(self.state, self)
        self.opener = Opener(self.state, self)
        self.audio = AudioFeeder(self.lesson, self)
        self.beside_hands = BesideHands(self)
        self.show_plots = self.beside_hands.show_plots
        self.hands = HandsView(self.lesson, self.show_plots)
        self.shapes = ShapeStrip(self.lesson)
        self.graphs = Graphs(self.lesson)
        self.pages = PagesView(self.state, self.opener.source)
        self.notices = NoticeStrip()
        self.simulation = SimulationStrip(self.state, self.lesson.solver)
        self.saved_fingers = SavedFingersStrip(self.state, self.lesson.solver)
        self.start = StartPanel(self.transport)
        self.player = PlayerPanel(self.lesson)
        self.why = WhyPanel(self.lesson)
        self.comparing = ComparePanel(self.lesson)
        self.practice = PracticePanel(self.lesson, self.audio)
        self._note_entry = NoteEntry(self.practice.following.listener, self.transport, self._enter_key)
        self.panels = QTabWidget(documentMode=True)
        self.exports = Exports(self.lesson, self.pages, self.hands.options, self.audio.choices, self)
        self._file_worker = Worker(self)
        self.numbers = NumbersMenu(self.state, self)
        self.fingerings = FingeringsMenu(self.lesson, self)
        self._left_at: LastPiece | None = None
        """From when the window last closed, until a piece is opened."""
        self.opener.worker.setObjectName("Opening the file")
        self.why.worker.setObjectName("Trying other fingers")
        self._writer.setObjectName("Writing the file")
        for buffer in self.lesson.buffers:
            buffer.worker.setObjectName("Posing the hands")
        self._make_actions()
        self._lay_out()
        self._connect()
        self.lesson.solver.solve()

    def title(self) -> str:
        imported = self.opener.imported
        return self.state.score.title or (imported.stem if imported else "Untitled")

    def to_document(self, value: Piece) -> bytes:
        # A piece that cannot be fingered must still be saved.
        with suppress(HandrixError):
            value = with_fingering(value, self.lesson.solver.fingering_of(value))
        return pack_piece(replace(value, loop=self.transport.loop, speed=self.transport.speed))

    def has_unsaved_work(self) -> bool:
        return self.document.modified and not self.opener.only_player_changed

    def is_catching_up(self) -> bool:
        return self.lesson.solver.worker.busy and not self.lesson.solver.is_current

    def open_file(self, path: Path) -> None:
        self.opener.open_file(path)

    def leave_out_panels(self) -> None:
        self.layouts.choose(Layout.PRACTISE)

    def reopen(self) -> None:
        """The piece that was open when the window last closed."""
        if self._left_at:
            self.opener.reopen(self._left_at)

    def menu_actions(self) -> dict[str, list[QAction]]:
        return {
            "New": self._new,
            "Open": [self._choose_part, self._other_instrument],
            "Export": [
                self.exports.pdf,
                self.exports.handout,
                *self.exports.scores.values(),
                *self.exports.motion,
            ],
            "Print": [self.exports.print],
            "Edit": [*self.pages.edit_actions(), self.afresh, self.fingerings.menuAction()],
            "View": [
                *self.layouts.choices.values(),
                self.layouts.next,
                self.numbers.menuAction(),
                *self.pages.view_actions(),
                self.beside_hands.show_diagrams,
                self.show_plots,
                *self._view_menu.actions(),
            ],
            "Play": self._postures,
        }

    def step(self, direction: int) -> None:
        takes = self.lesson.solver.takes
        starts = np.unique(
            [played_note.start for played_note in self.lesson.heard(takes[0])] if takes else []
        )
        beyond = starts[(starts - self.transport.time) * direction > 1e-4][::direction]
        if len(beyond):
            self.transport.seek(float(beyond[0]))
            self.audio.sound_here()

    def natural_loop(self) -> tuple[float, float]:
        """The bars of a selected passage, or else the whole piece."""
        score, selection = self.state.score, self.state.selection
        if len(selection) < 2:
            return super().natural_loop()
        first, last = (bar_index(score, score.note(selection[end]).onset) for end in (0, -1))
        return self.state.timeline.span_of_bars(range(first, last + 1), self.transport.time)

    def request_clip(self, receiver: Callable[[Clip], None]) -> None:
        if posed := self.exports.whole_clip():
            self._file_worker.queue(lambda job: posed(job.progress), receiver)
        else:
            self.message.emit(NOT_READY)

    def use_postures(self, model: PostureModel | None) -> None:
        self.lesson.choose(postures=model)
        self._postures[1].setEnabled(model is not None)
        source = f"{len(model.postures):,} postures of your own" if model else "the built-in postures"
        self.message.emit(f"Sympathetic motion now follows {source}.")

    def remember(self, preferences: Preferences) -> None:
        # The window stores the sizes of the panes next, and they are meant for Study.
        self.layouts.choose(Layout.STUDY)
        file = self.document.path or self.document.source
        name, transport = str(file.absolute()) if file else "", self.transport
        loop = transport.loop and (float(transport.loop[0]), float(transport.loop[1]))
        last = LastPiece(name, float(transport.time), self.opener.how_opened, loop, float(transport.speed))
        last.remember(preferences)
        self.numbers.remember(preferences)
        preferences.set("music/hand", to_json(self.state.settings.hand))
        preferences.set("music/level", self.state.settings.level.value)
        preferences.set("music/writing", self.pages.writing.value)
        self.beside_hands.remember(preferences)
        self.practice.remember(preferences)
        self.hands.options.remember(preferences, "music")

    def recall(self, preferences: Preferences) -> None:
        self._left_at = LastPiece.recall(preferences)
        self.numbers.recall(preferences)
        self.pages.choose(preferences.get_choice("music/writing", Writing, Writing.TAB))
        self.beside_hands.recall(preferences)
        self.practice.recall(preferences)
        self.hands.options.recall(preferences, "music")
        usual = self.state.settings
        settings = replace(usual, level=preferences.get_choice("music/level", Level, usual.level))
        with suppress(InputError):
            settings = replace(
                settings, hand=from_json(HandProfile, preferences.get("music/hand", {}), "hand")
            )
        if settings != usual:
            self.document.reset(Piece(self.state.score, settings))

    def shut_down(self) -> None:
        super().shut_down()
        self.lesson.stop()
        self.practice.following.listener.open(None)
        self.audio.stop()

    def focusInEvent(self, event: QFocusEvent) -> None:
        # Not a focus proxy, with which Tab would never leave the workspace for the transport.
        self.pages.editor.view.setFocus()

    def _make_actions(self) -> None:
        self._new = [action(self, f"New {i} piece", partial(self.opener.open_new, i)) for i in Instrument]
        self._new[0].setShortcut("Ctrl+N")
        self._new.append(action(self, "New exercise…", self._ask_exercise, "Ctrl+Shift+N"))
        self._choose_part = action(self, "Choose another part…", self.opener.choose_part)
        self._other_instrument = action(
            self, "Read it for the other instrument", self.opener.read_for_other_instrument
        )
        self._postures = [
            action(self, "Use my captured postures…", self._load_postures),
            action(self, "Use the built-in postures", partial(self.use_postures, None)),
        ]
        self.afresh = action(self, "Finger the piece afresh", self.state.finger_afresh)
        for command in (self.afresh, self._choose_part, self._other_instrument, self._postures[1]):
            command.setEnabled(False)
        self._view_menu = QMenu(self)
        self.hands.options.fill_menu(self._view_menu)

    def _lay_out(self) -> None:
        panels = (self.start, self.player, self.why, self.comparing, self.practice)
        for panel, name in zip(panels, ("Start", "Player", "Why", "Compare", "Practise"), strict=True):
            self.panels.addTab(panel, name)
        self.panels.setAccessibleName("Lesson")
        self.panels.setUsesScrollButtons(False)
        above = self.beside_hands.lay_out(self.hands, self.shapes, self.graphs)
        below = column(self.simulation, advice := column(self.saved_fingers, self.notices), self.pages)
        self._rows = splitter("pages", True, (above, 375), (below, 355))
        whole = splitter("panels", False, (self._rows, 1100), (self.panels, 320))
        whole.setStretchFactor(1, 0)
        self.fill_with(whole)
        self.layouts = Layouts(self, self._rows, self.pages, self.beside_hands, [self.panels, advice])

    def _connect(self) -> None:
        self.state.message.connect(self.message)
        self.audio.fell_silent.connect(self.message)
        self.start.example_chosen.connect(self._play_example)
        self.start.open_chosen.connect(lambda: self.open_requested.emit(None))
        self.start.new_chosen.connect(self.opener.open_new)
        self.opener.opened.connect(self._after_opening)
        self.document.changed.connect(lambda: self.afresh.setEnabled(self.document.value.saved is not None))
        self.pages.editor_changed.connect(self.menus_changed)
        self.lesson.solver.takes_changed.connect(self._show_notices)
        self.notices.chosen.connect(self._go_to_notice)
        self.notices.chosen.connect(self.pages.show_place)

    def _enter_key(self, pitch: int, to_chord: bool) -> None:
        editor = self.pages.editors.get(Writing.NOTATION)
        if editor and editor.isVisible():
            cast("ScoreEditor", editor).enter_key(pitch, to_chord)

    def _ask_exercise(self) -> None:
        from handrix.music.exercise_dialog import ExerciseDialog

        ExerciseDialog(self, self.state.score.instrument, self.opener.open_score)

    def _play_example(self, name: str) -> None:
        if self.opener.open_example(name):
            self.transport.play()

    def _after_opening(self) -> None:
        self._choose_part.setEnabled(len(self.opener.part_names) > 1)
        self._other_instrument.setEnabled(self.opener.imported is not None)
        self.notices.show_notices(self.opener.notices)
        if self.panels.currentWidget() is self.start:
            self.panels.setCurrentWidget(self.player)
        self._go_to_start()
        last, self._left_at = self._left_at, None
        if last and self._is_open(last):
            self._go_back_to(last)
        self.setFocus()

    def _is_open(self, last: LastPiece) -> bool:
        source, example = self.document.source, self.opener.how_opened.example
        return Path(last.file) == source if last.file else bool(example) and example == last.how.example

    def _go_back_to(self, last: LastPiece) -> None:
        duration = self.transport.duration
        self.transport.set_speed(last.speed)
        if last.loop and last.loop[1] <= duration:
            self.transport.set_loop(last.loop)
        if 0 < last.playhead < duration:
            self.transport.seek(last.playhead)

    def _go_to_start(self) -> None:
        """Where the student left off practising, or else the first note of a part that comes in late."""
        piece, timeline = self.document.value, self.state.timeline
        if piece.speed is not None:
            self.transport.set_speed(piece.speed)
        self.transport.set_loop(piece.loop and (piece.loop[0], min(piece.loop[1], timeline.duration)))
        if self.transport.loop:
            self.transport.seek(self.transport.loop[0])
        elif piece.score.notes and bar_index(piece.score, piece.score.notes[0].onset):
            self.transport.seek(timeline.seconds_at(piece.score.notes[0].onset))

    def _show_notices(self) -> None:
        self.notices.show_notices((*self.opener.notices, *self.lesson.solver.takes[0].fingering.notices))

    def _go_to_notice(self, notice: Notice) -> None:
        self.state.select(notice.note_ids)
        if self.state.selection:
            self.state.seek_to_note(self.state.selection[0])

    def _load_postures(self) -> None:
        if path := dialogs.ask_open_path(self, "Captured postures", "Joint angles (*.csv *.bvh)"):
            self._file_worker.queue(lambda _: read_postures(path), self.use_postures)
