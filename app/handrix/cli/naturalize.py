"""`handrix naturalize`"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from handrix.cli.output import progress_bar
from handrix.cli.recording_options import add_recording_options, open_recording
from handrix.cli.target import check_target
from handrix_core.errors import InputError
from handrix_core.formats.files import naming
from handrix_core.formats.recordings import check_recording_suffix, read_postures, write_recording
from handrix_core.motion.improve import naturalize, relax
from handrix_core.side import Digit, Side

_DIGITS = {digit.value: digit for digit in Digit} | {"pinky": Digit.LITTLE}
_HANDS = {side.value: (side,) for side in Side} | {"both": tuple(Side)}


def configure(parser: ArgumentParser) -> None:
    add_recording_options(parser)
    add = parser.add_argument
    add(
        "--hold", type=_digits, default=(), metavar="FINGER,...", help=f"keep these exact: {', '.join(Digit)}"
    )
    add("--amount", type=float, default=1.0, metavar="X", help="0 to 1 (default 1)")
    add("--postures", type=Path, metavar="FILE", help="a CSV or BVH to use as the posture database")
    add("--relax", choices=list(_HANDS), help="relax this hand under gravity instead")
    add("-o", dest="out", type=Path, required=True, metavar="OUT", help=".bvh or .csv")


def _digits(text: str) -> tuple[Digit, ...]:
    names = [name.strip().lower() for name in text.split(",")]
    if unknown := [name for name in names if name not in _DIGITS]:
        raise ArgumentTypeError(f"{unknown[0]!r} is not one of {', '.join(Digit)}")
    return tuple(_DIGITS[name] for name in names)


def run(arguments: Namespace) -> int:
    check_recording_suffix(arguments.out)
    check_target(arguments.out, arguments.file, arguments.postures)
    if not 0 <= arguments.amount <= 1:
        raise InputError(f"must be 0 to 1, not {arguments.amount:g}", "--amount")
    recording = open_recording(arguments, need_hands=True)
    model = read_postures(arguments.postures) if arguments.postures else None
    with naming(arguments.file), progress_bar("Naturalizing") as progress:
        if not arguments.relax:
            recording = naturalize(
                recording, arguments.hold, amount=arguments.amount, model=model, progress=progress
            )
        elif set(_HANDS[arguments.relax]) & set(recording.sides):
            recording = relax(recording, _HANDS[arguments.relax], arguments.hold, arguments.amount)
        else:
            raise InputError("that hand is not in the clip", "--relax")
    write_recording(arguments.out, recording)
    return 0
