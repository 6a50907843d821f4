"""`handrix compare`"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from handrix.cli.output import print_json, progress_bar, report_warnings
from handrix.cli.solver_options import add_solver_options, open_piece
from handrix.cli.target import check_target
from handrix_core.errors import InputError
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.result import Placement
from handrix_core.fingering.settings import Skill
from handrix_core.formats.files import naming
from handrix_core.formats.note_rows import written_rows
from handrix_core.instruments.perform import animate
from handrix_core.instruments.solve import finger
from handrix_core.music.note_names import plain_name
from handrix_core.music.timing import describe_place
from handrix_core.playing.options import MotionOptions
from handrix_core.progress import Progress, stage
from handrix_core.teaching.compare import Comparison, compare, dragged_degrees
from handrix_core.teaching.setups import WRITTEN, Setup
from handrix_core.teaching.skills import usual_sympathy

_CHOICES = (*(skill.value for skill in Skill), WRITTEN)
_SYMPATHY_FPS = 5.0


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a tab, a score or a .handrix piece")
    default = (Skill.NOVICE.value, Skill.EXPERT.value)
    parser.add_argument(
        "--skills", type=_pair, default=default, metavar="A,B", help=f"two of {', '.join(_CHOICES)}"
    )
    add_solver_options(parser, sliders=False)
    result = parser.add_mutually_exclusive_group()
    result.add_argument("--json", action="store_true", help="print JSON")
    result.add_argument(
        "-o", dest="out", type=Path, metavar="OUT.pdf", help="write a handout with both fingerings"
    )


def _pair(text: str) -> tuple[str, ...]:
    names = tuple(name.strip() for name in text.split(","))
    if len(names) != 2 or not set(names) <= set(_CHOICES):
        raise ArgumentTypeError(f"must be two of {', '.join(_CHOICES)}, with a comma between, not {text!r}")
    return names


def run(arguments: Namespace) -> int:
    if arguments.out and arguments.out.suffix.lower() != ".pdf":
        raise InputError("the name must end in .pdf", file=str(arguments.out))
    if arguments.out:
        check_target(arguments.out, arguments.file)
    piece, notices = open_piece(arguments.file, arguments)
    with naming(arguments.file), progress_bar("Comparing") as progress:
        comparison = _compare(piece, arguments.skills, progress)
    notices += [notice for side in comparison.sides for notice in side.fingering.notices]
    warnings = list(dict.fromkeys(map(str, notices)))
    report_warnings(arguments.file, warnings)
    if arguments.out:
        from handrix.music.handout.pdf import Handout, write_pdf

        write_pdf(arguments.out, Handout(piece.score, comparison.sides[0].fingering, comparison))
    elif arguments.json:
        print_json({"file": arguments.file, **_as_json(comparison), "warnings": warnings})
    else:
        print(_as_text(comparison))
    return 0


def _compare(piece: Piece, names: tuple[str, ...], progress: Progress) -> Comparison:
    score = piece.score
    if WRITTEN in names and all(note.finger is None for note in score.notes):
        raise InputError("the file has no written fingers to compare with")
    labelled, dragged = [], []
    for half, name in enumerate(names):
        settings = Setup(name).settings(piece.settings, score.instrument, Setup(names[1 - half]))
        fingering = finger(score, settings)
        options = MotionOptions(settings.hand, _SYMPATHY_FPS, usual_sympathy(settings, score.instrument))
        clip = animate(score, fingering, options, progress=stage(progress, half / 2, (half + 1) / 2))
        labelled.append((name.capitalize(), fingering))
        dragged.append(float(dragged_degrees(clip).mean()))
    return compare(score, labelled[0], labelled[1], piece.settings).with_sympathy(*dragged)


def _as_json(comparison: Comparison) -> dict[str, object]:
    sides = [
        {
            "skill": side.label.lower(),
            "cost": round(side.scored.cost, 4),
            "shifts": side.measures.shifts,
            "distance": round(side.measures.distance, 1),
            "widest_stretch": round(side.measures.widest_stretch, 1),
            "finger_use": dict(enumerate(side.measures.finger_use, 1)),
            "sympathetic_motion": round(side.sympathy or 0.0, 3),
            "notes": written_rows(comparison.score, side.fingering),
        }
        for side in comparison.sides
    ]
    instrument = comparison.score.instrument.value
    return {
        "instrument": instrument,
        "model": comparison.model,
        "sides": sides,
        "differences": comparison.differences,
    }


def _as_text(comparison: Comparison) -> str:
    score = comparison.score
    rows = [("", *(side.label for side in comparison.sides)), *comparison.table()]
    rows.append((f"\n{len(comparison.differences)} of {len(score.notes)} notes differ", "", ""))
    for note_id in comparison.differences:
        note = score.note(note_id)
        first, second = (side.fingering.placements[score.index_of[note_id]] for side in comparison.sides)
        with_string = first.string != second.string
        place = f"{describe_place(score, note.onset)}, {plain_name(score, note)}"
        rows.append((place, _choice(first, with_string), _choice(second, with_string)))
    return "\n".join([comparison.model, *(f"{name:<28}{a:>16}{b:>16}".rstrip() for name, a, b in rows)])


def _choice(placement: Placement, with_string: bool) -> str:
    finger_name = "?" if placement.finger is None else str(placement.finger)
    return f"{finger_name} on string {placement.string}" if with_string else finger_name
