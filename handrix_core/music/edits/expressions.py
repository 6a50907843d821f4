"""Dynamics, words and pedal marks."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from handrix_core.errors import InputError
from handrix_core.music.dynamics import ACCENTS, LEVELS
from handrix_core.music.score import DEFAULT_VELOCITY, Expression, Pedal, Score

LONGEST_WORDS = 200


def expressions_in(score: Score, start: Fraction, end: Fraction) -> list[Expression]:
    return [each for each in score.expressions if start <= each.onset < end]


def level_at(score: Score, at: Fraction) -> int | None:
    """The velocity that the last dynamic up to here asks for."""
    marked = (each for each in reversed(score.expressions) if each.is_dynamic and each.onset <= at)
    return next((LEVELS[each.text] for each in marked if each.text in LEVELS), None)


def set_dynamic(score: Score, at: Fraction, name: str, staff: int = 1) -> Score:
    """An empty name takes the dynamic away. The notes up to the next one are played to match."""
    old = [each for each in score.expressions if each.is_dynamic and each.onset == at]
    if [each.text for each in old] == [name] * bool(name):
        return score
    if name and name not in LEVELS | ACCENTS:
        raise InputError(f"{name!r} is not a dynamic")
    new = replace(old[0], text=name) if old else Expression(at, name, True, staff, below=True)
    marked = _exchanged(score, old, [new] * bool(name))
    lasts = any(text in LEVELS for text in (name, *(each.text for each in old)))
    later = [each for each in marked.expressions if each.is_dynamic and each.onset > at]
    end = next((each.onset for each in later if each.text in LEVELS), score.bars[-1].end)
    accented = {each.onset for each in later if each.text in ACCENTS}
    level = level_at(marked, at) or DEFAULT_VELOCITY
    notes = tuple(
        replace(note, velocity=ACCENTS.get(name, level))
        if note.onset == at
        else replace(note, velocity=level)
        if lasts and at < note.onset < end and note.onset not in accented
        else note
        for note in score.notes
    )
    return replace(marked, notes=notes)


def add_words(score: Score, at: Fraction, text: str, staff: int = 1, *, below: bool = False) -> Score:
    return _exchanged(score, [], [Expression(at, _tidied(text), False, staff, below)])


def change_words(score: Score, words: Expression, text: str) -> Score:
    """An empty text takes them away."""
    return score if text == words.text else _exchanged(score, [words], [replace(words, text=_tidied(text))])


def toggle_pedal(score: Score, start: Fraction, end: Fraction) -> Score:
    """Hold the pedal for this stretch, or take away the marks that are there.

    Pressing it in the middle of a longer mark changes the pedal there.
    """
    if not score.instrument.traits.has_pedal:
        raise InputError(f"a {score.instrument} has no pedal")
    kept = [pedal for pedal in score.pedals if not start <= pedal.start < end]
    if len(kept) == len(score.pedals):
        end = max([min(end, score.bars[-1].end), *(p.end for p in kept if p.start < start < p.end)])
        kept = [Pedal(p.start, start) if p.start < start < p.end else p for p in kept]
        kept += [Pedal(start, end)] * (start < end)
    pedals = tuple(sorted(kept, key=lambda pedal: pedal.start))
    return score if pedals == score.pedals else replace(score, pedals=pedals)


def _tidied(text: str) -> str:
    words = " ".join("".join(each if each.isprintable() else " " for each in text).split())
    if len(words) > LONGEST_WORDS:
        raise InputError(f"words can be at most {LONGEST_WORDS} letters long")
    return words


def _exchanged(score: Score, old: Iterable[Expression], new: Iterable[Expression]) -> Score:
    gone = set(old)
    kept = [*(each for each in score.expressions if each not in gone), *(each for each in new if each.text)]
    expressions = tuple(sorted(dict.fromkeys(kept), key=lambda each: each.onset))
    return score if expressions == score.expressions else replace(score, expressions=expressions)
