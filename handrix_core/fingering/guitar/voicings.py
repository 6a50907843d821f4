"""The textbook shapes as they lie on one guitar, and which of them some notes could belong to."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from handrix_core.fingering.guitar.frettings import Stop
from handrix_core.fingering.guitar.places import Places
from handrix_core.fingering.guitar.shapes import MUTED
from handrix_core.fingering.guitar.textbook import (
    HIGHEST_SHAPE_FRET,
    ChordShape,
    textbook_shapes,
    thumb_shapes,
)
from handrix_core.music.guitar import STANDARD_TUNING, Guitar

Shape = tuple[Stop, ...]
"""A fingered chord, from the lowest string. An open string has finger 0."""


@dataclass(frozen=True, eq=False)
class Voicing:
    """A chord's place on the neck."""

    places: dict[int, tuple[int, int]]
    """The string and fret of each pitch, from the lowest string."""
    shapes: tuple[Shape, ...]
    """Its textbook fingerings, the first choice first; none if it is not in the books."""
    movable: bool = False
    inverted: bool = False
    quality: str = ""

    @property
    def power(self) -> bool:
        return self.quality == "5"

    @property
    def suspended(self) -> bool:
        return "sus" in self.quality

    @property
    def rare(self) -> bool:
        return self.quality not in ("", "m", "7", "5")

    @cached_property
    def bass(self) -> int:
        return min(self.places)

    @cached_property
    def classes(self) -> int:
        return len({pitch % 12 for pitch in self.places})

    @cached_property
    def fretted(self) -> frozenset[int]:
        return frozenset(pitch for pitch, (_, fret) in self.places.items() if fret)


class VoicingIndex:
    """A set of voicings is an integer, with a bit for each."""

    def __init__(self, guitar: Guitar, thumb: bool) -> None:
        self._guitar = guitar
        self._by_places: dict[Places, Voicing] = {}
        for shape in (*(thumb_shapes() if thumb else ()), *textbook_shapes()):
            self._add(shape, _standard_strings(guitar))
        if guitar.string_count >= 6 and guitar.tuning[-2] - guitar.tuning[-1] == 7:
            self._add_dropped_power_chords()
        self.voicings = list(self._by_places.values())
        self._at: dict[tuple[int, int], int] = defaultdict(int)
        for bit, voicing in enumerate(self.voicings):
            for place in voicing.places.values():
                self._at[place] |= 1 << bit
        self._containing: dict[Places, int] = {}

    def containing(self, places: Places) -> int:
        """Those that have one of these places."""
        if (found := self._containing.get(places)) is None:
            found = 0
            for place in places:
                found |= self._at.get(place, 0)
            self._containing[places] = found
        return found

    def members(self, bits: int) -> Iterator[tuple[int, Voicing]]:
        while bits:
            lowest = bits & -bits
            yield lowest, self.voicings[lowest.bit_length() - 1]
            bits ^= lowest

    def at(self, places: Places) -> Voicing:
        """For places from the lowest string, whether the books have them or not."""
        pitches = {self._guitar.pitch(*place): place for place in places}
        return self._by_places.get(places) or Voicing(pitches, ())

    def _add(self, shape: ChordShape, strings: set[int]) -> None:
        used = [string for string in range(6, 0, -1) if shape.frets[-string] != MUTED]
        if not strings.issuperset(used) or max(shape.frets) > self._guitar.highest_fret:
            return
        places = tuple((string, shape.frets[-string]) for string in used)
        shapes = tuple(tuple((*place, each[-place[0]]) for place in places) for each in shape.fingerings)
        known = self.at(places)
        self._by_places[places] = Voicing(
            known.places, known.shapes + shapes, shape.movable, shape.bass != shape.root, shape.quality
        )

    def _add_dropped_power_chords(self) -> None:
        """With the lowest string down a tone, one finger lies across them."""
        lowest = self._guitar.string_count
        for fret in range(min(HIGHEST_SHAPE_FRET, self._guitar.highest_fret) + 1):
            for count in (3, 2):
                places = tuple((lowest - string, fret) for string in range(count))
                shapes = tuple(tuple((*place, finger * (fret > 0)) for place in places) for finger in (1, 3))
                self._by_places[places] = Voicing(
                    self.at(places).places, shapes[: 1 + (fret > 2)], True, False, "5"
                )


@lru_cache(maxsize=8)
def voicing_index(guitar: Guitar, thumb: bool) -> VoicingIndex:
    return VoicingIndex(guitar, thumb and guitar.string_count == len(STANDARD_TUNING))


def _standard_strings(guitar: Guitar) -> set[int]:
    """The strings that are tuned as in the books, but for a change of all alike."""
    changes = [ours - usual for ours, usual in zip(guitar.tuning, STANDARD_TUNING, strict=False)]
    change, count = Counter(changes).most_common(1)[0]
    return {string for string, each in enumerate(changes, 1) if each == change and count >= 4}
