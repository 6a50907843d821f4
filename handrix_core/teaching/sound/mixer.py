"""Mixes a performance with its backing, at any speed and always at its own pitch."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.errors import HandrixError
from handrix_core.music.score import Score
from handrix_core.playing.contacts import PlayedNote
from handrix_core.progress import Progress, no_progress
from handrix_core.teaching.sound.metronome import Click
from handrix_core.teaching.sound.sampled import SampledSynth, find_soundfont
from handrix_core.teaching.sound.sounds import InstrumentSound, sounds_of, usual_program
from handrix_core.teaching.sound.voices import SAMPLE_RATE, BuiltInSynth, click, tone

BACKING_LEVEL = 0.6
_RENDER_STEP_SECONDS = 0.25
_JUST_BEFORE = 1e-6


class Synth(Protocol):
    def strike(self, sound: InstrumentSound, delay: int, held: float, level: float) -> None:
        """`delay` samples after those rendered so far, for `held` seconds."""

    def render(self, samples: int) -> Floats:
        """The next stretch, in mono."""

    def silence(self) -> None: ...


class BackingPart(NamedTuple):
    name: str
    sounds: tuple[InstrumentSound, ...]
    level: float = BACKING_LEVEL


@dataclass(frozen=True)
class Mix:
    """How a piece is to sound. With no `font`, or one that will not load, the built-in voices play."""

    program: int | None = None
    """None leaves it to the score."""
    backing: tuple[BackingPart, ...] = ()
    font: Path | None = field(default_factory=find_soundfont)


class Mixer:
    """Notes are struck ahead of time, and then the samples are drawn in order, in blocks of any length."""

    def __init__(
        self,
        score: Score,
        played_notes: Sequence[PlayedNote],
        mix: Mix | None = None,
        before: "Mixer | None" = None,
    ) -> None:
        """It takes over the samples that the mixer `before` has loaded, when they will do."""
        mix = mix or Mix()
        own = sounds_of(score, played_notes, mix.program or usual_program(score))
        self._parts = [own, *(part.sounds for part in mix.backing)]
        self._starts = [[sound.start for sound in sounds] for sounds in self._parts]
        self.levels = [1.0, *(part.level for part in mix.backing)]
        """The player's own part first. A change is heard from each part's next note."""
        self.fault = ""
        """Why the built-in voices play though there is a SoundFont."""
        self._clicks = np.zeros(0, np.float32)
        self.font, self.programs = mix.font, {sound.program for sounds in self._parts for sound in sounds}
        self._synth: Synth = BuiltInSynth()
        if before and before.has_loaded(mix.font, self.programs):
            self._synth, self.programs, self.fault = before._synth, before.programs, before.fault
        elif mix.font:
            try:
                self._synth = SampledSynth(mix.font, self.programs)
            except HandrixError as error:
                self.fault = str(error)

    @property
    def is_sampled(self) -> bool:
        return isinstance(self._synth, SampledSynth)

    def has_loaded(self, font: Path | None, programs: set[int]) -> bool:
        return font == self.font and programs <= self.programs

    def shares_synth_with(self, other: "Mixer") -> bool:
        return self._synth is other._synth

    def warm_up(self, progress: Progress) -> None:
        """Make every built-in tone now, so that mixing never has to."""
        tones = set() if self.is_sampled else {(s.program, s.pitch) for part in self._parts for s in part}
        for done, (program, pitch) in enumerate(tones):
            progress(done / len(tones))
            tone(program, pitch)

    def strike(self, start: float, end: float, delay: float, speed: float, until: float = np.inf) -> None:
        """The notes from `start` up to `end` seconds of the piece; none is held past `until`.

        `start` is to be heard `delay` seconds into the next block. Notes that are overdue sound at once.
        """
        for sounds, starts, level in zip(self._parts, self._starts, self.levels, strict=False):
            first, stop = (bisect_left(starts, edge - _JUST_BEFORE) for edge in (start, end))
            for sound in sounds[first:stop] if level else ():
                held = min((min(sound.end, until) - sound.start) / speed, sound.longest)
                wait = max(0.0, delay + (sound.start - start) / speed)
                self._synth.strike(sound, round(wait * SAMPLE_RATE), max(0.0, held), level)

    def tick(self, delay: float, accented: bool) -> None:
        first, wave = max(0, round(delay * SAMPLE_RATE)), click(accented)
        self._clicks = np.pad(self._clicks, (0, max(0, first + len(wave) - len(self._clicks))))
        self._clicks[first : first + len(wave)] += wave

    def next_block(self, samples: int) -> Floats:
        block = self._synth.render(samples)
        ticking, self._clicks = self._clicks[:samples], self._clicks[samples:]
        block[: len(ticking)] += ticking
        return np.asarray(np.tanh(block))

    def silence(self) -> None:
        self._synth.silence()
        self._clicks = self._clicks[:0]

    def render(
        self,
        start: float,
        end: float,
        speed: float = 1.0,
        clicks: Sequence[Click] = (),
        progress: Progress = no_progress,
    ) -> Floats:
        """Mono samples for the notes that start in these seconds of the piece."""
        self.silence()
        for seconds, accented in clicks:
            if start <= seconds < end:
                self.tick((seconds - start) / speed, accented)
        whole = np.zeros(round((end - start) / speed * SAMPLE_RATE), np.float32)
        step = round(_RENDER_STEP_SECONDS * SAMPLE_RATE)
        for first in range(0, len(whole), step):
            progress(first / len(whole))
            stop = min(first + step, len(whole))
            self.strike(start + first * speed / SAMPLE_RATE, start + stop * speed / SAMPLE_RATE, 0.0, speed)
            whole[first:stop] = self.next_block(stop - first)
        return whole
