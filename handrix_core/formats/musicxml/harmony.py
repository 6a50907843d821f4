"""Chord symbols: <harmony> to a name and a shape, and back."""

from lxml import etree

from handrix_core.formats.musicxml.values import parse_number
from handrix_core.formats.xml import Element, add, plain_text
from handrix_core.music.chord_names import NO_CHORD, Chord, parse_chord
from handrix_core.music.guitar import FRET_COUNT
from handrix_core.music.score import ChordSymbol

_SUFFIXES = {
    "major": "",
    "minor": "m",
    "augmented": "aug",
    "diminished": "dim",
    "dominant": "7",
    "major-seventh": "maj7",
    "minor-seventh": "m7",
    "diminished-seventh": "dim7",
    "augmented-seventh": "aug7",
    "half-diminished": "m7b5",
    "major-minor": "m(maj7)",
    "major-sixth": "6",
    "minor-sixth": "m6",
    "dominant-ninth": "9",
    "major-ninth": "maj9",
    "minor-ninth": "m9",
    "dominant-11th": "11",
    "major-11th": "maj11",
    "minor-11th": "m11",
    "dominant-13th": "13",
    "major-13th": "maj13",
    "minor-13th": "m13",
    "suspended-second": "sus2",
    "suspended-fourth": "sus4",
    "power": "5",
}
_MOST_STRINGS = 12
_FRAME_FRETS = 4

Degrees = set[tuple[int, int]]


def read_harmony(harmony: Element) -> tuple[str, tuple[int, ...]] | None:
    """The name and the frets; None for an analysis in numerals, or a symbol that is not printed."""
    kind, root = harmony.find("kind"), _note_name(harmony, "root")
    if kind is None or harmony.get("print-object") == "no":
        return None
    if plain_text(kind) == "none":
        return kind.get("text") or NO_CHORD, ()
    if not root:
        return None
    bass = _note_name(harmony, "bass")
    return root + _suffix(harmony, kind) + (f"/{bass}" if bass else ""), _frets(harmony)


def frame_barre(harmony: Element) -> tuple[int, int] | None:
    """The fret of the diagram's barre, and the lowest string under it."""
    barred = [note for note in harmony.iterfind("frame/frame-note") if note.find("barre") is not None]
    places = [(_whole(note.findtext("fret")), _whole(note.findtext("string"))) for note in barred]
    return min(places, key=lambda place: (place[0], -place[1]), default=None)


def _whole(text: str | None) -> int:
    return int(parse_number(text) or 0)


def _signs(alter: int) -> str:
    return "#" * min(alter, 2) + "b" * min(-alter, 2)


def _note_name(harmony: Element, tag: str) -> str:
    step = (harmony.findtext(f"{tag}/{tag}-step") or "").strip().upper()[:1]
    return step and step + _signs(_whole(harmony.findtext(f"{tag}/{tag}-alter")))


def _degrees_of(suffix: str) -> Degrees:
    chord = parse_chord(f"C{suffix}")
    return set(chord.degrees) if chord else set()


def _suffix(harmony: Element, kind: Element) -> str:
    """As the file prints it, unless that leaves out what its <kind> and <degree> say."""
    usual, text = _SUFFIXES.get(plain_text(kind)), kind.get("text")
    changes = printed = ""
    for degree in harmony.iterfind("degree"):
        value, alter = (_whole(degree.findtext(f"degree-{tag}")) for tag in ("value", "alter"))
        action = plain_text(degree.find("degree-type"))
        change = f"no{value}" if action == "subtract" else f"{_signs(alter) or 'add'}{value}"
        changes += change
        printed += change if degree.get("print-object") != "no" else ""
    if text is not None and (usual is None or (text and _degrees_of(text + printed))):
        return text + printed
    return (usual or "") + (f"({changes})" if not usual and changes[:1] in ("#", "b") else changes)


def _frets(harmony: Element) -> tuple[int, ...]:
    count = min(_whole(harmony.findtext("frame/frame-strings")), _MOST_STRINGS)
    frets = {
        _whole(note.findtext("string")): min(max(_whole(note.findtext("fret")), 0), FRET_COUNT)
        for note in harmony.iterfind("frame/frame-note")
    }
    return tuple(frets.get(string, -1) for string in range(count, 0, -1)) if frets else ()


def plain_harmony(text: str) -> Element:
    """Any text, as that of "no chord"."""
    harmony = etree.Element("harmony")
    add(add(harmony, "root"), "root-step", "C", text="")
    add(harmony, "kind", "none", text="".join(filter(str.isprintable, text)))
    return harmony


def harmony_element(symbol: ChordSymbol) -> Element:
    harmony, chord = etree.Element("harmony"), parse_chord(symbol.name)
    if chord is None:
        return plain_harmony(symbol.name)
    _write_note_name(harmony, "root", chord.root)
    _write_kind(harmony, chord)
    if any(fret >= 0 for fret in symbol.frets):
        _write_frame(add(harmony, "frame"), symbol.frets)
    return harmony


def _write_note_name(harmony: Element, tag: str, name: str) -> None:
    element = add(harmony, tag)
    add(element, f"{tag}-step", name[0])
    if alter := name.count("#") - name.count("b"):
        add(element, f"{tag}-alter", alter)


def _write_kind(harmony: Element, chord: Chord) -> None:
    """The nearest kind, with unprinted degrees for the difference."""
    wanted = set(chord.degrees)

    def distance(kind: str) -> tuple[int, int]:
        degrees = _degrees_of(_SUFFIXES[kind])
        return len({number for number, _ in degrees ^ wanted}), len(degrees - wanted)

    kind = min(_SUFFIXES, key=distance)
    add(harmony, "kind", kind, text=chord.suffix)
    if chord.bass:
        _write_note_name(harmony, "bass", chord.bass)
    plain = _degrees_of(_SUFFIXES[kind])
    lacking = dict(plain - wanted)
    changes = [
        # An added degree counts from a dominant chord, whose seventh is flat.
        (number, alter - lacking.pop(number), "alter")
        if number in lacking
        else (number, alter + (number == 7), "add")
        for number, alter in sorted(wanted - plain)
    ]
    for value, alter, action in (*changes, *((number, 0, "subtract") for number in lacking)):
        degree = add(harmony, "degree")
        degree.set("print-object", "no")
        for tag, content in (("value", value), ("alter", alter), ("type", action)):
            add(degree, f"degree-{tag}", content)


def _write_frame(frame: Element, frets: tuple[int, ...]) -> None:
    stopped = [fret for fret in frets if fret > 0] or [1]
    first = min(stopped) if max(stopped) > _FRAME_FRETS else 1
    add(frame, "frame-strings", len(frets))
    add(frame, "frame-frets", max(_FRAME_FRETS, max(stopped) - first + 1))
    if first > 1:
        add(frame, "first-fret", first)
    for index, fret in enumerate(frets):
        if fret >= 0:
            note = add(frame, "frame-note")
            add(note, "string", len(frets) - index)
            add(note, "fret", fret)
