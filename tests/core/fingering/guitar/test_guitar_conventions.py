"""What teachers agree on, each as a kind: in any key, at any speed, for any hand, by tab or by pitch."""

from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, pairwise

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from handrix_core.body.profile import HandProfile
from handrix_core.fingering.settings import GuitarStyle, Level, Settings
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.guitar import Guitar
from handrix_core.music.score import ChordSymbol, PositionMark, Technique, Tempo
from handrix_core.side import Digit, Side
from tests.guitar_progressions import Song, songs
from tests.guitar_support import check_hand, fingers, without_strings
from tests.support import changed, shape, tab_score

EIGHTH = Fraction(1, 2)
BEGINNER = Settings(level=Level.BEGINNER)
any_player = st.builds(
    Settings,
    hand=st.builds(HandProfile, st.sampled_from([150.0, 185.0, 220.0])),
    level=st.sampled_from(Level),
    style=st.sampled_from(GuitarStyle),
)
any_length = st.sampled_from([Fraction(1, 4), EIGHTH, Fraction(2)])


def marked(score, fret, barre=0):
    return replace(score, positions=(PositionMark(Fraction(0), score.bars[-1].end, fret, barre),))


@settings(max_examples=150)
@given(songs)
def test_every_chord_of_a_song_has_a_textbook_shape_and_the_same_each_time(song):
    # Where chords ignore the bar lines, nothing tells where one that is played downward begins.
    assume(song.fills_bars or song.pattern != "down")
    assert song.faults() == []


@pytest.mark.parametrize("pattern", ["once", "up and back"])
def test_the_songs_that_teachers_complained_of(pattern):
    assert Song(("G", "D", "Am", "C"), pattern).faults() == []
    small = Settings(hand=HandProfile(140))
    assert Song(("G", "D", "Em", "C", "F", "Am", "Bm", "A"), pattern, 1, settings=small).faults() == []


def test_g_has_one_shape_where_it_comes_twice_in_a_loop():
    song = fingers(tab_score(["320003", "x32010", "320003", "xx0232"] * 3)).split()
    assert len(set(song[::2])) == 1


def test_a_beginner_learns_one_shape_for_each_chord():
    song = fingers(tab_score(["x32010", "320003", "244322", "320003"]), BEGINNER).split()
    assert song[1] == song[3]


def test_a_shape_holds_in_a_guitar_tuned_down_and_on_seven_strings():
    for tuning in [(63, 58, 54, 49, 44, 39), (64, 59, 55, 50, 45, 40, 35)]:
        score = tab_score([*shape("022100"), *shape("xx0232")] * 2, EIGHTH, Guitar(tuning))
        assert fingers(score) == "0 2 3 1 0 0 0 1 3 2 0 2 3 1 0 0 0 1 3 2"


def test_a_broken_chord_carries_its_whole_shape_even_on_strings_that_are_not_picked():
    picked = [(5, 3), (3, 0), (2, 1), (1, 0), (2, 1), (3, 0)]
    placements = find_fingering(tab_score(picked * 2, EIGHTH)).placements
    assert {placed.shape for placed in placements} == {
        ((5, 3, 3), (4, 2, 2), (3, 0, 0), (2, 1, 1), (1, 0, 0))
    }


def test_a_hammer_on_from_an_open_string_does_not_break_the_shape():
    picked = [(5, 0), (4, 2), (3, 2), (2, 0), (2, 1), (1, 0), (3, 2), (4, 2)]
    score = changed(tab_score(picked, EIGHTH), n5={"techniques": frozenset({Technique.HAMMER_ON})})
    assert fingers(score) == "0 2 3 0 1 0 3 2"
    assert (2, 1, 1) not in find_fingering(score).placements[3].shape


@pytest.mark.parametrize("chord", ["x5453x", "x7999x", "xx7558", "8x998x", "x-x-10-9-8-7"])
def test_a_broken_chord_that_no_book_has_keeps_one_finger_to_a_note(chord):
    places = shape(chord)
    placements = find_fingering(tab_score((places + places[-2:0:-1]) * 2, EIGHTH)).placements
    stops = {(placed.string, placed.fret, placed.finger) for placed in placements}
    assert len(stops) == len(places) and len({stop[1:] for stop in stops}) == len({stop[2] for stop in stops})


def test_a_chord_symbol_tells_which_shape_a_few_notes_belong_to():
    score = tab_score([(4, 2), (3, 0), (4, 2)], EIGHTH)
    score = replace(score, chords=(ChordSymbol(Fraction(0), "Am7", (-1, 0, 2, 0, 1, 0)),))
    assert (2, 1, 1) in find_fingering(score).placements[0].shape


def test_a_pin_changes_the_whole_broken_chord_and_carries_round_the_loop():
    score = Song(("G", "D", "Em", "C"), "up and back").score()
    for finger, expected in ((2, {2, 1, 3}), (3, {3, 2, 4})):
        placements = find_fingering(changed(score, **{"0.0": {"pin": finger}})).placements
        of_g = [placed for note, placed in zip(score.notes, placements, strict=True) if note.id[0] in "04"]
        assert {placed.finger for placed in of_g} - {0} == expected and len({p[:3] for p in of_g}) == 6


def test_a_pin_beats_the_textbook_and_the_chord_still_keeps_one_shape():
    score = changed(tab_score(shape("xx0232") * 3, EIGHTH), n2={"pin": 2, "pin_only_here": True})
    played = fingers(score).split()
    assert played[1] == "2" and played[:4] * 3 == played and len(set(played)) == 4


def test_a_chord_does_without_an_unusable_finger_in_one_shape():
    hand = HandProfile(unusable=frozenset({(Side.LEFT, Digit.RING)}))
    assert fingers(tab_score(shape("x32010") * 2, EIGHTH), Settings(hand=hand)) == "4 2 0 1 0 4 2 0 1 0"


@given(
    st.integers(1, 4),
    st.lists(st.integers(0, 5), min_size=3, max_size=6),
    st.integers(2, 3),
    any_length,
    any_player,
)
def test_power_chords_from_pitches_move_as_one_shape(lowest, rises, size, length, player):
    assume(len(set(rises)) > 1 and lowest + min(rises) < 5)
    riff = [[(6, lowest + rise), (5, lowest + rise + 2), (4, lowest + rise + 2)][:size] for rise in rises] * 2
    placements = find_fingering(without_strings(tab_score(riff, length)), player).placements
    chords = [placements[at : at + size] for at in range(0, len(placements), size)]
    shapes = {tuple((p.fret - chord[0].fret, p.finger) for p in chord) for chord in chords if chord[0].fret}
    assert len(shapes) == 1 and shapes <= {((0, 1), (2, 3), (2, 4))[:size], ((0, 1), (2, 4))}
    stops = [placed[:3] for placed in placements]
    assert stops[: len(stops) // 2] == stops[len(stops) // 2 :]


def test_a_riff_stays_on_its_strings():
    riff = tab_score(
        ["355xxx", "688xxx", "8-10-10-x-x-x", "355xxx", "688xxx", "9-11-11-x-x-x", "8-10-10-x-x-x"]
    )
    placements = find_fingering(without_strings(riff)).placements
    assert [placed.fret for placed in placements] == [note.fret for note in riff.notes]


@given(
    st.integers(1, 9),
    st.sampled_from([(6, 1), (6, 2), (5, 1), (5, 2), (6, 3), (4, 1)]),
    any_length,
    any_player,
)
def test_two_notes_at_one_fret_take_two_fingers(fret, strings, length, player):
    low, high = strings
    line = [[(low, fret + 1), (high, 0)], [(low, fret), (high, fret)], [(low, 0), (high, fret + 1)]]
    assert not any(placed.barre for placed in find_fingering(tab_score(line, length), player).placements)


def test_a_barre_stays_under_an_arpeggio_while_the_tune_moves():
    bar = [[(6, 7), (1, 7)], (2, 7), (3, 8), (1, 8), (2, 7), (3, 8), (1, 7), (2, 7), (3, 8)]
    placements = find_fingering(tab_score(bar, Fraction(1, 3))).placements
    assert {placed[::3][:2] for placed in placements if placed.fret == 7} == {(1, True)}


def test_a_beginner_has_no_barre_that_fingers_can_replace():
    score = tab_score([(3, 5), (2, 5), (1, 5), (2, 5), (3, 5), (1, 7)], EIGHTH)
    advanced, beginner = (
        sum(p.barre for p in find_fingering(score, each).placements) for each in (Settings(), BEGINNER)
    )
    assert advanced > beginner == 0


BOXES = {
    "major": ("24 124 134 134 24 12", [(1, 3), (0, 1, 3), (0, 2, 3), (0, 2, 3), (1, 3), (0, 1)]),
    "minor pentatonic": ("14 13 13 13 14 14", [(0, 3), (0, 2), (0, 2), (0, 2), (0, 3), (0, 3)]),
    "major pentatonic": ("24 14 14 13 24 24", [(1, 3), (0, 3), (0, 3), (0, 2), (1, 3), (1, 3)]),
    "third box": ("13 13 13 14 14 13", [(1, 3), (1, 3), (1, 3), (0, 3), (1, 4), (1, 3)]),
    "natural minor": (
        "134 134 13 124 124 134",
        [(1, 3, 4), (1, 3, 4), (1, 3), (0, 1, 3), (1, 2, 4), (1, 3, 4)],
    ),
}


@settings(max_examples=60)
@given(st.sampled_from(sorted(BOXES)), st.integers(2, 12), any_length, any_player, st.integers(1, 2))
def test_a_scale_has_the_fingers_of_its_box_up_and_down(name, position, length, player, times):
    expected, frets = BOXES[name]
    up = [(6 - low, position + fret) for low, own in enumerate(frets) for fret in own]
    rising = expected.replace(" ", "")
    played = fingers(tab_score((up + up[-2:0:-1]) * times, length), player).replace(" ", "")
    assert played == (rising + rising[-2:0:-1]) * times


@given(st.integers(43, 55), st.integers(1, 2), any_length, any_player)
def test_a_scale_from_pitches_comes_down_as_it_went_up(root, octaves, length, player):
    up = [root + 12 * octave + degree for octave in range(octaves) for degree in (0, 2, 4, 5, 7, 9, 11)]
    pitches = [*up, root + 12 * octaves, *up[::-1]]
    assume(max(pitches) <= 72)
    score = tab_score([(6, pitch - 40) for pitch in pitches], length)
    placements = [placed[:3] for placed in find_fingering(without_strings(score), player).placements]
    assert placements == placements[::-1]


def test_a_beginners_tune_has_one_finger_to_a_fret_in_first_position_in_either_style():
    tune = tab_score([(1, 0), (1, 3), (2, 1), (2, 3), (3, 2), (2, 3), (1, 1), (4, 3), (1, 3), (2, 1)])
    for style in GuitarStyle:
        placements = find_fingering(without_strings(tune), replace(BEGINNER, style=style)).placements
        assert [placed[:3] for placed in placements] == [(n.fret, n.string, n.fret) for n in tune.notes]


@given(
    st.lists(st.integers(52, 72), min_size=14, max_size=20),
    st.lists(st.integers(45, 76), min_size=6, max_size=6),
    any_player,
)
def test_music_that_comes_back_keeps_its_fingers(theme, between, player):
    pitches = [*between[:3], *theme, *between[3:], *theme]
    score = without_strings(tab_score([(6, pitch - 40) for pitch in pitches], EIGHTH))
    placements = [
        placed[:3]
        for placed in find_fingering(replace(score, tempos=(Tempo(Fraction(0), 90),)), player).placements
    ]
    assert placements[3 : 3 + len(theme)][2:-2] == placements[-len(theme) :][2:-2]


def test_a_position_mark_is_kept_like_a_written_finger():
    tune = marked(without_strings(tab_score([(2, 1), (2, 3), (1, 1), (1, 3)])), 5)
    kept, ignored = (find_fingering(tune, Settings(ignore_written=each)).placements for each in (False, True))
    assert [placed[:3] for placed in kept] == [(1, 3, 5), (3, 3, 7), (2, 2, 6), (4, 2, 8)]
    assert {placed.position for placed in ignored} == {1}


def test_a_barre_mark_puts_the_index_across_its_strings_and_a_pin_still_wins():
    score = marked(tab_score([[(5, 2), (1, 2)], (2, 3), (3, 2)]), 2, 6)
    placements = find_fingering(score).placements
    assert [(p.finger, p.barre) for p in placements] == [(1, True), (1, True), (2, False), (1, True)]
    assert {(6, 2, 1), (1, 2, 1)} <= set(placements[2].shape)
    assert fingers(changed(score, n4={"pin": 2})).endswith("2")


def test_a_marked_barre_hinges_for_an_open_bass_and_warns_of_a_note_behind_it():
    score = marked(tab_score([[(5, 0), (1, 2)], [(6, 2), (2, 2)], (3, 1)]), 2, 6)
    fingering = find_fingering(score)
    check_hand(score, fingering)
    assert (
        fingering.placements[1].barre and max(s for s, _, f in fingering.placements[1].shape if f == 1) == 4
    )
    assert [notice.cause for notice in fingering.notices] == [
        "the barre CII cannot be kept, since G#3 lies behind it"
    ]


def test_a_finger_waits_behind_another_for_its_note_to_come_back():
    placements = find_fingering(tab_score([(2, 5), (2, 7), (2, 5)], EIGHTH)).placements
    assert [placed.finger for placed in placements] == [1, 3, 1]
    assert placements[1].shape == ((2, 7, 3), (2, 5, 1))


def test_the_thumb_frets_only_when_written_pinned_or_switched_on():
    score, thumb = tab_score(["2x0232"]), Settings(fretting_thumb=True)
    assert "5" not in fingers(score)
    for each in (fingers(score, thumb), *(fingers(changed(score, n1={key: 5})) for key in ("pin", "finger"))):
        assert each == "50132"
    assert "5" not in fingers(changed(score, n1={"finger": 5}), Settings(ignore_written=True))
    assert "5" not in fingers(tab_score([(6, 1), (6, 3), (5, 0), "320003", "x32010"]), thumb)
    no_thumb = HandProfile(unusable=frozenset({(Side.LEFT, Digit.THUMB)}))
    assert "5" not in fingers(changed(score, n1={"pin": 5}), replace(thumb, hand=no_thumb))


def test_the_thumb_makes_a_chord_of_five_fingers_playable():
    score = tab_score(["3x2345"])
    assert "?" in fingers(score) and fingers(score, Settings(fretting_thumb=True)) == "51234"


@given(st.integers(2, 9))
def test_the_middle_finger_takes_the_fret_in_front_of_a_barre(fret):
    tune = [0, 1, 0, 4, 1, 0]
    beats = [[[(6, fret), (1, fret + rise)], (2, fret), (3, fret + 1)] for rise in tune]
    placements = find_fingering(
        tab_score([step for beat in beats for step in beat], Fraction(1, 3))
    ).placements
    assert {placed.finger for placed in placements if placed.string == 3} == {2}
    assert {placed.finger for placed in placements if placed[1:3] == (1, fret + 1)} == {3}


@given(
    st.sampled_from([0, 5, 7]),
    st.lists(st.integers(-2, 2), min_size=10, max_size=24),
    any_length,
    st.booleans(),
)
def test_a_plain_tune_stays_by_the_nut_with_one_finger_to_a_fret_for_an_advanced_player(
    root, moves, length, tabbed
):
    guitar = Guitar()
    scale = [pitch for pitch in range(55, 68) if (pitch - root) % 12 in (0, 2, 4, 5, 7, 9, 11)]
    degrees = accumulate(moves, lambda degree, move: min(max(degree + move, 0), len(scale) - 1), initial=4)
    pitches = [scale[degree] for degree in degrees]
    places = [min(guitar.places(pitch), key=lambda place: place[1]) for pitch in pitches]
    assume({1, 3} <= {fret for _, fret in places})
    # Where a finger would hop straight across at one fret, teachers allow its neighbour.
    assume(not any(one != other and one[1] == other[1] > 0 for one, other in pairwise(places)))
    assume(sum(abs(high - low) <= 3 for low, high in pairwise(pitches)) >= 0.7 * len(pitches))
    score = tab_score(places, length)
    placements = find_fingering(score if tabbed else without_strings(score)).placements
    assert [placed[:3] for placed in placements] == [(fret, string, fret) for string, fret in places]


@given(st.integers(2, 9), any_length)
def test_a_beginner_bars_an_arpeggio_that_has_more_places_than_fingers(fret, length):
    notes = [place for rise in (3, 2, 0, 0, 2, 3) for place in ((1, fret + rise), (2, fret), (3, fret))]
    placements = find_fingering(tab_score(notes, length), BEGINNER).placements
    assert [placed.finger for placed in placements] == [own - fret + 1 for _, own in notes]


def test_a_beginner_too_keeps_the_ring_finger_free_for_a_c_chord():
    assert fingers(tab_score([(2, 1), (2, 3), (1, 0), (2, 3), "x32010"]), BEGINNER) == "1 3 0 4 32010"


@pytest.mark.parametrize("level", Level)
@pytest.mark.parametrize("fret", [3, 7])
def test_a_bass_under_a_barre_rings_for_as_long_as_it_is_written(level, fret):
    tune = [each for top in (0, 1, 3) for each in ((1, fret + top), (2, fret), (3, fret + 1))]
    score = tab_score([[(6, fret), tune[0]], *tune[1:]], Fraction(1, 3))
    score = replace(score, notes=(replace(score.notes[0], duration=Fraction(3)), *score.notes[1:]))
    placements = find_fingering(score, Settings(level=level)).placements
    assert placements[0].held is None
    assert all((6, fret, 1) in placed.shape for placed in placements)
