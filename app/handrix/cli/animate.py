"""`handrix animate`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from handrix.cli.export_options import add_export_options, chosen_character, chosen_filming
from handrix.cli.output import progress_bar, report_warnings
from handrix.cli.solver_options import add_solver_options, open_piece
from handrix.cli.target import check_target
from handrix.export import check_export_suffix, export_scene
from handrix_core.formats.files import naming
from handrix_core.instruments.perform import animate, notes_as_played
from handrix_core.music.timeline import Timeline
from handrix_core.playing.options import MotionOptions
from handrix_core.progress import stage
from handrix_core.teaching.saved_fingers import finger_piece, make_piece_reachable
from handrix_core.teaching.skills import usual_sympathy
from handrix_core.teaching.stage import scene_of


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a tab, a score or a .handrix piece")
    add_solver_options(parser)
    parser.add_argument("--fps", type=float, default=60.0, metavar="N", help="frames a second (default 60)")
    parser.add_argument(
        "--no-sympathy", action="store_true", help="idle fingers do not follow the playing ones"
    )
    parser.add_argument(
        "--postures", type=Path, metavar="FILE", help="a CSV or BVH to use as the posture database"
    )
    parser.add_argument(
        "--hands", choices=["fretting", "both"], default="fretting", help="both adds a guitar's picking hand"
    )
    add_export_options(parser)
    formats = ".json .csv .bvh .glb .mp4 .gif .png"
    parser.add_argument("-o", dest="out", type=Path, required=True, metavar="OUT", help=formats)


def run(arguments: Namespace) -> int:
    check_export_suffix(arguments.out)
    check_target(arguments.out, arguments.file, arguments.postures, arguments.character)
    filming, character = chosen_filming(arguments), chosen_character(arguments)
    piece, notices = open_piece(arguments.file, arguments)
    score, settings = piece.score, piece.settings
    sympathy = 0.0 if arguments.no_sympathy else usual_sympathy(settings, score.instrument)
    postures = None
    if arguments.postures:
        from handrix_core.formats.recordings import read_postures

        postures = read_postures(arguments.postures)
    options = MotionOptions(
        settings.hand, arguments.fps, sympathy, postures, arguments.hands == "both", settings.style
    )
    with progress_bar("Animating") as progress, naming(arguments.file):
        fingering = finger_piece(piece, progress=stage(progress, 0.0, 0.1))
        fingering = make_piece_reachable(piece, fingering, stage(progress, 0.1, 0.3))
        report_warnings(arguments.file, (*notices, *fingering.notices))
        clip = animate(score, fingering, options, progress=stage(progress, 0.3, 1.0))
    played_notes = notes_as_played(Timeline(score), fingering, settings.hand)
    sound = None
    if arguments.out.suffix.lower() == ".mp4":
        from handrix_core.formats.backing import read_backing
        from handrix_core.teaching.sound.mixer import Mix, Mixer
        from handrix_core.teaching.sound.sounds import usual_program

        backing = read_backing(score, Path(arguments.file)).played_with(score)
        mixer = Mixer(score, played_notes, Mix(usual_program(score, settings), backing))
        if mixer.fault:
            report_warnings(arguments.out, [f"it has the built-in voices: {mixer.fault}"])
        sound = mixer.render(0.0, clip.end)
    scene = scene_of(score, clip, played_notes)
    if character:
        from handrix.export.characters import on_character

        with progress_bar("Fitting the character") as progress, naming(arguments.character):
            scene, warnings = on_character(scene, character, progress)
        report_warnings(arguments.character, warnings)
    with progress_bar("Writing") as progress:
        name = score.title or Path(arguments.file).stem
        export_scene(arguments.out, scene, sound=sound, progress=progress, filming=filming, name=name)
    return 0
