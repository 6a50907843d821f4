"""How truly and how fast the two hands play real pieces, measured from the joints that are drawn.

python -m benchmarks.piano_motion [--seconds N] [--hand-size MM] [--all | PIECE...]
"""

import argparse
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace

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
from handrix_core.music.score import Pedal, Technique
from handrix_core.music.timeline import Timeline
from handrix_core.playing.contacts import Contact, PlayedNote
from handrix_core.playing.options import MotionOptions
from handrix_core.playing.piano.performer import PianoPerformer
from handrix_core.side import DIGITS
from training.data import data_folder

STUDIES = (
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
)
PEDALLED = ("brahms-op118-2", "debussy-reflets")
"""The only scores of the data that have pedal marks."""
PIECES = (
    *STUDIES,
    "beethoven-pathetique-2",
    "chopin-op-25-01",
    "chopin-chp-op-35-4-scholz-fi-a4",
    "chopin-nocturne-8",
    "grieg-troldhaugen",
    *PEDALLED,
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
    """Those whose tip is off the key, or whose key is up, in any frame until the finger is meant to leave."""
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


def _fingertips(clip: Clip) -> dict[str, Floats]:
    return {side: geometry.digits(joints)[:, :, 3] for side, joints in drawn_joints(clip).items()}


def _contacts(
    clip: Clip, played_notes: Sequence[PlayedNote]
) -> Iterator[tuple[PlayedNote, Contact, Ints, Floats, Floats]]:
    """Each contact with its note, its frames, and its tip and its key's depth in them."""
    tips = _fingertips(clip)
    for played in played_notes:
        for contact in played.contacts:
            first = round(contact.start * clip.fps)
            last = min(max(first + 1, np.ceil(contact.end * clip.fps - 1e-6)), clip.frame_count)
            frames = np.arange(first, last, dtype=int)
            depth = clip.signals[KEY_DEPTH][frames, played.note.pitch - LOWEST_KEY]
            yield played, contact, frames, tips[contact.hand][frames, DIGITS.index(contact.digit)], depth


def _spare_widths(played_notes: Sequence[PlayedNote]) -> dict[tuple[float, str], float]:
    """By start and note id. A thumb across two keys has its tip on the crack between them."""
    keys = defaultdict(set)
    for each in played_notes:
        keys[each.start, each.note.hand, each.placement.finger].add(each.note.pitch)
    return {
        (each.start, each.note.id): 9.0 * (len(keys[each.start, each.note.hand, each.placement.finger]) > 1)
        for each in played_notes
    }


def tip_gaps(clip: Clip, played_notes: Sequence[PlayedNote]) -> Floats:
    """(5,): each digit's furthest from the top of a key that it holds, in millimetres."""
    gaps = np.zeros(5)
    for played, contact, _, tips, depth in _contacts(clip, played_notes):
        gap = np.abs(tips[:, 2] - geometry.key_top(played.note.pitch, depth)).max(initial=0)
        digit = DIGITS.index(contact.digit)
        gaps[digit] = max(gaps[digit], gap)
    return gaps


def missed_notes(clip: Clip, played_notes: Sequence[PlayedNote]) -> list[PlayedNote]:
    spare = _spare_widths(played_notes)
    missed = {id(played): played for played in played_notes if played.placement.finger is None}
    for played, _, frames, tips, depth in _contacts(clip, played_notes):
        on_key = geometry.on_key(tips, played.note.pitch, depth, spare[played.start, played.note.id])
        sounding = frames / clip.fps <= played.start + _SURELY_DOWN * (played.end - played.start)
        if not (on_key.all() and (depth[sounding] > 0.8).all()):
            missed[id(played)] = played
    return list(missed.values())


def written_lengths(clip: Clip, timeline: Timeline, played_notes: Sequence[PlayedNote]) -> Ints:
    """(notes, 3): each note's frames as written, those held by a finger, and those held or pedalled.

    A frame is held if the key is at least half down with a fingertip on it. The times are the score's, and
    a staccato note is written for half its value.
    """
    score, unfolded = timeline.score, timeline.notes
    tips = np.concatenate(list(_fingertips(clip).values()), axis=1)
    spare: dict[str, float] = {name: width for (_, name), width in _spare_widths(played_notes).items()}
    pedals = timeline.tempo.all_seconds(np.array([(p.start, p.end) for p in score.pedals], dtype=float))
    pedals = pedals.reshape(-1, 2)
    lengths = []
    for index, onset, end in zip(unfolded.indices, unfolded.onsets, unfolded.ends, strict=True):
        note, first = score.notes[index], round(onset * clip.fps)
        end = (onset + end) / 2 if Technique.STACCATO in note.techniques else end
        frames = np.arange(first, min(max(first + 1, round(end * clip.fps)), clip.frame_count))
        if not len(frames):
            continue
        depth = clip.signals[KEY_DEPTH][frames, note.pitch - LOWEST_KEY].repeat(tips.shape[1])
        touching = geometry.on_key(tips[frames].reshape(-1, 3), note.pitch, depth, spare.get(note.id, 0.0))
        sounding = held = (touching & (depth >= 0.5)).reshape(len(frames), -1).any(axis=1)
        as_written = frames / clip.fps - onset + timeline.tempo.all_seconds(np.array([float(note.onset)]))
        for down, up in pedals[(pedals[:, 0] <= as_written[-1]) & (pedals[:, 1] > as_written[0])]:
            pedalled = (as_written >= down) & (as_written < up)
            sounding = sounding | (pedalled & np.logical_or.accumulate(held & pedalled))
        lengths.append((len(frames), held.sum(), sounding.sum()))
    return np.array(lengths, dtype=int).reshape(-1, 3)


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


def _summary(title: str, results: list[Figures], lengths: Ints) -> None:
    notes, missed = sum(r.notes for r in results), sum(r.notes_missed for r in results)
    written, held, marked, by_bar = lengths.T
    print(
        f"{title}: {held.sum() / written.sum():.1%} of the written length is held,"
        f" {marked.sum() / written.sum():.1%} with the pedal as marked and {by_bar.sum() / written.sum():.1%}"
        f" with it changed at each bar; the mean note is {(held / written).mean():.1%} held, and"
        f" {(2 * held < written).mean():.1%} of notes for under half;"
        f" {missed} of {notes:,} are missed"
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
    columns = [field.name for field in fields(Figures)]
    print(
        "piece", *columns, "held_percent pedal_marks pedal_each_bar notes_a_second times_real first_part_ms"
    )
    results, lengths, frame_count, spent, gaps = {}, {}, 0, 0.0, np.zeros(5)
    for name in names:
        path = (data_folder("engraved") if name in PEDALLED else folder) / f"{name}.musicxml"
        score = read_musicxml(path.read_bytes()).score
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
        result = results[name] = measure(clip, shown, hand.length / AVERAGE_HAND_LENGTH)
        gaps = np.maximum(gaps, tip_gaps(clip, shown))
        by_bar = Timeline(replace(score, pedals=tuple(Pedal(bar.start, bar.end) for bar in score.bars)))
        lengths[name] = np.column_stack(
            [written_lengths(clip, timeline, shown), written_lengths(clip, by_bar, shown)[:, 2]]
        )
        written, *kept = lengths[name].sum(axis=0)
        values = [*vars(result).values(), *(100 * each / written for each in kept)]
        values += [result.notes / clip.end, clip.end / seconds, 1000 * first_part]
        print(
            f"{name:32}",
            *(f"{value:6.{0 if isinstance(value, int) else 1}f}" for value in values),
            flush=True,
        )
    for title, group in (("Studies and lessons", STUDIES), ("All", names)):
        if some := [name for name in group if name in results]:
            _summary(title, [results[name] for name in some], np.vstack([lengths[name] for name in some]))
    print("Tips 1 to 5 are at most", *(f"{gap:.1f}" for gap in gaps), "mm from the keys that they hold")
    too_deep = sum(result.frames_too_deep for result in results.values())
    print(f"{too_deep:,} of {frame_count:,} frames have a finger over {ALLOWED_DEPTH:g} mm deep")
    print(f"{frame_count / options.fps / spent:.1f} times faster than played")


if __name__ == "__main__":
    main()
