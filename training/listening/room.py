"""What a room, a cheap microphone and an untuned instrument do to a sound."""

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft, rfftfreq

from handrix_core.arrays import Floats
from handrix_core.teaching.listening.onsets import RATE


def mistuned(sound: Floats, cents: float) -> Floats:
    """As a tape played faster, so its times shrink by `2 ** (cents / 1200)`."""
    places = np.arange(0, len(sound) - 1, 2 ** (cents / 1200))
    return np.interp(places, np.arange(len(sound)), sound).astype(np.float32)


def in_a_room(sound: Floats, random: np.random.Generator, noise_decibels: float, wet: float = 0.5) -> Floats:
    """With reverberation, an uneven microphone, and pink noise and mains hum so far below the music."""
    size = next_fast_len(len(sound) + RATE, real=True)
    hertz = rfftfreq(size, 1 / RATE) + 1
    times = np.arange(RATE // 2) / RATE
    response = (
        random.normal(size=len(times)) * np.exp(-6.9 * times / random.uniform(0.2, 0.7)) * (times > 0.004)
    )
    response *= wet / np.linalg.norm(response)
    response[0] = 1
    knots = np.geomspace(30, 11_000, 12)
    colour = 10 ** (np.interp(np.log(hertz), np.log(knots), random.normal(0, 4, len(knots))) / 20)
    colour /= np.sqrt(1 + (random.uniform(40, 160) / hertz) ** 4)
    heard = irfft(rfft(sound, size) * rfft(response.astype(np.float32), size) * colour.astype(np.float32))
    white = rfft(random.standard_normal(size, np.float32))
    noise = irfft(white / np.sqrt(np.maximum(hertz, 40), dtype=np.float32))[: len(sound)]
    hum = np.sin(2 * np.pi * random.choice([50, 60, 100, 120]) / RATE * np.arange(len(sound)))
    noise = noise / noise.std() + 0.4 * hum
    heard = heard[: len(sound)]
    return np.asarray(heard + noise * heard.std() * 10 ** (-noise_decibels / 20), np.float32)
