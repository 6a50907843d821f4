"""The beats and notes of GPIF."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from handrix_core.formats.guitar_pro.song import Beat, Details, Diagram, Stroke, bend_techniques
from handrix_core.formats.xml import Element, plain_text
from handrix_core.music.score import DEFAULT_VELOCITY, Technique

_VALUE_NAMES = "Long DoubleWhole Whole Half Quarter Eighth 16th 32nd 64th 128th 256th"
_VALUES = {name: Fraction(16, 2**index) for index, name in enumerate(_VALUE_NAMES.split())}
_VELOCITIES = {
    name: 15 + 16 * index for index, name in enumerate(("PPP", "PP", "P", "MP", "MF", "F", "FF", "FFF"))
}
_FINGERS = {letter: number for number, letter in enumerate("PIMAC")}
_TAGS = {"AntiAccent": Technique.GHOST, "LetRing": Technique.LET_RING, "Vibrato": Technique.VIBRATO}
_PROPERTIES = {
    "Muted": Technique.DEAD,
    "PalmMuted": Technique.PALM_MUTE,
    "Tapped": Technique.TAP,
    "LeftHandTapped": Technique.HAMMER_ON,
}
_HARMONICS = {
    "natural": Technique.HARMONIC,
    "artificial": Technique.ARTIFICIAL_HARMONIC,
    "feedback": Technique.ARTIFICIAL_HARMONIC,
    "pinch": Technique.PINCH_HARMONIC,
    "tap": Technique.TAPPED_HARMONIC,
    "semi": Technique.SEMI_HARMONIC,
}
_SLIDES_ON, _SLIDES_OUT, _SLIDES_IN = 0b11, 0b11001100, 0b110000
BEND_POINTS = ("BendOriginValue", "BendMiddleValue", "BendDestinationValue")
BEND_SEMITONE = 50
_HALF_BARRE = 3
_NOTE_DETAILS = ("Accent", "Trill", "Slide", "HarmonicFret", *BEND_POINTS)
_BEAT_DETAILS = ("Brush", "Arpeggio", "PickStroke", "Slapped", "Popped", "Rasgueado", "Tremolo", "Fadding")
# General MIDI's keys for each element of Guitar Pro 6's kit, by its variation.
_KIT = (
    *((35,), (38, 38, 37), (56,), (56,), (56,), (43,), (45,), (47,), (48,)),
    *((50,), (42, 46, 46), (44,), (57,), (49,), (55,), (51, 51, 53), (52,)),
)


@dataclass(frozen=True, eq=False)
class Setting:
    """What the beats of one staff refer to. Staves share beats, which mean something else on each."""

    string_count: int
    diagrams: Mapping[str, Diagram]
    drum_keys: tuple[int, ...] | None = None
    """By articulation; None for a staff that is not for drums."""


def properties(element: Element) -> dict[str, str]:
    """Each property's first value."""
    found = element.iterfind("Properties/Property")
    return {str(entry.get("name")): (entry.findtext("*") or "").strip() for entry in found}


def read_beat(beat: Element, rhythm: Element, notes: list[Element], setting: Setting) -> Beat:
    stated, barre = properties(beat), None
    if fret := int(stated.get("BarreFret") or 0):
        barre = (fret, _HALF_BARRE if stated.get("BarreString") == "1" else setting.string_count)
    strokes = (
        _stroke(note, setting) if setting.drum_keys is None else _drum(note, setting.drum_keys)
        for note in notes
    )
    return Beat(
        _length(rhythm) if beat.find("GraceNotes") is None else Fraction(0),
        tuple(filter(None, strokes)),
        _VELOCITIES.get(beat.findtext("Dynamic") or "", DEFAULT_VELOCITY),
        plain_text(beat.find("FreeText")),
        setting.diagrams.get(plain_text(beat.find("Chord"))),
        barre,
        _details(beat, stated, _BEAT_DETAILS),
    )


def _details(element: Element, stated: dict[str, str], names: tuple[str, ...]) -> Details:
    found = stated | {str(child.tag): (child.text or "").strip() for child in element}
    return tuple((name, found[name]) for name in names if name in found)


def _length(rhythm: Element) -> Fraction:
    length = _VALUES[(rhythm.findtext("NoteValue") or "").strip()]
    for dots in rhythm.iterfind("AugmentationDot"):
        length *= 2 - Fraction(1, 2 ** min(3, max(0, int(dots.get("count", "0")))))
    for tuplet in rhythm.findall("PrimaryTuplet")[:1] + rhythm.findall("SecondaryTuplet")[:1]:
        normal, actual = int(tuplet.get("den", "1")), int(tuplet.get("num", "1"))
        if not (0 < normal < 100 and 0 < actual < 100):
            raise ValueError(normal, actual)
        length *= Fraction(normal, actual)
    return length


def _is_tied(note: Element) -> bool:
    return note.find("Tie[@destination='true']") is not None


def _stroke(note: Element, setting: Setting) -> Stroke:
    stated = properties(note)
    slides = int(stated.get("Slide") or 0)
    heights = [float(stated[name]) / BEND_SEMITONE for name in BEND_POINTS if name in stated]
    heights = [min(12.0, max(0.0, height)) for height in heights if "Bended" in stated]
    present = {
        Technique.SLIDE_IN: slides & _SLIDES_IN,
        Technique.SLIDE_OUT: slides & _SLIDES_OUT,
        Technique.STACCATO: int(note.findtext("Accent") or 0) & 1,
    }
    techniques = {technique for technique, on in present.items() if on} | bend_techniques(heights)
    techniques |= {technique for tag, technique in _TAGS.items() if note.find(tag) is not None}
    techniques |= {technique for name, technique in _PROPERTIES.items() if name in stated}
    if harmonic := _HARMONICS.get(stated.get("HarmonicType", "").lower()):
        techniques.add(harmonic)
    string, pitch = None, None
    if 0 <= int(stated.get("String") or -1) < setting.string_count:
        string = setting.string_count - int(stated["String"])
    elif "Midi" in stated:
        pitch = int(stated["Midi"])
    else:
        pitch = 12 * int(stated["Octave"]) + int(stated["Tone"])
    hammers = Technique.HAMMER_ON if "HopoOrigin" in stated else None
    return Stroke(
        string,
        int(stated.get("Fret") or 0),
        pitch,
        tied=_is_tied(note),
        techniques=frozenset(techniques),
        leads_on=Technique.SLIDE if slides & _SLIDES_ON else hammers,
        bend=max([0.0, *heights]),
        finger=_FINGERS.get(note.findtext("LeftFingering") or ""),
        right_finger=_FINGERS.get(note.findtext("RightFingering") or ""),
        details=_details(note, stated, _NOTE_DETAILS),
    )


def _drum(note: Element, keys: tuple[int, ...]) -> Stroke | None:
    """Drums are read only to be exported, so one that is not understood must not stop the file opening."""
    stated = properties(note)
    try:
        if keys and (articulation := note.findtext("InstrumentArticulation")):
            key = keys[int(articulation)]
        elif "Element" in stated:
            variations = _KIT[int(stated["Element"])]
            key = variations[min(int(stated.get("Variation") or 0), len(variations) - 1)]
        else:
            key = int(stated.get("Midi") or stated["Fret"])
    except (ValueError, LookupError):
        return None
    ghost = frozenset({Technique.GHOST} if note.find("AntiAccent") is not None else ())
    details = _details(note, stated, ("Accent",))
    return Stroke(None, 0, key, _is_tied(note), ghost, details=details) if 0 <= key < 100 else None
