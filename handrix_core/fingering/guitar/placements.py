"""From the grip at each step to how each note is played."""

from collections.abc import Iterable, Mapping

from handrix_core.fingering.guitar import frettings
from handrix_core.fingering.guitar.chord_changes import finger_spots, position_of_shape
from handrix_core.fingering.guitar.chord_targets import HeldChord
from handrix_core.fingering.guitar.frettings import NO_FRETTING
from handrix_core.fingering.guitar.held_shapes import chords_kept, other_shapes
from handrix_core.fingering.guitar.path import STEPS_PER_BATCH, GripPath
from handrix_core.fingering.guitar.places import needs_finger, places_of
from handrix_core.fingering.guitar.sounds import Sound
from handrix_core.fingering.guitar.steps import Step
from handrix_core.fingering.guitar.voicings import Shape
from handrix_core.fingering.result import Placement
from handrix_core.music.score import PositionMark, Score
from handrix_core.progress import Progress, cancellation_point

_STRING, _FRET, _FINGER = (table.tolist() for table in (frettings.STRING, frettings.FRET, frettings.NUMBER))


def place_notes(
    route: GripPath, chords: Iterable[HeldChord], marks: Mapping[int, PositionMark], progress: Progress
) -> tuple[Placement, ...]:
    passage = route.passage
    kept = chords_kept(route, chords)
    shapes = kept | other_shapes(route, marks, kept)
    barred: set[Sound] = set()
    stops: dict[Sound, float] = {}
    sounding: list[tuple[Sound, int]] = []
    for number, (step, grip) in enumerate(zip(passage.steps, route.frettings, strict=True)):
        if number % STEPS_PER_BATCH == 0:
            progress(number / len(passage.steps))
        covered = _note_barres(route, number, barred)
        if number in shapes:
            covered |= _shape_barres(shapes[number], step, grip, barred)
        sounding = [pair for pair in sounding if pair[0].end > step.onset]
        for sound, fretting in sounding:
            if not _goes_on(sound, fretting, step, grip, covered, shapes.get(number, ())):
                stops[sound] = step.onset
        sounding = [pair for pair in sounding if pair[0] not in stops]
        sounding += zip(step.sounds[: step.struck], grip, strict=False)

    onsets, ends = passage.times.onsets.tolist(), passage.times.ends.tolist()
    placements, unsettled = [], []
    position = route.positions[0] if route.positions else 1
    for index, note in enumerate(passage.score.notes):
        cancellation_point()
        number, slot = passage.slot_of.get(index, (-1, -1))
        if number >= 0 and (fretting := route.frettings[number][slot]) != NO_FRETTING:
            sound, position = passage.steps[number].sounds[slot], route.positions[number]
            held = stops[sound] - onsets[index] if stops.get(sound, ends[index]) < ends[index] else None
            shape = shapes.get(number, ())
            if number in kept and number not in marks and any(finger for _, _, finger in shape):
                position = position_of_shape(shape)
            shape = shape if len(shape) > passage.steps[number].struck else ()
            stop = _FINGER[fretting], _STRING[fretting], _FRET[fretting]
            placements.append(Placement(*stop, sound in barred, position, held=held, shape=shape))
        elif not needs_finger(note) and (places := places_of(note, passage.score.guitar)):
            placements.append(Placement(0, *places[0], position=position))
            if len(places) > 1:
                unsettled.append(index)
        else:
            placements.append(Placement(None, note.string, note.fret))
    for index in unsettled:
        _take_free_string(passage.score, placements, index)
    return tuple(placements)


def _take_free_string(score: Score, placements: list[Placement], index: int) -> None:
    """Move a dead or tapped note with no given string off the strings that its chord uses."""
    note = score.notes[index]
    near = range(max(0, index - frettings.STRINGS), min(len(placements), index + frettings.STRINGS))
    used = {
        placements[other].string
        for other in near
        if other != index and score.notes[other].onset == note.onset
    }
    for string, fret in places_of(note, score.guitar):
        if string not in used:
            placements[index] = placements[index]._replace(string=string, fret=fret)
            return


def _goes_on(
    sound: Sound, fretting: int, step: Step, grip: list[int], covered: set[int], shape: Shape
) -> bool:
    if _FRET[fretting]:
        if sound in step.sounds and grip[step.sounds.index(sound)] == fretting:
            return True
        # The search may let go of a note that the held shape still stops.
        string, fret = _STRING[fretting], _FRET[fretting]
        is_free = all(_STRING[other] != string for other in grip[: step.struck])
        return is_free and _stop_of(shape, string) == (fret, _FINGER[fretting])
    return _STRING[fretting] not in covered and all(_STRING[other] != _STRING[fretting] for other in grip)


def _stop_of(shape: Shape, string: int) -> tuple[int, int] | None:
    """The highest fret at which a finger lies on this string, and that finger."""
    spots = finger_spots(shape).items()
    return max(((fret, finger) for finger, (fret, top, low) in spots if top <= string <= low), default=None)


def _note_barres(route: GripPath, number: int, barred: set[Sound]) -> set[int]:
    """Add the sounds under this step's barres to `barred`, and return the strings that those cover."""
    step, grip = route.passage.steps[number], route.frettings[number]
    fingers = [_FINGER[fretting] for fretting in grip if _FINGER[fretting]]
    covered: set[int] = set()
    if len(fingers) == len(set(fingers)):
        return covered
    for finger in {finger for finger in fingers if fingers.count(finger) > 1}:
        under = {sound: c for sound, c in zip(step.sounds, grip, strict=True) if _FINGER[c] == finger}
        strings = [_STRING[fretting] for fretting in under.values()]
        span, fret = range(min(strings), max(strings) + 1), _FRET[next(iter(under.values()))]
        covered.update(span)
        members = [s for s in under if s.end > step.onset or _clear_since(route, s.step, number, span, fret)]
        if len(members) > 1:
            barred.update(members)
    return covered


def _shape_barres(shape: Shape, step: Step, grip: list[int], barred: set[Sound]) -> set[int]:
    """Like `_note_barres`, for a shape that is held."""
    covered: set[int] = set()
    for finger, (_, treble, bass) in finger_spots(shape).items():
        if treble < bass:
            covered.update(range(treble, bass + 1))
            struck = zip(step.sounds[: step.struck], grip, strict=False)
            barred.update(sound for sound, fretting in struck if _FINGER[fretting] == finger)
    return covered


def _clear_since(route: GripPath, start: int, stop: int, strings: range, fret: int) -> bool:
    """Whether a barre could have lain on these strings through all of these steps."""
    grips = route.frettings[start:stop]
    return not any(
        _STRING[fretting] in strings and _FRET[fretting] < fret for grip in grips for fretting in grip
    )
