"""The fretting hand over the real tabs and every tenth chord, for three sizes of hand.

`--quick` takes the opening of each tab and fewer chords, for the average hand.
"""

import argparse
import json
import time
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from benchmarks.guitar_geometry import TOLERANCE, Measures, measure
from handrix_core.body.profile import HandProfile
from handrix_core.errors import InputError
from handrix_core.fingering.settings import Settings
from handrix_core.formats.ascii_tab import read_tab
from handrix_core.instruments.perform import animate, make_performer, make_reachable, notes_as_played
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score
from handrix_core.music.timeline import Timeline
from handrix_core.playing.guitar.grip_poses import grip_poses
from handrix_core.playing.guitar.performer import GuitarPerformer
from handrix_core.playing.options import MotionOptions
from handrix_core.playing.picking.timing import without_picking_hand
from training.data import data_folder

HAND_LENGTHS = (160.0, 185.0, 210.0)
QUICK_NOTES = 150
LONG_NOTES = 20_000
CHORD_QUARTERS = Fraction(2)


@dataclass
class Run:
    name: str
    measures: Measures
    held: np.ndarray
    """The share of each fretted note's written length for which it sounds."""
    unfingered: int
    refingered: int
    duration: float
    seconds: float
    first_seconds: float


def tabs():
    for path in sorted(data_folder("ascii-tab").glob("*.txt")):
        try:
            yield path.stem, read_tab(path.read_bytes()).score
        except InputError as error:
            print(f"not read: {error}")


def chords(every):
    """One piece of half notes, fingered by the solver."""
    guitar, notes = Guitar(), []
    for index, chord in enumerate(json.loads((data_folder("chords") / "chords.json").read_text())[::every]):
        for string, fret in zip(range(6, 0, -1), chord["frets"], strict=True):
            if fret >= 0:
                onset, pitch = index * CHORD_QUARTERS, guitar.pitch(string, fret)
                notes.append(
                    Note(f"c{index}s{string}", onset, CHORD_QUARTERS, pitch, string=string, fret=fret)
                )
    return Score(Instrument.GUITAR, tuple(notes))


def run(name, score, length):
    options = MotionOptions(HandProfile(length))
    settings = Settings(hand=options.hand)
    first = find_fingering(score, settings)
    fingering = make_reachable(score, first, settings)
    timeline = Timeline(score)
    middle = round(timeline.duration / 2 * options.fps)
    _, first_seconds = timed(
        lambda: make_performer(timeline, fingering, options).play(range(middle, middle + 60))
    )
    clip, seconds = timed(lambda: animate(score, fingering, options))
    played_notes = without_picking_hand(notes_as_played(timeline, fingering))
    played = timeline.notes
    written = dict(
        zip(zip(played.indices, played.onsets, strict=True), played.ends - played.onsets, strict=True)
    )
    fretted = [
        played_note
        for played_note in played_notes
        if played_note.placement.finger and played_note.placement.fret
    ]
    held = [(t.end - t.onset) / max(written[score.index_of[t.note.id], t.onset], 1e-9) for t in fretted]
    return Run(
        name,
        measure(clip, score.guitar, played_notes),
        np.array(held),
        sum(played_note.placement.finger is None for played_note in played_notes),
        sum(a.finger != b.finger for a, b in zip(first.placements, fingering.placements, strict=True)),
        timeline.duration,
        seconds,
        first_seconds,
    )


def report_long_piece(score):
    """The player's wait for one second in the middle of a piece played over and over."""
    timeline = Timeline(score)
    once = without_picking_hand(notes_as_played(timeline, find_fingering(score)))
    shifts = timeline.duration * np.arange(LONG_NOTES // len(once) + 1)
    played_notes = [
        replace(t, start=t.start + shift, end=t.end + shift) for shift in shifts.tolist() for t in once
    ]
    middle = round(played_notes[len(played_notes) // 2].start * 60)
    _, seconds = timed(
        lambda: GuitarPerformer(score.guitar, played_notes, MotionOptions()).play(range(middle, middle + 60))
    )
    print(f"{len(played_notes)} notes: first second in {seconds * 1000:.0f} ms")


def timed(work):
    """CPU seconds with no pose remembered from before."""
    grip_poses.cache_clear()
    started = time.process_time()
    return work(), time.process_time() - started


def report(title, runs):
    every = [each.measures for each in runs]
    misses, reported, behind = (np.concatenate([getattr(m, name) for m in every]) for name in _BY_NOTE)
    worst = {name: max(getattr(m, name) for m in every) for name in _WORST}
    on_target = misses <= TOLERANCE
    held = np.concatenate([each.held for each in runs])
    if not len(misses):
        return
    print(
        f"{title}: {len(misses)} fretted notes, {on_target.mean():.2%} within {TOLERANCE:g} mm; "
        f"{(~on_target & reported).sum()} reported unreached, {(~on_target & ~reported).sum()} not reported; "
        f"{sum(r.refingered for r in runs)} refingered, {sum(r.unfingered for r in runs)} with no finger\n"
        f"  behind the wire: median {np.nanmedian(behind):.1f} mm, 95% {np.nanpercentile(behind, 95):.1f}; "
        f"held {held.mean():.0%} of the written length, {(held > 0.999).mean():.0%} in full; "
        f"{np.concatenate([m.muted for m in every]).mean():.1%} of all notes muted\n"
        f"  worst: {', '.join(_WORST[name].format(value) for name, value in worst.items())}; "
        f"thumb always behind: {all(m.thumb_behind for m in every)}\n"
        f"  {sum(r.duration for r in runs) / sum(r.seconds for r in runs):.1f} times real time "
        f"(slowest piece {min(r.duration / r.seconds for r in runs):.1f}); "
        f"first second in at most {max(r.first_seconds for r in runs) * 1000:.0f} ms"
    )


_BY_NOTE = ("misses", "reported", "behind")
_WORST = {
    "past_limit": "{:.1f}° past a limit",
    "stretch": "bone {:.0e} mm",
    "in_neck": "{:.2f} mm in the neck",
    "in_finger": "{:.2f} mm in a finger",
    "speed": "{:.2f} m/s",
    "thumb_gap": "thumb {:.1f} mm off",
    "wrist_bend": "wrist {:.0f}°",
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--each", action="store_true", help="also report every piece")
    arguments = parser.parse_args()
    groups = {"tabs": list(tabs()), "chords": [("chords", chords(50 if arguments.quick else 10))]}
    if arguments.quick:
        groups["tabs"] = [(n, replace(s, notes=s.notes[:QUICK_NOTES], bars=())) for n, s in groups["tabs"]]
    run("loads the posture database", chords(1000), 185.0)
    for length in [185.0] if arguments.quick else HAND_LENGTHS:
        for group, pieces in groups.items():
            runs = [run(name, score, length) for name, score in pieces]
            for each in runs if arguments.each else []:
                report(each.name, [each])
            report(f"{length:g} mm, {group}", runs)
    report_long_piece(max((score for _, score in groups["tabs"]), key=lambda score: len(score.notes)))


if __name__ == "__main__":
    main()
