from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from handrix_core.instruments.perform import notes_as_played
from handrix_core.instruments.solve import finger
from handrix_core.music.score import Bar, Pedal, Technique, plain_bars
from handrix_core.music.timeline import Timeline
from handrix_core.teaching.sound.metronome import beats, count_in
from handrix_core.teaching.sound.mixer import Mixer
from handrix_core.teaching.sound.voices import SAMPLE_RATE
from tests.listening import heard_onsets, heard_pitch
from tests.support import piano_score, tab_score


def mixer(score):
    return Mixer(score, notes_as_played(Timeline(score), finger(score)))


@pytest.mark.parametrize("speed", [0.25, 1.0, 1.5])
@pytest.mark.parametrize(
    "score", [tab_score([(6, 0), (4, 2), (2, 1), (1, 12)]), piano_score([45, 60, 67, 88])]
)
def test_the_right_pitches_sound_at_the_right_times_at_any_speed(score, speed):
    sound = mixer(score).render(0, 2, speed)
    onsets = [0.5 * step / speed for step in range(4)]
    assert heard_onsets(sound) == pytest.approx(onsets, abs=0.015)
    assert [heard_pitch(sound, onset + 0.1) for onset in onsets] == pytest.approx(
        [n.pitch for n in score.notes], abs=0.1
    )


def test_blocks_join_into_the_same_sound():
    source = mixer(tab_score(["x32010", (1, 3)]))
    source.strike(0, 1, 0.0, 1.0)
    blocks = np.concatenate([source.next_block(4410) for _ in range(0, SAMPLE_RATE, 4410)])
    assert np.abs(blocks - source.render(0, 1)).max() < 1e-6


def test_a_bend_rises_by_its_interval():
    score = tab_score([(3, 7)], Fraction(4))
    bent = replace(score, notes=(replace(score.notes[0], techniques=frozenset({Technique.BEND}), bend=2.0),))
    assert heard_pitch(mixer(bent).render(0, 1), 0.4) == pytest.approx(64, abs=0.1)


def test_the_pedal_holds_a_released_note():
    dry = piano_score([60])
    wet = replace(dry, pedals=(Pedal(Fraction(0), Fraction(3)),))
    dry_tail, wet_tail = (mixer(score).render(0, 1.2)[SAMPLE_RATE:] for score in (dry, wet))
    assert not dry_tail.any() and wet_tail.any()


def test_the_metronome_counts_a_pickup_and_compound_time():
    pickup = (Bar(Fraction(0), Fraction(1), (3, 4)), Bar(Fraction(1), Fraction(3), (3, 4)))
    timeline = Timeline(replace(piano_score([60] * 4), bars=pickup))
    assert beats(timeline) == [(0, False), (0.5, True), (1, False), (1.5, False)]
    assert [click.seconds for click in count_in(timeline, 0.5)] == pytest.approx([-1, -0.5, 0])
    assert [click.accented for click in count_in(timeline, 0)] == [False, True, False]
    assert [click.seconds for click in count_in(timeline, 0.75)] == pytest.approx([-0.5, 0, 0.5])
    jig = Timeline(replace(piano_score([60] * 3), bars=plain_bars(Fraction(3), (6, 8))))
    assert heard_onsets(Mixer(jig.score, ()).render(0, 1.5, clicks=beats(jig))) == pytest.approx(
        [0, 0.75], abs=0.015
    )
