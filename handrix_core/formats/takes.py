"""A student's performance: a MIDI file as it was played, or a sound file."""

import io
import wave
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.errors import InputError
from handrix_core.formats.files import naming, read_bytes, write_bytes
from handrix_core.formats.midi.events import is_midi, scan
from handrix_core.formats.timed_midi import timed_notes
from handrix_core.progress import Progress, no_progress
from handrix_core.teaching.listening.attacks import HeardAttack, key_struck
from handrix_core.teaching.listening.onsets import RATE

MAX_TAKE_MINUTES = 60
_TICKS_A_SECOND = 1000
_CONTAINERS = "wav,w64,aiff,caf,au,flac,ogg,mp3,aac,mov,matroska,asf,amr,wv"
"""Playlists are left out, since they would have FFmpeg open other files and addresses."""


def read_attacks(path: Path, progress: Progress = no_progress) -> list[HeardAttack]:
    """In order of time, in seconds from the start of the file."""
    with naming(path):
        try:
            with path.open("rb") as stream:
                head = stream.read(12)
        except OSError as error:
            raise InputError(f"cannot be read ({error.strerror})") from error
        if not head or is_midi(head):
            notes = timed_notes(scan(read_bytes(path)))
            return [key_struck(note.start, note.pitch) for note in notes if not note.is_drum]
        from handrix_core.teaching.listening.detector import attacks_in

        return attacks_in(read_sound(path), progress)


def read_sound(path: Path) -> Floats:
    """Mono, at the rate that is listened to."""
    import av

    blocks, length = [np.zeros(0, np.float32)], 0
    try:
        with (
            path.open("rb") as stream,
            av.open(stream, "r", options={"format_whitelist": _CONTAINERS}) as file,
        ):
            if not file.streams.audio:
                raise InputError("the file holds no sound")
            resampler = av.AudioResampler("flt", "mono", RATE)
            for frame in file.decode(audio=0):
                blocks += [part.to_ndarray()[0].astype(np.float32) for part in resampler.resample(frame)]
                length += frame.samples * RATE // frame.sample_rate
                if length > 60 * MAX_TAKE_MINUTES * RATE:
                    raise InputError(f"the take is longer than the limit of {MAX_TAKE_MINUTES} minutes")
    except InputError:
        raise
    except (av.FFmpegError, ValueError) as error:
        if length:
            raise InputError("the sound file is damaged", f"{length / RATE:.1f} s") from error
        raise InputError("this is neither MIDI nor a sound file such as WAV, FLAC, MP3 or M4A") from error
    return np.asarray(np.clip(np.nan_to_num(np.concatenate(blocks)), -8, 8))


def write_sound_take(path: Path, blocks: Sequence[Floats]) -> None:
    data = io.BytesIO()
    with wave.open(data, "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        for block in blocks:
            file.writeframesraw((np.clip(block, -1, 1) * 32767).astype("<i2").tobytes())
    write_bytes(path, data.getvalue())


def write_midi_take(path: Path, messages: Sequence[tuple[float, Sequence[int]]]) -> None:
    """Each is the clock's reading and the bytes of a channel message."""
    import mido

    # A file with no tempo has two beats a second.
    file, data, written = mido.MidiFile(type=0, ticks_per_beat=_TICKS_A_SECOND // 2), io.BytesIO(), 0
    track = file.add_track()
    for clock, message in messages:
        tick = round((clock - messages[0][0]) * _TICKS_A_SECOND)
        track.append(mido.Message.from_bytes(message, time=tick - written))
        written = tick
    file.save(file=data)
    write_bytes(path, data.getvalue())
