"""How truly and how fast the two hands play real pieces, measured from the joints that are drawn.

python -m benchmarks.piano_motion [--seconds N] [--hand-size MM] [--all | PIECE...]
"""

import argparse
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np

from benchmarks import piano_geometry as geometry
from handrix_core.arrays import Floats, Ints
from handrix_core.body.hand import DRAWN_JOINTS
from handrix_core.body.profile import AVERAGE_HAND_LENGTH, HandProfile
from handrix_core.fingering.settings import Settings
from handrix_core.formats.musicxml import read_musicxml
from handrix_core.instruments.perform import all_frames, notes_as_played
from handrix_core.instruments.solve import find_fingering
from handrix_core.motion.clip import Clip
from handrix_core.motion.signals import KEY_DEPTH
from handrix_core.music.keyboard import LOWEST_KEY
from handrix_core.music.timeline import Timeline
from handrix_core.playing.contacts import PlayedNote
from handrix_core.playing.options import MotionOptions
from handrix_core.playing.piano.performer import PianoPerformer
from training.data import data_folder

PIECES = (
    "beringer-scale-c-major",
    "beringer-scale-dflat-major",
    "beringer-arpeggio-c-major",
    "beringer-arpeggio-fsharp-major",
    "hanon-01",
    "czerny-op-821-no-007",
    "czerny-op-821-no-018",
    "czerny-op840-5",
    "czerny-op840-9",
    "clementi-op42-l01-mozart",
    "clementi-op42-l15-scarlatti",
    "clementi-op42-l39-beethoven",
    "beethoven-pathetique-2",
    "chopin-op-25-01",
    "chopin-chp-op-35-4-scholz-fi-a4",
    "chopin-nocturne-8",
    "grieg-troldhaugen",
)
ALLOWED_DEPTH = 2.0
# The window waits for this many before the hands move.
_FIRST_FRAMES = 40
# A key starts to rise in the last part of its note, by Table 1.
_SURELY_DOWN = 0.7


@dataclass(frozen=True)
class Figures:
    notes: int
    notes_missed: int
    """Those whose tip is off the key, or whose key is up, in any frame from the onset to the end."""
    tip_gap: float
    """The most millimetres between the tip of any digit and the top of the key that it holds."""
    past_limits: float
    bone_drift: float
    in_keys: float
    in_fingers: float
    between_hands: float
    frames_too_deep: int
    wrist_speed: float
    """The fastest, in metres a second."""
    joint_speed: float
    trembling: float


def drawn_joints(clip: Clip) -> dict[str, Floats]:
    return {
        side: track.frames().positions[:, [track.skeleton.joint_index[name] for name in DRAWN_JOINTS]]
        for side, track in clip.tracks.items()
    }


def _held(
    clip: Clip, played_notes: Sequence[PlayedNote]
) -> Iterator[tuple[PlayedNote, Ints, Floats, Floats]]:
    """Each touch that has a finger, with its frames, and its tip and its key's depth in them."""
    tips = {side: geometry.digits(joints)[:, :, 3] for side, joints in drawn_joints(clip).items()}
    for played_note in played_notes:
        if played_note.placement.finger is not None:
            first = round(played_note.start * clip.fps)
            last = min(max(first + 1, np.ceil(played_note.end * clip.fps - 1e-6)), clip.frame_count)
            frames = np.arange(first, last, dtype=int)
            depth = clip.signals[KEY_DEPTH][frames, played_note.note.pitch - LOWEST_KEY]
            yield (
                played_note,
                frames,
                tips[played_note.note.hand][frames, played_note.placement.finger - 1],
                depth,
            )


def tip_gaps(clip: Clip, played_notes: Sequence[PlayedNote]) -> Floats:
    """(5,): each digit's furthest from the top of a key that it holds, in millimetres."""
    gaps = np.zeros(5)
    for played_note, _, tips, depth in _held(clip, played_notes):
        gap = np.abs(tips[:, 2] - geometry.key_top(played_note.note.pitch, depth)).max(initial=0)
        gaps = np.maximum(gaps, gap * (np.arange(1, 6) == played_note.placement.finger))
    return gaps


def missed_notes(clip: Clip, played_notes: Sequence[PlayedNote]) -> list[PlayedNote]:
    keys = Counter(
        (t.start, t.note.hand, t.placement.finger)
        for t in {(t.start, t.note.hand, t.note.pitch): t for t in played_notes}.values()
    )
    missed = [played_note for played_note in played_notes if played_note.placement.finger is None]
    for played_note, frames, tips, depth in _held(clip, played_notes):
        # A thumb across two keys has its tip on the crack between them.
        spare = 9.0 * (keys[played_note.start, played_note.note.hand, played_note.placement.finger] > 1)
        on_key = geometry.on_key(tips, played_note.note.pitch, depth, spare)
        sounding = frames / clip.fps <= played_note.start + _SURELY_DOWN * (
            played_note.end - played_note.start
        )
        if not (on_key.all() and (depth[sounding] > 0.8).all()):
            missed.append(played_note)
    return missed


def measure(clip: Clip, played_notes: Sequence[PlayedNote], scale: float = 1.0) -> Figures:
    """The clip starts at frame 0, and covers the onset of every touch."""
    hands = list(drawn_joints(clip).values())
    in_keys = np.max(
        [geometry.depth_in_keys(hand, clip.signals[KEY_DEPTH], scale) for hand in hands], axis=(0, 2)
    )
    in_fingers = np.max([geometry.depth_in_fingers(hand, scale) for hand in hands], axis=0)
    between = geometry.depth_between_hands(*hands, scale)
    speeds = np.linalg.norm(np.diff(hands, axis=1), axis=-1) * clip.fps / 1000
    return Figures(
        len(played_notes),
        len(missed_notes(clip, played_notes)),
        tip_gaps(clip, played_notes).max(),
        max(geometry.past_limits(hand).max() for hand in hands),
        max(geometry.bone_drift(hand) for hand in hands),
        in_keys.max(),
        in_fingers.max(),
        between.max(),
        int((np.max([in_keys, in_fingers, between], axis=0) > ALLOWED_DEPTH).sum()),
        speeds[..., 0].max(initial=0),
        speeds.max(initial=0),
        max(geometry.trembling(hand).max(initial=0) for hand in hands),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pieces", nargs="*", default=PIECES, help="file names without their suffix")
    parser.add_argument("--all", action="store_true", help="every piece of the data")
    parser.add_argument("--seconds", type=float, default=1e6, help="only the start of each piece")
    parser.add_argument("--hand-size", type=float, default=AVERAGE_HAND_LENGTH)
    arguments = parser.parse_args()
    folder, hand = data_folder("piano"), HandProfile(arguments.hand_size)
    names = sorted(path.stem for path in folder.glob("*.musicxml")) if arguments.all else arguments.pieces
    options = MotionOptions(hand)
    PianoPerformer((), options).play(range(1))
    print(
        "piece", *(field.name for field in fields(Figures)), "notes_a_second", "times_real", "first_part_ms"
    )
    results, frame_count, spent, gaps = [], 0, 0.0, np.zeros(5)
    for name in names:
        score = read_musicxml((folder / f"{name}.musicxml").read_bytes()).score
        timeline = Timeline(score)
        played_notes = notes_as_played(timeline, find_fingering(score, Settings(hand=hand)), hand)
        frames = all_frames(timeline, options.fps)[: round(arguments.seconds * options.fps)]
        started = time.process_time()
        PianoPerformer(played_notes, options).play(frames[len(frames) // 2 :][:_FIRST_FRAMES])
        first_part = time.process_time() - started
        clip = PianoPerformer(played_notes, options).play(frames)
        seconds = time.process_time() - started - first_part
        frame_count, spent = frame_count + len(frames), spent + seconds
        shown = [played_note for played_note in played_notes if played_note.start < clip.times[-1]]
        result = measure(clip, shown, hand.length / AVERAGE_HAND_LENGTH)
        gaps = np.maximum(gaps, tip_gaps(clip, shown))
        results.append(result)
        values = [*vars(result).values(), result.notes / clip.end, clip.end / seconds, 1000 * first_part]
        print(
            f"{name:32}",
            *(f"{value:6.{0 if isinstance(value, int) else 1}f}" for value in values),
            flush=True,
        )
    notes, missed = sum(r.notes for r in results), sum(r.notes_missed for r in results)
    print(f"{1 - missed / notes:.2%} of {notes:,} notes are on their keys")
    print("Tips 1 to 5 are at most", *(f"{gap:.1f}" for gap in gaps), "mm from the keys that they hold")
    too_deep = sum(result.frames_too_deep for result in results)
    print(f"{too_deep:,} of {frame_count:,} frames have a finger over {ALLOWED_DEPTH:g} mm deep")
    print(f"{frame_count / options.fps / spent:.1f} times faster than played")


if __name__ == "__main__":
    main()
