"""Plans a long piece a section at a time, so that its first frames do not wait for the whole."""

from collections.abc import Iterator, Sequence

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.music.guitar import Guitar
from handrix_core.playing.contacts import PlayedNote
from handrix_core.playing.guitar.timetable import Timetable

SECTION_NOTES = 512
_OVERLAP = 96
"""Fretted notes planned on each side of a section, far more than the hand remembers or foresees."""


class Sections:
    def __init__(self, guitar: Guitar, played_notes: Sequence[PlayedNote]) -> None:
        self._guitar = guitar
        self._played_notes = played_notes
        self._fretted = [
            index for index, played_note in enumerate(played_notes) if played_note.placement.finger
        ]
        self._starts = [played_notes[index].start for index in self._fretted[SECTION_NOTES::SECTION_NOTES]]
        self._sounded_until = np.maximum.accumulate(
            [played_notes[index].end for index in self._fretted] or [0.0]
        )
        self._planned: dict[int, Timetable] = {}

    def split(self, times: Floats) -> Iterator[tuple[Timetable, Floats]]:
        """Rising times in runs, each with the timetable that covers it."""
        sections = np.searchsorted(self._starts, times, side="right")
        for section in np.unique(sections).tolist():
            if section not in self._planned:
                self._planned[section] = Timetable(self._guitar, self._around(section))
            yield self._planned[section], times[sections == section]

    def _around(self, section: int) -> Sequence[PlayedNote]:
        first, last = 0, (section + 1) * SECTION_NOTES + _OVERLAP
        if section:
            oldest_held = int(np.searchsorted(self._sounded_until, self._starts[section - 1]))
            first = self._fretted[max(0, min(section * SECTION_NOTES, oldest_held) - _OVERLAP)]
        return self._played_notes[first : self._fretted[last] if last < len(self._fretted) else None]
