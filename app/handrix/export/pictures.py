"""MP4, GIF and PNG. Frames are encoded as they are drawn, so a long piece takes no more memory."""

import math
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from handrix.export.filming import TRANSPARENT, Filming, frame_path
from handrix.viewport.camera import Orbit, View
from handrix.viewport.graphics import Shot, graphics
from handrix.viewport.quality import Quality
from handrix.viewport.style import Style
from handrix_core.arrays import Floats
from handrix_core.formats.files import replacing
from handrix_core.playing.scene import Scene
from handrix_core.progress import Progress, no_progress
from handrix_core.teaching.sound.voices import SAMPLE_RATE

PNG_SIZE = (1600, 1000)
MP4_SIZE, MP4_FPS = (1280, 720), 30
GIF_SIZE, GIF_FPS = (540, 360), 20
_PALETTE_SAMPLES = 12
_BT709 = 1


@dataclass(frozen=True)
class Film:
    scene: Scene
    view: View | None = None
    style: Style | None = None
    filming: Filming = field(default_factory=Filming)

    def rate(self, usual: int) -> Fraction:
        """29.97 and its like are the broadcast rates, 1000/1001 of a whole number."""
        fps = self.filming.fps or usual
        broadcast = Fraction(1000 * round(fps), 1001)
        return (
            broadcast
            if fps != round(fps) and abs(broadcast - fps) < 0.005
            else Fraction(fps).limit_denominator(1000)
        )

    def image(self, pixels: NDArray[np.uint8]) -> Image.Image:
        if self.filming.background != TRANSPARENT:
            return Image.fromarray(pixels[..., :3])
        # What is drawn is multiplied by its alpha, and a PNG is not.
        return Image.frombytes("RGBa", pixels.shape[1::-1], pixels.tobytes()).convert("RGBA")

    @property
    def start(self) -> float:
        return self.scene.clip.first_frame / self.scene.clip.fps

    def times(self, rate: Fraction) -> Floats:
        fps = float(rate)
        return (
            self.start + np.arange(max(1, math.ceil((self.scene.clip.end - self.start) * fps - 1e-6))) / fps
        )

    def frames(
        self, times: Floats, size: tuple[int, int], quality: Quality, progress: Progress = no_progress
    ) -> Iterator[NDArray[np.uint8]]:
        """Each is drawn while the one before it is encoded."""
        view, style = self.view or Orbit(), replace(self.style or Style(), backdrop=self.filming.backdrop)
        if self.filming.camera:
            view = (
                Orbit(self.filming.camera, view.focus)
                if isinstance(view, Orbit)
                else Orbit(self.filming.camera)
            )
        drawing = (
            graphics().draw(Shot(self.scene, seconds, view, size, style, quality))
            for seconds in times.tolist()
        )
        pending = next(drawing)
        for number in range(len(times)):
            progress(number / len(times))
            picture, pending = pending.result(), next(drawing, pending)
            yield picture.pixels


def write_png(path: Path, film: Film, seconds: float | None) -> None:
    (pixels,) = film.frames(
        np.array([_telling_moment(film) if seconds is None else seconds]),
        film.filming.size or PNG_SIZE,
        Quality.FINE,
    )
    film.image(pixels).save(path, "PNG")


def write_sequence(pattern: Path, film: Film, progress: Progress) -> None:
    """Numbered from 1. The files appear together, once the last is drawn."""
    frames = film.frames(
        film.times(film.rate(MP4_FPS)), film.filming.size or MP4_SIZE, Quality.SMOOTH, progress
    )
    with ExitStack() as written:
        for number, pixels in enumerate(frames, 1):
            scratch = written.enter_context(replacing(frame_path(pattern, number)))
            film.image(pixels).save(scratch, "PNG", compress_level=3)
        progress(1.0)


def _telling_moment(film: Film) -> float:
    """While the first fingered note sounds, or else halfway through."""
    end = film.scene.clip.end
    fingered = (
        played_note
        for played_note in film.scene.played_notes
        if played_note.placement.finger and film.start <= played_note.start < end
    )
    return next(
        ((played_note.start + min(played_note.end, end)) / 2 for played_note in fingered),
        (film.start + end) / 2,
    )


def write_mp4(path: Path, film: Film, sound: Floats | None, progress: Progress) -> None:
    import av

    fps, size = film.rate(MP4_FPS), film.filming.size or MP4_SIZE
    times = film.times(fps)
    with av.open(str(path), "w", format="mp4", options={"movflags": "+faststart"}) as container:
        video = container.add_stream("h264", fps, {"crf": "20", "preset": "veryfast"})
        video.width, video.height, video.pix_fmt = *size, "yuv420p"
        codec = video.codec_context
        codec.colorspace = codec.color_primaries = codec.color_trc = _BT709
        audio = None if sound is None else container.add_stream("aac", SAMPLE_RATE, layout="mono")
        first_sample = round(film.start * SAMPLE_RATE)
        for number, pixels in enumerate(film.frames(times, size, Quality.SMOOTH, progress)):
            frame = av.VideoFrame.from_ndarray(pixels, "rgba").reformat(
                format="yuv420p", dst_colorspace="itu709"
            )
            frame.pts, frame.time_base = number, 1 / fps
            container.mux(video.encode(frame))
            if audio and sound is not None:
                start, end = (round(edge * SAMPLE_RATE / fps) for edge in (number, number + 1))
                heard = sound[max(0, first_sample + start) :][: end - start]
                samples = np.pad(heard, (0, end - start - len(heard))).astype(np.float32)
                chunk = av.AudioFrame.from_ndarray(samples[None], "fltp", "mono")
                chunk.pts, chunk.sample_rate, chunk.time_base = (
                    start,
                    SAMPLE_RATE,
                    Fraction(1, SAMPLE_RATE),
                )
                container.mux(audio.encode(chunk))
        container.mux(video.encode(None))
        if audio:
            container.mux(audio.encode(None))


def write_gif(path: Path, film: Film, progress: Progress) -> None:
    import av

    # A GIF counts in hundredths of a second, and browsers slow down one that is faster than this.
    fps, size = min(film.rate(GIF_FPS), Fraction(50)), film.filming.size or GIF_SIZE
    times = film.times(fps)
    # One palette for the whole film keeps its colours from flickering.
    samples = film.frames(times[:: math.ceil(len(times) / _PALETTE_SAMPLES)], size, Quality.SMOOTH)
    sheet = Image.fromarray(np.concatenate([pixels[::2, ::2, :3] for pixels in samples]))
    palette = sheet.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=400)
    colours = np.zeros((256, 4), np.uint8)
    found = np.reshape(palette.getpalette() or [], (-1, 3))[:255]
    colours[: len(found)] = np.insert(found, 0, 255, axis=1)
    with av.open(str(path), "w", format="gif") as container:
        stream = container.add_stream("gif", fps)
        stream.width, stream.height, stream.pix_fmt = *size, "pal8"
        for number, pixels in enumerate(film.frames(times, size, Quality.SMOOTH, progress)):
            indexed = Image.fromarray(pixels[..., :3]).quantize(palette=palette, dither=Image.Dither.NONE)
            frame = av.VideoFrame.from_ndarray((np.asarray(indexed), colours), "pal8")  # type: ignore[arg-type]
            frame.pts, frame.time_base = number, 1 / fps
            container.mux(stream.encode(frame))
        container.mux(stream.encode(None))
