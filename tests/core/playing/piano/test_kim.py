from dataclasses import replace
from fractions import Fraction

import pytest

from benchmarks.kim_ranking import TABLE_2, ranking
from handrix_core.body.profile import HandProfile
from handrix_core.errors import Cancelled, InputError
from handrix_core.fingering.settings import Method, Settings
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score
from handrix_core.playing.piano.kim import finger_by_posture
from handrix_core.side import Digit, Side
from tests.support import piano_score

KIM = Settings(method=Method.KIM)
SCALE = [60, 62, 64, 65, 67, 69, 71, 72]


def fingers(score, settings=KIM, note_ids=None):
    return [placement.finger for placement in finger_by_posture(score, settings, note_ids).placements]


def changed(score, index, **fields):
    notes = list(score.notes)
    notes[index] = replace(notes[index], **fields)
    return replace(score, notes=tuple(notes))


def test_five_notes_lie_under_five_fingers():
    assert fingers(piano_score(SCALE[:5])) == [1, 2, 3, 4, 5]
    assert fingers(piano_score([48, 50, 52, 53, 55], Side.LEFT)) == [5, 4, 3, 2, 1]


def test_a_scale_passes_the_thumb_once():
    assert fingers(piano_score(SCALE)) in ([1, 2, 3, 1, 2, 3, 4, 5], [1, 2, 3, 4, 1, 2, 3, 4])


def test_one_finger_can_strike_twice():
    assert fingers(piano_score([[60, 72]] * 3)) == [1, 5] * 3
    assert len(set(fingers(piano_score([64] * 4)))) == 1


def test_the_search_finds_the_cheapest_of_all_fingerings():
    chords, length, _ = TABLE_2["B, thirds"]
    found = fingers(piano_score([list(chord) for chord in chords], length=length))
    assert "".join(map(str, found)) == ranking(chords, length)[0][1].replace(" ", "")


def test_pins_and_written_fingers_are_kept():
    score = changed(changed(piano_score(SCALE[:5]), 0, finger=2), 3, pin=1)
    found = fingers(score)
    assert (found[0], found[3]) == (2, 1)
    assert fingers(changed(score, 3, pin=None), replace(KIM, ignore_written=True)) == [1, 2, 3, 4, 5]


def test_efforts_and_the_hand_profile_count():
    score = piano_score(SCALE[:5])
    assert 4 not in fingers(score, replace(KIM, efforts=(1, 1, 1, 50, 1)))
    assert 3 not in fingers(
        score, replace(KIM, hand=HandProfile(unusable=frozenset({(Side.RIGHT, Digit.MIDDLE)})))
    )


def test_a_held_note_keeps_its_finger_to_itself():
    melody = [
        Note(f"m{i}", Fraction(i), Fraction(1), pitch, Side.RIGHT) for i, pitch in enumerate([64, 65, 67, 69])
    ]
    score = Score(Instrument.PIANO, (Note("low", Fraction(0), Fraction(4), 60, Side.RIGHT), *melody))
    assert fingers(score) == [1, 2, 3, 4, 5]


def test_outside_the_passage_the_optimal_method_fingers():
    score = piano_score((SCALE + SCALE[::-1]) * 3)
    passage = [note.id for note in score.notes[:4]]
    optimal = [placement.finger for placement in find_fingering(score).placements]
    assert fingers(score, note_ids=passage)[16:] == optimal[16:]
    assert fingers(score, note_ids=[]) == optimal


def test_unplayable_notes_and_empty_scores():
    assert fingers(piano_score([])) == []
    assert [finger is None for finger in fingers(piano_score([60, 5, 62]))] == [False, True, False]


def test_too_few_efforts_are_refused():
    with pytest.raises(InputError, match="5 efforts"):
        find_fingering(piano_score(SCALE), replace(KIM, efforts=(1, 1, 1, 1)))


def test_progress_rises_and_can_cancel():
    shares = []
    finger_by_posture(piano_score(SCALE * 6), KIM, progress=shares.append)
    assert shares == pytest.approx(sorted(shares))

    def cancel_midway(share):
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        finger_by_posture(piano_score(SCALE), KIM, progress=cancel_midway)


def test_asking_for_kim_by_method_gives_kim():
    score = piano_score([60, 64, 67, 72, 76, 79, 84, 82, 80, 79, 77, 75, 74, 72, 71, 70, 69, 68])
    assert find_fingering(score, KIM).placements == finger_by_posture(score, KIM).placements
    assert find_fingering(score, KIM).placements != find_fingering(score).placements
