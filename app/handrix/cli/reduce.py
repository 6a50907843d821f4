"""`handrix reduce`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from handrix.cli.output import print_json
from handrix.cli.recording_options import add_recording_options, open_recording
from handrix.cli.target import check_target
from handrix_core.errors import InputError
from handrix_core.formats.document import SUFFIX
from handrix_core.formats.files import naming, write_bytes
from handrix_core.formats.lab_document import pack_rig, read_rig
from handrix_core.formats.recordings import check_recording_suffix, write_recording
from handrix_core.motion.accuracy import rebuilding_error
from handrix_core.motion.recording import Recording
from handrix_core.motion.reduction import Thresholds
from handrix_core.motion.rig import Rig


def configure(parser: ArgumentParser) -> None:
    add_recording_options(parser)
    add, usual = parser.add_argument, Thresholds()
    add(
        "--range",
        type=float,
        default=usual.range,
        metavar="DEG",
        help="stiller curves become their mean (default 1)",
    )
    add(
        "--rmsd",
        type=float,
        default=usual.rmsd,
        metavar="X",
        help="nearer curves follow another (default 0.3)",
    )
    add("--curves", type=int, metavar="N", help="choose the rmsd threshold that keeps this many curves")
    add("--protect", default="", metavar="CURVE,...", help="always keep these curves")
    add("--rig", type=Path, metavar="FILE", help="apply a saved rig instead of finding one")
    add("--noise", type=float, default=0.0, metavar="DEG", help="add smooth drift to the rebuilt curves")
    add("--json", action="store_true", help="print JSON")
    add(
        "-o",
        dest="out",
        type=Path,
        metavar="OUT",
        help=f"the rebuilt clip (.bvh, .csv) or the rig ({SUFFIX})",
    )


def run(arguments: Namespace) -> int:
    out = arguments.out
    if out and out.suffix.lower() != SUFFIX:
        check_recording_suffix(out)
    if out:
        check_target(out, arguments.file, arguments.rig)
    if not 0 <= arguments.noise <= 90:
        raise InputError(f"must be 0 to 90 degrees, not {arguments.noise:g}", "--noise")
    thresholds = Thresholds(
        arguments.range, arguments.rmsd, frozenset(filter(None, map(str.strip, arguments.protect.split(","))))
    )
    recording = open_recording(arguments)
    with naming(arguments.file):
        statistics = recording.statistics
        if arguments.curves is not None:
            thresholds = statistics.thresholds_for(arguments.curves, thresholds)
        rig = read_rig(arguments.rig) if arguments.rig else statistics.rig(thresholds)
        rebuilt = rig.apply(recording.curves, arguments.noise)
    if out and out.suffix.lower() == SUFFIX:
        write_bytes(out, pack_rig(rig))
    elif out:
        write_recording(out, recording.with_values(rebuilt.values))
    if arguments.json:
        print_json(_as_json(rig))
    else:
        print(_as_text(rig, recording))
    return 0


def _as_json(rig: Rig) -> dict[str, object]:
    dependents = [
        {"curve": item.curve, "controller": item.controller, "sign": item.sign, "rmsd": round(item.rmsd, 6)}
        for item in rig.dependents
    ]
    return {"kept": rig.kept, "constant": [item.curve for item in rig.constants], "dependent": dependents}


def _as_text(rig: Rig, recording: Recording) -> str:
    error = rebuilding_error(recording, rig.apply(recording.curves).values)
    tips = "" if error.fingertip is None else f", {error.fingertip:.1f} mm at the fingertips"
    return "\n".join(
        [
            f"{len(rig.kept)} of {len(recording.curves.names)} curves kept: error {error.degrees:.2f}°{tips} "
            f"(PCA with as many: {recording.statistics.pca_error(len(rig.kept)):.2f}°)",
            *(f"kept       {name}" for name in rig.kept),
            *(
                f"constant   {item.curve} = {item.mean:.1f}° (range {item.range:.2f}°)"
                for item in rig.constants
            ),
            *(
                f"dependent  {item.curve} {'follows' if item.sign > 0 else 'opposes'} {item.controller} "
                f"(rmsd {item.rmsd:.2f})"
                for item in rig.dependents
            ),
        ]
    )
