"""Turns a song of Guitar Pro 6 or later into one that PyGuitarPro can write as gp5."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import cycle, groupby
from typing import Any

import guitarpro as gp

from handrix_core.formats.guitar_pro.gpif_beats import BEND_POINTS, BEND_SEMITONE
from handrix_core.formats.guitar_pro.headers import bar_header, set_measures
from handrix_core.formats.guitar_pro.library import stored_text
from handrix_core.formats.guitar_pro.marks import position_marks, position_text, timed_beats
from handrix_core.formats.guitar_pro.measures import BeatMarks, bend_effect, whole_tempo, write_measures
from handrix_core.formats.guitar_pro.merge import measure_beats
from handrix_core.formats.guitar_pro.notes import TrackNotes
from handrix_core.formats.guitar_pro.read import has_guitar_strings, placed_bars, song_tempos
from handrix_core.formats.guitar_pro.song import Beat, Song, SongTrack, Stroke, TrackStaff
from handrix_core.formats.xml import Element, plain_text
from handrix_core.music.score import Bar, ChordSymbol, Note

MOST_STRINGS = 7
_DRUM_CHANNEL, _CHANNELS, _NAME_BYTES = 9, 64, 40
_STEEL_GUITAR = 25
_CREDITS = ("Title", "SubTitle", "Artist", "Album", "Words", "Music", "Copyright", "Instructions")
_FEELS = {"Triplet8th": "eighth", "Triplet16th": "sixteenth"}
_TREMOLOS = {"1/2": 8, "1/4": 16, "1/8": 32}
_SLIDES = ("shiftSlideTo", "legatoSlideTo", "outDownwards", "outUpwards", "intoFromBelow", "intoFromAbove")
"""By their bits in GPIF."""
_HARMONIC_INTERVALS = {5: (0, "quindicesima"), 7: (7, "ottava"), 12: (0, "ottava")}


def convert_song(root: Element, song: Song) -> Any:
    """Each staff becomes a track."""
    converted = gp.Song(tempoName="", tracks=[])
    for tag in _CREDITS:
        setattr(converted, tag.lower(), stored_text(plain_text(root.find(f"Score/{tag}"))))
    converted.tab = stored_text(plain_text(root.find("Score/Tabber")))
    converted.notice = [stored_text(line) for line in (root.findtext("Score/Notices") or "").splitlines()]
    converted.measureHeaders = [
        _header(bar, number, master)
        for number, (bar, master) in enumerate(
            zip(song.bars, root.iterfind("MasterBars/MasterBar"), strict=True), 1
        )
    ]
    channels = cycle(pair for pair in range(0, _CHANNELS, 2) if pair % 16 != _DRUM_CHANNEL - 1)
    for track, element in zip(song.tracks, root.iterfind("Tracks/Track"), strict=True):
        _add_lyrics(converted, element)
        for number, staff in enumerate(track.staves, 1):
            name = track.name if number == 1 else f"{track.name[:30]} (staff {number})"
            written = gp.Track(
                converted, len(converted.tracks) + 1, name=stored_text(name, _NAME_BYTES), measures=[]
            )
            channel = _DRUM_CHANNEL if track.is_drums else next(channels)
            written.channel = gp.MidiChannel(channel, channel + (not track.is_drums), _program(track))
            written.isPercussionTrack, written.port = track.is_drums, channel // 16 + 1
            written.isMute = plain_text(element.find("PlaybackState")) == "Mute"
            _fill(written, song, track, staff)
            converted.tracks.append(written)
    return converted


def _program(track: SongTrack) -> int:
    if track.program is not None:
        return track.program
    return _STEEL_GUITAR if has_guitar_strings(track) else 0


def _header(bar: Bar, number: int, master: Element) -> Any:
    header = bar_header(bar, number)
    header.keySignature = gp.KeySignature(
        (bar.key, int(plain_text(master.find("Key/Mode")).lower() == "minor"))
    )
    header.hasDoubleBar = master.find("DoubleBar") is not None
    header.tripletFeel = gp.TripletFeel[_FEELS.get(plain_text(master.find("TripletFeel")), "none")]
    if section := " ".join(filter(None, map(plain_text, master.iterfind("Section/*")))):
        header.marker = gp.Marker(stored_text(section))
    return header


def _add_lyrics(song: Any, track: Element) -> None:
    """gp5 has words for one track: the first that has any."""
    lines = track.findall("Lyrics/Line")
    if not song.lyrics.trackChoice and any(plain_text(line.find("Text")) for line in lines):
        song.lyrics.trackChoice = len(song.tracks) + 1
        for written, line in zip(song.lyrics.lines, lines, strict=False):
            offset = plain_text(line.find("Offset"))
            written.startingMeasure = int(offset[:5]) + 1 if offset.isdecimal() else 1
            written.lyrics = stored_text(line.findtext("Text") or "", 2**20)


def _fill(written: Any, song: Song, track: SongTrack, staff: TrackStaff) -> None:
    bars = placed_bars(song, track)
    notes = TrackNotes(replace(track, staves=[staff]), bars, False).notes
    tuning, left_out = staff.tuning, [note for note in notes if note.string is None]
    if 0 < len(tuning) <= MOST_STRINGS and not (left_out and len(track.staves) > 1):
        notes, written.offset = [note for note in notes if note.string], staff.capo
    else:
        tuning, notes, left_out = _on_made_up_strings(notes, track.is_drums)
        written.settings.tablature = False
    written.fretCount = max([written.fretCount, *(note.fret or 0 for note in notes)])
    written.strings = [gp.GuitarString(number, pitch) for number, pitch in enumerate(tuning, 1)]
    marks: dict[Fraction, BeatMarks] = defaultdict(BeatMarks)
    beats: dict[Fraction, list[Beat]] = defaultdict(list)
    for onset, beat in timed_beats(staff, bars):
        beats[onset].append(beat)
        if beat.chord:
            marks[onset].chord = ChordSymbol(onset, *beat.chord)
        if beat.text:
            marks[onset].texts.append(beat.text)
    for barre in position_marks(staff, bars, ()):
        marks[barre.start].texts.insert(0, position_text(barre, len(staff.tuning)))
    for tempo in song_tempos(song, bars) if written.number == 1 else ():
        if tempo.onset:
            marks[tempo.onset].tempo = tempo
        else:
            written.song.tempo = whole_tempo(tempo)
    set_measures(written, write_measures(written, bars, notes, marks, left_out))
    for bar, measure in zip(bars, written.measures, strict=True):
        for _, at, target in measure_beats(measure):
            for beat in beats.get(bar.start + at, ()):
                _add_details(target, beat, tuning == staff.tuning, staff)


def _on_made_up_strings(notes: list[Note], is_drums: bool) -> tuple[tuple[int, ...], list[Note], list[Note]]:
    """gp5 puts every note on a string. With all tuned alike, any of them can take any note."""
    lowest = 0 if is_drums else min((note.pitch for note in notes), default=0)
    strings = range(1, MOST_STRINGS + 1 - is_drums)
    free_from = dict.fromkeys(strings, Fraction(0))
    placed, left_out = [], []
    in_order = sorted(notes, key=lambda note: (note.onset, -note.grace, -note.pitch))
    for _, chord in groupby(in_order, lambda note: (note.onset, note.grace)):
        unused = list(strings)
        for note in chord:
            if not unused or note.pitch - lowest > 99:
                left_out.append(note)
                continue
            string = min(unused, key=lambda each: max(free_from[each], note.onset))
            unused.remove(string)
            free_from[string] = note.end
            placed.append(replace(note, string=string, fret=note.pitch - lowest))
    return (lowest,) * len(strings), placed, left_out


def _add_details(target: Any, beat: Beat, by_string: bool, staff: TrackStaff) -> None:
    """The marks that a score does not hold, but gp5 does."""
    if not beat.length:
        return
    details, heads = dict(beat.details), {}
    for stroke in beat.strokes:
        pitch = (
            stroke.pitch
            if stroke.string is None
            else staff.tuning[stroke.string - 1] + staff.capo + stroke.fret
        )
        heads[stroke.string if by_string else pitch] = stroke
    notes = [
        (n, heads[key]) for n in target.notes if (key := n.string if by_string else n.realValue) in heads
    ]
    for note, stroke in notes:
        with suppress(ValueError, ArithmeticError):
            _add_note_details(note, stroke)
        if speed := _TREMOLOS.get(details.get("Tremolo", "")):
            note.effect.tremoloPicking = gp.TremoloPickingEffect(gp.Duration(speed))
    if not notes:
        return
    effect, directions = target.effect, {"Up": gp.BeatStrokeDirection.up, "Down": gp.BeatStrokeDirection.down}
    for name, value in (("Brush", 64), ("Arpeggio", 16)):
        if direction := directions.get(details.get(name, "")):
            effect.stroke = gp.BeatStroke(direction, value)
    effect.pickStroke = directions.get(details.get("PickStroke", ""), effect.pickStroke)
    effect.hasRasgueado, effect.fadeIn = "Rasgueado" in details, details.get("Fadding") == "FadeIn"
    if details.keys() & {"Slapped", "Popped"}:
        effect.slapEffect = gp.SlapEffect.slapping if "Slapped" in details else gp.SlapEffect.popping


def _add_note_details(note: Any, stroke: Stroke) -> None:
    details, effect = dict(stroke.details), note.effect
    if stroke.right_finger is not None:
        effect.rightHandFinger = gp.Fingering(stroke.right_finger)
    accent = int(details.get("Accent") or 0)
    effect.heavyAccentuatedNote, effect.accentuatedNote = bool(accent & 4), bool(accent & 8)
    if effect.slides and (slides := int(details.get("Slide") or 0) & 0b111111):
        effect.slides = [gp.SlideType[name] for bit, name in enumerate(_SLIDES) if slides >> bit & 1]
    heights = [
        min(6.0, max(0.0, float(details[name]) / BEND_SEMITONE)) for name in BEND_POINTS if name in details
    ]
    if effect.bend and len(heights) == len(BEND_POINTS) and max(heights) == stroke.bend > 0:
        effect.bend = bend_effect(heights)
    if "Trill" in details and 0 <= (fret := int(details["Trill"]) - note.realValue + note.value) < 100:
        effect.trill = gp.TrillEffect(fret, gp.Duration(16))
    interval = _HARMONIC_INTERVALS.get(round(float(details.get("HarmonicFret") or 0)))
    if interval and isinstance(effect.harmonic, gp.ArtificialHarmonic):
        pitch = gp.PitchClass((note.realValue + interval[0]) % 12)
        effect.harmonic = gp.ArtificialHarmonic(pitch, gp.Octave[interval[1]])
