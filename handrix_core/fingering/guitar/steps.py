"""A score as the hand meets it: one step for each onset, with the earlier notes that still matter."""

from bisect import bisect_left
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from handrix_core.fingering.guitar.places import Places, needs_finger, places_of
from handrix_core.music.score import Note, Score, Technique
from handrix_core.music.timing import NoteTimes, note_times
from handrix_core.progress import Progress, no_progress

PACES = (0.14, 0.3, 0.7)
"""Seconds between onsets that divide very fast, fast, moderate and slow."""
_CARRIED = 2
_LINGER_STEPS = 6
_LINGER_SECONDS = 3.0
_SMALL_LOSS = 0.35
_STEPS_PER_REPORT = 128


class Role(IntEnum):
    LINGERING = 0
    """The note has ended, but its finger may stay down, as in an arpeggio."""
    HELD = 1
    STRUCK = 2
    BENT = 3


class Bond(IntEnum):
    """What ties a note to one of the step before. The first four carry the same note on."""

    HELD = 0
    NEARLY_OVER = 1
    JUST_ENDED = 2
    LONG_ENDED = 3
    REPEAT = 4
    SECOND = 5
    SLUR = 6
    HAMMER_OR_PULL = 7
    SLIDE = 8


class Slot(NamedTuple):
    role: Role
    places: Places


class Link(NamedTuple):
    before: int
    after: int
    bond: Bond


class Move(NamedTuple):
    """All that the cost of reaching a step depends on, beside the two grips."""

    links: tuple[Link, ...] = ()
    pace: int = len(PACES)
    after_rest: bool = False

    @property
    def timing(self) -> int:
        """The first axes of `factors.SHIFT`, as one."""
        return self.pace * 2 + self.after_rest


@dataclass(eq=False, slots=True)
class Sound:
    """One string's sound. Voices that double a pitch share one."""

    note: Note
    indices: list[int]
    places: Places
    step: int
    end: float
    techniques: frozenset[Technique]


@dataclass(eq=False, slots=True)
class Step:
    """`sounds` and `slots` run in parallel: struck notes from the bass up, then held, then lingering ones."""

    onset: float = 0.0
    sounds: list[Sound] = field(default_factory=list)
    slots: tuple[Slot, ...] = ()
    struck: int = 0
    move: Move = field(default_factory=Move)


@dataclass(frozen=True, eq=False)
class Passage:
    score: Score
    times: NoteTimes
    steps: list[Step]

    @cached_property
    def slot_of(self) -> dict[int, tuple[int, int]]:
        """The step and the slot in which a note is struck, by its index in the score."""
        return {
            index: (number, slot)
            for number, step in enumerate(self.steps)
            for slot, sound in enumerate(step.sounds[: step.struck])
            for index in sound.indices
        }


def read_passage(score: Score, progress: Progress = no_progress) -> Passage:
    """Notes that need no finger, or have no place on the neck, are in no step."""
    times = note_times(score)
    onsets, ends = times.onsets.tolist(), times.ends.tolist()
    order = sorted(range(len(onsets)), key=onsets.__getitem__)
    steps: list[Step] = []
    for count, (onset, indices) in enumerate(groupby(order, onsets.__getitem__)):
        struck = _sounds(score, list(indices), ends, len(steps))
        if struck:
            steps.append(_step(steps[-1] if steps else Step(), onset, struck))
        if count % _STEPS_PER_REPORT == 0:
            progress(onset / (onsets[order[-1]] or 1.0))
    return Passage(score, times, steps)


def _sounds(score: Score, indices: list[int], ends: list[float], step: int) -> list[Sound]:
    sounds: list[Sound] = []
    # Notes with a given string go first, so that a doubling without one joins them.
    for index in sorted(indices, key=lambda index: score.notes[index].string is None):
        note = score.notes[index]
        places = places_of(note, score.guitar)
        if not places or not needs_finger(note):
            continue
        twin = next((sound for sound in sounds if _doubles(note, sound.note)), None)
        if twin is None:
            sounds.append(Sound(note, [index], places, step, ends[index], note.techniques))
        else:
            twin.indices.append(index)
            twin.end = max(twin.end, ends[index])
            twin.techniques |= note.techniques
    sounds.sort(key=lambda sound: sound.note.pitch)
    surplus = len(sounds) - score.guitar.string_count
    if surplus > 0:
        del sounds[1 : 1 + surplus]
    return sounds


def _doubles(note: Note, other: Note) -> bool:
    either_string = note.string is None or other.string is None
    return note.pitch == other.pitch and (either_string or note.string == other.string)


def _step(before: Step, onset: float, struck: list[Sound]) -> Step:
    held, lingering = _carried(before, onset, struck)
    slots = [Slot(Role.BENT if Technique.BEND in s.techniques else Role.STRUCK, s.places) for s in struck]
    slots += [Slot(Role.HELD, sound.places) for sound in held]
    slots += [Slot(Role.LINGERING, sound.places) for sound in lingering]
    sounds = [*struck, *held, *lingering]
    if not before.sounds:
        return Step(onset, sounds, tuple(slots), len(struck))
    links = [link for slot, sound in enumerate(struck) if (link := _melodic_link(before, slot, sound))]
    for slot, sound in enumerate(sounds[len(struck) :], len(struck)):
        earlier = before.sounds.index(sound)
        links.append(Link(earlier, slot, _carrying_bond(sound, before.slots[earlier].role, before, onset)))
    after_rest = all(sound.end < onset or Technique.STACCATO in sound.techniques for sound in before.sounds)
    move = Move(tuple(links), bisect_left(PACES, onset - before.onset), after_rest)
    return Step(onset, sounds, tuple(slots), len(struck), move)


def _carried(before: Step, onset: float, struck: list[Sound]) -> tuple[list[Sound], list[Sound]]:
    """The earlier sounds that are still held, and the latest few whose fingers may have stayed."""
    pitches = {sound.note.pitch for sound in struck}
    taken = {sound.places[0][0] for sound in struck if len(sound.places) == 1}
    held: list[Sound] = []
    ended: list[Sound] = []
    for sound in before.sounds:
        if len(sound.places) == 1 and sound.places[0][0] in taken:
            continue
        if sound.note.pitch in pitches and any(_doubles(sound.note, new.note) for new in struck):
            continue
        if sound.end > onset:
            held.append(sound)
        elif struck[0].step - sound.step <= _LINGER_STEPS and onset - sound.end < _LINGER_SECONDS:
            ended.append(sound)
    ended.sort(key=lambda sound: (-sound.end, sound.note.pitch))
    room = _CARRIED - sum(not _may_be_open(sound) for sound in held) - max(0, len(struck) - 2)
    lingering = [sound for sound in ended if not _may_be_open(sound)][: max(0, room)]
    if len(lingering) < room:
        lingering += [sound for sound in ended if _may_be_open(sound) and len(sound.places) > 1][:1]
    held.sort(key=lambda sound: sound.note.pitch)
    lingering.sort(key=lambda sound: sound.note.pitch)
    return held, lingering


def _may_be_open(sound: Sound) -> bool:
    return sound.places[0][1] == 0


def _carrying_bond(sound: Sound, earlier_role: Role, before: Step, onset: float) -> Bond:
    if sound.end <= onset:
        return Bond.LONG_ENDED if earlier_role is Role.LINGERING else Bond.JUST_ENDED
    needs_no_holding = Technique.HARMONIC in sound.techniques or Technique.STACCATO in sound.techniques
    small_loss = sound.end - onset <= min(_SMALL_LOSS, onset - before.onset + 1e-6)
    return Bond.NEARLY_OVER if needs_no_holding or small_loss else Bond.HELD


def _melodic_link(before: Step, slot: int, sound: Sound) -> Link | None:
    note = sound.note
    joined = sound.techniques & {Technique.HAMMER_ON, Technique.PULL_OFF, Technique.SLIDE}
    if joined and (source := _source(before, note)) is not None:
        return Link(source, slot, Bond.SLIDE if Technique.SLIDE in joined else Bond.HAMMER_OR_PULL)
    for earlier, other in enumerate(before.sounds):
        if _doubles(note, other.note):
            return Link(earlier, slot, Bond.REPEAT)
    source = _source(before, note)
    if source is None or before.slots[source].role is Role.LINGERING:
        return None
    other = before.sounds[source]
    interval = abs(note.pitch - other.note.pitch)
    slurred = Technique.SLUR_START in other.techniques or Technique.SLUR_END in sound.techniques
    if interval <= 4 and (slurred or other.note.grace):
        return Link(source, slot, Bond.SLUR)
    return Link(source, slot, Bond.SECOND) if interval <= 2 else None


def _source(before: Step, note: Note) -> int | None:
    """The slot that a note follows on from: the one on its string, or else the nearest in pitch."""
    choices = [
        (slot.role is Role.LINGERING, abs(sound.note.pitch - note.pitch), index)
        for index, (sound, slot) in enumerate(zip(before.sounds, before.slots, strict=True))
        if note.string is None or sound.note.string in (None, note.string)
    ]
    return min(choices)[-1] if choices else None
