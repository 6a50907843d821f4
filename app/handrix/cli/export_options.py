"""The options that `sign` and `animate` share: the character, and how pictures are taken."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from handrix.cli.output import report_warnings
from handrix.export.filming import COLOURS, STUDIO, TRANSPARENT, Filming, parse_size
from handrix.shell.preferences import home_folder
from handrix_core.character.rig import Character
from handrix_core.playing.stage.framing import Camera

_CAMERAS = {camera.value: camera for camera in Camera} | {"front": Camera.TEACHER, "behind": Camera.PLAYER}


def add_export_options(parser: ArgumentParser) -> None:
    parser.add_argument("--character", type=Path, metavar="RIG", help="a rigged .glb, .gltf or .vrm to move")
    add = parser.add_argument_group(
        "pictures and video", "-o name_####.png writes a PNG sequence."
    ).add_argument
    add("--size", metavar="WxH", help="in pixels, such as 1920x1080")
    add("--video-fps", type=float, metavar="N", help="frames a second (default 30; 20 for a GIF)")
    add("--camera", choices=list(_CAMERAS))
    add("--background", default=STUDIO, help=f"{', '.join([STUDIO, TRANSPARENT, *COLOURS])} or #RRGGBB")


def chosen_filming(arguments: Namespace) -> Filming:
    sides = None if arguments.size is None else parse_size(arguments.size)
    filming = Filming(sides, arguments.video_fps, _CAMERAS.get(arguments.camera), arguments.background)
    filming.check_for(arguments.out)
    return filming


def chosen_character(arguments: Namespace) -> Character | None:
    if arguments.character is None:
        return None
    from handrix_core.formats.characters import open_character

    character, notices = open_character(arguments.character, home_folder())
    report_warnings(arguments.character, notices)
    return character
