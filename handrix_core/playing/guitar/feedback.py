"""The paper's feedback loop (section 5.4): a grip that the hand cannot reach goes back to the solver."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

from handrix_core.errors import Notice
from handrix_core.fingering.constraints import required_finger
from handrix_core.fingering.guitar.solver import finger_guitar
from handrix_core.fingering.guitar.style import style_of
from handrix_core.fingering.result import Combination, Fingering
from handrix_core.fingering.settings import GuitarStyle, Settings
from handrix_core.music.score import Score
from handrix_core.music.timeline import Timeline
from handrix_core.music.timing import bar_index, describe_place
from handrix_core.playing.contacts import PlayedNote, find_contacts
from handrix_core.playing.guitar.grip import Grip, as_grip
from handrix_core.playing.guitar.grip_poses import GripPoses, grip_poses
from handrix_core.playing.guitar.schedule import Holding, early_releases, plan
from handrix_core.progress import Progress, no_progress, stage

MOST_ROUNDS = 4


class _Trial(NamedTuple):
    """What the hand makes of one fingering."""

    fingering: Fingering
    to_avoid: set[Combination]
    out_of_reach: set[tuple[str, ...]]
    """The ids of the notes missed in each grip."""
    late: set[tuple[str, ...]]

    @property
    def faults(self) -> int:
        """A note left without a finger is worse than one that a finger strains for."""
        unfingered = sum(placement.finger is None for placement in self.fingering.placements)
        return 2 * unfingered + len({note for notes in self.out_of_reach for note in notes})


def refinger_unreachable(
    score: Score, fingering: Fingering, settings: Settings, progress: Progress = no_progress
) -> Fingering:
    """The fingering with the fewest notes out of reach, and a notice for each that is left."""
    steel = style_of(score, settings) is GuitarStyle.STEEL
    timeline, keys = Timeline(score), grip_poses(score.guitar, settings.hand.length, steel)
    best = trial = _try(timeline, fingering, keys, stage(progress, 0.0, 0.6))
    avoid: set[Combination] = set()
    for index in range(MOST_ROUNDS):
        new = {each for each in trial.to_avoid - avoid if not _all_given(score, each, settings)}
        if not new:
            break
        avoid |= new
        part = stage(progress, 0.6 + 0.4 * index / MOST_ROUNDS, 0.6 + 0.4 * (index + 1) / MOST_ROUNDS)
        other = finger_guitar(score, settings, avoid=sorted(avoid, key=sorted), progress=stage(part, 0, 0.7))
        trial = _try(timeline, other, keys, stage(part, 0.7, 1.0))
        best = min(best, trial, key=lambda each: each.faults)
    too_far = f"a hand of {settings.hand.length:g} mm cannot reach this with the notes around it"
    notices = _notices(score, best.out_of_reach, too_far)
    notices += _notices(score, best.late, "the hand cannot get here in time at this tempo")
    notices = [notice for notice in notices if notice not in best.fingering.notices]
    return replace(best.fingering, notices=(*best.fingering.notices, *notices)) if notices else best.fingering


def _all_given(score: Score, combination: Combination, settings: Settings) -> bool:
    """Pins and written fingers stay, so there is no use in asking for others."""
    return all(required_finger(score.note(note), settings) == finger for note, finger in combination)


def _try(timeline: Timeline, fingering: Fingering, keys: GripPoses, progress: Progress) -> _Trial:
    played_notes = find_contacts(timeline, fingering, partial(early_releases, timeline.score.guitar))
    schedule = plan(timeline.score.guitar, played_notes)
    late = {_ids(played_notes, press.played_notes) for press, _ in schedule.late if press.played_notes}
    trial = _Trial(fingering, set(), set(), late)
    for step, key in zip(
        schedule.steps, keys.of([step.needed for step in schedule.steps], progress), strict=True
    ):
        if key.reached:
            continue
        missed = [
            i for press in step.holding if press and key.missed[press.finger] for i in press.played_notes
        ]
        if missed:
            trial.out_of_reach.add(_ids(played_notes, missed))
            trial.to_avoid.update(
                _combination(played_notes, step.holding, fingers) for fingers in _to_blame(keys, step.needed)
            )
    return trial


def _to_blame(keys: GripPoses, grip: Grip) -> list[tuple[int, ...]]:
    """The pairs of fingers that are out of reach by themselves, so that the solver changes what matters."""
    fingers = tuple(finger for finger, spot in enumerate(grip) if spot)
    pairs = list(combinations(fingers, 2))
    alone = [
        as_grip([spot if finger in pair else None for finger, spot in enumerate(grip)]) for pair in pairs
    ]
    return [pair for pair, key in zip(pairs, keys.of(alone), strict=True) if not key.reached] or [fingers]


def _combination(
    played_notes: Sequence[PlayedNote], holding: Holding, fingers: tuple[int, ...]
) -> Combination:
    presses = [press for press in holding if press and press.finger in fingers]
    return frozenset(
        (played_notes[index].note.id, press.finger + 1) for press in presses for index in press.played_notes
    )


def _ids(played_notes: Sequence[PlayedNote], indices: list[int]) -> tuple[str, ...]:
    return tuple(played_notes[index].note.id for index in indices)


def _notices(score: Score, groups: set[tuple[str, ...]], cause: str) -> list[Notice]:
    """One a bar."""
    by_bar: dict[int, list[str]] = {}
    for note in sorted({note for notes in groups for note in notes}, key=score.index_of.__getitem__):
        by_bar.setdefault(bar_index(score, score.note(note).onset), []).append(note)
    return [
        Notice(cause, describe_place(score, score.note(ids[0]).onset), tuple(ids)) for ids in by_bar.values()
    ]
