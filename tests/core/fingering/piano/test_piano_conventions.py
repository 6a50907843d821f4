"""What teachers agree on, in every key and both hands. No tune or chord here is in the data of the fit."""

import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from handrix_core.body.profile import HandProfile
from handrix_core.fingering.settings import Level, Settings, Skill
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.instrument import Instrument
from handrix_core.side import Side
from handrix_core.teaching.skills import preset
from tests.piano_music import fingers_of, music, with_notes
from training.piano.corpus import faults

RIGHT, LEFT = Side.RIGHT, Side.LEFT
KEYS = range(-5, 7)
MODES = {
    "major": (0, 2, 4, 5, 7, 9, 11),
    "harmonic": (0, 2, 3, 5, 7, 8, 11),
    "melodic": (0, 2, 3, 5, 7, 9, 11),
    "natural": (0, 2, 3, 5, 7, 8, 10),
}
JINGLE_BELLS = "E E E:2 E E E:2 E G C:3/2 D:1/2 E:4 F F F:3/2 F:1/2 F E E E:1/2 E:1/2 E D D E D:2 G:2"
TWINKLE = "C C G G A A G:2 F F E E D D C:2 G G F F E E D:2 G G F F E E D:2 C C G G A A G:2 F F E E D D C:2"

both_hands = pytest.mark.parametrize("hand", Side)
both_levels = pytest.mark.parametrize("level", Level)
hands, levels, keys = st.sampled_from(Side), st.sampled_from(Level), st.sampled_from(KEYS)
tempos = st.sampled_from([50, 80, 120, 160])


def for_hand(right_hand_fingers, hand):
    return (
        right_hand_fingers if hand is RIGHT else right_hand_fingers.translate(str.maketrans("12345", "54321"))
    )


def scale(keynote, mode, octaves):
    degrees = MODES[mode]
    return [keynote + 12 * (step // 7) + degrees[step % 7] for step in range(7 * octaves + 1)]


@both_hands
@both_levels
def test_jingle_bells_stays_in_position_in_every_key(hand, level):
    for key in KEYS:
        chosen = fingers_of(music(JINGLE_BELLS, hand, key), level=level)
        assert chosen == for_hand("33333335123444443333322325", hand), key


@settings(max_examples=150)
@given(st.integers(0, 10**6), hands, levels, keys, tempos, st.sampled_from(["major", "natural"]))
def test_a_tune_within_five_notes_has_one_finger_to_a_key(seed, hand, level, key, tempo, mode):
    chance = random.Random(seed)
    places = [chance.randrange(5) for _ in range(chance.choice([6, 12, 30, 70]))]
    places[chance.randrange(3)], places[-1 - chance.randrange(3)] = chance.sample([0, 4], 2)
    names = "C D E F G" if mode == "major" else "C D Eb F G"
    text = " ".join(f"{names.split()[place]}:{chance.choice(['1', '1', '1/2', '2'])}" for place in places)
    expected = for_hand("".join(str(place + 1) for place in places), hand)
    assert fingers_of(music(text, hand, key, tempo), level=level) == expected


@both_hands
@both_levels
def test_a_five_finger_phrase_keeps_its_position_inside_a_longer_tune(hand, level):
    for key in KEYS:
        chosen = fingers_of(music(TWINKLE, hand, key), level=level)
        assert chosen[7:28] == for_hand("443322155443325544332", hand), (key, chosen)
        assert chosen[35:] == for_hand("4433221", hand), (key, chosen)
        assert chosen[0:6:2] == chosen[1:6:2], (key, chosen)


@both_levels
@pytest.mark.parametrize("length", [Fraction(1, 2), 1, 2])
def test_twinkle_in_even_notes_keeps_a_finger_on_each_repeated_note(level, length):
    assert fingers_of(music("F F E E D D C", length=length), level=level) == "4433221"
    assert fingers_of(music("C C G G A A G F F E E D D C", length=length), level=level)[7:] == "4433221"


@both_levels
@pytest.mark.parametrize(
    ("keynote", "mode", "hand", "expected"),
    [
        (65, "major", RIGHT, "12341234"),
        (47, "major", LEFT, "43214321"),
        (61, "major", RIGHT, "23123412"),
        (66, "major", RIGHT, "23412312"),
        (54, "major", LEFT, "43213212"),
        (51, "harmonic", LEFT, "21432132"),
        (58, "harmonic", LEFT, "21321432"),
        (66, "harmonic", RIGHT, "23123123"),
        (57, "natural", RIGHT, "12312345"),
    ],
)
def test_one_octave_scales(keynote, mode, hand, expected, level):
    up = scale(keynote, mode, 1)
    assert fingers_of(music(up, hand), level=level) == expected
    assert fingers_of(music(up[::-1], hand), level=level) == expected[::-1]


@settings(max_examples=200)
@given(
    hands, levels, keys, tempos, st.sampled_from(list(MODES)), st.integers(1, 4), st.sampled_from([1, 2, 4])
)
def test_a_scale_has_the_marks_of_a_standard_fingering(hand, level, key, tempo, mode, octaves, per_beat):
    up = scale(48 + key, mode, octaves)
    down = scale(48 + key, "natural" if mode == "melodic" else mode, octaves)[-2::-1]
    chosen = fingers_of(music(up + down, hand, 0, tempo, Fraction(1, per_beat)), level=level)
    rising, falling = chosen[: len(up)], chosen[len(up) - 1 :][::-1]
    assert rising == falling or mode == "melodic"
    for fingers, pitches in ((rising, up), (falling, [*down[::-1], up[-1]])):
        outward = fingers if hand is RIGHT else fingers[::-1]
        moves = {outward[at : at + 2] for at in range(2, len(outward) - 2)}
        assert moves <= {"12", "23", "34", "31", "41"}, chosen
        assert all(p % 12 not in (1, 3, 6, 8, 10) for f, p in zip(fingers, pitches, strict=True) if f == "1")
        assert fingers[2:-9] == fingers[9:-2]


@both_hands
@both_levels
def test_a_scale_keeps_its_fingering_inside_a_piece(hand, level):
    for key in KEYS:
        run = scale(55 + key, "major", 2)
        alone = fingers_of(music(run, hand, length=Fraction(1, 4)), level=level)
        piece = [run[4], run[2], run[4], run[2], *run, run[11], run[9], run[7]]
        assert fingers_of(music(piece, hand, length=Fraction(1, 4)), level=level)[6:17] == alone[2:13], key


@given(
    hands,
    levels,
    keys,
    tempos,
    st.sampled_from([1, 2]),
    st.sampled_from([3, 4, 8]),
    st.sampled_from([2, 4, 8]),
)
@settings(max_examples=120)
def test_a_trill_avoids_the_weak_fingers(hand, level, key, tempo, step, turns, per_beat):
    way = 1 if hand is RIGHT else -1
    trill = [62, 62 + way * step] * turns + [62 - 2 * way]
    chosen = fingers_of(music(trill, hand, key, tempo, Fraction(1, per_beat)), level=level)
    assert chosen[:-1] in ("23" * turns, "13" * turns)


@pytest.mark.parametrize("third", [3, 4])
@pytest.mark.parametrize("length", [Fraction(1, 2), 2])
@pytest.mark.parametrize(("hand", "expected"), [(RIGHT, "135125135135"), (LEFT, "531531521531")])
def test_a_beginners_triads(hand, expected, length, third):
    tones = [48 + 12 * octave + degree for octave in range(3) for degree in (0, third, 7)]
    triads = [tones[start : start + 3] for start in range(4)]
    for key in KEYS:
        assert fingers_of(music(triads, hand, key, length=length), level="beginner") == expected, key
        broken = music([pitch for triad in triads for pitch in triad], hand, key, length=Fraction(1, 3))
        assert fingers_of(broken, level="beginner") == expected, key


@both_levels
@pytest.mark.parametrize(("hand", "expected"), [(RIGHT, "135135135145135"), (LEFT, "531521531521531")])
def test_a_cadence(hand, expected, level):
    for text in ("C+E+G C+F+A C+E+G B3+F+G C+E+G", "C+Eb+G C+F+Ab C+Eb+G B3+F+G C+Eb+G"):
        for key in KEYS:
            assert fingers_of(music(text, hand, key, length=2), level=level) == expected, key


@both_hands
def test_a_beginners_fifths_and_sixths(hand):
    for key in KEYS:
        chosen = fingers_of(music("C+G B3+G C+G C+A C+G", hand, key, length=2), level="beginner")
        assert chosen == for_hand("15", hand) * 5, key


@both_levels
def test_an_alberti_bass_keeps_the_shapes_of_its_chords(level):
    text = "C G E G C G E G C A F A C A F A B3 G F G B3 G D G C G E G C G E G"
    for key in KEYS:
        chosen = fingers_of(music(text, LEFT, key - 12, length=Fraction(1, 2)), level=level)
        assert chosen == "51315131512151215121513151315131", key


@both_levels
def test_a_chromatic_scale(level):
    run = list(range(60, 73))
    assert fingers_of(music(run, RIGHT, length=Fraction(1, 2)), level=level) == "1313123131312"
    assert fingers_of(music(run, LEFT, length=Fraction(1, 2)), level=level) == "1313213131321"


@both_levels
def test_a_pin_wins_and_the_rest_stays_a_scale_or_a_position(level):
    pinned = with_notes(music(scale(60, "major", 1), length=Fraction(1, 2)), n4={"pin": 4})
    assert fingers_of(pinned, level=level) == "12341234"
    assert fingers_of(with_notes(music("E D C:2 E D C:2"), n1={"pin": 4}), level=level) == "432432"


def test_hand_size_and_effort_win_over_a_convention():
    tiny = Settings(level="beginner", hand=HandProfile(length=110))
    assert not any(placed.rolled for placed in find_fingering(music("E+G+C5"), tiny).placements)
    assert "4" not in fingers_of(music(JINGLE_BELLS), efforts=(1, 1, 1, 1000, 1))


def test_a_novice_stumbles_over_scales_and_is_charged_for_it():
    stumbles = 0
    for key in KEYS:
        score = music(scale(60 + key, "major", 2), length=Fraction(1, 2))
        novice, expert = (
            find_fingering(score, preset(Instrument.PIANO, s)) for s in (Skill.NOVICE, Skill.EXPERT)
        )
        stumbles += novice.placements != expert.placements
        assert (novice.cost > expert.cost + 10) == (novice.placements != expert.placements)
    assert stumbles >= 3


@settings(max_examples=60)
@given(
    st.lists(st.lists(st.integers(55, 70), min_size=1, max_size=5, unique=True), min_size=1, max_size=10),
    hands,
    levels,
)
def test_no_chord_has_a_crossed_or_doubled_finger(chords, hand, level):
    score = music(chords, hand)
    assert faults(score, find_fingering(score, Settings(level=level))) == []
