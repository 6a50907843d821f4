"""What a teacher would write, and the faults that users of other tools report."""

from dataclasses import replace
from fractions import Fraction

import pytest

from handrix_core.fingering.settings import Skill
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score, Technique, Tempo
from handrix_core.side import Side
from handrix_core.teaching.skills import preset
from tests.support import piano_score
from training.piano.corpus import faults

MAJOR = (0, 2, 4, 5, 7, 9, 11)
both_hands = pytest.mark.parametrize("hand", Side)
every_skill = pytest.mark.parametrize("skill", Skill)


def fingers(steps, hand=Side.RIGHT, skill=Skill.EXPERT, length=Fraction(1, 2)):
    fingering = find_fingering(piano_score(steps, hand, length), preset(Instrument.PIANO, skill))
    return "".join(str(placement.finger) for placement in fingering.placements)


def up_and_down(tonic, degrees, octaves):
    up = [tonic + 12 * octave + degree for octave in range(octaves) for degree in degrees]
    return [*up, tonic + 12 * octaves, *up[::-1]]


def test_a_five_finger_tune_stays_in_position():
    tune = [64, 64, 65, 67, 67, 65, 64, 62, 60, 60, 62, 64, 64, 62, 62]
    assert fingers(tune, length=Fraction(1)) == "334554321123322"


def test_an_alberti_bass_keeps_one_hand_shape():
    assert fingers([48, 55, 52, 55] * 3, Side.LEFT) == "5131" * 3


@both_hands
def test_a_chromatic_scale_keeps_the_thumb_off_the_black_keys(hand):
    pitches = list(range(60, 85))
    chosen = fingers(pitches, hand, length=Fraction(1, 4))
    assert all(f != "1" for f, pitch in zip(chosen, pitches, strict=True) if pitch % 12 in (1, 3, 6, 8, 10))


@both_hands
@every_skill
def test_a_scale_is_never_fingered_1_2_1_2(hand, skill):
    for tonic in range(48, 60):
        chosen = fingers(up_and_down(tonic, MAJOR, 2), hand, skill)
        for way in (chosen[:15], chosen[14:]):
            assert "1212" not in way and "2121" not in way, (tonic, chosen)


@both_hands
@every_skill
def test_no_finger_takes_several_notes_of_a_chord(hand, skill):
    for chord in ([60, 64, 67], [60, 63, 66, 69], [60, 64, 67, 72], [60, 64, 67, 70, 72]):
        chosen = fingers([chord], hand, skill)
        assert list(chosen) == sorted(set(chosen), reverse=hand is Side.LEFT)


@both_hands
@every_skill
def test_an_octave_spans_from_the_thumb(hand, skill):
    chosen = fingers([[pitch, pitch + 12] for pitch in range(55, 68)], hand, skill)
    assert {"".join(sorted(chosen[i : i + 2])) for i in range(0, len(chosen), 2)} <= {"15", "14"}


@both_hands
@every_skill
@pytest.mark.parametrize("length", [Fraction(1, 4), Fraction(2)])
def test_a_repeated_chord_keeps_its_fingers(hand, skill, length):
    for chord in ([60, 64], [60, 64, 67], [61, 66, 70], [59, 62, 65, 67]):
        chosen = fingers([55, *[chord] * 6, 77], hand, skill, length)[1:-1]
        assert chosen == chosen[: len(chord)] * 6


@every_skill
def test_the_last_notes_are_fingered(skill):
    for count in range(1, 12):
        assert set(fingers([60 + 2 * (i % 5) for i in range(count)], skill=skill)) <= set("12345")


@every_skill
def test_a_held_voice_keeps_its_finger_while_the_other_moves(skill):
    moving = piano_score([64, 65, 67, 65, 64, 62, 64, 67])
    held = Note("held", Fraction(0), Fraction(8), 72, Side.RIGHT, voice=2)
    score = replace(moving, notes=(*moving.notes, held))
    fingering = find_fingering(score, preset(Instrument.PIANO, skill))
    assert faults(score, fingering) == []
    assert all(placement.held is None for placement in fingering.placements)


def test_fast_repeats_change_finger_and_slow_ones_do_not():
    assert len(set(fingers([67] * 8, length=Fraction(2)))) == 1
    assert len(set(fingers([67] * 8, length=Fraction(1, 6)))) > 1


def test_staccato_and_spare_time_make_a_leap_cheaper():
    def cost(techniques=frozenset(), tempo=120):
        notes = tuple(replace(n, pin=3, techniques=techniques) for n in piano_score([60, 67, 60]).notes)
        return find_fingering(Score(Instrument.PIANO, notes, tempos=(Tempo(Fraction(0), tempo),))).cost

    assert cost(frozenset({Technique.STACCATO})) < cost() < cost(tempo=360)
