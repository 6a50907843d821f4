"""`handrix sign`: export signs or a fingerspelled word."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from handrix.cli.export_options import add_export_options, chosen_character, chosen_filming
from handrix.cli.output import progress_bar, report_warnings
from handrix.cli.patterns import expand_patterns
from handrix.cli.target import check_target
from handrix.export import MOTION_FORMATS, PICTURE_FORMATS, check_export_suffix, export_scene
from handrix.shell.preferences import home_folder
from handrix_core.errors import InputError
from handrix_core.formats.document import SUFFIX
from handrix_core.formats.files import naming, write_bytes
from handrix_core.formats.sign_document import (
    alphabet,
    gloss_of,
    library_sign,
    load_sign,
    saved_sign_files,
    sign_library,
    write_sign,
)
from handrix_core.playing.scene import Scene
from handrix_core.side import Side
from handrix_core.signing.animate import DEFAULT_FPS, animate
from handrix_core.signing.character_signer import CharacterSurvey, shortcomings
from handrix_core.signing.faults import Faults
from handrix_core.signing.sign import UNREVIEWED, Sign
from handrix_core.signing.spelling import join_signs, spell
from handrix_core.signing.timing import KeyTimes


def configure(parser: ArgumentParser) -> None:
    parser.epilog = (
        f"The library has {', '.join(sign_library())}, and the signs that you have saved. {UNREVIEWED}"
    )
    add = parser.add_argument
    add("glosses", nargs="*", metavar="GLOSS", help=f"a sign of the library, or a {SUFFIX} file of your own")
    add("--spell", metavar="WORD", help="fingerspell letters and digits")
    add("--dominant", choices=[side.value for side in Side], help="the hand that leads (default: right)")
    add("--rest", action="store_true", help="start and end with the hands at rest")
    add("--follow-shoulder", action="store_true", help="let the shoulders follow a far reach")
    add("--fps", type=float, default=DEFAULT_FPS, metavar="N", help="frames a second (default %(default)g)")
    add_export_options(parser)
    formats = " ".join([*MOTION_FORMATS, *PICTURE_FORMATS, SUFFIX])
    add("-o", dest="out", type=Path, required=True, metavar="OUT", help=formats)


def run(arguments: Namespace) -> int:
    arguments.glosses = [
        name for word in arguments.glosses for name in (expand_patterns([word]) if _is_file(word) else [word])
    ]
    is_document = arguments.out.suffix.lower() == SUFFIX
    if not is_document:
        check_export_suffix(arguments.out)
    elif arguments.character:
        raise InputError("a sign's document holds no character; leave out --character, or export the motion")
    check_target(arguments.out, arguments.character, *_sign_files(arguments.glosses))
    sign = _chosen(arguments)
    sign = replace(
        sign,
        dominant=Side(arguments.dominant or sign.dominant),
        from_rest=arguments.rest or sign.from_rest,
        shoulder_follows=arguments.follow_shoulder or sign.shoulder_follows,
    )
    if is_document:
        write_bytes(arguments.out, write_sign(sign))
    else:
        _export(sign, arguments)
    print(f"note: {UNREVIEWED}", file=sys.stderr)
    return 0


def _export(sign: Sign, arguments: Namespace) -> None:
    filming, character, signer = chosen_filming(arguments), chosen_character(arguments), None
    if character:
        with naming(arguments.character):
            signer = CharacterSurvey(character).signer()
        report_warnings(arguments.character, shortcomings(character, sign))
    with progress_bar("Posing") as progress:
        performance = animate(sign, arguments.fps, progress, signer)
    report_warnings(sign.name, Faults(performance, signer).notices())
    with progress_bar("Writing") as progress:
        scene, telling = Scene(performance.clip, character=character), KeyTimes(sign).telling_moment
        export_scene(
            arguments.out, scene, progress=progress, seconds=telling, filming=filming, name=sign.name
        )


def _chosen(arguments: Namespace) -> Sign:
    if bool(arguments.glosses) == (arguments.spell is not None):
        raise InputError("give either glosses or --spell WORD (see handrix sign --help)")
    if arguments.spell is not None:
        return spell(arguments.spell, alphabet())
    return join_signs(
        [
            load_sign(Path(word)) if _is_file(word) else library_sign(word, home_folder())
            for word in arguments.glosses
        ]
    )


def _sign_files(words: list[str]) -> list[Path]:
    """A gloss may stand for a file too: one that the user saved to the library."""
    saved = saved_sign_files(home_folder())
    return [path for word in words if (path := Path(word) if _is_file(word) else saved.get(gloss_of(word)))]


def _is_file(word: str) -> bool:
    return word.lower().endswith(SUFFIX)
