"""What the tab draws beside its frets, seen in the window."""

from dataclasses import replace
from fractions import Fraction

import pytest
from PySide6.QtCore import QRectF

from handrix.music.pages_view import Writing
from handrix.music.tab.layout import FINGER_ROW, WORDS_ROW
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.settings import Settings
from handrix_core.formats.piece_document import pack_piece
from handrix_core.music.score import Lyric
from tests.driving import wait_until, wait_until_solved
from tests.support import tab_score


def shown(window, folder, score):
    path = folder / "piece.handrix"
    path.write_bytes(pack_piece(Piece(score, Settings())))
    window.open_path(path)
    wait_until(lambda: window.current.document.source == path)
    window.current.pages.choose(Writing.TAB)
    wait_until_solved(window)
    return window.current.pages.editor.view


def has_ink(view, line, left, top, right, bottom):
    box = QRectF(view.to_view(line, left, top), view.to_view(line, right, bottom)).toAlignedRect()
    image = view.viewport().grab(box).toImage()
    lights = [image.pixelColor(x, y).lightness() for x in range(image.width()) for y in range(image.height())]
    return max(lights) - min(lights) > 60


def fingered(*stops):
    """Each is a string, a fret and a finger."""
    score = tab_score([(string, fret) for string, fret, _ in stops])
    notes = (replace(note, finger=finger) for note, (*_, finger) in zip(score.notes, stops, strict=True))
    return replace(score, notes=tuple(notes))


@pytest.mark.parametrize(
    ("second", "held", "is_guided"),
    [
        ((2, 8, 2), 1, True),
        ((2, 3, 2), 1, False),
        ((3, 8, 2), 1, False),
        ((2, 8, 1), 1, False),
        ((2, 8, 2), 0.5, False),
    ],
)
def test_a_finger_that_stays_on_its_string_through_a_shift_has_a_dash(
    window, tmp_path, second, held, is_guided
):
    score = fingered((2, 3, 2), second)
    first, last = score.notes
    view = shown(window, tmp_path, replace(score, notes=(replace(first, duration=Fraction(held)), last)))
    line = view.sheet.layout.lines[0]
    y = line.fingers_top + FINGER_ROW / 2
    xs = [line.x_at(note.onset) for note in score.notes]
    dashes = [has_ink(view, line, x - 0.7 * FINGER_ROW, y - 2, x - 0.55 * FINGER_ROW, y + 2) for x in xs]
    assert dashes == [False, is_guided]


def test_a_second_voices_words_are_under_the_firsts(window, tmp_path):
    words = (Lyric(Fraction(0), "high"), Lyric(Fraction(3), "low", 1))
    view = shown(window, tmp_path, replace(fingered(*[(2, 3, 2)] * 4), lyrics=words))
    line = view.sheet.layout.lines[0]
    xs, ys = [line.x_at(each.onset) for each in words], [line.words_y + row * WORDS_ROW for row in (0, 1)]
    inked = [[has_ink(view, line, x - 2, y - 2, x + 8, y + 2) for x in xs] for y in ys]
    assert inked == [[True, False], [False, True]]


def test_new_fingers_are_painted_as_on_a_fresh_page_even_one_line_at_a_time(window, tmp_path, monkeypatch):
    monkeypatch.setattr("handrix.music.tab.view._PAINT_SECONDS", 0.0)
    plain = tab_score([(3, fret) for fret in (5, 7, 8, 7, 5, 4)] * 24)
    view = shown(window, tmp_path, replace(plain, notes=tuple(replace(n, string=None) for n in plain.notes)))
    state, before = view.state, view.viewport().grab().toImage()
    assert len(view.sheet.layout.lines_between(0, view.viewport().height())) > 1
    state.pin(state.score.index_of, 4)
    wait_until_solved(window)
    view.viewport().grab()
    state.edit_settings("Weak", replace(state.settings, level="beginner", window=0, picking="pick"))
    wait_until_solved(window)
    wait_until(lambda: view.is_current)
    kept = view.viewport().grab().toImage()
    view._sheet = None
    assert kept == view.viewport().grab().toImage() != before
