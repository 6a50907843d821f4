from itertools import product

import pytest

from handrix_core.errors import InputError
from handrix_core.instruments.solve import finger
from handrix_core.music.instrument import Instrument
from handrix_core.music.note_names import note_name
from handrix_core.side import Side
from handrix_core.teaching.exercises import Exercise, ExerciseKind, Mode, write_exercise

KEYS = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"]


def written(kind, key, mode="major", instrument="piano", **more):
    return write_exercise(Exercise(ExerciseKind(kind), Instrument(instrument), key, Mode(mode), **more))


def fingers(score, hand):
    return "".join(str(note.finger) for note in score.notes if note.hand is hand)


@pytest.mark.parametrize(
    ("kind", "key", "octaves", "right", "left"),
    [
        ("scale", "C", 2, "123123412312345", "543213214321321"),
        ("scale", "F", 1, "12341234", "54321321"),
        ("scale", "B", 1, "12312345", "43214321"),
        ("scale", "Db", 1, "23123412", "32143213"),
        ("arpeggio", "C", 2, "1231235", "5421421"),
        ("arpeggio", "Eb", 2, "2124124", "2142142"),
        ("five-finger", "F#", 1, "12345", "54321"),
        ("chromatic", "C", 1, "1313123131312", "1313213131321"),
    ],
)
def test_the_piano_has_its_standard_fingering_up_and_down(kind, key, octaves, right, left):
    score = written(kind, key, octaves=octaves)
    assert fingers(score, Side.RIGHT) == right + right[-2::-1]
    assert fingers(score, Side.LEFT) == left + left[-2::-1]


def test_a_melodic_minor_comes_down_as_the_natural_and_is_spelled_in_its_key():
    score = written("scale", "G#", "melodic")
    names = [note_name(score, note) for note in score.notes if note.hand is Side.RIGHT]
    assert " ".join(names) == "G♯ A♯ B C♯ D♯ E♯ F♯♯ G♯ F♯ E D♯ C♯ B A♯ G♯"
    assert (score.title, score.bars[0].key) == ("G♯ melodic minor scale, one octave", 5)


def test_a_key_with_no_signature_is_respelled_in_the_title_too():
    assert written("cadence", "D#").title == "Cadence in E♭ major"


def test_guitar_patterns_are_those_of_the_method_books():
    scale = written("scale", "C", instrument="guitar", octaves=2).notes[:15]
    assert "".join(str(note.finger) for note in scale) == "241241341342412"
    box = written("box", "A", "minor", "guitar").notes[:12]
    assert [note.fret for note in box] == [5, 8, 5, 7, 5, 7, 5, 7, 5, 8, 5, 8]
    changes = written("changes", "G", instrument="guitar")
    assert [chord.name for chord in changes.chords[:4]] == ["G", "D", "Em", "C"]


def test_every_exercise_can_be_written_in_every_key_and_guitar_frets_sound_their_notes():
    for kind, key, mode in product(ExerciseKind, KEYS, ("major", "melodic")):
        score = written(kind, key, mode, "guitar", octaves=1)
        assert all(score.guitar.pitch(note.string, note.fret) == note.pitch for note in score.notes)
        assert all(note.finger in range(5) and (note.finger == 0) == (note.fret == 0) for note in score.notes)
        if not kind.needs_frets:
            assert all(21 <= note.pitch <= 108 for note in written(kind, key, mode, octaves=4).notes)


@pytest.mark.parametrize("instrument", ["piano", "guitar"])
def test_the_solver_keeps_the_standard_fingers(instrument):
    score = written("scale", "F#", "minor", instrument, octaves=2)
    assert [at.finger for at in finger(score).placements] == [note.finger for note in score.notes]


@pytest.mark.parametrize(
    ("arguments", "more", "cause"),
    [
        (("scale", "H"), {}, "the key must be"),
        (("scale", "C"), {"octaves": 0}, "1 to 4 octaves"),
        (("box", "C"), {}, "not for piano"),
        (("scale", "D", "major", "guitar"), {"octaves": 4}, "fewer octaves"),
        (("changes", "C", "major", "guitar"), {"chords": ("C", "what")}, "not a chord name"),
    ],
)
def test_what_cannot_be_written_is_refused_with_the_cause(arguments, more, cause):
    with pytest.raises(InputError, match=cause):
        written(*arguments, **more)
