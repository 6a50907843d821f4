"""Writes the joints that the viewport draws, frame by frame, with the notes that they play."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from handrix_core.body.hand import DRAWN_JOINTS
from handrix_core.fingering.result import Fingering
from handrix_core.formats.bone_tree import chunks
from handrix_core.formats.note_rows import played_rows
from handrix_core.motion.clip import Track
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score
from handrix_core.playing.contacts import PlayedNote
from handrix_core.playing.scene import Scene
from handrix_core.playing.stage.pick import pick_point
from handrix_core.progress import Progress, no_progress, stage
from handrix_core.side import Side
from handrix_core.teaching.numbers import Numbers, printed_notes


def write_motion_json(scene: Scene, progress: Progress = no_progress) -> bytes:
    clip, instrument, played_notes = scene.clip, scene.instrument, scene.played_notes
    head: dict[str, Any] = {"fps": int(clip.fps) if float(clip.fps).is_integer() else clip.fps}
    head["scale_length"] = scene.guitar.scale_length if scene.guitar else None
    if clip.first_frame:
        head["first_frame"] = clip.first_frame
    parts = chunks(len(played_notes), stage(progress, 0.0, 0.1))
    notes = "[]"
    if instrument:
        needed = _needed(instrument, played_notes)
        rows = (played_rows(played_notes[part], instrument) for part in parts)
        notes = _array([row | {"needed": row["id"] in needed} for row in part] for part in rows)
    hands, share = [], 0.9 / max(len(scene.hands), 1)
    for number, (name, track) in enumerate(scene.hands.items()):
        positions = _array(
            _positions(track, stage(progress, 0.1 + number * share, 0.1 + (number + 1) * share))
        )
        hands.append(f'{_text(name)}:{{"joints":{_text(DRAWN_JOINTS)},"positions":{positions}}}')
    pick = f',"pick":{_array(_pick_points(scene))}' if scene.has_pick else ""
    return f'{_text(head)[:-1]},"notes":{notes},"hands":{{{",".join(hands)}}}{pick}}}\n'.encode()


def _needed(instrument: Instrument, played_notes: Iterable[PlayedNote]) -> frozenset[str]:
    """The ids of the notes whose number an editor would print, judged in written order."""
    by_id = {played.note.id: played for played in played_notes}
    score = Score(instrument, tuple(played.note for played in by_id.values()))
    placements = tuple(by_id[note.id].placement for note in score.notes)
    return printed_notes(score, Fingering(placements, (), np.zeros((len(placements), 0))), Numbers.NEEDED)


def _pick_points(scene: Scene) -> Iterator[list[Any]]:
    track = scene.hands[Side.RIGHT]
    for frames in chunks(len(track.angles), no_progress):
        yield (pick_point(track.skeleton, track.frames(frames)).round(3) + 0.0).tolist()


def _positions(track: Track, progress: Progress) -> Iterator[list[Any]]:
    drawn = [track.skeleton.joint_index[joint] for joint in DRAWN_JOINTS]
    for frames in chunks(len(track.angles), progress):
        yield (track.frames(frames).positions[:, drawn].round(3) + 0.0).tolist()


def _array(parts: Iterable[list[Any]]) -> str:
    """One call of `json.dumps` on a long piece would hold the interpreter, and so the window, for seconds."""
    return "[" + ",".join(_text(part)[1:-1] for part in parts) + "]"


def _text(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)
