"""Finds pitches and onsets in rendered sound, knowing nothing of how it was made."""

import numpy as np
import pytest
from scipy.ndimage import maximum_filter1d
from scipy.signal import find_peaks

from handrix_core.errors import HandrixError
from handrix_core.teaching.sound.sampled import SampledSynth, find_soundfont

RATE = 44_100
HOP = 220


def heard_pitch(sound, seconds):
    part = sound[round(seconds * RATE) :][: RATE // 5]
    spectrum = np.abs(np.fft.rfft(part * np.hanning(len(part)), 8 * RATE))
    lowest_strong_partial = find_peaks(spectrum, height=spectrum.max() / 3)[0][0] / 8
    return 69 + 12 * np.log2(lowest_strong_partial / 440)


def heard_onsets(sound):
    brightness = np.abs(np.diff(np.concatenate([np.zeros(4 * HOP + 1), sound])))
    levels = brightness[: len(brightness) // HOP * HOP].reshape(-1, HOP).max(axis=1)
    recent = maximum_filter1d(levels, 3, origin=1)
    rises = np.log((levels[2:] + 1e-4) / (recent[:-2] + 1e-4))
    return ((find_peaks(rises, height=0.3, distance=20)[0] - 2) * HOP / RATE).tolist()


@pytest.fixture
def soundfont(monkeypatch):
    monkeypatch.delenv("HANDRIX_SOUNDFONT")
    font = find_soundfont()
    if font is None:
        pytest.skip("needs a General MIDI SoundFont")
    try:
        SampledSynth(font, ())
    except HandrixError as error:
        pytest.skip(str(error))
    return font
