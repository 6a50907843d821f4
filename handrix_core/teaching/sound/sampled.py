"""Recorded instruments: a SoundFont, played by FluidSynth. Handrix works without either."""

import ctypes
import heapq
import io
import os
import weakref
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from functools import cache, partial
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs

from handrix_core.arrays import Floats
from handrix_core.errors import HandrixError, InputError
from handrix_core.teaching.listening.onsets import RATE
from handrix_core.teaching.listening.tuner import steady_pitch
from handrix_core.teaching.sound.sounds import DRUMS, HARMONICS, InstrumentSound
from handrix_core.teaching.sound.voices import SAMPLE_RATE

_FOLDERS = (
    "/usr/share/sounds/sf3",
    "/usr/share/sounds/sf2",
    "/usr/share/soundfonts",
    "/usr/local/share/soundfonts",
    "/opt/homebrew/share/soundfonts",
    "/Applications/MuseScore 4.app/Contents/Resources/sound",
    "C:/Program Files/MuseScore 4/sound",
    "C:/soundfonts",
)
_GENERAL_MIDI_NAMES = ("musescore", "ms basic", "general", "fluidr3", "default", "gm")
_CHANNELS = 240
"""FluidSynth marks idle voices with channel 255, and crashes when that one is used."""
_DRUM_BANK = 128
_GAIN = 0.9
_BEND_RANGE = 24
_BEND_STEP_SECONDS = 0.006
_RELEASE_SECONDS = 0.6
_VOLUME, _DATA, _RPN_LOW, _RPN_HIGH = 7, 6, 100, 101
_LOG_LEVELS = 5
_TRIAL_KEY = 64


def find_soundfont() -> Path | None:
    """The one named by HANDRIX_SOUNDFONT, where "none" asks for the built-in voices; or else the system's."""
    if named := os.environ.get("HANDRIX_SOUNDFONT"):
        return None if named.lower() == "none" else Path(named)
    folders = [Path(platformdirs.user_data_dir("soundfonts", appauthor=False)), *map(Path, _FOLDERS)]
    found = [path for folder in folders for path in sorted(folder.glob("*.[sS][fF][23]")) if path.is_file()]
    return next((path for name in _GENERAL_MIDI_NAMES for path in found if name in path.name.lower()), None)


@cache
def _library() -> Any:
    try:
        # It prints where it found the library when the variable CI is set.
        with redirect_stdout(io.StringIO()):
            import fluidsynth
    except (ImportError, OSError) as error:
        raise HandrixError("the FluidSynth library is not installed") from error
    pointer, number = ctypes.c_void_p, ctypes.c_int
    set_log = fluidsynth.cfunc(
        "fluid_set_log_function", pointer, ("level", number, 1), ("log", pointer, 1), ("data", pointer, 1)
    )
    for level in range(_LOG_LEVELS):
        set_log(level, None, None)
    return fluidsynth


@cache
def _write_floats() -> Any:
    """pyfluidsynth wraps only the 16-bit output, which clips before the mixer can soften it."""
    pointer, number = ctypes.c_void_p, ctypes.c_int
    kinds = (pointer, number, pointer, number, number, pointer, number, number)
    arguments = ((f"argument{index}", kind, 1) for index, kind in enumerate(kinds))
    return _library().cfunc("fluid_synth_write_float", number, *arguments)


def _check_is_soundfont(path: Path) -> None:
    try:
        with path.open("rb") as stream:
            head = stream.read(12)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})", file=str(path)) from error
    if head[:4] != b"RIFF" or head[8:] != b"sfbk":
        raise InputError("this is not a SoundFont (.sf2 or .sf3)", file=str(path))


class SampledSynth:
    """Each note gets a MIDI channel to itself, so that one string bends while the others ring on.

    Making one loads the samples of `programs`, which can take seconds. It raises `HandrixError`.
    """

    def __init__(
        self, font: Path, programs: Iterable[int], rate: int = SAMPLE_RATE, room: bool = True
    ) -> None:
        _check_is_soundfont(font)
        options = {"synth.dynamic-sample-loading": 1, "synth.chorus.active": 0, "synth.lock-memory": 0}
        options["synth.reverb.active"] = int(room)
        self._synth = synth = _library().Synth(_GAIN, rate, _CHANNELS, **options)
        weakref.finalize(self, synth.delete).atexit = False
        self._rate = rate
        self._font = synth.sfload(str(font))
        if self._font < 0:
            raise InputError("the SoundFont is damaged", file=str(font))
        # Samples stay loaded only while a channel has their preset, so the first channels just hold them.
        wanted = sorted(set(programs))
        self._presets = {program: self._load(channel, program) for channel, program in enumerate(wanted)}
        if wanted and not any(self._presets.values()):
            raise InputError("the SoundFont has none of the instruments of this piece", file=str(font))
        self._free_at = dict.fromkeys(range(len(wanted), _CHANNELS), 0)
        for channel in self._free_at:
            for control, value in ((_RPN_HIGH, 0), (_RPN_LOW, 0), (_DATA, _BEND_RANGE)):
                synth.cc(channel, control, value)
        self._events: list[tuple[int, int, Callable[[], object]]] = []
        self._order = count()
        self._now = 0
        self._harmonics_above = 0
        if self._presets.get(HARMONICS):
            self._harmonics_above = self._measure_harmonics()

    def strike(self, sound: InstrumentSound, delay: int, held: float, level: float) -> None:
        preset = self._presets.get(sound.program)
        if preset is None:
            return
        if sound.program == HARMONICS:
            sound = sound._replace(pitch=max(0, sound.pitch - self._harmonics_above))
        channel, start = min(self._free_at, key=self._free_at.__getitem__), self._now + delay
        self._free_at[channel] = start + round((held + _RELEASE_SECONDS) * self._rate)
        self._at(start, partial(self._begin, channel, preset, sound, level))
        if sound.glides:
            times = np.arange(0, held + _BEND_STEP_SECONDS, _BEND_STEP_SECONDS)
            bends = np.clip(sound.detuning(times, held) / _BEND_RANGE * 8192, -8192, 8191).round()
            for step in np.flatnonzero(np.diff(bends, prepend=0)):
                bend = partial(self._synth.pitch_bend, channel, int(bends[step]))
                self._at(start + round(times[step] * self._rate), bend)
        self._at(start + round(held * self._rate), partial(self._synth.noteoff, channel, sound.pitch))

    def render(self, samples: int) -> Floats:
        both, done = np.zeros((2, samples), np.float32), 0
        while done < samples:
            while self._events and self._events[0][0] <= self._now:
                heapq.heappop(self._events)[2]()
            step = min(samples - done, self._events[0][0] - self._now if self._events else samples)
            _write_floats()(
                self._synth.synth, step, both[0].ctypes.data, done, 1, both[1].ctypes.data, done, 1
            )
            done, self._now = done + step, self._now + step
        return np.asarray(both.mean(axis=0))

    def silence(self) -> None:
        self._events.clear()
        self._free_at = dict.fromkeys(self._free_at, 0)
        self._synth.all_sounds_off(-1)

    def _load(self, channel: int, program: int) -> tuple[int, int] | None:
        """A font that lacks the program gives another of its family of eight, or else its first."""
        family = (program - 1) // 8 * 8
        numbers = (program - 1, *range(family, family + 8), *range(128))
        presets = [(_DRUM_BANK, 0)] if program == DRUMS else [(0, number) for number in numbers]
        return next((p for p in presets if self._synth.program_select(channel, self._font, *p) == 0), None)

    def _measure_harmonics(self) -> int:
        """Semitones by which they sound above their keys: an octave in some fonts, and none in others."""
        self.strike(InstrumentSound(0, 1, _TRIAL_KEY, 100, HARMONICS), 0, 1.0, 1.0)
        heard = steady_pitch(self.render(self._rate // 4))
        self.silence()
        return 0 if heard is None else 12 * round((heard - _TRIAL_KEY) / 12 + np.log2(self._rate / RATE))

    def _at(self, sample: int, event: Callable[[], object]) -> None:
        heapq.heappush(self._events, (sample, next(self._order), event))

    def _begin(self, channel: int, preset: tuple[int, int], sound: InstrumentSound, level: float) -> None:
        self._synth.program_select(channel, self._font, *preset)
        self._synth.pitch_bend(channel, 0)
        # Amplitude goes with the square of MIDI's volume.
        self._synth.cc(channel, _VOLUME, min(127, round(110 * level**0.5)))
        self._synth.noteon(channel, sound.pitch, sound.velocity)
