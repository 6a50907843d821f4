"""How fast MusicXML is read and written, and how the score view answers on a long piece.

Needs a display; on a machine with none, run it under xvfb-run.
"""

import time
from dataclasses import replace
from itertools import pairwise
from statistics import median

from PySide6.QtCore import QEventLoop, QTimer

from benchmarks.timing import repeated
from handrix.music.notation import ScoreEditor
from handrix.music.state import MusicState
from handrix.shell.qt_setup import application
from handrix.shell.transport import Transport
from handrix.shell.worker import Worker
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.settings import Settings
from handrix_core.formats.musicxml import read_musicxml, write_musicxml
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.edits.pitches import transpose
from handrix_core.teaching.numbers import Numbers
from training.data import data_folder


def measure_files():
    files = [path.read_bytes() for path in sorted(data_folder("piano").glob("*.musicxml"))]
    start = time.process_time()
    scores = [read_musicxml(data).score for data in files]
    notes = sum(len(score.notes) for score in scores)
    print(f"Reading MusicXML: {notes / (time.process_time() - start):,.0f} notes/s")
    for label, written in (("into its source", scores), ("anew", [replace(s, source=None) for s in scores])):
        start = time.process_time()
        for score in written:
            write_musicxml(score)
        print(f"Writing MusicXML {label}: {notes / (time.process_time() - start):,.0f} notes/s")


def until_shown(view, act):
    """Milliseconds until the view shows what `act` did, and the event loop's longest pause after it."""
    start = time.perf_counter()
    act()
    ticks, loop, timer = [time.perf_counter()], QEventLoop(), QTimer(interval=1)

    def tick():
        ticks.append(time.perf_counter())
        if view.is_current:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    view.viewport().repaint()
    ticks.append(time.perf_counter())
    return 1000 * (ticks[-1] - start), 1000 * max(b - a for a, b in pairwise(ticks))


def measure_view(score):
    state = MusicState(Piece(score, Settings()), Transport())
    state.choose_numbers(Numbers.ALL)
    editor = ScoreEditor(state)
    editor.resize(1000, 330)
    state.fingering = find_fingering(score)
    middle = score.notes[len(score.notes) // 2].id
    rows = {
        "First system": until_shown(editor.view, editor.show),
        "New fingers": map(
            median,
            zip(*(until_shown(editor.view, state.fingering_changed.emit) for _ in range(9)), strict=True),
        ),
        "Jump to the middle": until_shown(editor.view, lambda: state.seek_to_note(middle)),
        "Edit a note": until_shown(editor.view, lambda: state.edit_score("", transpose(score, [middle], 1))),
    }
    for label, (shown, pause) in rows.items():
        print(f"{len(score.notes):>6} notes  {label:<20}{shown:>6.0f} ms   longest pause {pause:.0f} ms")
    editor.findChild(Worker).shut_down()
    editor.close()


if __name__ == "__main__":
    application()
    measure_files()
    study = read_musicxml((data_folder("piano") / "chopin-op-25-01.musicxml").read_bytes()).score
    for times in (1, 9):
        measure_view(replace(repeated(study, times * len(study.notes)), source=None))
