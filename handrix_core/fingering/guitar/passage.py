"""A score as the hand meets it: one step for each onset, with the earlier notes that still matter."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from itertools import groupby, pairwise

from handrix_core.fingering.guitar.links import carrying_link, melodic_link
from handrix_core.fingering.guitar.sounds import Sound, same_sound, struck_sounds
from handrix_core.fingering.guitar.steps import CHORD_NOTES, PACES, Moment, Move, Role, Slot, Step, Texture
from handrix_core.fingering.guitar.tone import tone_levels
from handrix_core.fingering.settings import Settings
from handrix_core.music.score import Note, Score, Technique
from handrix_core.music.timing import NoteTimes, note_times
from handrix_core.progress import Progress, no_progress

_NOTES_IN_HAND = 4
_LINGER_STEPS = 6
_LINGER_SECONDS = 3.0
_STEPS_PER_REPORT = 128


@dataclass(frozen=True, eq=False)
class Passage:
    score: Score
    times: NoteTimes
    steps: list[Step]
    slot_of: dict[int, tuple[int, int]]
    """The step and the slot in which a note is struck, by its index in the score."""


def read_passage(score: Score, settings: Settings, progress: Progress = no_progress) -> Passage:
    """Notes that need no finger, or have no place on the neck, are in no step."""
    times = note_times(score)
    onsets, ends = times.onsets.tolist(), times.ends.tolist()
    order = sorted(range(len(onsets)), key=onsets.__getitem__)
    bar_starts = [float(bar.start) for bar in score.bars]
    passage = Passage(score, times, [], {})
    steps = passage.steps
    groups = [list(indices) for _, indices in groupby(order, onsets.__getitem__)]
    for count, (indices, tone) in enumerate(zip(groups, tone_levels(score, groups), strict=True)):
        if count % _STEPS_PER_REPORT == 0:
            progress(len(passage.slot_of) / len(order))
        onset, struck = onsets[indices[0]], struck_sounds(score, indices, ends, len(steps), settings)
        for slot, sound in enumerate(struck):
            passage.slot_of.update(dict.fromkeys(sound.indices, (len(steps), slot)))
        if struck and steps:
            moment = _moment(score, bar_starts, struck[0].note)
            steps.append(_next_step(steps[-1], onset, moment, struck, tone, score.guitar.string_count))
        elif struck:
            opening = Move(moment=Moment.FIRST_NOTE if len(struck) == 1 else Moment.FIRST_CHORD)
            steps.append(Step(onset, struck, _slots(struck, [], [], tone), len(struck), opening))
    return passage


def _moment(score: Score, bar_starts: list[float], note: Note) -> Moment:
    quarters = float(note.onset)
    bar = max(0, bisect_right(bar_starts, quarters) - 1)
    count, unit = score.bars[bar].time
    beat = 4 / unit * (3 if unit > 4 and count % 3 == 0 else 1)
    beats = round((quarters - bar_starts[bar]) / beat, 6)
    return Moment.OFF_BEAT if beats % 1 else Moment.ON_BEAT if beats else Moment.BAR_START


def _slots(struck: list[Sound], held: list[Sound], lingering: list[Sound], tone: int) -> tuple[Slot, ...]:
    return (
        *(
            Slot(
                Role.BENT if Technique.BEND in s.techniques else Role.STRUCK,
                s.places,
                0 if s.only_string else tone,
            )
            for s in struck
        ),
        *(Slot(Role.HELD, sound.places) for sound in held),
        *(Slot(Role.LINGERING, sound.places) for sound in lingering),
    )


def _next_step(
    before: Step, onset: float, moment: Moment, struck: list[Sound], tone: int, strings: int
) -> Step:
    texture = Texture.CHORDS if min(len(struck), before.struck) >= CHORD_NOTES else Texture.MIXED
    if len(struck) == before.struck == 1:
        texture = Texture.LINE
        new, old = struck[0], before.sounds[0]
        new.runs_along = new.only_string == old.only_string and new.places != old.places
    held, lingering = _carried(before, onset, struck, strings)
    sounds = [*struck, *held, *lingering]
    links = [link for slot, sound in enumerate(struck) if (link := melodic_link(before, slot, sound))]
    line_pitch = struck[0].note.pitch if texture is Texture.LINE else None
    links += [carrying_link(before, s, sounds[s], onset, line_pitch) for s in range(len(struck), len(sounds))]
    if all(sound.end < onset or Technique.STACCATO in sound.techniques for sound in before.sounds):
        moment = Moment.AFTER_REST
    move = Move(tuple(links), bisect_left(PACES, onset - before.onset), moment, texture)
    return Step(onset, sounds, _slots(struck, held, lingering, tone), len(struck), move)


def _carried(
    before: Step, onset: float, struck: list[Sound], strings: int
) -> tuple[list[Sound], list[Sound]]:
    """The earlier sounds that are still held, and the latest few whose fingers may have stayed."""
    taken = {sound.only_string for sound in struck} - {None}
    held: list[Sound] = []
    ended: list[Sound] = []
    for sound in before.sounds:
        if sound.only_string in taken or any(same_sound(sound.note, new.note) for new in struck):
            continue
        if sound.end > onset:
            held.append(sound)
        elif struck[0].step - sound.step <= _LINGER_STEPS and onset - sound.end < _LINGER_SECONDS:
            ended.append(sound)
    # No more can sound than there are strings, and each held note multiplies the grips.
    held = sorted(held, key=lambda sound: -sound.step)[: strings - len(struck)]
    room = _NOTES_IN_HAND - len(struck) - sum(not sound.may_be_open for sound in held)
    lingering = _worth_keeping(ended, room, struck)
    return sorted(held, key=_pitch), sorted(lingering, key=_pitch)


def _pitch(sound: Sound) -> int:
    return sound.note.pitch


def _worth_keeping(ended: list[Sound], room: int, struck: list[Sound]) -> list[Sound]:
    """The last note that needed a finger, and more of a broken chord. Each about doubles the grips."""
    latest = sorted((sound for sound in ended if sound.places[-1][1] > 0), key=lambda sound: -sound.end)
    if room <= 0 or not latest:
        return []
    if len(struck) == 1 and all(s.only_string and not s.runs_along for s in (*struck, *latest)):
        return latest[:room]
    first = min(latest, key=lambda sound: sound.may_be_open)
    kept = [first, *[sound for sound in latest if sound is not first][:1]]
    by_leaps = all(high - low > 2 for low, high in pairwise(sorted(map(_pitch, (*struck, *kept)))))
    return kept if by_leaps and room == _NOTES_IN_HAND - 1 else [first]
