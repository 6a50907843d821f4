"""The built-in voices: a plucked string, a piano and a metronome, each a sum of decaying partials."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.teaching.sound.sounds import DRUMS, FRETTED, HARMONICS, MUTED, NYLON, InstrumentSound

SAMPLE_RATE = 44_100
TONE_SECONDS = 4.0
_HIGHEST_PARTIAL_HERTZ = 9000.0
_RELEASE_SECONDS = 0.09
_NOTE_LEVEL = 0.3
_BASS_DRUMS, _CYMBALS = (35, 36), (42, 44, 46, 49, 51, 52, 53, 55, 57, 59)
_TIMES = (np.arange(round(TONE_SECONDS * SAMPLE_RATE)) / SAMPLE_RATE).astype(np.float32)


def frequency(pitch: float) -> float:
    return float(440.0 * 2.0 ** ((pitch - 69) / 12))


@lru_cache(maxsize=200)
def tone(program: int, pitch: int) -> Floats:
    """One note left to ring, with a peak of 1. Whatever is not plucked or a drum is played on the piano."""
    if program == DRUMS:
        return _drum(pitch)
    if program not in FRETTED:
        return _struck(frequency(pitch))
    dullness = {NYLON: 1.6, MUTED: 2.0, HARMONICS: 3.5}.get(program, 1.35)
    return _plucked(frequency(pitch), dullness, damping=9.0 if program == MUTED else 0.9)


def _plucked(hertz: float, dullness: float, damping: float) -> Floats:
    numbers = np.arange(1, 15)
    # A string plucked near a fifth of its length; its high partials die first.
    strengths = np.sin(numbers * np.pi * 0.19) / numbers**dullness
    decays = damping + 0.0035 * hertz * numbers**1.25
    return _ring(hertz * numbers, strengths, decays, attack=0.002)


def _drum(key: int) -> Floats:
    times = _TIMES[: SAMPLE_RATE // 4]
    noise = np.random.default_rng(key).uniform(-1, 1, len(times) + 1)
    if key in _CYMBALS:
        return np.asarray(0.15 * np.diff(noise) * np.exp(-35 * times))
    hertz, rattle = (55.0, 0.03) if key in _BASS_DRUMS else (frequency(key + 12), 0.4)
    return np.asarray((0.6 * np.sin(2 * np.pi * hertz * times) + rattle * noise[1:]) * np.exp(-28 * times))


def _struck(hertz: float) -> Floats:
    numbers = np.arange(1, 13)
    # Stiff wire sharpens the partials, and two strings slightly apart give a quick and a slow decay.
    partials = hertz * numbers * np.sqrt(1 + 2e-4 * (numbers**2 - 1))
    strengths = np.abs(np.sin(numbers * np.pi / 8.5)) / numbers ** (1.55 + hertz / 900)
    decays = 0.45 + 0.0013 * partials
    both = np.concatenate
    return _ring(
        both([partials, partials * 1.0006]),
        both([strengths, strengths / 2]),
        both([4 * decays, decays]),
        0.004,
    )


def _ring(partials: Floats, strengths: Floats, decays: Floats, attack: float) -> Floats:
    sound = np.zeros_like(_TIMES)
    for hertz, strength, decay in zip(partials.tolist(), strengths.tolist(), decays.tolist(), strict=True):
        if hertz < _HIGHEST_PARTIAL_HERTZ or hertz == partials[0]:
            times = _TIMES[: round(7 / decay * SAMPLE_RATE)]
            sound[: len(times)] += strength * np.exp(-decay * times) * np.sin(2 * np.pi * hertz * times)
    sound *= np.minimum(1, np.minimum(_TIMES / attack, (TONE_SECONDS - _TIMES) / 0.5))
    return np.asarray(sound / np.abs(sound).max())


@cache
def click(accented: bool) -> Floats:
    times = _TIMES[: SAMPLE_RATE // 25]
    hertz, strength = (1760.0, 0.45) if accented else (1320.0, 0.3)
    return np.asarray(strength * np.exp(-140 * times) * np.sin(2 * np.pi * hertz * times))


class _Ringing(NamedTuple):
    first: int
    wave: Floats
    held: float
    level: float


class BuiltInSynth:
    def __init__(self) -> None:
        self._ringing: list[_Ringing] = []
        self._now = 0

    def strike(self, sound: InstrumentSound, delay: int, held: float, level: float) -> None:
        wave = tone(sound.program, sound.pitch)[: round((held + _RELEASE_SECONDS) * SAMPLE_RATE)]
        if sound.glides:
            whole = tone(sound.program, sound.pitch)
            places = np.cumsum(2.0 ** (sound.detuning(np.arange(len(wave)) / SAMPLE_RATE, held) / 12))
            wave = np.interp(places, np.arange(len(whole)), whole)
        level *= _NOTE_LEVEL * (sound.velocity / 100) ** 1.5
        self._ringing.append(_Ringing(self._now + delay, wave, held, level))

    def render(self, samples: int) -> Floats:
        block = np.zeros(samples, np.float32)
        for first, wave, held, level in self._ringing:
            begin, end = max(0, self._now - first), min(len(wave), self._now + samples - first)
            if begin < end:
                fading = np.clip(1 - (_TIMES[begin:end] - held) / _RELEASE_SECONDS, 0, 1) ** 2
                block[first + begin - self._now :][: end - begin] += level * fading * wave[begin:end]
        self._now += samples
        self._ringing = [each for each in self._ringing if each.first + len(each.wave) > self._now]
        return block

    def silence(self) -> None:
        self._ringing = []
