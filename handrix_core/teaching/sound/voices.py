"""A plucked string, a piano and a metronome, each a sum of decaying partials."""

from functools import cache, lru_cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.instruments.interface import implementation
from handrix_core.music.instrument import Instrument

SAMPLE_RATE = 44_100
TONE_SECONDS = 4.0
_HIGHEST_PARTIAL_HERTZ = 9000.0
_TIMES = (np.arange(round(TONE_SECONDS * SAMPLE_RATE)) / SAMPLE_RATE).astype(np.float32)


def frequency(pitch: float) -> float:
    return float(440.0 * 2.0 ** ((pitch - 69) / 12))


@lru_cache(maxsize=100)
def tone(instrument: Instrument, pitch: int) -> Floats:
    """One note left to ring, with a peak of 1."""
    return VOICES[implementation(instrument).voice](frequency(pitch))


def _plucked(hertz: float) -> Floats:
    numbers = np.arange(1, 15)
    # A string plucked near a fifth of its length; its high partials die first.
    strengths = np.sin(numbers * np.pi * 0.19) / numbers**1.45
    decays = 0.9 + 0.0035 * hertz * numbers**1.25
    return _ring(hertz * numbers, strengths, decays, attack=0.002)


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


VOICES = {"plucked": _plucked, "struck": _struck}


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
