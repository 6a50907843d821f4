"""Reads GPIF, the XML inside gpx and gp files. Bars, voices, beats and notes refer to each other by id."""

from fractions import Fraction

from handrix_core.errors import InputError
from handrix_core.formats.guitar_pro.directions import navigation_of
from handrix_core.formats.guitar_pro.gpif_beats import Setting, properties, read_beat
from handrix_core.formats.guitar_pro.song import MAX_SONG_BEATS, Beat, Diagram, Song, SongTrack, TrackStaff
from handrix_core.formats.limits import MAX_BARS, check_limit
from handrix_core.formats.xml import Element, plain_text
from handrix_core.music.edits.common import full_length
from handrix_core.music.score import Bar

_TEMPO_BEATS = {1: 0.5, 2: 1.0, 3: 1.5, 4: 2.0, 5: 3.0}
_SIMILES = {"Simple": 1, "FirstOfDouble": 2, "SecondOfDouble": 2}
"""How many bars back a % sign points."""
_ABSENT = "-1"
_MOST_IN_A_CHORD = 32


def read_gpif(root: Element) -> Song:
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
    )


def _words(element: Element, path: str) -> list[str]:
    return (element.findtext(path) or "").split()


def _tempo(mark: Element, bars: list[Bar]) -> tuple[int, Fraction, float, bool]:
    count, beat = [*_words(mark, "Value"), "2"][:2]
    bar = max(0, min(int(mark.findtext("Bar") or 0), len(bars) - 1))
    share = Fraction(min(1.0, max(0.0, float(mark.findtext("Position") or 0)))).limit_denominator(192)
    tempo = float(count) * _TEMPO_BEATS.get(int(beat), 1.0)
    return bar, share * bars[bar].length, tempo, mark.findtext("Visible") != "false"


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
        navigation_of(map(plain_text, master.iterfind("Directions/*"))),
    )


def _track(element: Element) -> tuple[SongTrack, list[Setting]]:
    """Guitar Pro 6 gives the tuning and the chords for the track, and later versions for each staff."""
    instrument, midi = element.find("Instrument"), element.find("GeneralMidi")
    kind = element.findtext("InstrumentSet/Type") or (
        "" if instrument is None else str(instrument.get("ref"))
    )
    is_drums = kind in ("drumKit", "drmkt") or (midi is not None and midi.get("table") == "Percussion")
    holders = element.findall("Staves/Staff") or [element] * (
        2 if kind.endswith(("-gs", "GrandStaff")) else 1
    )
    keys = (plain_text(key) for key in element.iterfind("InstrumentSet//Articulation/OutputMidiNumber"))
    drum_keys = tuple(int(key) if key.isdecimal() else -1 for key in keys) if is_drums else None
    staves, settings = [], []
    diagrams = _diagrams(element)
    for holder in holders:
        stated = properties(element) | properties(holders[0]) | properties(holder)
        tuning = () if is_drums else tuple(map(int, stated.get("Tuning", "").split()))[::-1]
        is_partial = int(stated.get("PartialCapoFret") or 0) > 0 and "1" in stated.get(
            "PartialCapoStringFlags", ""
        )
        staves.append(TrackStaff(tuning, int(stated.get("CapoFret") or 0), has_partial_capo=is_partial))
        diagrams = diagrams | _diagrams(holder)
        settings.append(Setting(len(tuning), diagrams, drum_keys))
    number = plain_text(element.find("Sounds/Sound/MIDI/Program")) or plain_text(
        element.find("GeneralMidi/Program")
    )
    program = int(number) if number.isdecimal() and int(number) < 128 else None
    return SongTrack(plain_text(element.find("Name")), program, is_drums, staves, kind), settings


def _diagrams(holder: Element) -> dict[str, Diagram]:
    found = {}
    for name in ("ChordCollection", "DiagramCollection"):
        for item in holder.iterfind(f"Properties/Property[@name='{name}']/Items/Item"):
            frets = []
            for diagram in item.findall("Diagram")[:1]:
                base = int(diagram.get("baseFret", "0"))
                given = {int(f.get("string", "0")): int(f.get("fret", "0")) for f in diagram.iterfind("Fret")}
                # A fret counts from the diagram's top line, but 0 is the open string.
                stopped = {string: fret and base + fret for string, fret in given.items() if 0 <= fret < 100}
                frets = [stopped.get(s, -1) for s in range(min(12, int(diagram.get("stringCount", "6"))))]
            shape = tuple(frets) if max(frets, default=-1) >= 0 else ()
            found[str(item.get("id"))] = Diagram(" ".join(item.get("name", "").split()), shape)
    return found


class _Reader:
    def __init__(self, root: Element) -> None:
        self._root = root
        kinds = ("Bar", "Voice", "Beat", "Note", "Rhythm")
        self._by_id = {kind: {e.get("id"): e for e in root.iterfind(f"{kind}s/{kind}")} for kind in kinds}
        self._beats: dict[tuple[str, Setting], Beat] = {}
        self._beat_count = 0
        self.tracks: list[SongTrack] = []
        self.place = "the tracks"

    def read(self, masters: list[Element]) -> list[Bar]:
        found = [_track(element) for element in self._root.iterfind("Tracks/Track")]
        self.tracks = [track for track, _ in found]
        staves = [pair for track, settings in found for pair in zip(track.staves, settings, strict=True)]
        check_limit("bars in all tracks", len(staves) * len(masters), MAX_SONG_BEATS)
        bars = []
        for number, master in enumerate(masters, 1):
            self.place = f"bar {number}"
            bars.append(_bar(master))
            ids = _words(master, "Bars")
            for index, (staff, setting) in enumerate(staves):
                staff.bars.append([] if ids[index] == _ABSENT else self._voices(ids[index], staff, setting))
        return bars

    def _voices(self, bar_id: str, staff: TrackStaff, setting: Setting) -> list[list[Beat]]:
        bar = self._by_id["Bar"][bar_id]
        back = _SIMILES.get(plain_text(bar.find("SimileMark")), 0)
        if not 0 < back <= len(staff.bars):
            return [self._voice(voice, setting) for voice in _words(bar, "Voices")[:8]]
        self._count(sum(map(len, staff.bars[-back])))
        return staff.bars[-back]

    def _count(self, beats: int) -> None:
        self._beat_count += beats
        check_limit("beats in all tracks", self._beat_count, MAX_SONG_BEATS)

    def _voice(self, voice: str, setting: Setting) -> list[Beat]:
        ids = [] if voice == _ABSENT else _words(self._by_id["Voice"][voice], "Beats")
        self._count(len(ids))
        keys = [(beat, setting) for beat in ids if beat != _ABSENT]
        for key in keys:
            if key not in self._beats:
                self._beats[key] = self._beat(self._by_id["Beat"][key[0]], setting)
        return [self._beats[key] for key in keys]

    def _beat(self, beat: Element, setting: Setting) -> Beat:
        rhythm = self._by_id["Rhythm"][beat.findall("Rhythm")[0].get("ref")]
        notes = [note for note in _words(beat, "Notes") if note != _ABSENT]
        check_limit("notes in a chord", len(notes), _MOST_IN_A_CHORD, self.place)
        return read_beat(beat, rhythm, [self._by_id["Note"][note] for note in notes], setting)
