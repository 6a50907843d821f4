"""The options that every fingering command shares."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from pathlib import Path

from handrix.cli.text_options import add_text_options, arranged, corrections_of
from handrix_core.errors import InputError, Notice
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.settings import GuitarStyle, Level, Method, Picking, Settings, Skill
from handrix_core.formats.files import naming
from handrix_core.formats.reading import Choice
from handrix_core.formats.scores import read_as_chosen
from handrix_core.music.instrument import Instrument
from handrix_core.teaching.skills import preset, with_skill

_WHOLE_PIECE = "all"


def add_solver_options(parser: ArgumentParser, sliders: bool = True) -> None:
    add = parser.add_argument_group("solver").add_argument
    add("--instrument", choices=[i.value for i in Instrument], help="default: recognised from the file")
    add("--part", type=int, metavar="N", help="which part or track to play, from 1")
    add("--method", choices=[method.value for method in Method], help="default optimal")
    add("--level", choices=[level.value for level in Level], help="who the advice is for (default advanced)")
    add(
        "--style", choices=[style.value for style in GuitarStyle], help="of guitar playing (default: guessed)"
    )
    add("--picking", choices=[way.value for way in Picking], help="what plucks a guitar (default: guessed)")
    add("--thumb", action="store_true", help="let the thumb fret the lowest guitar string")
    parser.set_defaults(skill=None, window=None, efforts=None, wrist=None)
    if sliders:
        add(
            "--skill", choices=[skill.value for skill in Skill], help="sets the window and λ (default expert)"
        )
        add("--window", type=_window, metavar="N|all", help="notes or chords read ahead")
        add(
            "--lambda", dest="efforts", type=_efforts, metavar="A,B,C,D[,E]", help="the effort of each finger"
        )
        add("--wrist", type=float, metavar="X", help="the effort of shifting the hand (default 1)")
    add("--hand-size", type=float, metavar="MM", help="wrist crease to middle fingertip (default 185)")
    add("--hand-span", type=float, metavar="MM", help="thumb tip to little fingertip, spread wide")
    add("--afresh", action="store_true", help="do not use the fingers saved in a .handrix document")
    add("--ignore-fingering", action="store_true", help="solve as if the file gave no fingers")
    add_text_options(parser)


def _window(text: str) -> int | str:
    if text != _WHOLE_PIECE and not text.isdecimal():
        raise ArgumentTypeError(f"must be a whole number from 0, or {_WHOLE_PIECE}, not {text!r}")
    return text if text == _WHOLE_PIECE else int(text)


def _efforts(text: str) -> tuple[float, ...]:
    try:
        efforts = tuple(float(word) for word in text.split(","))
    except ValueError:
        efforts = ()
    if len(efforts) not in (4, 5) or not all(math.isfinite(effort) and effort >= 0 for effort in efforts):
        raise ArgumentTypeError(
            f"must be four numbers for guitar or five for piano, each 0 or more, not {text!r}"
        )
    return efforts


def open_piece(path: str | Path, arguments: Namespace) -> tuple[Piece, list[Notice]]:
    """The file's score with the settings asked for, on top of those that a document holds."""
    part = None if arguments.part is None else arguments.part - 1
    wanted = Instrument(arguments.instrument) if arguments.instrument else None
    reading = read_as_chosen(path, Choice(part, wanted, corrections_of(arguments)))
    notices = list(reading.notices)
    if len(reading.parts) > 1 and part is None:
        names = ", ".join(f"{number} {part.name}" for number, part in enumerate(reading.parts, 1))
        notices.append(Notice(f"playing part {reading.part + 1}; choose another with --part ({names})"))
    instrument = reading.score.instrument
    with naming(path):
        settings = _apply(arguments, reading.settings or preset(instrument), instrument)
        score, remarks = arranged(reading, arguments, settings.level)
    notices += remarks
    piece = (
        replace(reading.piece, score=score, settings=settings) if reading.piece else Piece(score, settings)
    )
    if arguments.afresh or arguments.ignore_fingering:
        piece = replace(piece, saved=None)
    elif piece.saved and not piece.saved_in_use:
        notices.append(Notice("the saved fingers are set aside, since the options ask for other settings"))
    return piece, notices


def _apply(arguments: Namespace, settings: Settings, instrument: Instrument) -> Settings:
    if arguments.skill:
        settings = with_skill(settings, instrument, Skill(arguments.skill))
    if arguments.method:
        settings = replace(settings, method=Method(arguments.method))
    if arguments.level:
        settings = replace(settings, level=Level(arguments.level))
    if arguments.style:
        settings = replace(settings, style=GuitarStyle(arguments.style))
    if arguments.picking:
        settings = replace(settings, picking=Picking(arguments.picking))
    if arguments.thumb:
        settings = replace(settings, fretting_thumb=True)
    if arguments.window is not None:
        settings = replace(settings, window=None if arguments.window == _WHOLE_PIECE else arguments.window)
    if arguments.efforts:
        if len(arguments.efforts) != len(instrument.digits):
            count = len(instrument.digits)
            raise InputError(f"{instrument} needs {count} values, not {len(arguments.efforts)}", "--lambda")
        settings = replace(settings, efforts=arguments.efforts)
    if arguments.wrist is not None:
        settings = replace(settings, wrist_effort=arguments.wrist)
    if arguments.hand_size is not None:
        settings = replace(settings, hand=settings.hand.resized(arguments.hand_size))
    if arguments.hand_span is not None:
        settings = replace(settings, hand=replace(settings.hand, span=arguments.hand_span))
    return replace(settings, ignore_written=settings.ignore_written or arguments.ignore_fingering)
