from dataclasses import replace
from fractions import Fraction as F

import pytest

from handrix_core.errors import InputError
from handrix_core.music.edits import bars, durations, entry, excerpts, flow, marks, pitches, places
from handrix_core.music.edits.places import Lane, TimeRange
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Source, Technique, Tempo
from handrix_core.music.timeline import played_bars
from handrix_core.side import Side
from tests.support import piano_score, tab_score

RIGHT, LEFT = Lane(Side.RIGHT), Lane()


def timing(score):
    return [(note.onset, note.duration, note.pitch) for note in score.notes]


def frets(score):
    return [(note.string, note.fret) for note in score.notes]


def test_a_note_writes_over_its_own_lane_only():
    score = entry.enter_note(piano_score([60, 62, 64]), F(0), LEFT, F(4), 48)
    score = entry.enter_note(score, F(1, 2), RIGHT, F(1), 70)
    assert timing(score) == [(0, 4, 48), (0, F(1, 2), 60), (F(1, 2), 1, 70), (2, 1, 64)]
    assert score.notes[0].staff == 2
    assert len(score.index_of) == 4


def test_a_note_past_the_end_adds_a_bar():
    score = entry.new_score(Instrument.PIANO, (3, 4), key=2)
    longer = entry.enter_note(score, F(12), RIGHT, F(1), 60)
    assert [(bar.time, bar.key) for bar in longer.bars] == [((3, 4), 2)] * 5


def test_a_chord_note_takes_the_length_of_its_chord():
    score = entry.add_to_chord(piano_score([60], length=F(2)), F(0), RIGHT, F(1), 64)
    assert timing(score) == [(0, 2, 60), (0, 2, 64)]
    assert entry.add_to_chord(score, F(0), RIGHT, F(1), 64) is score


def test_a_typed_fret_replaces_joins_or_fills_and_loses_nothing():
    score = flow.insert_time(tab_score([(1, 0), (2, 1)]), F(1), F(1))
    score = entry.enter_fret(score, F(0), LEFT, F(4), 1, 3)
    score = entry.enter_fret(score, F(0), LEFT, F(4), 6, 3)
    score = entry.enter_fret(score, F(1), LEFT, F(4), 3, 2)
    assert timing(score) == [(0, 1, 43), (0, 1, 67), (1, 1, 57), (2, 1, 60)]
    with pytest.raises(InputError, match="no fret 25"):
        entry.enter_fret(score, F(0), LEFT, F(1), 1, 25)


def test_an_edit_keeps_the_source():
    score = replace(piano_score([60]), source=Source(b"<x/>"))
    assert entry.delete_notes(score, ["n1"]).source is score.source


@pytest.mark.parametrize(
    ("length", "push", "expected"),
    [
        (F(1, 2), True, [0, F(1, 2), F(3, 2), F(5, 2), 4]),
        (F(2), True, [0, 2, 3, 4, 5]),
        (F(1, 2), False, [0, 1, 2, 3, 4]),
        (F(2), False, [0, 2, 3, 4]),
    ],
)
def test_a_new_length_moves_or_covers_what_follows(length, push, expected):
    score = durations.set_durations(piano_score([60, 62, 64, 65, 67]), ["n1"], lambda _: length, push=push)
    assert [note.onset for note in score.notes] == expected
    assert score.notes[0].duration == length


def test_a_rest_takes_up_the_push():
    score = entry.delete_notes(piano_score([60, 62, 64, 65]), ["n3"])
    score = durations.set_durations(score, ["n1"], lambda old: 2 * old, push=True)
    assert [note.onset for note in score.notes] == [0, 2, 3]


def test_a_tie_joins_then_parts():
    score = piano_score([60, 60, 62])
    tied = durations.toggle_tie(score, ["n1"], F(1))
    assert timing(tied) == [(0, 2, 60), (2, 1, 62)]
    assert timing(durations.toggle_tie(tied, ["n1"], F(1))) == timing(score)
    assert durations.toggle_tie(score, ["n3"], F(1, 2)).notes[-1].ties == (1,)
    with pytest.raises(InputError, match="same pitch"):
        durations.toggle_tie(score, ["n2"], F(1))


def test_an_accidental_keeps_the_letter():
    flat = pitches.set_accidental(piano_score([64]), ["n1"], -1)
    assert (flat.notes[0].pitch, flat.notes[0].alter) == (63, -1)
    assert pitches.set_accidental(flat, ["n1"], 1).notes[0].pitch == 65


@pytest.mark.parametrize(("semitones", "key"), [(2, 2), (-2, -2), (1, -5), (5, -1), (6, 6), (12, 0)])
def test_transposing_a_piece_moves_its_key(semitones, key):
    score = pitches.transpose_piece(piano_score([60]), semitones)
    assert (score.notes[0].pitch, score.bars[0].key) == (60 + semitones, key)


def test_a_transposed_note_stays_on_its_string_while_it_can():
    score = pitches.transpose(tab_score([(1, 5), (1, 0)]), ["n1", "n2"], -2)
    assert frets(score) == [(1, 3), (None, None)]
    with pytest.raises(InputError, match="out of range"):
        pitches.transpose(piano_score([108]), ["n1"], 1)


def test_a_move_to_another_string_skips_strings_in_use():
    score = tab_score([[(1, 0), (2, 1)]])
    assert frets(pitches.move_across_strings(score, ["n1"], 1, {})) == [(2, 1), (3, 9)]
    assert frets(pitches.move_across_strings(score, ["n1", "n2"], 1, {})) == [(3, 5), (2, 5)]
    with pytest.raises(InputError, match="no higher string"):
        pitches.move_across_strings(score, ["n1"], -1, {})


def test_a_capo_changes_either_the_sound_or_the_frets():
    score, capo = tab_score([(1, 5), (1, 0)]), Guitar(capo=2)
    assert [note.pitch for note in pitches.set_guitar(score, capo, keep_frets=True).notes] == [71, 66]
    assert frets(pitches.set_guitar(score, capo, keep_frets=False)) == [(1, 3), (None, None)]


def test_a_link_is_a_hammer_on_or_a_pull_off_as_the_frets_ask():
    score = tab_score([(1, 5), (1, 7), (1, 5)])
    linked = marks.toggle_link(score, ["n1", "n2", "n3"], slide=False)
    assert [set(n.techniques) for n in linked.notes] == [set(), {Technique.HAMMER_ON}, {Technique.PULL_OFF}]
    assert marks.toggle_link(linked, ["n1", "n2", "n3"], slide=False) == score
    assert marks.toggle_link(linked, ["n1"], slide=True).notes[1].techniques == {Technique.SLIDE}


def test_a_slur_reaches_the_next_note_and_comes_off_whole():
    score = piano_score([60, 62, 64])
    slurred = marks.toggle_slur(score, ["n1"])
    assert [set(n.techniques) for n in slurred.notes] == [{Technique.SLUR_START}, {Technique.SLUR_END}, set()]
    assert marks.toggle_slur(slurred, ["n1"]) == score


def test_the_other_hand_drops_the_finger():
    score = piano_score([60])
    score = replace(score, notes=(replace(score.notes[0], finger=1, pin=2),))
    note = marks.move_to_other_hand(score, ["n1"]).notes[0]
    assert (note.hand, note.staff, note.finger, note.pin) == (Side.LEFT, 2, None, None)


def test_time_inserted_then_deleted_leaves_the_music_as_it_was():
    score = replace(piano_score([60, 62, 64]), tempos=(Tempo(F(0), 60), Tempo(F(2), 90)))
    opened = flow.insert_time(score, F(1), F(1))
    assert [note.onset for note in opened.notes] == [0, 2, 3]
    assert opened.tempos[1].onset == 3
    assert flow.delete_time(opened, TimeRange(F(1), F(2))) == score


def test_bars_inserted_then_deleted_leave_the_music_as_it_was():
    score = piano_score(range(60, 68))
    wider = bars.insert_bars(score, 1, 2)
    assert (len(wider.bars), wider.notes[4].onset) == (4, 12)
    assert bars.delete_bars(wider, 1, 2) == score
    assert len(bars.delete_bars(score, 0, 1).bars) == 1


def test_a_new_time_keeps_the_notes_and_the_repeats():
    score = bars.set_repeat_end(piano_score(range(60, 68)), 0, 2)
    waltz = bars.set_time(score, 0, (3, 4))
    assert [bar.repeat_times for bar in waltz.bars] == [0, 2, 0, 0]
    assert [note.onset for note in waltz.notes] == [0, 1, 2, 3, 6, 7, 8, 9]
    assert [bar.length for bar in bars.set_time(piano_score([60] * 4), 0, (3, 4), F(1)).bars] == [1, 3]


def test_a_key_lasts_until_the_next_one():
    score = bars.set_key(bars.set_key(piano_score([60] * 12), 2, -1), 0, 3)
    assert [bar.key for bar in score.bars] == [3, 3, -1]


def test_endings_are_played_in_turn():
    score = bars.set_repeat_end(piano_score([60] * 12), 1, 2)
    score = bars.set_endings(bars.set_endings(score, 1, 1, [1]), 2, 2, [2])
    assert played_bars(score.bars) == [0, 1, 0, 2]


def test_a_tempo_mark_that_changes_nothing_goes():
    score = bars.set_tempo(bars.set_tempo(piano_score([60] * 8), F(0), 80), F(4), 100)
    assert bars.set_tempo(score, F(4), 80).tempos == (Tempo(F(0), 80),)


def test_a_pasted_excerpt_covers_its_own_length_and_takes_the_hand():
    score = piano_score([60, 62, 64, 65])
    clip = excerpts.excerpt(score, ["n1"], F(0), F(2))
    assert [note.pitch for note in excerpts.paste(score, clip, F(1), RIGHT).notes] == [60, 60, 65]
    assert excerpts.paste(score, clip, F(1), LEFT).note("n5").hand is Side.LEFT


def test_the_cursor_stops_at_notes_rests_and_bar_lines_both_ways():
    score = entry.enter_note(piano_score([60], length=F(3, 2)), F(3), RIGHT, F(2), 62)
    stops = [F(0)]
    while stops[-1] < 8:
        stops.append(places.next_stop(score, stops[-1], RIGHT, F(1)))
    assert stops == [0, F(3, 2), F(5, 2), 3, 4, 5, 6, 7, 8]
    assert [places.previous_stop(score, stop, RIGHT, F(1)) for stop in stops[1:]] == stops[:-1]
