"""Random music on sampled and modelled instruments, with the true start of every note."""

from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.teaching.listening.onsets import RATE
from handrix_core.teaching.sound.sampled import SampledSynth
from handrix_core.teaching.sound.sounds import InstrumentSound
from handrix_core.teaching.sound.voices import frequency
from training.listening.room import in_a_room

SECONDS = 8.0
_TONE_SECONDS = 1.6
_PIANOS, _GUITARS, _BASSES = (1, 1, 2, 3, 4), (25, 25, 26, 26, 27, 28), (33, 34, 35)
_STRINGS = (40, 45, 50, 55, 59, 64)
_CHORDS = ((0, 4, 7), (0, 3, 7), (0, 4, 7, 10), (0, 3, 7, 10), (0, 4, 7, 11), (0, 3, 6, 9), (0, 7), (0, 2, 7))
_TIMES = np.arange(round(_TONE_SECONDS * RATE), dtype=np.float32) / RATE
_MODELLED_INSTRUMENTS = 10


class Played(NamedTuple):
    start: float
    length: float
    pitch: int
    gain: float
    slurred: bool = False


class Instruments:
    def __init__(self, font: Path) -> None:
        self._synth = SampledSynth(font, {*_PIANOS, *_GUITARS, *_BASSES}, RATE, room=False)
        self.sampled: Callable[[int, int, int], Floats] = cache(self._sampled)

    def _sampled(self, program: int, pitch: int, velocity: int) -> Floats:
        self._synth.silence()
        self._synth.render(256)
        self._synth.strike(InstrumentSound(0, 9, pitch, velocity, program), 0, 9, 1)
        return _levelled(self._synth.render(len(_TIMES)))


def _levelled(tone: Floats) -> Floats:
    return np.asarray(tone / (tone[: RATE // 8].std() + 1e-9), np.float32)


@cache
def _modelled(seed: int, pitch: int) -> Floats:
    """A stiff string with a random plucking point, body and attack noise."""
    maker, own = np.random.default_rng(seed), np.random.default_rng([seed, pitch])
    stiffness = 10 ** maker.uniform(-5, -3.7) * 2 ** (max(0, pitch - 55) / 10)
    numbers = np.arange(1, 25)
    hertz = frequency(pitch) * numbers * np.sqrt(1 + stiffness * (numbers**2 - 1))
    strengths = np.sin(numbers * np.pi * own.uniform(0.08, 0.4)) / numbers ** maker.uniform(0.6, 2.2)
    strengths *= 10 ** (own.normal(0, 5, len(numbers)) / 20)
    decays = own.uniform(0.5, 3, len(numbers)) + hertz * maker.uniform(0.001, 0.006)
    tone = np.zeros_like(_TIMES)
    for partial, strength, decay in zip(hertz.tolist(), strengths.tolist(), decays.tolist(), strict=True):
        if partial < 9000:
            tone += strength * np.exp(-decay * _TIMES) * np.sin(2 * np.pi * partial * _TIMES)
    tone = _levelled(tone * np.minimum(1, _TIMES / maker.uniform(0.001, 0.008)))
    for body in (maker.uniform(85, 125), maker.uniform(170, 260)):
        tone += (
            own.uniform(0, 0.9) * np.exp(-maker.uniform(15, 45) * _TIMES) * np.sin(2 * np.pi * body * _TIMES)
        )
    return np.asarray(
        tone + own.normal(0, own.uniform(0, 0.6), len(tone)) * np.exp(-120 * _TIMES), np.float32
    )


def _chord(random: np.random.Generator, fretted: bool) -> list[int]:
    classes = (random.integers(12) + np.array(_CHORDS[random.integers(len(_CHORDS))])) % 12
    if fretted:
        fret = random.choice([0, 0, random.integers(10)])
        reach = [[p for p in range(s + fret, s + fret + 4) if p % 12 in classes] for s in _STRINGS]
        return sorted({pitches[0] for pitches in reach[random.integers(3) :] if pitches})
    hands = [
        (random.integers(28, 56), random.integers(1, 4)),
        (random.integers(55, 82), random.integers(1, 5)),
    ]
    reach = [([p for p in range(low, low + 13) if p % 12 in classes], count) for low, count in hands]
    return sorted({int(p) for pitches, count in reach for p in random.permutation(pitches)[:count]})


def _music(random: np.random.Generator, fretted: bool, low: int, high: int, chords: bool) -> Iterator[Played]:
    """Phrases of melody, chords, broken chords and melody over chords."""
    time, pitch = 0.3, int(random.integers(low, high))
    while time < SECONDS - 0.4:
        kind = random.choice(["melody", "chords", "broken", "both"]) if chords else "melody"
        beat, chord = float(np.exp(random.uniform(np.log(0.1), np.log(0.6)))), _chord(random, fretted)
        for step in range(random.integers(3, 9)):
            gap = beat * random.choice([1, 1, 1, 2]) * random.uniform(0.9, 1.1)
            length = gap * random.choice([0.5, 0.9, 1.0, 1.0, 1.1, 1.1 if fretted else 4])
            gain = 10 ** (random.normal(0, 3.5) / 20)
            if kind == "broken":
                yield Played(time, beat * 6, int(random.choice(chord)), gain)
            if kind in ("melody", "both"):
                move = int(random.choice([0, 0, 1, -1, 2, -2, 2, -2, 3, -3, 4, -4, 5, -5, 7, -7, 12, -12]))
                pitch = pitch + move if low <= pitch + move <= high else pitch - move
                slurred = fretted and step > 0 and 0 < abs(move) < 4 and random.random() < 0.3
                yield Played(time, length, pitch, gain * (0.55 if slurred else 1), slurred)
            if kind == "chords" or (kind == "both" and step % 3 == 0):
                chord = chord if random.random() < 0.5 else _chord(random, fretted)
                notes = chord if kind == "chords" else chord[: random.integers(1, 4)]
                spread = random.choice([0.001, 0.006, -0.006, 0.014]) if fretted else 0.0
                gap = max(gap, 0.18)
                for place, each in enumerate(notes[:: -1 if spread < 0 else 1]):
                    start = time + place * abs(spread) + random.uniform(0, 0.004 if fretted else 0.025)
                    held = max(length, 0.12) * (3 if kind == "both" else 1)
                    yield Played(start, held, each, 0.7 * gain * 10 ** (random.normal(0, 3) / 20))
            time += gap
            if time > SECONDS - 0.4:
                return
        time += random.choice([0, 0, 0.5])


def random_take(instruments: Instruments, seed: int) -> tuple[Floats, list[Played]]:
    random = np.random.default_rng(seed)
    family = random.choice(["piano", "guitar", "bass"], p=[0.42, 0.52, 0.06])
    programs, low, high = {
        "piano": (_PIANOS, 33, 96),
        "guitar": (_GUITARS, 40, 84),
        "bass": (_BASSES, 28, 55),
    }[family]
    program, modelled = int(random.choice(programs)), random.random() < 0.35
    maker, cents = int(random.integers(_MODELLED_INSTRUMENTS)), random.uniform(-32, 32)
    notes = sorted(_music(random, family != "piano", low, high, family != "bass"))
    sound = np.zeros(round((SECONDS + _TONE_SECONDS) * RATE), np.float32)
    for index, note in enumerate(notes):
        again = next((n.start for n in notes[index + 1 :] if n.pitch == note.pitch), np.inf)
        # A finger damps the string a little before it plucks it again.
        length = max(0.03, min(note.length, again - note.start - random.uniform(0, 0.04)))
        # Playing a neighbour's sample at another speed gives each pitch several timbres.
        source = note.pitch + int(random.integers(-1, 2))
        velocity = 55 if note.gain < 0.8 and family == "piano" else 95
        tone = _modelled(maker, source) if modelled else instruments.sampled(program, source, velocity)
        release = random.uniform(0.01, 0.06)
        times = _TIMES[: round(min(length + 4 * release, _TONE_SECONDS - 0.2) * RATE)]
        semitones = note.pitch - source + (cents + random.normal(0, 6)) / 100 + 0 * times
        if family == "guitar" and random.random() < 0.15:
            semitones += random.uniform(0, 0.3) * np.sin(2 * np.pi * random.uniform(4, 7) * times)
        places = np.cumsum(2 ** (semitones / 12), dtype=float) + (RATE * 0.05 if note.slurred else 0)
        shape = np.exp(-np.maximum(0, times - length) / release) * np.minimum(1, (times[-1] - times) / 0.02)
        shape *= np.minimum(1, times / 0.012) if note.slurred else 1
        wave = np.interp(places, np.arange(len(tone)), tone) * shape
        sound[round(note.start * RATE) :][: len(wave)] += note.gain * wave
    for _ in range(random.integers(6)):
        # Knocks, scrapes and taps, which are no notes.
        burst = random.normal(size=2000) * np.exp(-np.arange(2000) / random.uniform(60, 600))
        width = random.choice([1, 5, 30])
        burst = np.convolve(burst, np.ones(width) / np.sqrt(width), "same") * random.uniform(0.1, 1.2)
        sound[random.integers(round(SECONDS * RATE)) :][: len(burst)] += burst
    heard = in_a_room(sound[: round(SECONDS * RATE)], random, random.uniform(14, 50), random.uniform(0, 0.8))
    return 0.05 * heard / heard.std(), notes
