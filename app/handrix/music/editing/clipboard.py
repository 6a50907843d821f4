"""Cut, copy and paste. Guitar music also travels as ASCII tab, to and from any other program."""

import atexit
from fractions import Fraction

import numpy as np
from PySide6.QtCore import QByteArray, QMimeData
from PySide6.QtGui import QGuiApplication

from handrix.music.editing.cursor import Cursor
from handrix_core.errors import InputError, Notice
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.formats.limits import check_score_limits
from handrix_core.formats.piece_document import pack_piece, unpack_piece
from handrix_core.music.edits import excerpts
from handrix_core.music.edits.entry import delete_notes
from handrix_core.music.edits.places import TimeRange
from handrix_core.music.score import Score
from handrix_core.teaching.skills import preset

MUSIC_TYPE = "application/x-handrix-music"
_MOST_NOTES_AS_TEXT = 2000


def copy(cursor: Cursor) -> bool:
    state, notes = cursor.state, cursor.notes
    if not (notes or cursor.passage):
        cursor.say("select some notes first")
        return False
    start, end = (
        cursor.passage[:2]
        if cursor.passage
        else (notes[0].onset, notes[0].onset + cursor.value.length * (not notes[-1].duration))
    )
    clip = excerpts.excerpt(state.score, state.selection, start, end)
    content = QMimeData()
    content.setData(MUSIC_TYPE, QByteArray(pack_piece(Piece(clip, preset(clip.instrument)))))
    if clip.instrument.fretted and len(notes) <= _MOST_NOTES_AS_TEXT:
        from handrix_core.formats.ascii_tab import write_tab

        placements = tuple(cursor.fingers.now.first(note) or Placement(None) for note in clip.notes)
        content.setText(write_tab(clip, Fingering(placements, (), np.zeros((len(notes), 0)))).decode())
    QGuiApplication.clipboard().setMimeData(content)
    return True


@atexit.register
def _hand_over() -> None:
    """Qt crashes at exit if its clipboard still holds an object that Python made. The text is kept."""
    if QGuiApplication.instance() is not None:
        board = QGuiApplication.clipboard()
        if (content := board.mimeData()) is not None and content.hasFormat(MUSIC_TYPE):
            board.setText(content.text())


def cut(cursor: Cursor) -> None:
    if copy(cursor):
        cursor.apply("Cut", lambda score: delete_notes(score, cursor.state.selection))


def paste(cursor: Cursor) -> None:
    try:
        clip, notices, typed = _read_clipboard()
    except InputError as error:
        cursor.say(f"nothing was pasted: {error}")
        return
    score, at = cursor.state.score, cursor.span.start
    if typed and not score.notes and score.instrument.fretted:
        if cursor.apply("Paste", lambda empty: excerpts.adopt(empty, clip)):
            cursor.place(Fraction(0))
    else:
        if typed:
            # The rest that fills out its last bar would rub out music.
            clip = excerpts.excerpt(clip, clip.index_of, Fraction(0), Fraction(0))
        same_strings = typed and clip.guitar.string_count == score.guitar.string_count
        if not cursor.apply(
            "Paste", lambda old: excerpts.paste(old, clip, at, cursor.lane, keep_frets=same_strings)
        ):
            return
        if same_strings and clip.guitar != score.guitar and score.instrument.fretted:
            notices = (Notice("the frets were pasted into this piece's own tuning and capo"), *notices)
        both_hands = len({note.hand for note in clip.notes}) > 1
        cursor.place(at)
        cursor.select_passage(TimeRange(at, at + clip.bars[-1].end, None if both_hands else cursor.span.hand))
    if notices:
        cursor.say(str(notices[0]) + (f" (and {len(notices) - 1} more warnings)" if notices[1:] else ""))


def _read_clipboard() -> tuple[Score, tuple[Notice, ...], bool]:
    """The music, any warnings, and whether it came as text."""
    content = QGuiApplication.clipboard().mimeData()
    if content is not None and content.hasFormat(MUSIC_TYPE):
        return unpack_piece(bytes(content.data(MUSIC_TYPE).data())).score, (), False
    if content is None or not content.text().strip():
        raise InputError("the clipboard holds no music and no text")
    from handrix_core.formats.ascii_tab import read_tab

    reading = read_tab(content.text().encode(errors="replace"))
    check_score_limits(reading.score)
    return reading.score, reading.notices, True
