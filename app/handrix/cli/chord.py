"""`handrix chord`: finger chord shapes, each on its own."""

from argparse import ArgumentParser, Namespace

from handrix.cli.output import print_json, report_warnings
from handrix_core.body.profile import AVERAGE_HAND_LENGTH, HandProfile
from handrix_core.fingering.guitar.shapes import MUTED, parse_shape, shape_fingers, shape_score
from handrix_core.fingering.result import Fingering
from handrix_core.fingering.settings import Settings
from handrix_core.instruments.solve import find_fingering


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("shapes", nargs="+", metavar="SHAPE", help="x32010, or x-10-12-12-11-10; low string first")
    add("--json", action="store_true", help="one JSON object a shape")
    add(
        "--hand-size",
        type=float,
        default=AVERAGE_HAND_LENGTH,
        metavar="MM",
        help="wrist crease to middle fingertip",
    )


def run(arguments: Namespace) -> int:
    settings = Settings(hand=HandProfile(arguments.hand_size))
    shapes = [parse_shape(text) for text in arguments.shapes]
    for number, (text, frets) in enumerate(zip(arguments.shapes, shapes, strict=True)):
        score = shape_score(frets)
        fingering = find_fingering(score, settings)
        report_warnings(text, (notice.cause for notice in fingering.notices))
        fingers = shape_fingers(score, fingering)
        if arguments.json:
            print_json({"frets": frets, "fingers": fingers})
        else:
            print("\n" * bool(number) + "\n".join([text, *_rows(frets, fingers), *_barres(fingering)]))
    return 0


def _rows(frets: tuple[int, ...], fingers: list[int | None]) -> list[str]:
    rows: dict[str, list[object]] = {
        "string": list(range(len(frets), 0, -1)),
        "fret": ["x" if fret == MUTED else fret for fret in frets],
        "finger": ["?" if finger is None else finger or "-" for finger in fingers],
    }
    return [f"  {label:<6}" + "".join(f"{cell!s:>4}" for cell in cells) for label, cells in rows.items()]


def _barres(fingering: Fingering) -> list[str]:
    barres = sorted({(each.finger or 0, each.fret or 0) for each in fingering.placements if each.barre})
    return [f"  barre with finger {finger} at fret {fret}" for finger, fret in barres]
