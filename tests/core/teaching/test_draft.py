from dataclasses import replace

import pytest

from benchmarks.timing import repeated
from handrix_core.fingering.settings import Settings
from handrix_core.formats.examples import load_example
from handrix_core.instruments.solve import finger
from handrix_core.music.edits.entry import delete_notes
from handrix_core.music.edits.pitches import transpose
from handrix_core.teaching.draft import draft_fingers, patched, played_draft
from tests.piano_music import with_notes

SPAN = (12.0, 24.0)


def long(example="piano-minuet"):
    return repeated(load_example(example).score, 600)


@pytest.mark.parametrize("example", ["piano-minuet", "guitar-romance"])
def test_a_draft_fingers_the_bars_asked_for_nearly_as_the_whole_piece_does(example):
    score, settings = long(example), Settings(ignore_written=True, efforts=(1, 1, 1.5, 2, 2))
    draft, whole = draft_fingers(score, settings, [SPAN]), finger(score, settings)
    assert set(draft.placements) == {i for i, note in enumerate(score.notes) if 12 <= note.onset < 24}
    alike = [at[:3] == whole.placements[index][:3] for index, at in draft.placements.items()]
    assert sum(alike) >= 0.9 * len(alike) and len(draft.excerpt.score.notes) < 300


def test_a_pin_carries_into_a_draft_from_far_away():
    score, settings = long(), Settings(ignore_written=True)
    index = next(i for i, note in enumerate(score.notes) if note.onset >= 15)
    other = finger(score, settings).placements[index].finger % 5 + 1
    pinned = with_notes(score, **{score.notes[index].id.replace("t0", "t1", 1): {"pin": other}})
    assert draft_fingers(pinned, settings, [SPAN]).placements[index].finger == other


def test_there_is_no_draft_of_most_of_a_piece_or_of_silence():
    assert draft_fingers(long(), Settings(), [(0.0, 1e4)]) is None
    assert draft_fingers(long(), Settings(), [(1e4, 2e4)]) is None


def test_the_other_notes_keep_their_fingers_unless_an_edit_changed_one():
    score = long()
    before = finger(score)
    shorter, new = delete_notes(score, [score.notes[0].id]), before.placements[1]._replace(then=2)
    assert patched(score, before, shorter, {0: new}).placements == (new, *before.placements[2:])
    assert patched(score, before, transpose(score, [score.notes[-1].id], 1), {0: new}) is None
    added = replace(score, notes=(*score.notes, replace(score.notes[-1], id="new", pitch=100)))
    assert patched(score, before, added, {0: new}) is None


def test_a_guitar_draft_shows_the_old_plucks_and_plays_its_own():
    score, settings = long("guitar-romance"), Settings(picking="pick")
    before, draft = finger(score), draft_fingers(score, settings, [SPAN])
    shown = patched(score, before, score, draft.placements)
    assert [at.pluck for at in shown.placements] == [at.pluck for at in before.placements]
    assert all(each.placement.with_pick for each in played_draft(score, settings, [SPAN], draft.fingering))
