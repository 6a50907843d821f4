"""The options for tabs and chord sheets: corrections of the reading, and how the chords are played."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from typing import TypeVar

from handrix_core.errors import InputError, Notice
from handrix_core.fingering.settings import Level
from handrix_core.formats.reading import Corrections, Reading
from handrix_core.music.score import Score

Value = TypeVar("Value")


def add_text_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("tabs and chord sheets").add_argument
    add("--strings", choices=["guitar", "bass"], help="what a tab is for (default: guessed)")
    add("--tuning", type=_checked(_tuning), metavar="NOTES", help='such as DADGAD or "drop D"')
    add("--capo", type=int, metavar="FRET", help="where the capo is, if the text is wrong; 0 for none")
    add("--time", type=_checked(_time), metavar="N/N", help="the metre, such as 3/4")
    add("--tempo", type=_checked(_tempo), metavar="BPM", help="quarter notes a minute")
    add(
        "--leave-out", type=int, action="append", metavar="LINE", help="skip the staff or stanza on this line"
    )
    add(
        "--pattern",
        type=_checked(_pattern),
        help="held, beats, eighths, folk, bass-strum, arpeggio, travis or strokes",
    )
    add("--transpose", type=int, default=0, metavar="SEMITONES", help="move the song up, or down if negative")
    add("--easiest-capo", action="store_true", help="play the chords with the capo that makes them easiest")


def corrections_of(arguments: Namespace) -> Corrections:
    return Corrections(
        bass=arguments.strings and arguments.strings == "bass",
        tuning=arguments.tuning,
        capo=arguments.capo,
        time=arguments.time,
        tempo=arguments.tempo,
        pattern=arguments.pattern,
        left_out=frozenset(line - 1 for line in arguments.leave_out or ()),
    )


def arranged(reading: Reading, arguments: Namespace, level: Level) -> tuple[Score, list[Notice]]:
    """The score with its chords voiced for this player, and what there is to say about that."""
    score, corrections = reading.score, corrections_of(arguments)
    _check_applies(reading, corrections)
    if not (score.chords or arguments.transpose):
        return score, []
    from handrix_core.teaching.accompaniment import arrange, edits

    if arguments.transpose:
        score = edits.transpose_song(score, arguments.transpose, level)
    # A document keeps the shapes that it was saved with, unless another level is asked for.
    if reading.settings is None or level is not reading.settings.level:
        score = arrange.for_level(score, level)
    if (
        not (arguments.easiest_capo or level is Level.BEGINNER)
        or (capo := edits.easiest_capo(score)) == score.guitar.capo
    ):
        return score, []
    offer = edits.capo_offer(score, capo)
    if arguments.easiest_capo:
        return edits.move_capo(score, capo, level), [Notice(f"played with {offer}")]
    return score, [Notice(f"this is easier with {offer}; use --easiest-capo")]


def _check_applies(reading: Reading, corrections: Corrections) -> None:
    if reading.original is None:
        if corrections != Corrections():
            raise InputError(
                "--strings, --tuning, --capo, --time, --tempo, --leave-out and --pattern are for text files"
            )
        return
    for line in sorted(corrections.left_out):
        if not any(passage.first <= line <= passage.last for passage in reading.original.passages):
            raise InputError(f"no staff or stanza of chords stands on line {line + 1}", "--leave-out")


def _checked(read: Callable[[str], Value]) -> Callable[[str], Value]:
    def checked(text: str) -> Value:
        try:
            return read(text)
        except InputError as error:
            raise ArgumentTypeError(str(error)) from error

    return checked


def _tuning(text: str) -> tuple[int, ...]:
    from handrix_core.formats.ascii_tab.tuning import typed_tuning

    return typed_tuning(text)


def _time(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch("([1-9][0-9]?)/(1|2|4|8|16|32)", text)):
        raise InputError(f"must be a metre such as 3/4 or 6/8, not {text!r}")
    return int(match[1]), int(match[2])


def _tempo(text: str) -> float:
    if not re.fullmatch(r"[1-9][0-9]{1,2}(\.[0-9]+)?", text):
        raise InputError(f"must be 10 to 999, not {text!r}")
    return float(text)


def _pattern(text: str) -> str:
    from handrix_core.teaching.accompaniment.patterns import checked_pattern

    return checked_pattern(text)
