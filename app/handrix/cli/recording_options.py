"""The options that the commands on motion files share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from handrix.cli.output import report_warnings
from handrix_core.errors import InputError, Notice
from handrix_core.formats.files import naming
from handrix_core.formats.recordings import read_recording
from handrix_core.motion.recording import Recording


def add_recording_options(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a BVH, or a CSV of joint angles")
    hint = "name unknown fingers: right_index=Bone12 for a BVH's knuckle, right_index_mcp=col3 for a CSV"
    parser.add_argument("--map", type=_mapping, default={}, metavar="PART=NAME,...", help=hint)


def _mapping(text: str) -> dict[str, str]:
    pairs = [pair.partition("=") for pair in text.split(",")]
    if not all(target and source for target, _, source in pairs):
        raise ArgumentTypeError(f"must be like right_index=Bone12,right_ring=Bone20, not {text!r}")
    return {target.strip(): source.strip() for target, _, source in pairs}


def open_recording(arguments: Namespace, need_hands: bool = False) -> Recording:
    with naming(arguments.file):
        recording, notices = read_recording(arguments.file)
        kept = {
            target: name for target, name in recording.mapping.items() if name not in arguments.map.values()
        }
        recording = recording.with_mapping(kept | arguments.map) if arguments.map else recording
    if not recording.sides:
        cause = "no fingers were recognised by their names; --map names them"
        if need_hands:
            raise InputError(cause, file=arguments.file)
        notices.append(Notice(cause))
    report_warnings(arguments.file, notices)
    return recording
