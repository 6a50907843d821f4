"""The shapes that a hand makes: what is down now, what comes next, and the chords of a piece."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence

from handrix_core.fingering.guitar.chord_changes import finger_spots
from handrix_core.fingering.guitar.chord_names import name_of_pitches
from handrix_core.fingering.guitar.ringing import ringing_under
from handrix_core.fingering.guitar.voicings import Shape
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.music.guitar import Guitar
from handrix_core.music.score import Score
from handrix_core.music.timing import TempoMap
from handrix_core.playing.contacts import PlayedNote
from handrix_core.side import Side
from handrix_core.teaching.chords import chords_of

_LONGEST_LOOK_BACK = 48
_LONGEST_LOOK_AHEAD = 256


def now_and_next(
    played_notes: Sequence[PlayedNote], seconds: float
) -> tuple[list[PlayedNote], list[PlayedNote]]:
    """What is down at the last onset up to `seconds`, and at the next that has another held shape."""
    struck = bisect_right(played_notes, seconds + 1e-6, key=lambda played_note: played_note.onset)
    now = _down_at(played_notes, played_notes[struck - 1].onset) if struck else []
    coming = played_notes[struck : struck + _LONGEST_LOOK_AHEAD]
    if not coming:
        return now, []
    held = _held_chord(now)
    if not held:
        return now, _down_at(played_notes, coming[0].onset)
    # A finger that waits behind another sounds only when that one lifts.
    heard: set[tuple[int | None, ...]] = set({stop[0]: stop for stop in sorted(held)}.values())
    heard |= {(each.placement.string, 0, 0) for each in now if each.placement.fret == 0}
    changes = (each for each in coming if not _is_within(each.placement, held, heard))
    return now, _down_at(played_notes, next(changes, coming[0]).onset)


def held_shape(placements: Sequence[Placement]) -> list[Placement]:
    """These notes, the latest last, with the fingers that a guitarist holds silently meanwhile."""
    if not (placements and placements[-1].shape):
        return list(placements)
    stops, position = placements[-1].shape, placements[-1].position
    fingers = Counter(finger for _, _, finger in stops if finger)
    held = [Placement(finger, string, fret, fingers[finger] > 1, position) for string, fret, finger in stops]
    strings = {string for string, _, _ in stops}
    return held + [each for each in placements if each.string not in strings]


def _held_chord(now: Sequence[PlayedNote]) -> Shape:
    """A guitar's held shape, or else the chord just struck. Empty for a tune."""
    if now and now[-1].placement.shape:
        return now[-1].placement.shape
    struck = (each.placement for each in now if each.onset == now[-1].onset)
    stops = tuple((p.string, p.fret or 0, p.finger or 0) for p in struck if p.string)
    return stops if len(stops) >= 3 else ()


def _is_within(placement: Placement, shape: Shape, heard: set[tuple[int | None, ...]]) -> bool:
    """`heard` has the stops that the strings would sound. A barre is the same whichever is played."""
    if not placement.shape:
        return (placement.string, placement.fret, placement.finger) in heard
    return placement.shape == shape or (
        finger_spots(placement.shape) == finger_spots(shape)
        and all(stop[1] or stop in heard for stop in set(placement.shape).difference(shape))
    )


def _down_at(played_notes: Sequence[PlayedNote], onset: float) -> list[PlayedNote]:
    struck = bisect_right(played_notes, onset, key=lambda played_note: played_note.onset)
    recent = played_notes[max(0, struck - _LONGEST_LOOK_BACK) : struck]
    return [
        played_note for played_note in recent if played_note.onset == onset or played_note.end > onset + 1e-6
    ]


def chord_shapes(score: Score, fingering: Fingering, most: int) -> list[tuple[Placement, ...]]:
    """The commonest guitar chords of three notes or more, struck or broken, in order of first use."""
    counts: Counter[tuple[Placement, ...]] = Counter()
    tempo = TempoMap(score)
    for chord in chords_of(score, Side.LEFT):
        ringing = ringing_under(score, fingering.placements, tempo, chord)
        placed = held_shape([*ringing, *(fingering.placements[i] for i in chord)])
        shape = {Placement(p.finger, p.string, p.fret, p.barre) for p in placed if p.finger is not None}
        # A few fingers that stay down between notes are no chord.
        named = len(chord) >= len(shape) or (len(shape) > 3 and chord_name(score.guitar, list(shape)))
        if named and len(shape) >= 3 and any(placement.finger for placement in shape):
            counts[tuple(sorted(shape, key=lambda placement: placement.string or 0))] += 1
    commonest = {shape for shape, _ in counts.most_common(most)}
    return [shape for shape in counts if shape in commonest]


def sounding_name(guitar: Guitar, sounding: Sequence[Placement]) -> str:
    """The chord that these notes make with the shape that is held under them."""
    shape = held_shape(sounding)
    if len(sounding) < len(shape) <= 3 and not any(each.barre for each in shape):
        return ""
    name, under = chord_name(guitar, shape), _under_barres(shape)
    # A barre's other strings may make a chord of a bare fifth, or of two notes.
    if under and (not name or name.partition("/")[0].endswith("5")):
        return chord_name(guitar, shape + under) if len(under) == 1 else ""
    return name


def _under_barres(shape: Sequence[Placement]) -> list[Placement]:
    """The strings that a barre stops between those that the shape lists."""
    listed = {each.string for each in shape}
    stops = tuple((each.string or 0, each.fret or 0, each.finger or 0) for each in shape)
    return [
        Placement(finger, string, fret, True)
        for finger, (fret, treble, bass) in finger_spots(stops).items()
        for string in range(treble + 1, bass)
        if string not in listed
    ]


def chord_name(guitar: Guitar, shape: Sequence[Placement]) -> str:
    """As chord sheets name it, by its shape above any capo; empty for an unusual chord."""
    pitches = [guitar.pitch(p.string, p.fret or 0) - guitar.capo for p in shape if p.string]
    # A finger that waits behind another belongs to a tune.
    return name_of_pitches(pitches) if len({p.string for p in shape} - {None}) == len(pitches) >= 3 else ""
