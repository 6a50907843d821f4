"""ASCII tab and gp5: what is written reads back the same, and no damage gets past `InputError`."""

import contextlib
import random
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest

from handrix_core.errors import InputError
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.formats.ascii_tab import read_tab, write_tab
from handrix_core.formats.guitar_pro import read_guitar_pro, write_gp5
from handrix_core.formats.limits import check_score_limits
from handrix_core.formats.scores import read_score
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Bar, Note, Score, Technique, Tempo
from tests.support import data_files, tab_score

TUNINGS = [
    (64, 59, 55, 50, 45, 40),
    (63, 58, 54, 49, 44, 37),
    (43, 38, 33, 28),
    (64, 59, 55, 50),
    (52, 47, 43, 38, 33, 28),
]
BEATS = [[F(1)], [F(1, 2)] * 2, [F(1, 3)] * 3, [F(3, 4), F(1, 4)], [F(1, 5)] * 5, [F(1, 8), F(7, 8)]]
IN_GP5 = [
    Technique(name)
    for name in ("slide-in", "slide-out", "vibrato", "ghost", "harmonic", "let-ring", "palm-mute", "staccato")
]
FORMATS = {"tab": (write_tab, read_tab), "gp5": (write_gp5, read_guitar_pro)}


def as_written(score):
    placements = tuple(Placement(note.finger, note.string, note.fret) for note in score.notes)
    return Fingering(placements, (), np.zeros((len(placements), 0)))


def stopped(note):
    """A harmonic's pitch follows from its string and fret."""
    return 0 if Technique.HARMONIC in note.techniques else note.pitch


def essence(score):
    notes = sorted(
        (n.onset, -n.grace, n.string, n.fret, stopped(n), n.duration, n.finger, sorted(n.techniques), n.bend)
        for n in score.notes
    )
    return notes, score.guitar, [replace(bar, key=0) for bar in score.bars], score.tempos, score.title


def random_score(seed, techniques):
    chance = random.Random(seed)
    guitar = Guitar(chance.choice(TUNINGS), chance.choice([0, 0, 3]))
    bars, onsets = [], []
    for _ in range(chance.randint(1, 7)):
        beats, start = chance.choice([2, 3, 4, 4]), bars[-1].end if bars else F(0)
        bars.append(
            Bar(start, F(beats), (beats, 4), 0, chance.random() < 0.2, chance.choice([0, 0, 0, 2, 3]))
        )
        for length in (length for _ in range(beats) for length in chance.choice(BEATS)):
            onsets.append(start)
            start += length
    if len(bars) > 2 and chance.random() < 0.5:
        bars[1:3] = (
            replace(bars[1], endings=frozenset({1, 2}), repeat_times=3),
            replace(bars[2], endings=frozenset({3})),
        )
    edges, notes, last = [*onsets, bars[-1].end], [], {}
    for index, onset in enumerate(onsets):
        for string in chance.sample(range(1, guitar.string_count + 1), chance.choice([0, 1, 1, 1, 2, 4])):
            before = last.get(string)
            if before and before.end > onset:
                continue
            fret = chance.randint(0, 21)
            marks = set(chance.sample(techniques, chance.choice([0, 0, 1, 2])))
            if chance.random() < 0.05:
                fret, marks = 0, {Technique.DEAD}
            elif chance.random() < 0.15:
                marks |= chance.choice([{Technique.BEND}, {Technique.BEND, Technique.RELEASE}])
            if before and before.fret != fret and chance.random() < 0.2:
                slur = Technique.HAMMER_ON if fret > before.fret else Technique.PULL_OFF
                marks.add(chance.choice([slur, Technique.SLIDE]))
            end = edges[min(index + chance.choice([1, 1, 1, 2, 9]), len(onsets))]
            note = Note(
                f"n{len(notes)}", onset, end - onset, guitar.pitch(string, fret), string=string, fret=fret
            )
            bend = chance.choice([0.5, 1.0, 2.0]) * (Technique.BEND in marks)
            finger = chance.choice([1, 2, 3, 4, None]) if fret else None
            last[string] = replace(note, techniques=frozenset(marks), bend=bend, finger=finger)
            notes.append(last[string])
    tempos = {F(0): 96.0, chance.choice(onsets): 132.0}
    marks = tuple(Tempo(*mark) for mark in tempos.items())
    return Score(
        Instrument.GUITAR, tuple(notes), tuple(bars), marks, guitar=guitar, title="Étude – capo 5, 6/8"
    )


@pytest.mark.parametrize("kind", FORMATS)
def test_random_pieces_read_back_the_same(kind):
    write, read = FORMATS[kind]
    more = [Technique.TAP, Technique.SLUR_START, Technique.SLUR_END] if kind == "tab" else []
    for seed in range(30):
        score = random_score(seed, IN_GP5 + more)
        reading = read(write(score, as_written(score)))
        assert essence(reading.score) == essence(score), seed
        assert reading.notices == ()


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("path", data_files("ascii-tab", "*.txt") + data_files("guitar-pro", "*[sg].gp5"))
def test_real_pieces_read_back_the_same(path, kind):
    write, read = FORMATS[kind]
    score = read_score(path).score
    if "Voices" in path.name:
        score = replace(score, notes=tuple(note for note in score.notes if note.voice == 1))
    if "fingering" in path.name and kind == "tab":
        # Its first note gives the thumb a treble string, where a tab's T means a tap.
        score = replace(score, notes=score.notes[1:])
    again = read(write(score, as_written(score))).score
    assert [note[:7] for note in essence(again)[0]] == [note[:7] for note in essence(score)[0]]


@pytest.mark.parametrize("kind", FORMATS)
def test_the_solvers_strings_are_written_and_a_note_out_of_range_is_named(kind):
    write, read = FORMATS[kind]
    score = Score(Instrument.GUITAR, (Note("a", F(0), F(1), 64), Note("b", F(1), F(1), 30)))
    data = write(score, Fingering((Placement(3, 2, 5), Placement(None)), (), np.zeros((2, 0))))
    assert [(note.string, note.fret, note.finger) for note in read(data).score.notes] == [(2, 5, 3)]
    assert b"F#1" in data


@pytest.mark.parametrize("kind", FORMATS)
def test_two_voices_on_one_pitch_are_one_note(kind):
    write, read = FORMATS[kind]
    note = tab_score([(2, 1)]).notes[0]
    score = Score(Instrument.GUITAR, (note, replace(note, id="low", voice=2, duration=F(2))))
    assert [note.duration for note in read(write(score, as_written(score))).score.notes] == [2]


@pytest.mark.parametrize("kind", FORMATS)
def test_a_grace_note_reads_back(kind):
    write, read = FORMATS[kind]
    score = tab_score([(1, 0), (1, 7)])
    grace = Note("g", F(1), F(0), 69, string=1, fret=5, grace=1)
    score = replace(score, notes=(*score.notes, grace))
    assert essence(read(write(score, as_written(score))).score)[0] == essence(score)[0]


def test_gp5_rounds_what_it_cannot_hold_and_loses_no_note():
    score = tab_score([(1, fret) for fret in range(17)], length=F(4, 17))
    again = read_guitar_pro(write_gp5(score, as_written(score))).score
    assert [note.fret for note in again.notes] == list(range(17))
    assert max(abs(new.onset - old.onset) for new, old in zip(again.notes, score.notes, strict=True)) < F(
        1, 8
    )


def mutations(data, count, alphabet):
    chance = random.Random(len(data))
    for _ in range(count):
        damaged = bytearray(data[: chance.choice([len(data)] * 4 + [chance.randrange(len(data))]) + 1])
        for _ in range(chance.choice([1, 2, 8, 40])):
            at = chance.randrange(len(damaged))
            damaged[at : at + chance.choice([1, 1, 1, 0, 5])] = [chance.choice(alphabet)]
        yield bytes(damaged)


def read_or_refuse(read, data):
    with contextlib.suppress(InputError):
        score = read(data).score
        check_score_limits(score)
        assert all(0 <= note.onset <= note.end <= score.bars[-1].end for note in score.notes)
        assert all(bar.length > 0 for bar in score.bars)
        assert all(0 <= note.pitch < 128 for note in score.notes)


@pytest.mark.parametrize("kind", FORMATS)
def test_damage_to_our_own_files_is_read_or_refused(kind):
    write, read = FORMATS[kind]
    alphabet = b"-|0123456789 \n\nhpbrx/\\()<>:*=QEa.[" if kind == "tab" else range(256)
    for seed in range(4):
        score = random_score(seed, IN_GP5)
        for data in mutations(write(score, as_written(score)), 40, alphabet):
            read_or_refuse(read, data)


@pytest.mark.parametrize("path", data_files("ascii-tab", "*.txt"))
def test_damage_to_a_real_tab_is_read_or_refused(path):
    for data in mutations(path.read_bytes()[:1800], 15, b"-|0123456789 \n\nhpbrx/\\()<>:*=.\xe9"):
        read_or_refuse(read_tab, data)


@pytest.mark.parametrize("path", data_files("guitar-pro", "*.gp*"))
def test_damage_to_a_real_guitar_pro_file_is_read_or_refused(path):
    for data in mutations(path.read_bytes(), 10, range(256)):
        read_or_refuse(read_guitar_pro, data)
