"""Bars and their signs: key, time, tempo, repeats and endings. Bars are counted from 0."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction

from handrix_core.errors import InputError
from handrix_core.music.edits.common import full_length
from handrix_core.music.edits.flow import with_splice
from handrix_core.music.playing_order import AT_THE_START
from handrix_core.music.score import DEFAULT_TEMPO, Bar, Navigation, Score, Splice, Tempo


def insert_bars(score: Score, before: int, count: int = 1) -> Score:
    """`before` may be the number of bars, to add them at the end."""
    model = score.bars[min(before, len(score.bars) - 1)]
    at = model.start if before < len(score.bars) else model.end
    new = Bar(at, full_length(model.time), model.time, model.key)
    if 0 < before < len(score.bars) and score.bars[before - 1].endings == model.endings:
        new = replace(new, endings=model.endings)
    opened = with_splice(score, Splice(at, count * new.length, with_bars=True))
    return _with_bars(opened, [*score.bars[:before], *[new] * count, *score.bars[before:]])


def delete_bars(score: Score, first: int, last: int) -> Score:
    """A piece keeps at least one bar. Repeats and jumps move to the nearest bar that is left."""
    gone = score.bars[first : last + 1]
    before, after = list(score.bars[:first]), list(score.bars[last + 1 :])
    opens, times = any(bar.repeat_start for bar in gone), max(bar.repeat_times for bar in gone)
    if opens and not times and after:
        after[0] = replace(after[0], repeat_start=True)
    if times and not opens and before and not gone[0].endings:
        before[-1] = replace(before[-1], repeat_times=before[-1].repeat_times or times)
    signs = frozenset[Navigation]().union(*(bar.navigation for bar in gone))
    if after:
        after[0] = replace(after[0], navigation=after[0].navigation | signs & AT_THE_START)
    if before:
        before[-1] = replace(before[-1], navigation=before[-1].navigation | signs - AT_THE_START)
    empty = Bar(Fraction(0), full_length(gone[0].time), gone[0].time, gone[0].key)
    closed = with_splice(score, Splice(gone[0].start, gone[0].start - gone[-1].end, with_bars=True))
    return _with_bars(closed, before + after or [empty])


def set_key(score: Score, index: int, key: int) -> Score:
    """From this bar to the next change of key. The notes keep their sound."""
    return _changed(score, _run(score, index, lambda bar: bar.key), lambda bar: replace(bar, key=key))


def set_time(score: Score, index: int, time: tuple[int, int], pickup: Fraction | None = None) -> Score:
    """From this bar to the next change of time, the same notes get new bar lines.

    `pickup` shortens the first of the bars. Each repeat, jump and change of key keeps its bar line.
    """
    length = full_length(time)
    if pickup is not None and not 0 < pickup <= length:
        raise InputError("a pickup must be shorter than a bar")
    run = _run(score, index, lambda bar: bar.time)
    sections: list[list[Bar]] = []
    for bar in score.bars[run.start : run.stop]:
        last = sections[-1][-1] if sections else None
        if (
            not last
            or last.repeat_times
            or bar.repeat_start
            or last.navigation - AT_THE_START
            or bar.navigation & AT_THE_START
            or (bar.key, bar.endings) != (last.key, last.endings)
        ):
            sections.append([])
        sections[-1].append(bar)
    bars: list[Bar] = []
    result = score
    for section in reversed(sections):
        first, last = section[0], section[-1]
        lengths = [pickup] if pickup and section is sections[0] else []
        lengths += [length] * max(0, -((first.start + sum(lengths) - last.end) // length))
        if padding := first.start + sum(lengths) - last.end:
            result = with_splice(result, Splice(last.end, padding, with_bars=True))
        new = [Bar(Fraction(0), size, time, first.key, endings=first.endings) for size in lengths]
        new[0] = replace(new[0], repeat_start=first.repeat_start, navigation=first.navigation & AT_THE_START)
        signs = new[-1].navigation | last.navigation - AT_THE_START
        new[-1] = replace(new[-1], repeat_times=last.repeat_times, navigation=signs)
        bars[:0] = new
    result = _with_bars(result, [*score.bars[: run.start], *bars, *score.bars[run.stop :]])
    return score if result == score else result


def tempo_at(score: Score, at: Fraction) -> float:
    return next((t.quarters_per_minute for t in reversed(score.tempos) if t.onset <= at), DEFAULT_TEMPO)


def set_tempo(score: Score, at: Fraction, quarters_per_minute: float) -> Score:
    """Until the next printed tempo. A mark that repeats the tempo before it is taken away."""
    until = next((t.onset for t in score.tempos if t.printed and t.onset > at), score.bars[-1].end)
    others = replace(
        score, tempos=tuple(t for t in score.tempos if t.onset != at and not at < t.onset < until)
    )
    needed = not at or tempo_at(others, at) != quarters_per_minute
    marks = [*others.tempos, *[Tempo(at, quarters_per_minute)] * needed]
    tempos = tuple(sorted(marks, key=lambda tempo: tempo.onset))
    return score if tempos == score.tempos else replace(score, tempos=tempos)


def set_repeat_start(score: Score, index: int, on: bool) -> Score:
    return _changed(score, range(index, index + 1), lambda bar: replace(bar, repeat_start=on))


def set_repeat_end(score: Score, index: int, times: int) -> Score:
    """`times` is how often the passage is played in all; 0 takes the sign away."""
    return _changed(score, range(index, index + 1), lambda bar: replace(bar, repeat_times=times))


def set_endings(score: Score, first: int, last: int, passes: Iterable[int]) -> Score:
    endings = frozenset(passes)
    return _changed(score, range(first, last + 1), lambda bar: replace(bar, endings=endings))


def set_navigation(score: Score, first: int, last: int, signs: Iterable[Navigation]) -> Score:
    """A segno or a coda goes to the start of the first bar, and the other signs to the end of the last."""
    wanted = frozenset(signs)

    def at_start(bar: Bar) -> Bar:
        return replace(bar, navigation=bar.navigation - AT_THE_START | wanted & AT_THE_START)

    def at_end(bar: Bar) -> Bar:
        return replace(bar, navigation=bar.navigation & AT_THE_START | wanted - AT_THE_START)

    return _changed(_changed(score, range(first, first + 1), at_start), range(last, last + 1), at_end)


def _run(score: Score, index: int, quality: Callable[[Bar], object]) -> range:
    later = range(index, len(score.bars))
    return range(
        index, next((i for i in later if quality(score.bars[i]) != quality(score.bars[index])), later.stop)
    )


def _changed(score: Score, indices: range, change: Callable[[Bar], Bar]) -> Score:
    bars = tuple(change(bar) if index in indices else bar for index, bar in enumerate(score.bars))
    return score if bars == score.bars else replace(score, bars=bars)


def _with_bars(score: Score, bars: list[Bar]) -> Score:
    placed, start = [], Fraction(0)
    for bar in bars:
        placed.append(bar if bar.start == start else replace(bar, start=start))
        start += bar.length
    tempos = tuple(tempo for tempo in score.tempos if tempo.onset < start)
    chords = tuple(chord for chord in score.chords if chord.onset < start)
    # The dynamic of deleted last bars would be left with no note to apply to.
    expressions = tuple(each for each in score.expressions if each.onset < start or not each.is_dynamic)
    return replace(score, bars=tuple(placed), tempos=tempos, chords=chords, expressions=expressions)
