"""Guitar MIDI that gives each string its own channel."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import linear_regression

from handrix_core.formats.midi.events import CHANNELS, MidiNote
from handrix_core.music.guitar import Guitar

_SETUP = re.compile(r"One channel a string; tuning((?: [0-9]{1,3})+); capo ([0-9]{1,2})")
_USUAL_FIRST_CHANNELS = (0, 10, 1)
_DEEPEST_DROP = 4


def describe_setup(guitar: Guitar) -> str:
    """MIDI has no event for a tuning, so it travels as text."""
    return f"One channel a string; tuning {' '.join(map(str, guitar.tuning))}; capo {guitar.capo}"


def stated_setup(texts: Iterable[str]) -> Guitar | None:
    found = next(filter(None, map(_SETUP.fullmatch, texts)), None)
    return None if found is None else Guitar(tuple(map(int, found[1].split())), int(found[2]))


def strings_by_channel(sounds: Sequence[MidiNote], guitar: Guitar) -> tuple[Guitar, dict[int, int]] | None:
    """None unless every channel plays one note at a time, all within reach of its string."""
    lines = defaultdict(list)
    for sound in sorted(sounds, key=lambda sound: sound.start):
        lines[sound.channel].append(sound)
    if len(lines) < 3 or any(a.start == b.start for line in lines.values() for a, b in pairwise(line)):
        return None
    count = guitar.string_count
    rises = linear_regression([s.channel for s in sounds], [s.pitch for s in sounds]).slope > 0
    port = min(lines) // CHANNELS * CHANNELS
    for first in (*(port + channel for channel in _USUAL_FIRST_CHANNELS), min(lines), max(lines) - count + 1):
        if not first <= min(lines) <= max(lines) < first + count:
            continue
        strings = {channel: first + count - channel if rises else channel - first + 1 for channel in lines}
        lowest = min((s.pitch for s in sounds if strings[s.channel] == count), default=guitar.tuning[-1])
        is_dropped = 0 < guitar.tuning[-1] - lowest <= _DEEPEST_DROP
        tuned = replace(guitar, tuning=(*guitar.tuning[:-1], lowest)) if is_dropped else guitar
        if all(0 <= s.pitch - tuned.pitch(strings[s.channel], 0) <= tuned.highest_fret for s in sounds):
            return tuned, strings
    return None
