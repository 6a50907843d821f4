"""`handrix relax`"""

import math
from argparse import ArgumentParser, Namespace

from handrix.cli.output import print_json
from handrix_core.body.hand import hand_skeleton
from handrix_core.body.relaxed import RelaxedHand, RelaxedTuning
from handrix_core.errors import InputError
from handrix_core.side import Side


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--inclination", type=float, required=True, metavar="DEG", help="-90 hangs down, 90 points up")
    add("--rotation", type=float, required=True, metavar="DEG", help="0 palm down, 90 thumb up, 180 palm up")
    add("--tension", type=float, default=1.0, help="multiplies the stiffness (default 1)")
    add("--json", action="store_true", help="print JSON")


def run(arguments: Namespace) -> int:
    if not -90 <= arguments.inclination <= 90:
        raise InputError(f"must be -90 to 90, not {arguments.inclination:g}", "--inclination")
    if not math.isfinite(arguments.rotation):
        raise InputError(f"must be a number of degrees, not {arguments.rotation}", "--rotation")
    hand = RelaxedHand(RelaxedTuning(tension=arguments.tension))
    pose = hand.lookup(arguments.inclination, arguments.rotation % 360)
    hinges = hand_skeleton(Side.RIGHT).hinges
    angles = {hinge.name: round(float(angle), 2) for hinge, angle in zip(hinges, pose, strict=True)}
    if arguments.json:
        print_json({"angles": angles})
    else:
        print("\n".join(f"{name:<18}{angle:7.1f}°" for name, angle in angles.items()))
    return 0
