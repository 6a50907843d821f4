"""`handrix chord`: finger chords, given by name or by shape, each on its own."""

import re
from argparse import ArgumentParser, Namespace

from handrix.cli.output import print_json, report_warnings
from handrix_core.body.profile import AVERAGE_HAND_LENGTH, HandProfile
from handrix_core.errors import InputError
from handrix_core.fingering.guitar.shapes import MUTED, parse_shape, shape_fingers, shape_score
from handrix_core.fingering.result import Fingering
from handrix_core.fingering.settings import Level, Settings
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.chord_names import Chord, parse_chord
from handrix_core.music.guitar import Guitar
from handrix_core.teaching.accompaniment.guitar_voicings import choose_shapes


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "shapes",
        nargs="+",
        metavar="CHORD",
        help="a name such as F#m7, or frets from the low string: x32010, x-10-12-12-11-10",
    )
    add(
        "--level",
        choices=[level.value for level in Level],
        default=Level.ADVANCED,
        help="who the shapes are for",
    )
    add("--json", action="store_true", help="one JSON object a shape")
    add(
        "--hand-size",
        type=float,
        default=AVERAGE_HAND_LENGTH,
        metavar="MM",
        help="wrist crease to middle fingertip",
    )


def run(arguments: Namespace) -> int:
    settings = Settings(hand=HandProfile(arguments.hand_size), level=arguments.level)
    shapes = _shapes(arguments.shapes, settings.level)
    for number, (text, frets) in enumerate(zip(arguments.shapes, shapes, strict=True)):
        score = shape_score(frets)
        fingering = find_fingering(score, settings)
        report_warnings(text, (notice.cause for notice in fingering.notices))
        fingers = shape_fingers(score, fingering)
        if arguments.json:
            named = {"name": str(chord)} if (chord := _named(text)) else {}
            print_json({"frets": frets, "fingers": fingers} | named)
        else:
            print("\n" * bool(number) + "\n".join([text, *_rows(frets, fingers), *_barres(fingering)]))
    return 0


def _named(text: str) -> Chord | None:
    return parse_chord(text[:1].upper() + text[1:])


def _shapes(texts: list[str], level: Level) -> list[tuple[int, ...]]:
    """Names are taken as a progression, so that each gets the shape that suits its neighbours."""
    chords = [_named(text) for text in texts]
    chosen = choose_shapes([chord for chord in chords if chord], Guitar(), level, {})
    for text, chord in zip(texts, chords, strict=True):
        if chord not in chosen and re.match("[A-WYZa-wyz]", text):
            raise InputError(
                "this is neither a chord name, such as F#m7, nor a shape, such as x32010", f"chord {text!r}"
            )
    return [chosen[chord] if chord else parse_shape(text) for text, chord in zip(texts, chords, strict=True)]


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
