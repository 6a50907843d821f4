"""`handrix exercise`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from handrix.cli.finger import add_numbers_option, suffix_of, write_piece
from handrix.cli.note_listing import list_notes
from handrix.cli.output import report_warnings, write_line
from handrix.cli.target import check_target
from handrix_core.fingering.piece import Piece
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.instrument import FALLBACK_INSTRUMENT, TAB_INSTRUMENT, Instrument
from handrix_core.teaching.exercises import Exercise, ExerciseKind, Mode, write_exercise
from handrix_core.teaching.numbers import Numbers
from handrix_core.teaching.skills import preset


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("kind", choices=[kind.value for kind in ExerciseKind], help="the last three are for guitar")
    add("--key", default="C", help="such as F# or Bb")
    add("--mode", choices=[mode.value for mode in Mode], default=Mode.MAJOR, help="minor is harmonic")
    add("--octaves", type=int, default=1, metavar="N", help="of a scale or an arpeggio, 1 to 4")
    add("--instrument", choices=[instrument.value for instrument in Instrument])
    add("--position", "--box", type=int, metavar="N", help="guitar: the first finger's fret, or the box")
    add("--chords", default="", metavar="NAMES", help="for changes, such as 'G D Em C'")
    add_numbers_option(parser)
    add("-o", dest="out", type=Path, metavar="OUT", help="any format that finger writes")


def run(arguments: Namespace) -> int:
    kind = ExerciseKind(arguments.kind)
    usual = TAB_INSTRUMENT if kind.needs_frets or arguments.position else FALLBACK_INSTRUMENT
    exercise = Exercise(
        kind,
        Instrument(arguments.instrument or usual),
        arguments.key,
        Mode(arguments.mode),
        arguments.octaves,
        arguments.position,
        tuple(arguments.chords.replace(",", " ").split()),
    )
    if arguments.out:
        suffix_of(arguments.out)
        check_target(arguments.out)
    score = write_exercise(exercise)
    piece = Piece(score, preset(score.instrument))
    fingering = find_fingering(score, piece.settings)
    report_warnings(score.title, fingering.notices)
    if arguments.out:
        write_piece(arguments.out, piece, fingering, Numbers(arguments.numbers))
    else:
        write_line(list_notes(score.title, score, fingering))
    return 0
