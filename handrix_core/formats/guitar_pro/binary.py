"""Reads gp3, gp4 and gp5, from the song that PyGuitarPro gives."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from handrix_core.errors import InputError
from handrix_core.formats.guitar_pro.directions import navigation_of
from handrix_core.formats.guitar_pro.library import read_text
from handrix_core.formats.guitar_pro.song import (
    ARPEGGIO_VALUE,
    EFFECT_FLAGS,
    HARMONIC_CLASSES,
    Beat,
    Details,
    Diagram,
    Song,
    SongTrack,
    Stroke,
    TrackStaff,
    bend_techniques,
)
from handrix_core.music.edits.common import full_length
from handrix_core.music.score import Bar, Technique

_SLIDES = {
    "intoFromAbove": Technique.SLIDE_IN,
    "intoFromBelow": Technique.SLIDE_IN,
    "outDownwards": Technique.SLIDE_OUT,
    "outUpwards": Technique.SLIDE_OUT,
}
_GRACE_LEADS = {"slide": Technique.SLIDE, "hammer": Technique.HAMMER_ON}
_HARMONICS = {name: technique for technique, name in HARMONIC_CLASSES.items()}


def read_binary(song: Any, directions: Mapping[str, int]) -> Song:
    tempos = [(0, Fraction(0), float(song.tempo), not song.hideTempo)]
    return Song(
        title=read_text(song.title),
        composer=read_text(song.music or song.artist),
        bars=_bars(song, directions),
        tracks=[_track(track, tempos) for track in song.tracks],
        tempos=tempos,
        may_have_pickup=True,
    )


def beat_length(beat: Any) -> Fraction:
    """In quarter notes."""
    duration = beat.duration
    if beat.status.name == "empty":
        return Fraction(0)
    length = Fraction(4 * duration.tuplet.times, duration.value * duration.tuplet.enters)
    return length * 3 / 2 if duration.isDotted else length


def _bars(song: Any, directions: Mapping[str, int]) -> list[Bar]:
    bars = []
    for index, header in enumerate(song.measureHeaders):
        time = (header.timeSignature.numerator, header.timeSignature.denominator.value)
        if time[0] < 1 or time[1] not in (1, 2, 4, 8, 16, 32, 64):
            raise InputError(f"{time[0]}/{time[1]} is not a time signature", f"bar {index + 1}")
        bars.append(
            Bar(
                Fraction(0),
                full_length(time),
                time,
                max(-7, min(7, header.keySignature.value[0])),
                header.isRepeatOpen,
                max(0, header.repeatClose + 1),
                frozenset(bit + 1 for bit in range(8) if header.repeatAlternative >> bit & 1),
                navigation_of(name for name, bar in directions.items() if bar == index),
            )
        )
    return bars


def _track(track: Any, tempos: list[tuple[int, Fraction, float, bool]]) -> SongTrack:
    staff = TrackStaff(tuple(string.value for string in track.strings), track.offset)
    for index, measure in enumerate(track.measures):
        voices = []
        for voice in measure.voices:
            beats: list[Beat] = []
            for beat in voice.beats:
                change = beat.effect.mixTableChange
                if change and change.tempo:
                    into = sum((earlier.length for earlier in beats), Fraction(0))
                    tempos.append((index, into, float(change.tempo.value), not change.hideTempo))
                if beat.status.name != "empty" or beat.effect.chord:
                    beats += _beats(beat, f"track {track.number}, bar {index + 1}")
            voices.append(beats)
        staff.bars.append(voices)
    program = track.channel.instrument if track.channel and 0 <= track.channel.instrument < 128 else None
    return SongTrack(read_text(track.name), program, track.isPercussionTrack, [staff])


def _beats(beat: Any, place: str) -> list[Beat]:
    """The beat, after its grace notes if it has any."""
    if beat.duration.value > 256:
        raise InputError("the Guitar Pro file is damaged: a note has no usable length", place)
    length = beat_length(beat)
    notes = [note for note in beat.notes if note.type.name != "rest" and length]
    velocity = max(1, min(127, max((note.velocity for note in notes), default=0)))
    strokes = tuple(_stroke(note, beat.effect) for note in notes)
    main = Beat(
        length,
        strokes,
        velocity,
        read_text(beat.text),
        _diagram(beat.effect.chord),
        details=_directions(beat.effect),
    )
    graces = tuple(_grace(note.string, note.effect.grace) for note in notes if note.effect.grace)
    return [Beat(Fraction(0), graces, velocity), main] if graces else [main]


def _directions(effect: Any) -> Details:
    """Under GPIF's names. A slow brush is an arpeggio."""
    found = {"PickStroke": effect.pickStroke}
    if effect.stroke and effect.stroke.value:
        found["Arpeggio" if effect.stroke.value <= ARPEGGIO_VALUE else "Brush"] = effect.stroke.direction
    return tuple((name, way.name.capitalize()) for name, way in found.items() if way.name in ("up", "down"))


def _diagram(chord: Any) -> Diagram | None:
    if chord is None:
        return None
    frets = tuple(fret if 0 <= fret < 100 else -1 for fret in reversed(chord.strings))
    return Diagram(read_text(chord.name), frets if max(frets, default=-1) >= 0 else ())


def _stroke(note: Any, of_beat: Any) -> Stroke:
    effect = note.effect
    slides = {slide.name for slide in effect.slides}
    heights = [point.value / 2 for point in effect.bend.points] if effect.bend else []
    present = {technique: getattr(effect, flag) for technique, flag in EFFECT_FLAGS.items()} | {
        Technique.DEAD: note.type.name == "dead",
        Technique.TAP: of_beat.slapEffect.name == "tapping",
        Technique.VIBRATO: effect.vibrato or of_beat.vibrato,
    }
    techniques = {technique for technique, on in present.items() if on}
    techniques |= {_SLIDES[name] for name in slides & _SLIDES.keys()} | bend_techniques(heights)
    if effect.harmonic:
        techniques.add(_HARMONICS[type(effect.harmonic).__name__])
    slides_on = slides & {"shiftSlideTo", "legatoSlideTo"}
    left, right = (
        f.value if 0 <= f.value <= 4 else None for f in (effect.leftHandFinger, effect.rightHandFinger)
    )
    return Stroke(
        note.string,
        note.value,
        tied=note.type.name == "tie",
        techniques=frozenset(techniques),
        leads_on=Technique.SLIDE if slides_on else Technique.HAMMER_ON if effect.hammer else None,
        bend=max([0.0, *heights]),
        finger=left,
        right_finger=right,
    )


def _grace(string: int, grace: Any) -> Stroke:
    dead = grace.isDead or not 0 <= grace.fret < 100
    techniques = frozenset({Technique.DEAD} if dead else ())
    return Stroke(string, grace.fret, techniques=techniques, leads_on=_GRACE_LEADS.get(grace.transition.name))
