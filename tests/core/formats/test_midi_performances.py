"""Playing with no click: the beat is found, and the timing stays in the tempo map."""

from fractions import Fraction as F
from itertools import pairwise

import mido
import numpy as np
import pytest

from handrix_core.formats.midi import beats, read_midi, write_midi
from handrix_core.formats.scores import read_score
from handrix_core.music.timing import note_times
from tests.support import DATA, needs_data
from training.performances import Excerpt, Performance, perform

HARMONIES = [(48, 64, 67), (43, 62, 65), (45, 64, 69), (41, 65, 69), (48, 64, 67), (43, 62, 71)] * 2


def waltz(lead=0):
    notes = [(F(2), F(1), 79, 0)] * lead
    for bar, (bass, *chord) in enumerate(HARMONIES, lead):
        notes += [(F(3 * bar), F(1), bass, 0), (F(3 * bar), F(2), chord[1] + 12, 0)]
        notes += [(F(3 * bar + beat), F(1), pitch - 12, 0) for beat in (1, 2) for pitch in chord]
        notes += [(3 * bar + 2 + F(half, 2), F(1, 2), chord[half] + 12, 0) for half in (0, 1)]
    return Excerpt("waltz", (3, 4), sorted(notes), 0.6, {})


def march():
    notes = []
    for bar, (bass, third, fifth) in enumerate(HARMONIES):
        notes += [(F(4 * bar), F(2), bass, 0), (F(4 * bar + 2), F(2), bass + 7, 0)]
        rhythm = [F(0), F(1), F(7, 4), F(2), F(5, 2), F(3), F(13, 4), F(7, 2), F(15, 4), F(4)]
        tune = [fifth, third, third + 2, fifth, third, fifth + 2, fifth, third + 2, third]
        notes += [
            (4 * bar + at, end - at, pitch + 12, 0)
            for (at, end), pitch in zip(pairwise(rhythm), tune, strict=True)
        ]
    return Excerpt("march", (4, 4), sorted(notes), 0.65, {})


def written(played):
    return read_midi(played.as_midi())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("excerpt", [waltz(), march()], ids=["waltz", "march"])
def test_rubato_is_written_as_it_was_meant_and_played_as_it_was_played(excerpt, seed):
    played = perform(excerpt, seed, rubato=0.08)
    reading = written(played)
    score = reading.score
    assert {bar.time for bar in score.bars} == {excerpt.time}
    assert sorted((n.onset, n.pitch) for n in score.notes) == sorted(
        zip(played.quarters, played.pitches, strict=True)
    )
    late = np.sort(note_times(score).onsets) - played.starts
    assert np.abs(late - np.median(late)).max() < 0.08
    assert not any(tempo.printed for tempo in score.tempos) and "beat was guessed" in reading.notices[0].cause


def test_an_upbeat_is_a_short_first_bar():
    score = written(perform(waltz(lead=1), 1, rubato=0.05)).score
    assert [(bar.length, bar.time) for bar in score.bars[:2]] == [(1, (3, 4)), (3, (3, 4))]


def test_a_long_performance_is_read_the_same_in_blocks(monkeypatch):
    played = perform(march(), 2, rubato=0.08)
    whole = written(played).score
    monkeypatch.setattr(beats, "_BLOCK", 25)
    monkeypatch.setattr(beats, "_OVERLAP", 30)
    assert written(played).score == whole


def test_playing_to_the_files_click_keeps_its_beat():
    chance, notes = np.random.default_rng(0), march().notes
    starts = [0.5 * float(onset + 1) + chance.normal(0, 0.015) for onset, *_ in notes]
    ends = [start + 0.45 * float(note[1]) for start, note in zip(starts, notes, strict=True)]
    reading = written(Performance((4, 4), starts, ends, [note[2] for note in notes], []))
    found = sorted((note.onset - 1, note.pitch) for note in reading.score.notes)
    assert found == sorted((note[0], note[2]) for note in notes)
    assert reading.score.tempos == () and "guessed" not in reading.notices[0].cause


def test_a_quick_note_before_a_beat_is_a_grace_and_a_rolled_chord_is_a_chord():
    played = perform(march(), 0, rubato=0.05)
    index = played.quarters.index(F(17))
    start, pitch = played.starts[index], played.pitches[index]
    extra = [(start - 0.06, start - 0.005, pitch + 1), (start + 0.055, start + 0.4, pitch + 5)]
    starts, ends, pitches = zip(
        *sorted([*zip(played.starts, played.ends, played.pitches, strict=True), *extra]), strict=True
    )
    score = written(Performance((4, 4), starts, ends, pitches, [])).score
    assert [(n.pitch - pitch, n.grace) for n in score.notes if n.onset == 17] == [(1, 1), (0, 0), (5, 0)]


@needs_data
def test_regression_the_performed_prelude_is_even_sixteenths(tmp_path):
    path = DATA / "engraved" / "bach-prelude-846.performed.mid"
    score = read_score(path).score
    onsets = sorted({note.onset for note in score.notes})
    assert {after - before for before, after in pairwise(onsets)} == {F(1, 4)}
    assert [(bar.length, bar.time) for bar in score.bars] == [(4, (4, 4))] * 35
    assert all(note.duration % F(1, 4) == 0 for note in score.notes)
    (tmp_path / "again.mid").write_bytes(write_midi(score))
    first, again = (struck(mido.MidiFile(each)) for each in (path, tmp_path / "again.mid"))
    assert np.abs(first - first[0] - again)[:-4].max() < 0.01


def struck(file):
    times = np.cumsum([message.time for message in file])
    return times[[message.type == "note_on" and message.velocity > 0 for message in file]]
