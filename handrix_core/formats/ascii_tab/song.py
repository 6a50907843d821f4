"""Gives the chord names of a text their notes, on the guitar or the piano."""

from dataclasses import replace

from handrix_core.fingering.settings import Level
from handrix_core.formats.limits import MAX_NOTES, MAX_PLAYED_NOTES, check_limit, check_score_limits
from handrix_core.music.chord_names import likeliest_key, parse_chord, transposed_name
from handrix_core.music.guitar import Guitar
from handrix_core.music.hand_split import Strike, split_hands
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score, Technique
from handrix_core.music.timeline import played_bars
from handrix_core.music.timing import bar_index
from handrix_core.teaching.accompaniment.arrange import note_count, played_chords, with_shapes, written
from handrix_core.teaching.accompaniment.guitar_voicings import Shape, shape_shift


def accompanied(score: Score, shapes: dict[str, Shape], instrument: Instrument) -> Score:
    """`shapes` are those that the sheet gives, by name."""
    shift = shape_shift(score.guitar)
    chords = [chord for symbol in score.chords if (chord := parse_chord(symbol.name))]
    key = likeliest_key([chord.transposed(shift) for chord in chords])
    score = replace(score, bars=tuple(replace(bar, key=bar.key or key) for bar in score.bars))
    if instrument.fretted:
        symbols = (
            replace(symbol, frets=shapes[symbol.name], fixed=True)
            if symbol.pattern and symbol.name in shapes
            else symbol
            for symbol in score.chords
        )
        score = replace(score, chords=tuple(symbols))
    else:
        score = _at_sounding_pitch(score, instrument, shift, key)
    check_score_limits(score)
    indices = played_chords(score)
    _check_notes(with_shapes(score, indices, Level.ADVANCED), indices)
    return _numbered(written(score, indices, Level.ADVANCED))


def _at_sounding_pitch(score: Score, instrument: Instrument, shift: int, key: int) -> Score:
    notes = [note for note in score.notes if Technique.DEAD not in note.techniques]
    seconds = 60 / score.tempos[0].quarters_per_minute
    hands = (
        split_hands([Strike(float(n.onset) * seconds, float(n.end) * seconds, n.pitch) for n in notes])
        if notes
        else []
    )
    return replace(
        score,
        instrument=instrument,
        guitar=Guitar(),
        positions=(),
        notes=tuple(
            Note(
                note.id,
                note.onset,
                note.duration,
                note.pitch,
                hand,
                instrument.staff_of(hand),
                grace=note.grace,
            )
            for note, hand in zip(notes, hands, strict=True)
        ),
        chords=tuple(
            replace(symbol, name=transposed_name(symbol.name, shift, key)) for symbol in score.chords
        ),
    )


def _check_notes(score: Score, indices: list[int]) -> None:
    """Counting the notes is far quicker than making them."""
    in_bar, total = [0] * len(score.bars), len(score.notes)
    for index in indices:
        symbol = score.chords[index]
        count = note_count(score, symbol)
        in_bar[bar_index(score, symbol.onset)] += count
        total += count
        check_limit("notes", total, MAX_NOTES)
    check_limit(
        "notes with repeats played", sum(in_bar[bar] for bar in played_bars(score.bars)), MAX_PLAYED_NOTES
    )


def _numbered(score: Score) -> Score:
    """In time order, as a tab's notes are."""
    if all(note.id == f"n{number}" for number, note in enumerate(score.notes, 1)):
        return score
    return replace(score, notes=tuple(replace(n, id=f"n{number}") for number, n in enumerate(score.notes, 1)))
