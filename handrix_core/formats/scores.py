"""Opens and writes music. On reading, the content decides the format; on writing, the suffix."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from handrix_core.errors import InputError
from handrix_core.fingering.result import Fingering
from handrix_core.formats.document import SUFFIX, is_document
from handrix_core.formats.files import naming, read_bytes, write_bytes
from handrix_core.formats.limits import check_score_limits
from handrix_core.formats.other_kinds import office_kind, other_kind, refusal
from handrix_core.formats.reading import Choice, Reading
from handrix_core.music.hand_sharing import share_between_hands
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score

SCORE_EXPORTS = {
    ".musicxml": "MusicXML",
    ".txt": "ASCII tab",
    ".gp5": "Guitar Pro 5",
    ".mid": "MIDI",
    ".csv": "CSV of notes",
}
GUITAR_ONLY_EXPORTS = (".txt", ".gp5")
_OTHER_SPELLINGS = {".xml": ".musicxml", ".tab": ".txt", ".midi": ".mid"}


def read_score(path: str | Path, *, part: int | None = None, instrument: str | None = None) -> Reading:
    """Open a tab, a score or a .handrix piece. `part` indexes `Reading.parts`."""
    return read_as_chosen(path, Choice(part, Instrument(instrument) if instrument else None))


def read_as_chosen(path: str | Path, choice: Choice) -> Reading:
    with naming(path):
        return parse_score(read_bytes(Path(path)), choice)


def parse_score(data: bytes, choice: Choice) -> Reading:
    reading = _reader_for(data)(data, choice)
    if choice.part is not None and not 0 <= choice.part < max(1, len(reading.parts)):
        raise InputError(f"there is no part {choice.part + 1}; the file has {max(1, len(reading.parts))}")
    if choice.instrument not in (None, reading.score.instrument):
        raise InputError(
            f"this file is for {reading.score.instrument}, and cannot be read for {choice.instrument}"
        )
    check_score_limits(reading.score)
    if reading.piece:
        return reading
    score, moved = share_between_hands(reading.score)
    return replace(reading, score=score, notices=(*reading.notices, *moved)) if moved else reading


def _reader_for(data: bytes) -> Callable[[bytes, Choice], Reading]:
    """Readers are imported as they are asked, since that is much of a short run's time."""
    if is_document(data):
        return _read_piece
    if kind := office_kind(data):
        raise InputError(refusal(kind))
    from handrix_core.formats import archive, musicxml

    if not archive.is_archive(data) and musicxml.is_musicxml(data):
        return musicxml.read_musicxml
    from handrix_core.formats import guitar_pro, midi

    if midi.is_midi(data):
        return midi.read_midi
    if guitar_pro.is_guitar_pro(data):
        return guitar_pro.read_guitar_pro
    if musicxml.is_musicxml(data):
        return musicxml.read_musicxml
    if kind := other_kind(data):
        raise InputError(refusal(kind))
    from handrix_core.formats import ascii_tab

    return ascii_tab.read_tab


def _read_piece(data: bytes, choice: Choice) -> Reading:
    from handrix_core.formats.piece_document import unpack_piece

    piece = unpack_piece(data)
    return Reading(piece.score, settings=piece.settings, piece=piece)


def export_suffix(path: Path) -> str:
    """The key of `SCORE_EXPORTS` that a file name asks for."""
    suffix = _OTHER_SPELLINGS.get(path.suffix.lower(), path.suffix.lower())
    if suffix not in SCORE_EXPORTS:
        choices = ", ".join(SCORE_EXPORTS)
        raise InputError(f"the name must end in one of {choices} or {SUFFIX}", file=str(path))
    return suffix


def write_score(path: str | Path, score: Score, fingering: Fingering) -> None:
    """Write a score with its fingering, in the format of the path's suffix."""
    suffix = export_suffix(Path(path))
    with naming(path):
        if suffix in GUITAR_ONLY_EXPORTS and not score.instrument.fretted:
            raise InputError(f"{SCORE_EXPORTS[suffix]} holds only guitar music; use .musicxml or .mid")
        write_bytes(Path(path), _writer_for(suffix)(score, fingering))


def _writer_for(suffix: str) -> Callable[[Score, Fingering], bytes]:
    """Like the readers, only the one that is asked for is imported."""
    match suffix:
        case ".musicxml":
            from handrix_core.formats.musicxml import write_musicxml

            return write_musicxml
        case ".txt":
            from handrix_core.formats.ascii_tab import write_tab

            return write_tab
        case ".gp5":
            from handrix_core.formats.guitar_pro import write_gp5

            return write_gp5
        case ".mid":
            from handrix_core.formats.midi import write_midi

            return write_midi
    from handrix_core.formats.note_rows import write_note_csv

    return write_note_csv
