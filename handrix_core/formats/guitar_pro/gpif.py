"""Reads GPIF, the XML inside gpx and gp files. Bars, voices, beats and notes refer to each other by id."""

from fractions import Fraction

from handrix_core.errors import InputError
from handrix_core.formats.guitar_pro.song import (
    MAX_SONG_BEATS,
    Beat,
    Song,
    SongTrack,
    Stroke,
    bend_techniques,
)
from handrix_core.formats.limits import MAX_BARS, check_limit
from handrix_core.formats.xml import Element, parse_xml, plain_text
from handrix_core.music.edits.common import full_length
from handrix_core.music.score import DEFAULT_VELOCITY, Bar, Technique

_VALUE_NAMES = (
    "Long",
    "DoubleWhole",
    "Whole",
    "Half",
    "Quarter",
    "Eighth",
    "16th",
    "32nd",
    "64th",
    "128th",
    "256th",
)
_VALUES = {name: Fraction(16, 2**index) for index, name in enumerate(_VALUE_NAMES)}
_VELOCITIES = {
    name: 15 + 16 * index for index, name in enumerate(("PPP", "PP", "P", "MP", "MF", "F", "FF", "FFF"))
}
_TEMPO_BEATS = {1: 0.5, 2: 1.0, 3: 1.5, 4: 2.0, 5: 3.0}
_FINGERS = {letter: number for number, letter in enumerate("PIMAC")}
_TAGS = {"AntiAccent": Technique.GHOST, "LetRing": Technique.LET_RING, "Vibrato": Technique.VIBRATO}
_PROPERTIES = {
    "Muted": Technique.DEAD,
    "PalmMuted": Technique.PALM_MUTE,
    "Tapped": Technique.TAP,
    "HarmonicType": Technique.HARMONIC,
}
_SLIDES_ON, _SLIDES_OUT, _SLIDES_IN = 0b11, 0b11001100, 0b110000
_BEND_POINTS = ("BendOriginValue", "BendMiddleValue", "BendDestinationValue")
_BEND_SEMITONE = 50
_ABSENT = "-1"
_MOST_IN_A_CHORD = 32


def read_gpif(xml: bytes) -> Song:
    root = parse_xml(xml)
    if root.tag != "GPIF":
        raise InputError("the Guitar Pro file holds no score")
    masters = root.findall("MasterBars/MasterBar")
    check_limit("bars", len(masters), MAX_BARS)
    reader = _Reader(root)
    try:
        bars = reader.read(masters)
        reader.place = "the tempo marks"
        tempos = [
            _tempo(mark, bars) for mark in root.iterfind("MasterTrack/Automations/Automation[Type='Tempo']")
        ]
    except InputError:
        raise
    except (ValueError, LookupError, ArithmeticError) as error:
        cause = (
            "it refers to something that is missing"
            if isinstance(error, LookupError)
            else "a number is wrong"
        )
        raise InputError(f"the Guitar Pro file is damaged: {cause}", reader.place) from error
    return Song(
        title=plain_text(root.find("Score/Title")),
        composer=plain_text(root.find("Score/Music")) or plain_text(root.find("Score/Artist")),
        bars=bars,
        tracks=reader.tracks,
        tempos=tempos,
        may_have_pickup=root.find("MasterTrack/Anacrusis") is not None,
        jumps=[index for index, master in enumerate(masters) if master.find("Directions/Jump") is not None],
    )


def _words(element: Element, path: str) -> list[str]:
    return (element.findtext(path) or "").split()


def _properties(element: Element) -> dict[str, str]:
    """Each property's first value."""
    found = element.iterfind("Properties/Property")
    return {str(entry.get("name")): (entry.findtext("*") or "").strip() for entry in found}


def _tempo(mark: Element, bars: list[Bar]) -> tuple[int, Fraction, float]:
    count, beat = [*_words(mark, "Value"), "2"][:2]
    bar = max(0, min(int(mark.findtext("Bar") or 0), len(bars) - 1))
    share = Fraction(min(1.0, max(0.0, float(mark.findtext("Position") or 0)))).limit_denominator(192)
    return bar, share * bars[bar].length, float(count) * _TEMPO_BEATS.get(int(beat), 1.0)


def _bar(master: Element) -> Bar:
    count, unit = map(int, (master.findtext("Time") or "4/4").split("/"))
    if not (0 < count < 1000 and unit in (1, 2, 4, 8, 16, 32, 64)):
        raise ValueError(count, unit)
    signs = {
        name: repeat.get(name) for repeat in master.iterfind("Repeat") for name in ("start", "end", "count")
    }
    return Bar(
        Fraction(0),
        full_length((count, unit)),
        (count, unit),
        max(-7, min(7, int(master.findtext("Key/AccidentalCount") or 0))),
        signs.get("start") == "true",
        max(1, int(signs.get("count") or 2)) if signs.get("end") == "true" else 0,
        frozenset(max(1, int(word)) for word in _words(master, "AlternateEndings")),
    )


def _track(element: Element) -> SongTrack:
    staves = element.findall("Staves/Staff")
    properties = _properties(element) | (_properties(staves[0]) if staves else {})
    instrument, midi = element.find("Instrument"), element.find("GeneralMidi")
    kind = element.findtext("InstrumentSet/Type") or (
        "" if instrument is None else str(instrument.get("ref"))
    )
    is_drums = kind in ("drumKit", "drmkt") or (midi is not None and midi.get("table") == "Percussion")
    return SongTrack(
        plain_text(element.find("Name")),
        tuple(map(int, properties.get("Tuning", "").split()))[::-1],
        int(properties.get("CapoFret") or 0),
        is_drums,
        [[] for _ in range(len(staves) or (2 if kind.endswith(("-gs", "GrandStaff")) else 1))],
    )


class _Reader:
    def __init__(self, root: Element) -> None:
        self._root = root
        kinds = ("Bar", "Voice", "Beat", "Note", "Rhythm")
        self._by_id = {kind: {e.get("id"): e for e in root.iterfind(f"{kind}s/{kind}")} for kind in kinds}
        self._beats: dict[tuple[str, int], Beat] = {}
        self._beat_count = 0
        self.tracks: list[SongTrack] = []
        self.place = "the tracks"

    def read(self, masters: list[Element]) -> list[Bar]:
        self.tracks = [_track(element) for element in self._root.iterfind("Tracks/Track")]
        staves = [(track, staff) for track in self.tracks for staff in track.staves]
        check_limit("bars in all tracks", len(staves) * len(masters), MAX_SONG_BEATS)
        bars = []
        for number, master in enumerate(masters, 1):
            self.place = f"bar {number}"
            bars.append(_bar(master))
            ids = _words(master, "Bars")
            for index, (track, staff) in enumerate(staves):
                absent = ids[index] == _ABSENT or track.is_drums
                voices = [] if absent else _words(self._by_id["Bar"][ids[index]], "Voices")[:8]
                staff.append([self._voice(voice, len(track.tuning)) for voice in voices])
        return bars

    def _voice(self, voice: str, string_count: int) -> list[Beat]:
        ids = [] if voice == _ABSENT else _words(self._by_id["Voice"][voice], "Beats")
        self._beat_count += len(ids)
        check_limit("beats in all tracks", self._beat_count, MAX_SONG_BEATS)
        keys = [(beat, string_count) for beat in ids if beat != _ABSENT]
        for key in keys:
            if key not in self._beats:
                self._beats[key] = self._beat(self._by_id["Beat"][key[0]], string_count)
        return [self._beats[key] for key in keys]

    def _beat(self, beat: Element, string_count: int) -> Beat:
        rhythm = self._by_id["Rhythm"][beat.findall("Rhythm")[0].get("ref")]
        length = _VALUES[(rhythm.findtext("NoteValue") or "").strip()]
        for dots in rhythm.iterfind("AugmentationDot"):
            length *= 2 - Fraction(1, 2 ** min(3, max(0, int(dots.get("count", "0")))))
        for tuplet in rhythm.findall("PrimaryTuplet")[:1] + rhythm.findall("SecondaryTuplet")[:1]:
            normal, actual = int(tuplet.get("den", "1")), int(tuplet.get("num", "1"))
            if not (0 < normal < 100 and 0 < actual < 100):
                raise ValueError(normal, actual)
            length *= Fraction(normal, actual)
        notes = [note for note in _words(beat, "Notes") if note != _ABSENT]
        check_limit("notes in a chord", len(notes), _MOST_IN_A_CHORD, self.place)
        return Beat(
            length if beat.find("GraceNotes") is None else Fraction(0),
            tuple(_stroke(self._by_id["Note"][note], string_count) for note in notes),
            _VELOCITIES.get(beat.findtext("Dynamic") or "", DEFAULT_VELOCITY),
        )


def _stroke(note: Element, string_count: int) -> Stroke:
    properties = _properties(note)
    slides = int(properties.get("Slide") or 0)
    heights = [float(properties[name]) / _BEND_SEMITONE for name in _BEND_POINTS if name in properties]
    heights = [min(12.0, max(0.0, height)) for height in heights if "Bended" in properties]
    present = {
        Technique.SLIDE_IN: slides & _SLIDES_IN,
        Technique.SLIDE_OUT: slides & _SLIDES_OUT,
        Technique.STACCATO: int(note.findtext("Accent") or 0) & 1,
    }
    techniques = {technique for technique, on in present.items() if on} | bend_techniques(heights)
    techniques |= {technique for tag, technique in _TAGS.items() if note.find(tag) is not None}
    techniques |= {technique for name, technique in _PROPERTIES.items() if name in properties}
    if "LeftHandTapped" in properties:
        techniques.add(Technique.HAMMER_ON)
    string, pitch = None, None
    if "String" in properties and string_count:
        string = string_count - int(properties["String"])
    elif "Midi" in properties:
        pitch = int(properties["Midi"])
    else:
        pitch = 12 * int(properties["Octave"]) + int(properties["Tone"])
    tie = note.find("Tie")
    hammers = Technique.HAMMER_ON if "HopoOrigin" in properties else None
    return Stroke(
        string,
        int(properties.get("Fret") or 0),
        pitch,
        tied=tie is not None and tie.get("destination") == "true",
        techniques=frozenset(techniques),
        leads_on=Technique.SLIDE if slides & _SLIDES_ON else hammers,
        bend=max([0.0, *heights]),
        finger=_FINGERS.get(note.findtext("LeftFingering") or ""),
    )
