"""The `fingering` of a piece document: for each note, its id and the fields of its placement."""

from typing import Any, get_type_hints

from handrix_core.errors import InputError
from handrix_core.fingering.guitar.places import needs_finger
from handrix_core.fingering.piece import SavedFingering
from handrix_core.fingering.result import Placement
from handrix_core.formats.document import decoding
from handrix_core.formats.json_values import from_json, to_json
from handrix_core.music.guitar import FRET_COUNT
from handrix_core.music.score import Note, Score, Technique

_TYPES = get_type_hints(Placement)
_PLACE = "fingering"


def pack_fingering(saved: SavedFingering) -> list[dict[str, Any]]:
    fields = {placement: _fields(placement) for placement in set(saved.placements)}
    return [
        {"id": note.id, **fields[at]} for note, at in zip(saved.score.notes, saved.placements, strict=True)
    ]


def unpack_fingering(stored: object, score: Score) -> tuple[Placement, ...]:
    """In the order of the score's notes, each of which must have exactly one entry."""
    if not isinstance(stored, list):
        raise _damage("it must be a list with an entry for each note", _PLACE)
    found: dict[str, Placement] = {}
    parsed: dict[str, Placement] = {}
    for number, entry in enumerate(stored, 1):
        note_id = entry.get("id") if isinstance(entry, dict) else None
        if not isinstance(note_id, str) or note_id not in score.index_of:
            raise _damage("this is not the entry of a note of the score", f"{_PLACE}, item {number}")
        place = f"{_PLACE}, note {note_id}"
        if note_id in found:
            raise _damage("it has two entries", place)
        fields = {name: value for name, value in entry.items() if name != "id"}
        # Few placements are distinct, and checking the types of one is slow.
        if (text := repr(fields)) not in parsed:
            parsed[text] = _placement(fields, place)
        if fault := _fault_in(parsed[text], score.note(note_id), score):
            raise _damage(fault, place)
        found[note_id] = parsed[text]
    for note in score.notes:
        if note.id not in found:
            raise _damage("it has no entry", f"{_PLACE}, note {note.id}")
    return tuple(found[note.id] for note in score.notes)


def _fields(placement: Placement) -> dict[str, Any]:
    defaults = Placement._field_defaults
    return {
        # A solver may leave a numpy number in a placement.
        name: to_json(value.item() if hasattr(value, "item") else value)
        for name, value in placement._asdict().items()
        if name not in defaults or value != defaults[name]
    }


def _placement(fields: dict[str, Any], place: str) -> Placement:
    if unknown := fields.keys() - _TYPES.keys():
        raise _damage(f"{min(unknown)!r} is not a known field", place)
    with decoding(place):
        values = {name: from_json(_TYPES[name], value, name) for name, value in fields.items()}
        return Placement(values.pop("finger"), **values)


def _fault_in(placement: Placement, note: Note, score: Score) -> str:
    if placement.finger is None:
        return ""
    for finger in (placement.finger, placement.then):
        if finger is not None and finger not in score.instrument.fingers:
            return f"there is no finger {finger}"
    if placement.held is not None and placement.held < 0:
        return "a finger cannot be held for less than no time"
    if score.instrument.fretted:
        return _fault_on_neck(placement, note, score)
    has_guitar_fields = (placement.string, placement.fret, placement.position) != (None, None, None)
    return f"a {score.instrument} has no strings or frets" if has_guitar_fields or placement.barre else ""


def _fault_on_neck(placement: Placement, note: Note, score: Score) -> str:
    string, fret, guitar = placement.string, placement.fret, score.guitar
    if string is None or fret is None:
        return "its string or fret is missing"
    if not 1 <= string <= guitar.string_count:
        return f"there is no string {string}"
    if not 0 <= fret <= guitar.highest_fret:
        return f"there is no fret {fret}"
    if fret and not placement.finger and needs_finger(note):
        return f"fret {fret} needs a finger"
    for held in placement.shape:
        limits = (range(1, guitar.string_count + 1), range(guitar.highest_fret + 1), score.instrument.fingers)
        if not all(value in allowed for value, allowed in zip(held, limits, strict=True)):
            return f"its shape has no such string, fret and finger as {list(held)}"
    if placement.position is not None and abs(placement.position) > 2 * FRET_COUNT:
        return f"there is no position {placement.position}"
    if (string, fret) == (note.string, note.fret) or note.techniques & {Technique.DEAD, Technique.HARMONIC}:
        return ""
    if guitar.pitch(string, fret) != note.pitch:
        return f"fret {fret} of string {string} does not sound this note"
    return ""


def _damage(fault: str, place: str) -> InputError:
    return InputError(f"the document is damaged: {fault}", place)
