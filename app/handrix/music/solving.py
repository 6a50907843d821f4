"""Keeps the fingering, and all that follows from it, up to date."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from handrix.compute import tasks
from handrix.compute.client import compute_process
from handrix.compute.tasks import Analysis, Playing
from handrix.music.state import MusicState
from handrix.shell.worker import Job, Worker
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.result import Fingering
from handrix_core.fingering.settings import Method, Settings
from handrix_core.music.score import Score
from handrix_core.music.timeline import Timeline
from handrix_core.music.timing import bar_index
from handrix_core.playing.contacts import PlayedNote
from handrix_core.progress import cancellation_point
from handrix_core.teaching.draft import Span, patched
from handrix_core.teaching.named_fingerings import switched_to
from handrix_core.teaching.setups import Setup

_KIM_BARS = 2


@dataclass(frozen=True, eq=False)
class Take:
    """One fingering of the open score, ready to be played."""

    label: str
    timeline: Timeline
    settings: Settings
    fingering: Fingering
    playing: Playing
    played_notes: tuple[PlayedNote, ...] = ()


def _take(label: str, timeline: Timeline, settings: Settings, fingering: Fingering) -> Take:
    return Take(label, timeline, settings, fingering, Playing(timeline.score, fingering, settings))


def with_played_notes(take: Take, job: Job) -> Take:
    return replace(take, played_notes=job.compute(tasks.play, take.playing)[1])


DraftPoser = Callable[[Take, Job], None]
"""Runs on the solver's thread. The take plays the drafted bars alone, and has no played notes yet."""


class _DraftRequest(NamedTuple):
    spans: tuple[Span, ...]
    shown: tuple[Score, Fingering]
    """What the draft is laid over."""
    pose: DraftPoser | None


class Departures(NamedTuple):
    """The ids of the notes on which a document's saved fingers differ from something."""

    by_edits: tuple[str, ...] = ()
    """From the fingers on show, since these have had to suit an edit nearby."""
    from_advice: tuple[str, ...] = ()
    """From a fingering made afresh."""


def _pieces(piece: Piece, sides: list[Settings], setups: tuple[Setup, Setup] | None) -> list[Piece]:
    """What is solved for each fingering on show. The compute process has no use for the named ones."""
    piece, named = replace(piece, named=()), [setup.named for setup in setups] if setups else [None]
    return [
        switched_to(piece, kept) if kept else replace(piece, settings=settings)
        for settings, kept in zip(sides, named, strict=True)
    ]


class Solver(QObject):
    """Numbers arrive first, then the takes, then the analysis. Its methods run on the main thread.

    In a long piece, a draft of the bars in sight and the hand at the playhead come before all three.
    """

    takes_changed = Signal()
    analysis_changed = Signal()
    departures_changed = Signal()
    restarted = Signal()

    def __init__(self, state: MusicState, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self.worker.setObjectName("Finding the fingers")
        self.setups: tuple[Setup, Setup] | None = None
        self.takes: tuple[Take, ...] = ()
        self.analysis: Analysis | None = None
        self.departures = Departures()
        self.draft_poser: Callable[[Settings], DraftPoser] | None = None
        self._state = state
        self._shown: tuple[Score, Fingering] | None = None
        self._own: tuple[Piece, Fingering] | None = None
        """The latest fingering of the document itself, which a comparison does not replace."""
        self._shading = False
        self._refined = False
        self._answered = False
        self._passage: tuple[str, ...] = ()
        state.document.replaced.connect(self._forget_piece)
        state.document.changed.connect(self.solve)
        state.selection_changed.connect(self._follow_selection)

    @property
    def is_current(self) -> bool:
        """Whether the takes are those of the score, the sliders and the comparison as they are now."""
        return self._answered and self.takes[0].fingering is self._state.fingering

    @property
    def is_finished(self) -> bool:
        """Whether the analysis is, too."""
        return self.is_current and self.analysis is not None

    @property
    def is_settled(self) -> bool:
        """Whether the check for unreachable grips is done as well, so that nothing more will change."""
        return self.is_finished and self._refined and not self.worker.busy

    def compare(self, setups: tuple[Setup, Setup] | None) -> None:
        if setups != self.setups:
            self.setups = setups
            self.solve()

    def shade_bars(self, shading: bool) -> None:
        self._shading = shading
        self._show_difficulty()

    def solve(self) -> None:
        self._refined = self._answered = False
        piece, sides = self._state.document.value, self.sides()
        passage = self._kim_passage() if self._uses_kim() else ()
        timeline, draft = self._state.timeline, self._draft_request(piece)
        self.worker.submit(partial(self._solve, piece, timeline, sides, self.setups, passage, draft))
        self.restarted.emit()

    def fingering_of(self, piece: Piece) -> Fingering:
        """The one on show, or else one solved now, which blocks. Any thread may call it."""
        own = self._own
        if own and own[0] is piece:
            return own[1]
        return compute_process.call(
            tasks.solve, piece, self._passage, progress=lambda _: cancellation_point()
        )

    def resume(self) -> None:
        """Start again if the last solve was cancelled."""
        if not self.is_finished and not self.worker.busy:
            self.solve()

    def refine(self) -> None:
        """Send back what the posed hand cannot reach. Called once the sliders rest, as it is slow."""
        if self.is_finished and not self._refined and not self.worker.busy:
            self._refined = True
            piece = self._state.document.value
            self.worker.submit(
                partial(self._refine, piece, self.takes, self.setups, self._draft_request(piece))
            )

    def sides(self) -> list[tuple[str, Settings]]:
        """The label and the settings of each fingering on show."""
        live, instrument = self._state.settings, self._state.score.instrument
        if self.setups is None:
            return [("", live)]
        pairs = zip(self.setups, self.setups[::-1], strict=True)
        return [(setup.label, setup.settings(live, instrument, other)) for setup, other in pairs]

    def _uses_kim(self) -> bool:
        saved = self._state.document.value.saved
        return any(
            each.method is Method.KIM and not (saved and saved.is_for(each)) for _, each in self.sides()
        )

    def _forget_piece(self) -> None:
        self._passage, self.departures, self._shown = (), Departures(), None

    def _draft_request(self, piece: Piece) -> _DraftRequest | None:
        """Saved fingers and a comparison are of the whole piece, and Kim's method has its own passage."""
        if not self._shown or self.setups or piece.saved_in_use or piece.settings.method is Method.KIM:
            return None
        state = self._state
        bar = state.score.bars[bar_index(state.score, state.timeline.quarters_at(state.transport.time))]
        playing = (float(bar.start), float(bar.end))
        page = state.in_sight() or playing
        spans = (page,) if page[0] <= playing[0] < page[1] else (page, playing)
        poser = self.draft_poser(piece.settings) if self.draft_poser else None
        return _DraftRequest(spans, self._shown, poser)

    def _kim_passage(self) -> tuple[str, ...]:
        state = self._state
        if len(state.selection) > 1:
            self._passage = state.selection
        elif not self._passage or not all(note_id in state.score.index_of for note_id in self._passage):
            first = bar_index(state.score, state.timeline.quarters_at(state.transport.time))
            bars = state.score.bars[first : first + _KIM_BARS]
            self._passage = tuple(n.id for n in state.score.notes if bars[0].start <= n.onset < bars[-1].end)
        state.message.emit(
            f"Kim's method fingers {len(self._passage)} notes; select a passage to move it there."
        )
        return self._passage

    def _follow_selection(self) -> None:
        if len(self._state.selection) > 1 and self._uses_kim():
            self.solve()

    def _solve(
        self,
        piece: Piece,
        timeline: Timeline,
        sides: list[tuple[str, Settings]],
        setups: tuple[Setup, Setup] | None,
        passage: tuple[str, ...],
        draft: _DraftRequest | None,
        job: Job,
    ) -> None:
        """On the worker thread."""
        if draft:
            self._draft(timeline, piece.settings, draft, job)
        pieces = _pieces(piece, [settings for _, settings in sides], setups)
        fingerings = [job.compute(tasks.solve, each, passage) for each in pieces]
        takes = [_take(label, timeline, s, f) for (label, s), f in zip(sides, fingerings, strict=True)]
        self._publish(piece, takes, job)

    def _draft(self, timeline: Timeline, settings: Settings, request: _DraftRequest, job: Job) -> None:
        """On the worker thread."""
        score, spans = timeline.score, request.spans
        found = job.compute(tasks.draft, score, settings, spans, progress=lambda _: job.raise_if_cancelled())
        fingering = found and patched(*request.shown, score, found[0])
        if not (found and fingering):
            return
        job.deliver(self._show_fingerings, [fingering])
        if request.pose:
            playing = Playing(score, found[1], settings, spans)
            request.pose(Take("", timeline, settings, fingering, playing), job)

    def _refine(
        self,
        piece: Piece,
        takes: tuple[Take, ...],
        setups: tuple[Setup, Setup] | None,
        draft: _DraftRequest | None,
        job: Job,
    ) -> None:
        """On the worker thread."""
        if draft:
            # Most of a draft's work is the same whatever the sliders say, so the next move finds it done.
            job.compute(tasks.draft, piece.score, piece.settings, draft.spans)
        pieces = _pieces(piece, [take.settings for take in takes], setups)
        refined = [
            job.compute(tasks.refinger, each, t.fingering) for each, t in zip(pieces, takes, strict=True)
        ]
        if any(refined):
            pairs = zip(refined, takes, strict=True)
            again = [_take(t.label, t.timeline, t.settings, new or t.fingering) for new, t in pairs]
            self._publish(piece, again, job)
        if piece.saved_in_use and len(takes) == 1:
            job.deliver(self._show_departures, {"from_advice": job.compute(tasks.changed_afresh, piece)})

    def _publish(self, piece: Piece, takes: list[Take], job: Job) -> None:
        """On the worker thread."""
        job.deliver(partial(self._show_numbers, piece), [take.fingering for take in takes])
        if piece.saved_in_use and len(takes) == 1:
            changed = job.compute(tasks.changed_by_edits, piece, takes[0].fingering)
            job.deliver(self._show_departures, {"by_edits": changed})
        timeline = takes[0].timeline
        takes = [with_played_notes(take, job) for take in takes]
        job.deliver(self._show_takes, tuple(takes))
        sides = [(take.label, take.fingering) for take in takes]
        job.deliver(self._show_analysis, job.compute(tasks.analyse, timeline, sides, takes[0].settings))

    def _show_departures(self, found: dict[str, tuple[str, ...]]) -> None:
        self.departures = self.departures._replace(**found)
        self.departures_changed.emit()

    def _show_numbers(self, piece: Piece, fingerings: list[Fingering]) -> None:
        if len(fingerings) == 1:
            self._own = (piece, fingerings[0])
        self._show_fingerings(fingerings)

    def _show_fingerings(self, fingerings: list[Fingering]) -> None:
        self.analysis = None
        self._shown = (self._state.score, fingerings[0]) if len(fingerings) == 1 else None
        self._state.fingering = fingerings[0]
        self._state.second_fingering = fingerings[1] if len(fingerings) == 2 else None
        self._state.fingering_changed.emit()

    def _show_takes(self, takes: tuple[Take, ...]) -> None:
        self.takes, self._answered = takes, True
        self.takes_changed.emit()

    def _show_analysis(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.analysis_changed.emit()
        self._show_difficulty()

    def _show_difficulty(self) -> None:
        shown = self._shading and self.is_current
        levels = self.analysis.difficulty.by_bar if self.analysis and shown else ()
        # Cubed, so that only the hard bars draw the eye.
        levels = tuple(level**3 for level in levels)
        if levels != self._state.bar_difficulty:
            self._state.bar_difficulty = levels
            self._state.fingering_changed.emit()
