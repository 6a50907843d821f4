"""Chooses the writer by a file's suffix."""

from pathlib import Path
from typing import TYPE_CHECKING

from handrix.export.filming import Filming, is_sequence
from handrix_core.arrays import Floats
from handrix_core.body.skin.tones import DEFAULT_TONE, SkinTone
from handrix_core.errors import InputError
from handrix_core.formats.files import replacing
from handrix_core.playing.scene import Scene
from handrix_core.progress import Progress, no_progress

if TYPE_CHECKING:
    from handrix.viewport.camera import View
    from handrix.viewport.style import Style

PICTURE_FORMATS = {".mp4": "MP4 video", ".gif": "Animated GIF", ".png": "PNG picture"}
MOTION_FORMATS = {
    ".glb": "glTF with the skin",
    ".bvh": "BVH motion",
    ".csv": "Joint angles as CSV",
    ".json": "Joint positions as JSON",
}


def check_export_suffix(path: Path) -> str:
    suffix, known = path.suffix.lower(), (*MOTION_FORMATS, *PICTURE_FORMATS)
    if suffix not in known:
        raise InputError(f"the name must end in one of {', '.join(known)}", file=str(path))
    return suffix


def export_scene(
    path: Path | str,
    scene: Scene,
    *,
    sound: Floats | None = None,
    progress: Progress = no_progress,
    view: "View | None" = None,
    style: "Style | None" = None,
    seconds: float | None = None,
    filming: Filming | None = None,
    name: str = "motion",
) -> None:
    """The file appears only once it is whole. It may take minutes, so a window calls this from a worker.

    `sound` is mono at 44,100 Hz from time 0, for an MP4. `seconds` is the moment of a PNG. A PNG with
    #### in its name is a sequence. `name` is for the animation that is added to a character.
    """
    path = Path(path)
    suffix = check_export_suffix(path)
    if not scene.tracks:
        raise InputError("there is no motion to write", file=str(path))
    filming = filming or Filming()
    filming.check_for(path)
    if is_sequence(path):
        from handrix.export import pictures

        pictures.write_sequence(path, pictures.Film(scene, view, style, filming), progress)
        return
    with replacing(path) as scratch:
        if suffix in MOTION_FORMATS:
            scratch.write_bytes(_motion(suffix, scene, style.tone if style else DEFAULT_TONE, name, progress))
        else:
            from handrix.export import pictures

            film = pictures.Film(scene, view, style, filming)
            if suffix == ".mp4":
                pictures.write_mp4(scratch, film, sound, progress)
            elif suffix == ".gif":
                pictures.write_gif(scratch, film, progress)
            else:
                pictures.write_png(scratch, film, seconds)
        progress(1.0)


def _motion(suffix: str, scene: Scene, tone: SkinTone, name: str, progress: Progress) -> bytes:
    if scene.character and suffix == ".glb":
        from handrix_core.formats.gltf.add_animation import write_character_glb

        return write_character_glb(scene.character, scene.clip, name, progress)
    if scene.character and suffix == ".bvh":
        from handrix_core.formats.bvh.nodes import write_character_bvh

        return write_character_bvh(scene.character, scene.clip, progress)
    if suffix == ".glb":
        from handrix_core.formats.gltf.write import write_glb

        return write_glb(scene, tone, progress)
    from handrix_core.formats.bvh.write import write_bvh
    from handrix_core.formats.motion_csv.write import write_motion_csv
    from handrix_core.formats.motion_json import write_motion_json

    if suffix == ".json":
        return write_motion_json(scene, progress)
    return (write_bvh if suffix == ".bvh" else write_motion_csv)(scene.clip, progress)
