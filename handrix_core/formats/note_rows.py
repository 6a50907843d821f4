"""Fingered notes as rows, for JSON and CSV."""

import csv
import io
from collections.abc import Iterable

from handrix_core.fingering.result import Fingering, Placement
from handrix_core.formats.text import as_spreadsheet_text
from handrix_core.music.instrument import Instrument
from handrix_core.music.note_names import plain_name
from handrix_core.music.score import Note, Score
from handrix_core.music.timing import bar_index, note_times
from handrix_core.playing.contacts import PlayedNote

Row = dict[str, object]


def written_rows(score: Score, fingering: Fingering) -> list[Row]:
    """Each note once, in written order of time."""
    times = note_times(score)
    order = times.onsets.argsort(kind="stable").tolist()
    onsets, ends = times.onsets.tolist(), times.ends.tolist()
    return [
        _row(score.notes[i], fingering.placements[i], onsets[i], ends[i], score.instrument) for i in order
    ]


def played_rows(played_notes: Iterable[PlayedNote], instrument: Instrument) -> list[Row]:
    """Each sounding of a note, for as long as its finger stays."""
    return [
        _row(played_note.note, played_note.placement, played_note.start, played_note.end, instrument)
        for played_note in played_notes
    ]


def _row(note: Note, placement: Placement, start: float, end: float, instrument: Instrument) -> Row:
    row: Row = {
        "id": note.id,
        "onset": round(start, 9),
        "duration": round(end - start, 9),
        "pitch": note.pitch,
        "hand": note.hand.value,
        "finger": placement.finger,
    }
    if instrument.fretted:
        row |= {"string": placement.string, "fret": placement.fret, "barre": placement.barre}
        row["pluck"] = placement.pluck and placement.pluck.value
    if placement.then is not None:
        row["then"] = placement.then
    if placement.rolled:
        row["rolled"] = True
    if placement.held is not None:
        row["held"] = round(placement.held, 9)
    return row


def write_note_csv(score: Score, fingering: Fingering) -> bytes:
    columns = ["id", "bar", "onset", "duration", "pitch", "name", "hand", "finger"]
    if score.instrument.fretted:
        columns += ["string", "fret", "barre"]
    text = io.StringIO()
    table = csv.DictWriter(text, columns, extrasaction="ignore")
    table.writeheader()
    for row in written_rows(score, fingering):
        note = score.note(str(row["id"]))
        bar = bar_index(score, note.onset) + 1
        name = plain_name(score, note)
        table.writerow(row | {"id": as_spreadsheet_text(note.id), "bar": bar, "name": name})
    # Excel takes a CSV for UTF-8 only when it starts with a byte-order mark.
    return text.getvalue().encode("utf-8-sig")
