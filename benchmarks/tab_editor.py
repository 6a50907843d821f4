"""Processor time of the tab editor and the tab formats on a long piece: python -m benchmarks.tab_editor"""

import os
import time
from collections.abc import Callable
from dataclasses import replace
from statistics import median

from handrix.music.state import MusicState
from handrix.music.tab import TabEditor
from handrix.shell.qt_setup import application
from handrix.shell.transport import Transport
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.settings import Settings
from handrix_core.formats.ascii_tab import read_tab, write_tab
from handrix_core.formats.guitar_pro import read_guitar_pro, write_gp5
from handrix_core.instruments.solve import find_fingering
from training.data import data_folder

_NOTE_COUNTS = (2_000, 20_000)


def _milliseconds(work: Callable[[int], object], rounds: int) -> float:
    times = []
    for index in range(rounds):
        start = time.process_time()
        work(index)
        application().processEvents()
        times.append(1000 * (time.process_time() - start))
    return median(times)


def _measure(text: bytes) -> dict[str, float]:
    score = read_tab(text).score
    fingering = find_fingering(score)
    gp5 = write_gp5(score, fingering)
    state = MusicState(Piece(score, Settings()), Transport())
    editor = TabEditor(state)
    editor.resize(1000, 300)
    editor.show()
    cursor, scroll = editor.view.tab_cursor, editor.view.verticalScrollBar()

    def show_fingering(_: int) -> None:
        state.fingering = replace(fingering)
        state.fingering_changed.emit()

    figures = {
        "show new fingers": _milliseconds(show_fingering, 9),
        "scroll by a page": _milliseconds(lambda _: scroll.setValue(scroll.value() + 300), 9),
        "move the playhead": _milliseconds(lambda index: state.transport.seek(index / 60), 200),
    }
    cursor.place(score.notes[len(score.notes) // 2].onset)
    return figures | {
        "move the cursor": _milliseconds(lambda _: cursor.step(1), 21),
        "type a fret": _milliseconds(lambda index: cursor.type_digit(3 + index % 7), 9),
        "read the tab": _milliseconds(lambda _: read_tab(text), 1),
        "write a tab": _milliseconds(lambda _: write_tab(score, fingering), 1),
        "read gp5": _milliseconds(lambda _: read_guitar_pro(gp5), 1),
        "write gp5": _milliseconds(lambda _: write_gp5(score, fingering), 1),
    }


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application()
    piece = (data_folder("ascii-tab") / "bach-bourree.txt").read_bytes() + b"\n"
    size = len(read_tab(piece).score.notes)
    columns = [_measure(piece * round(count / size)) for count in _NOTE_COUNTS]
    print(f"{'Milliseconds':<20}", *(f"{count:>8,} notes" for count in _NOTE_COUNTS))
    for name in columns[0]:
        print(f"{name:<20}", *(f"{column[name]:>14.1f}" for column in columns))


if __name__ == "__main__":
    main()
