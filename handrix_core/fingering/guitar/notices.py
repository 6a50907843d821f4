"""What the player should be told: notes with no finger, fingers not kept, and shapes too wide."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, groupby

from handrix_core.errors import Notice
from handrix_core.fingering.constraints import origin_of_finger, required_finger
from handrix_core.fingering.guitar.frettings import FINGER_PAIRS, FINGERS, THUMB
from handrix_core.fingering.guitar.grip_features import widest_millimetres
from handrix_core.fingering.guitar.grips import GripLimits
from handrix_core.fingering.guitar.passage import GuitarPassage
from handrix_core.fingering.guitar.places import places_of
from handrix_core.fingering.guitar.position_marks import mark_name, marks_by_step
from handrix_core.fingering.result import Placement
from handrix_core.fingering.settings import Settings
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import TAB_INSTRUMENT
from handrix_core.music.note_names import plain_name
from handrix_core.music.pitch import pitch_name
from handrix_core.music.score import Note, Score
from handrix_core.music.timing import describe_place
from handrix_core.progress import Progress
from handrix_core.side import Side

_Played = list[tuple[Note, Placement]]
_Finding = tuple[str, list[Note]]
_STEPS_PER_REPORT = 256


def find_notices(
    passage: GuitarPassage,
    placements: Sequence[Placement],
    neck: GripLimits,
    settings: Settings,
    progress: Progress,
) -> tuple[Notice, ...]:
    score, onsets = passage.score, passage.times.onsets.tolist()
    widest = dict(zip(FINGER_PAIRS, widest_millimetres(settings.hand.reach).tolist(), strict=True))
    notices = []
    for count, (_, group) in enumerate(groupby(range(len(onsets)), onsets.__getitem__)):
        chord = [(score.notes[index], placements[index]) for index in group]
        if count % _STEPS_PER_REPORT == 0:
            progress(count / len(onsets))
        plain = chord[0][1].finger is not None and required_finger(chord[0][0], settings) in (
            None,
            chord[0][1].finger,
        )
        if plain and len(chord) == 1:
            continue
        findings = [
            *_unplayed(score, chord, neck),
            *_overruled(score, chord, neck, settings),
            *_too_wide(chord, neck.guitar, widest),
        ]
        for cause, notes in findings:
            notices.append(
                Notice(cause, describe_place(score, notes[0].onset), tuple(note.id for note in notes))
            )
    return (*notices, *_barres_not_kept(passage, placements, settings))


def _barres_not_kept(
    passage: GuitarPassage, placements: Sequence[Placement], settings: Settings
) -> Iterator[Notice]:
    score, broken = passage.score, defaultdict(list)
    for number, mark in marks_by_step(passage, settings).items():
        step = passage.steps[number]
        for sound in step.sounds[: step.struck] if mark.barre else ():
            placed = placements[sound.indices[0]]
            if placed.fret and placed.fret < mark.fret and (placed.string or 0) <= mark.barre:
                broken[mark].append(sound.note)
    for mark, notes in broken.items():
        name = plain_name(score, notes[0])
        cause = f"the barre {mark_name(mark)} cannot be kept, since {name} lies behind it"
        yield Notice(cause, describe_place(score, notes[0].onset), tuple(note.id for note in notes))


def _unplayed(score: Score, chord: _Played, neck: GripLimits) -> Iterator[_Finding]:
    left_out = []
    for note, placement in chord:
        if placement.finger is None and places_of(note, neck.guitar):
            left_out.append(note)
        elif placement.finger is None:
            yield _why_off_the_neck(score, note), [note]
    if left_out:
        names = " and ".join(plain_name(score, note) for note in left_out)
        notes = [note for note, _ in chord if places_of(note, neck.guitar)]
        what = "this chord" if len(notes) > 1 else "this note"
        verb = "have" if len(left_out) > 1 else "has"
        yield (
            f"{what} cannot be played, since {_why_unplayable(notes, neck)}; {names} {verb} no finger",
            left_out,
        )


def _why_off_the_neck(score: Score, note: Note) -> str:
    name, guitar = plain_name(score, note), score.guitar
    if note.string is not None:
        if not 1 <= note.string <= guitar.string_count:
            return f"{name} is on string {note.string}, but this guitar has {guitar.string_count} strings"
        return f"{name} is not on string {note.string}, whose frets run from 0 to {guitar.highest_fret}"
    low, high = min(guitar.tuning) + guitar.capo, max(guitar.tuning) + guitar.capo + guitar.highest_fret
    return f"{name} is out of this guitar's range, {pitch_name(low)} to {pitch_name(high)}"


def _why_unplayable(notes: list[Note], neck: GripLimits) -> str:
    choices = list({(note.pitch, note.string): places_of(note, neck.guitar) for note in notes}.values())
    if len(choices) > neck.guitar.string_count:
        return f"it has {len(choices)} notes for {neck.guitar.string_count} strings"
    only_strings = [places[0][0] for places in choices if len(places) == 1]
    for string in only_strings:
        if only_strings.count(string) > 1:
            return f"two notes need string {string}"
    if len(neck.fingers) < len(FINGERS):
        return f"it is beyond a hand that uses {len(neck.fingers)} of its four fingers"
    if len(only_strings) < len(choices):
        return "no choice of strings brings all its notes under one hand"
    frets = sorted({places[0][1] for places in choices} - {0})
    if frets and frets[-1] - frets[0] > len(FINGERS):
        return f"one hand cannot reach from fret {frets[0]} to fret {frets[-1]}"
    return "it needs more than four fingers, even with a barre"


def _overruled(score: Score, chord: _Played, neck: GripLimits, settings: Settings) -> Iterator[_Finding]:
    for note, placement in chord:
        finger = required_finger(note, settings)
        if finger is None or placement.finger in (None, finger):
            continue
        frets = [fret for _, fret in places_of(note, neck.guitar)]
        if finger == 0 and min(frets) > 0:
            reason = "the note is not on an open string"
        elif finger and finger > THUMB:
            reason = "the fingers are 1 to 4, and the thumb"
        elif finger and (Side.LEFT, TAB_INSTRUMENT.digit(finger)) in settings.hand.unusable:
            reason = "that finger is marked unusable"
        elif finger == THUMB and placement.string != neck.guitar.string_count:
            reason = f"the thumb reaches only string {neck.guitar.string_count}"
        elif finger and not placement.finger and (max(frets) == 0 or placement.fret):
            reason = "the note takes no finger"
        else:
            reason = "no hand can play the chord that way"
        origin = origin_of_finger(note)
        name = plain_name(score, note)
        yield (
            f"{origin} finger {finger} on {name} cannot be kept, since {reason}; it has {placement.finger}",
            [note],
        )


def _too_wide(chord: _Played, guitar: Guitar, widest: dict[tuple[int, int], float]) -> Iterator[_Finding]:
    frets = {
        placement.finger: placement.fret for _, placement in chord if placement.finger and placement.fret
    }
    for low, high in combinations(sorted(frets.keys() - {THUMB}), 2):
        width = guitar.fret_x(float(frets[high])) - guitar.fret_x(float(frets[low]))
        if width > widest[low, high]:
            notes = [note for note, placement in chord if placement.finger in (low, high)]
            yield (
                f"fingers {low} and {high} are {width:.0f} mm apart, which may be too wide for this hand",
                notes,
            )
            return
