"""Edits of grace notes, marks and jumps, and how marks follow edits of time."""

from dataclasses import replace
from fractions import Fraction as F

import pytest

from handrix_core.errors import InputError
from handrix_core.music.edits import bars, entry, excerpts, expressions, flow, marks, pitches
from handrix_core.music.edits.places import Lane, TimeRange
from handrix_core.music.score import ChordSymbol, Lyric, Navigation, Pedal, PositionMark, Technique, Tempo
from handrix_core.side import Side
from tests.support import changed, piano_score, tab_score

SONG = replace(
    tab_score([(2, 3)] * 12),
    chords=tuple(ChordSymbol(F(4 * index), name) for index, name in enumerate(("G", "D/F#", "Em"))),
    lyrics=(Lyric(F(4), "down"), Lyric(F(8), "home")),
    positions=(PositionMark(F(4), F(10), 2, 6),),
)


def marked(score):
    return (
        [(chord.onset, chord.name) for chord in score.chords],
        [(lyric.onset, lyric.text) for lyric in score.lyrics],
        [(mark.start, mark.end) for mark in score.positions],
    )


def slurs(score):
    return [(n.onset, *n.techniques) for n in score.notes if n.techniques]


def test_chords_words_and_positions_move_with_the_music():
    assert marked(bars.insert_bars(SONG, 1)) == (
        [(0, "G"), (8, "D/F#"), (12, "Em")],
        [(8, "down"), (12, "home")],
        [(8, 14)],
    )
    assert marked(bars.delete_bars(SONG, 1, 1)) == ([(0, "G"), (4, "Em")], [(4, "home")], [(4, 6)])
    assert marked(flow.insert_time(SONG, F(6), F(1)))[1:] == ([(4, "down"), (9, "home")], [(4, 11)])
    assert marked(flow.delete_time(SONG, TimeRange(F(3), F(5))))[0] == [(0, "G"), (3, "D/F#"), (6, "Em")]


def test_they_are_copied_and_transposed_with_it():
    clip = excerpts.excerpt(SONG, [n.id for n in SONG.notes[4:8]], F(4), F(8))
    pasted = excerpts.paste(SONG, clip, F(0), Lane())
    assert [rows[0] for rows in marked(pasted)] == [(0, "D/F#"), (0, "down"), (0, 4)]
    higher = pitches.transpose_piece(SONG, 2)
    assert ([chord.name for chord in higher.chords], higher.positions[0].fret) == (["A", "E/G#", "F#m"], 4)


def test_jumps_survive_deleted_bars_and_a_new_time():
    score = bars.set_navigation(SONG, 1, 1, [Navigation.SEGNO, Navigation.FINE])
    assert [bar.navigation for bar in bars.delete_bars(score, 1, 1).bars] == [
        {Navigation.FINE},
        {Navigation.SEGNO},
    ]
    halves = bars.set_time(score, 0, (2, 4))
    assert [bar.navigation for bar in halves.bars[2:4]] == [{Navigation.SEGNO}, {Navigation.FINE}]


def test_a_dynamic_lasts_until_the_next_and_an_accent_for_its_note():
    score = expressions.set_dynamic(expressions.set_dynamic(piano_score([60] * 5), F(3), "f"), F(1), "p")
    assert [n.velocity for n in expressions.set_dynamic(score, F(2), "sfz").notes] == [80, 49, 112, 96, 96]
    assert [n.velocity for n in expressions.set_dynamic(score, F(3), "").notes] == [80, 49, 49, 49, 49]
    assert entry.enter_note(score, F(6), Lane(Side.RIGHT), F(1), 62).notes[-1].velocity == 96
    with pytest.raises(InputError, match="not a dynamic"):
        expressions.set_dynamic(score, F(0), "loud")


def test_the_pedal_is_pressed_changed_and_taken_away():
    held = expressions.toggle_pedal(piano_score([60] * 4), F(0), F(4))
    assert expressions.toggle_pedal(held, F(2), F(3)).pedals == (Pedal(F(0), F(2)), Pedal(F(2), F(4)))
    assert expressions.toggle_pedal(held, F(0), F(1)).pedals == ()


def test_grace_notes_are_added_before_each_other_and_outlive_typing_over():
    score = entry.add_grace(entry.add_grace(piano_score([60, 64]), "n2"), "n2")
    assert [(n.pitch, n.grace) for n in score.notes] == [(60, 0), (65, 2), (65, 1), (64, 0)]
    assert [n.grace for n in entry.delete_notes(score, [score.notes[2].id]).notes] == [0, 1, 0]
    assert [n.grace for n in entry.enter_note(score, F(1), Lane(Side.RIGHT), F(1), 67).notes] == [0, 2, 1, 0]
    grace = entry.add_grace(tab_score([(2, 5)]), "n1").notes[0]
    assert (grace.string, grace.fret, grace.duration) == (2, 3, 0)


def test_a_slur_shrinks_to_the_notes_that_are_left():
    score = marks.toggle_slur(piano_score([60, 62, 64]), ["n1", "n3"])
    assert slurs(entry.delete_notes(score, ["n1"])) == [(1, Technique.SLUR_START), (2, Technique.SLUR_END)]
    assert slurs(entry.delete_notes(score, ["n1", "n2"])) == []
    assert slurs(entry.enter_note(score, F(2), Lane(Side.RIGHT), F(1), 67)) == slurs(score)


def test_a_new_pitch_or_hand_drops_the_change_of_finger():
    score = changed(
        piano_score([60]), n1={"finger": 4, "then": 5, "pin": 3, "pin_then": 1, "pin_only_here": True}
    )
    for edited in (pitches.transpose(score, ["n1"], 1), marks.move_to_other_hand(score, ["n1"])):
        (note,) = edited.notes
        assert (note.then, note.pin_then, note.pin_only_here) == (None, None, False)


def test_a_harmonic_sounds_its_node():
    harmonic = marks.toggle_technique(tab_score([(1, 7)]), ["n1"], Technique.HARMONIC)
    assert [harmonic.notes[0].pitch, entry.set_fret(harmonic, ["n1"], 1, 5).notes[0].pitch] == [83, 88]
    assert marks.toggle_technique(harmonic, ["n1"], Technique.HARMONIC).notes[0].pitch == 71


def test_a_new_tempo_steadies_a_performance_up_to_the_next_printed_one():
    tempos = (
        Tempo(F(0), 60),
        Tempo(F(1), 63, printed=False),
        Tempo(F(4), 90),
        Tempo(F(5), 88, printed=False),
    )
    assert bars.set_tempo(replace(SONG, tempos=tempos), F(0), 70).tempos == (Tempo(F(0), 70), *tempos[2:])
