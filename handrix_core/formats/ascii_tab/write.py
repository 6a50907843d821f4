"""Writes a tab that reads back the same: note values above the strings, and fingers below them."""

from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from statistics import median

from handrix_core.fingering.result import Fingering
from handrix_core.formats.ascii_tab.columns import Column, bar_columns
from handrix_core.formats.ascii_tab.durations import GRACE
from handrix_core.formats.ascii_tab.fingers import FINGER_LABEL, NO_FINGER
from handrix_core.formats.ascii_tab.labels import CHORDS_LABEL, WORDS_LABEL
from handrix_core.formats.ascii_tab.margins import SPAN_WORDS
from handrix_core.formats.ascii_tab.plucks import PLUCK_LABEL
from handrix_core.formats.ascii_tab.tuning import fit_either_way
from handrix_core.formats.fretted import fretted_notes
from handrix_core.music.instrument import TAB_INSTRUMENT
from handrix_core.music.pitch import pitch_class_name, pitch_name
from handrix_core.music.playing_order import AT_THE_START
from handrix_core.music.score import DEFAULT_TEMPO, Bar, Navigation, Note, PositionMark, Score, Technique
from handrix_core.music.sign_names import jump_name, position_name
from handrix_core.music.slices import slice_bars
from handrix_core.music.timing import bar_index, describe_place

_LINE_WIDTH = 100
_VALUES_KEY = (
    "Above the strings: W whole, H half, Q quarter, E eighth, S 16th, T 32nd, X 64th,",
    "  . dotted, :3 triplet, a grace note. A value with nothing under it is a rest; = holds a note on.",
    "Below the strings: the fingers, highest string first. 1 is the index, 4 the little finger.",
)
_SIGNS_KEY = {
    Technique.HAMMER_ON: "h hammer-on",
    Technique.PULL_OFF: "p pull-off",
    Technique.SLIDE: "s slide",
    Technique.SLIDE_IN: "/ slide in",
    Technique.SLIDE_OUT: "\\ slide out",
    Technique.BEND: "b bend",
    Technique.RELEASE: "r release",
    Technique.VIBRATO: "~ vibrato",
    Technique.DEAD: "x dead note",
    Technique.GHOST: "( ) ghost note",
    Technique.HARMONIC: "< > harmonic",
    Technique.LET_RING: "LR or & let ring",
    Technique.PALM_MUTE: "PM or m palm mute",
    Technique.TAP: "t tap",
    Technique.STACCATO: "' staccato",
    Technique.SLUR_START: "{ } slur",
}


def write_tab(score: Score, fingering: Fingering) -> bytes:
    notes, left_out = fretted_notes(score, fingering)
    left_out += [note for note in notes if note.onset >= score.bars[-1].end]
    labels = _labels(score.guitar.tuning)
    tempos = _tempos(score)
    names = {chord.onset: "".join(chord.name.split()) for chord in score.chords}
    words = {lyric.onset: " ".join(lyric.text.split()) for lyric in reversed(score.lyrics)}
    lines = [*_heading(score), ""]
    system = _System(labels, score)
    time = None
    for bar, slices in zip(score.bars, slice_bars(notes, score.bars, {*tempos, *names, *words}), strict=True):
        columns = bar_columns(slices, tempos)
        for column in (column for column in columns if column.value != GRACE):
            column.name, column.words = names.get(column.start, ""), words.get(column.start, "")
        width = max(sum(column.width for column in columns), sum(len(column.words) + 2 for column in columns))
        if system.width + width + 8 > _LINE_WIDTH and not system.is_empty:
            lines += [*system.lines(), ""]
            system = _System(labels, score)
        system.add_bar(bar, columns, shows_time=bar.time != time)
        time = bar.time
    lines += [*system.lines(), "", *_key(notes)]
    if names or words:
        lines.append(f"Rows: {CHORDS_LABEL} is the names of the chords, and {WORDS_LABEL} the lyrics.")
    for note in left_out:
        lines.append(
            f"The tab has no place for {pitch_name(note.pitch)} at {describe_place(score, note.onset)}."
        )
    return "\n".join([*lines, ""]).encode(errors="replace")


def _tempos(score: Score) -> dict[Fraction, float]:
    """A performance's many unprinted tempos become one."""
    usual = (
        round(median(tempo.quarters_per_minute for tempo in score.tempos)) if score.tempos else DEFAULT_TEMPO
    )
    printed = {tempo.onset: tempo.quarters_per_minute for tempo in score.tempos if tempo.printed}
    return {Fraction(0): DEFAULT_TEMPO if len(printed) == len(score.tempos) else usual} | printed


def _labels(tuning: tuple[int, ...]) -> list[str]:
    """With octaves only where the names alone would be read as another tuning."""
    names = [pitch_class_name(pitch) for pitch in tuning]
    if len(tuning) < 6 or fit_either_way(names) != (tuning, False):
        return [pitch_name(pitch) for pitch in tuning]
    return [names[0].lower() if names[0] in names[1:] else names[0], *names[1:]]


def _heading(score: Score) -> Iterator[str]:
    yield f"Title: {' '.join(score.title.split())}".rstrip()
    if score.composer.strip():
        yield f"Composer: {' '.join(score.composer.split())}"
    yield f"Tuning: {' '.join(pitch_name(pitch) for pitch in reversed(score.guitar.tuning))}"
    if score.guitar.capo:
        yield f"Capo: {score.guitar.capo}"


def _key(notes: list[Note]) -> Iterator[str]:
    yield from _VALUES_KEY
    if any(note.pluck for note in notes):
        yield f"The {PLUCK_LABEL} rows: p is the thumb, i m a the fingers, D a downstroke, U an upstroke."
    used = frozenset().union(*(note.techniques for note in notes))
    signs = [words for technique, words in _SIGNS_KEY.items() if technique in used]
    for first in range(0, len(signs), 4):
        yield ("Signs: " if first == 0 else " " * 7) + ", ".join(signs[first : first + 4])


def _labelled(label: str, row: str) -> str:
    return row and label + row[len(label) :]


class _System:
    """One staff as it grows from left to right, with its rows above and below."""

    def __init__(self, labels: list[str], score: Score) -> None:
        self._score = score
        self._position: PositionMark | None = None
        size = max(len(FINGER_LABEL), *map(len, labels))
        self._strings = [f"{label:<{size}}|" for label in labels]
        self._above = dict.fromkeys(
            ("names", "jumps", "repeats", "signs", "positions", *SPAN_WORDS, "values"), ""
        )
        self._words = ""
        self._fingers = [""] * len(labels)
        self._plucks = [""] * len(labels)
        self._spanned: frozenset[Technique] = frozenset()
        self.is_empty = True

    @property
    def width(self) -> int:
        return len(self._strings[0])

    def add_bar(self, bar: Bar, columns: list[Column], shows_time: bool) -> None:
        self.is_empty = False
        index = bar_index(self._score, bar.start)
        self._add_jumps(index, bar.navigation & AT_THE_START, self.width)
        if bar.endings:
            self._write("repeats", self.width - 1, f"[{','.join(map(str, sorted(bar.endings)))}.")
        self._extend(":" * bar.repeat_start + "-")
        if shows_time:
            self._write("signs", self.width - 1, "{}/{}".format(*bar.time))
            self._extend("-" * (len(self._above["signs"]) + 1 - self.width))
        for column in columns:
            self._add_column(column)
        self._add_jumps(index, bar.navigation - AT_THE_START, self.width - 4)
        if bar.repeat_times not in (0, 2):
            self._write(
                "repeats", max(len(self._above["repeats"]) + 1, self.width - 3), f"x{bar.repeat_times}"
            )
        self._extend("-" * (max(map(len, [*self._above.values(), self._words])) + 1 - self.width))
        self._extend(":|" if bar.repeat_times else "|")

    def lines(self) -> list[str]:
        fingers = [row for row in self._fingers if row]
        if fingers:
            fingers[0] = FINGER_LABEL + fingers[0][len(FINGER_LABEL) :]
        fingers += [_labelled(PLUCK_LABEL, self._plucks[0]), *self._plucks[1:]]
        above = self._above | {"names": _labelled(CHORDS_LABEL, self._above["names"])}
        return [
            *filter(None, [*above.values(), *self._strings, *fingers, _labelled(WORDS_LABEL, self._words)])
        ]

    def _add_jumps(self, index: int, signs: frozenset[Navigation], column: int) -> None:
        for sign in sorted(signs):
            self._write(
                "jumps", max(column, len(self._above["jumps"]) + 2), jump_name(self._score.bars, index, sign)
            )

    def _add_column(self, column: Column) -> None:
        if column.tempo:
            self._extend("-" * (len(self._above["signs"]) + 1 - self.width))
        for text, row in ((column.name, self._above["names"]), (column.words, self._words)):
            if text:
                self._extend("-" * (len(row) + 2 - self.width - column.lead))
        if column.struck:
            self._add_position(column)
        at = self.width + column.lead
        if column.tempo:
            self._write("signs", at, f"Q={column.tempo:g}")
        if column.name:
            self._write("names", at, column.name)
        if column.words:
            self._words = self._words.ljust(at) + column.words
        self._write("values", at, column.value)
        for technique in column.spanned:
            row = self._above[technique]
            joined = technique in self._spanned
            self._above[technique] = (
                row.ljust(at + 1, "-") if joined else row.ljust(at) + SPAN_WORDS[technique]
            )
        self._spanned = column.spanned
        for index, finger in enumerate(column.fingers):
            self._fingers[index] = self._fingers[index].ljust(at) + (
                TAB_INSTRUMENT.finger_label(finger) if finger else NO_FINGER
            )
        for index, letter in enumerate(column.plucks):
            self._plucks[index] = self._plucks[index].ljust(at) + letter
        for index in range(len(self._strings)):
            self._strings[index] += column.text(index + 1)

    def _add_position(self, column: Column) -> None:
        """Its dashes stop at the last note under it."""
        marks = self._score.positions
        index = bisect_right(marks, column.start, key=lambda mark: mark.start) - 1
        mark = marks[index] if index >= 0 and column.start < marks[index].end else None
        row = self._above["positions"]
        if mark is not self._position:
            self._extend("-" * (len(row) + 1 - self.width))
        at = self.width + column.lead
        if mark and mark is self._position:
            self._above["positions"] = row.ljust(at + 1, "-")
        elif mark:
            self._write("positions", at, position_name(mark, len(self._strings)).replace("½", "1/2") + "-")
        self._position = mark

    def _write(self, row: str, column: int, text: str) -> None:
        self._above[row] = self._above[row].ljust(column) + text

    def _extend(self, text: str) -> None:
        self._strings = [string + text for string in self._strings]
