"""Reads gp3, gp4 and gp5 through PyGuitarPro."""

import io
import re
from fractions import Fraction
from typing import Any

from handrix_core.errors import InputError
from handrix_core.formats.guitar_pro.song import (
    EFFECT_FLAGS,
    MAX_SONG_BEATS,
    Beat,
    Song,
    SongTrack,
    Stroke,
    bend_techniques,
)
from handrix_core.formats.limits import MAX_BARS, check_limit
from handrix_core.formats.text import decode_text
from handrix_core.music.edits.common import full_length
from handrix_core.music.score import Bar, Technique

MAX_BINARY_BYTES = 2 * 2**20
_MOST_BEATS_IN_A_BAR = 1000
_SLIDES = {
    "intoFromAbove": Technique.SLIDE_IN,
    "intoFromBelow": Technique.SLIDE_IN,
    "outDownwards": Technique.SLIDE_OUT,
    "outUpwards": Technique.SLIDE_OUT,
}
_GRACE_LEADS = {"slide": Technique.SLIDE, "hammer": Technique.HAMMER_ON}


def read_binary(data: bytes) -> Song:
    check_limit("bytes of Guitar Pro 3 to 5", len(data), MAX_BINARY_BYTES)
    song = _parse(data)
    tempos = [(0, Fraction(0), float(song.tempo))]
    return Song(
        title=_text(song.title),
        composer=_text(song.music or song.artist),
        bars=_bars(song),
        tracks=[_track(track, tempos) for track in song.tracks],
        tempos=tempos,
        may_have_pickup=True,
        jumps=[index for index, header in enumerate(song.measureHeaders) if header.fromDirection],
    )


def _parse(data: bytes) -> Any:
    from guitarpro import GPException
    from guitarpro import io as versions

    version = data[1 : 1 + min(30, data[0])].decode("latin-1")
    try:
        numbers, kind = versions.getVersionAndGPFile(version)
    except GPException as error:
        cause = f"this version of Guitar Pro ({version!r}) is not read; save the piece as gp3 or later"
        raise InputError(cause if len(data) > 31 else "the Guitar Pro file is cut off") from error
    stream = io.BytesIO(data)
    stream.seek(31)
    reader = kind(stream, "latin-1", version=version, versionTuple=numbers)
    _bound(reader)
    try:
        return reader.readSong()
    # The library lets through whatever error a wrong byte happens to cause.
    except Exception as error:
        for inner in (error, error.__cause__):
            if isinstance(inner, InputError):
                raise inner from None
        where = re.match(r"reading (.*?)(?:, voice \d+)?(?:, beat \d+)?, got", str(error))
        place = where[1].replace("measure", "bar") if where else f"byte {stream.tell():,}"
        fault = "cut off" if stream.tell() >= len(data) else "damaged"
        raise InputError(f"the Guitar Pro file is {fault}", place) from error


def _bound(reader: Any) -> None:
    """Refuse absurd counts before the library loops over them, and spare it the search for ties' frets."""
    read_headers, read_voice = reader.readMeasureHeaders, reader.readVoice
    total = 0

    def headers(song: Any, count: int, *rest: Any) -> None:
        check_limit("bars", count, MAX_BARS)
        read_headers(song, count, *rest)

    def voice(start: int, owner: Any) -> None:
        nonlocal total
        position = reader.data.tell()
        count = reader.readI32()
        if not 0 <= count <= _MOST_BEATS_IN_A_BAR:
            raise ValueError("not a count of beats")
        total += max(1, count)
        check_limit("beats in all tracks", total, MAX_SONG_BEATS)
        reader.data.seek(position)
        read_voice(start, owner)

    reader.readMeasureHeaders, reader.readVoice = headers, voice
    reader.getTiedNoteValue = lambda note: 0


def _text(stored: str) -> str:
    """The file does not say which code page it uses."""
    printable = bytes(byte for byte in stored.encode("latin-1") if byte >= 0x20)
    try:
        return " ".join(decode_text(printable).split())
    except InputError:
        return ""


def _bars(song: Any) -> list[Bar]:
    bars = []
    for number, header in enumerate(song.measureHeaders, 1):
        time = (header.timeSignature.numerator, header.timeSignature.denominator.value)
        if time[0] < 1 or time[1] not in (1, 2, 4, 8, 16, 32, 64):
            raise InputError(f"{time[0]}/{time[1]} is not a time signature", f"bar {number}")
        bars.append(
            Bar(
                Fraction(0),
                full_length(time),
                time,
                max(-7, min(7, header.keySignature.value[0])),
                header.isRepeatOpen,
                max(0, header.repeatClose + 1),
                frozenset(bit + 1 for bit in range(8) if header.repeatAlternative >> bit & 1),
            )
        )
    return bars


def _track(track: Any, tempos: list[tuple[int, Fraction, float]]) -> SongTrack:
    bars = []
    for index, measure in enumerate(track.measures):
        voices = []
        for voice in measure.voices:
            beats: list[Beat] = []
            for beat in voice.beats:
                change = beat.effect.mixTableChange
                if change and change.tempo:
                    tempos.append(
                        (index, sum((b.length for b in beats), Fraction(0)), float(change.tempo.value))
                    )
                if beat.status.name != "empty":
                    beats += _beats(beat, f"track {track.number}, bar {index + 1}")
            voices.append(beats)
        bars.append(voices)
    tuning = tuple(string.value for string in track.strings)
    return SongTrack(_text(track.name), tuning, track.offset, track.isPercussionTrack, [bars])


def _beats(beat: Any, place: str) -> list[Beat]:
    """The beat, after its grace notes if it has any."""
    duration = beat.duration
    if duration.value > 256:
        raise InputError("the Guitar Pro file is damaged: a note has no usable length", place)
    length = Fraction(4 * duration.tuplet.times, duration.value * duration.tuplet.enters)
    notes = [note for note in beat.notes if note.type.name != "rest"]
    velocity = max(1, min(127, max((note.velocity for note in notes), default=0)))
    strokes = tuple(_stroke(note, beat.effect) for note in notes)
    main = Beat(length * 3 / 2 if duration.isDotted else length, strokes, velocity)
    graces = tuple(_grace(note.string, note.effect.grace) for note in notes if note.effect.grace)
    return [Beat(Fraction(0), graces, velocity), main] if graces else [main]


def _stroke(note: Any, of_beat: Any) -> Stroke:
    effect = note.effect
    slides = {slide.name for slide in effect.slides}
    heights = [point.value / 2 for point in effect.bend.points] if effect.bend else []
    present = {technique: getattr(effect, flag) for technique, flag in EFFECT_FLAGS.items()} | {
        Technique.DEAD: note.type.name == "dead",
        Technique.HARMONIC: effect.harmonic is not None,
        Technique.TAP: of_beat.slapEffect.name == "tapping",
        Technique.VIBRATO: effect.vibrato or of_beat.vibrato,
    }
    techniques = {technique for technique, on in present.items() if on}
    techniques |= {_SLIDES[name] for name in slides & _SLIDES.keys()} | bend_techniques(heights)
    slides_on = slides & {"shiftSlideTo", "legatoSlideTo"}
    finger = effect.leftHandFinger.value
    return Stroke(
        note.string,
        note.value,
        tied=note.type.name == "tie",
        techniques=frozenset(techniques),
        leads_on=Technique.SLIDE if slides_on else Technique.HAMMER_ON if effect.hammer else None,
        bend=max([0.0, *heights]),
        finger=finger if 0 <= finger <= 4 else None,
    )


def _grace(string: int, grace: Any) -> Stroke:
    dead = grace.isDead or not 0 <= grace.fret < 100
    techniques = frozenset({Technique.DEAD} if dead else ())
    return Stroke(string, grace.fret, techniques=techniques, leads_on=_GRACE_LEADS.get(grace.transition.name))
