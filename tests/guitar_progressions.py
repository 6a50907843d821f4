"""Songs made of textbook chords, strummed or picked, and the shapes that a fingering gives them."""

from dataclasses import dataclass, replace
from fractions import Fraction

from hypothesis import strategies as st

from handrix_core.body.profile import HandProfile
from handrix_core.fingering.settings import GuitarStyle, Level, Settings
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score, Tempo
from tests.guitar_support import check_hand, without_strings
from tests.support import shape

# Written out here, and not taken from the solver's own table.
TEXTBOOK = {
    "C": ("x32010", "321"),
    "A": ("x02220", "123 213 234"),
    "G": ("320003", "213 324"),
    "E": ("022100", "231"),
    "D": ("xx0232", "132"),
    "Am": ("x02210", "231"),
    "Em": ("022000", "23 12"),
    "Dm": ("xx0231", "231 241"),
    "F": ("133211", "134211"),
    "Bm": ("x24432", "13421"),
    "F#m": ("244222", "134111"),
    "A7": ("x02020", "23 12 13"),
    "E7": ("020100", "21"),
    "D7": ("xx0212", "213"),
    "G7": ("320001", "321"),
    "B7": ("x21202", "2134"),
}
PATTERNS = {
    "once": lambda places: [places],
    "strummed": lambda places: [places] * 4,
    "down and up": lambda places: [places, places[-3:], places, places[-4:]] * 2,
    "bass and chord": lambda places: [places[:1], places[-3:], places[1:2], places[-3:]],
    "up": lambda places: [[place] for place in places],
    "down": lambda places: [[place] for place in places[::-1]],
    "up and back": lambda places: [[place] for place in places + places[-2:0:-1]],
    "p i m a m i": lambda places: [[places[index]] for index in (0, -3, -2, -1, -2, -3)],
    "pinched": lambda places: [[places[0], places[-1]], *([places[i]] for i in (-3, 1, -2, 0, -1, -4, -3))],
}


@dataclass(frozen=True)
class Song:
    chords: tuple[str, ...]
    pattern: str = "once"
    times: int = 2
    capo: int = 0
    tempo: float = 120.0
    fills_bars: bool = True
    rings: bool = False
    tabbed: bool = True
    settings: Settings = Settings()  # noqa: RUF009

    def score(self):
        """A note's id starts with the number of its chord."""
        guitar, notes, start = Guitar(capo=self.capo), [], Fraction(0)
        for number, name in enumerate(self.chords * self.times):
            steps = PATTERNS[self.pattern](shape(TEXTBOOK[name][0]))
            length = Fraction(4, len(steps)) if self.fills_bars else Fraction(1, 2)
            for at, step in enumerate(steps):
                for string, fret in step:
                    again = (k for k, later in enumerate(steps) if k > at and (string, fret) in later)
                    held = next(again, len(steps)) - at if self.rings else 1
                    note = Note(
                        f"{number}.{len(notes)}",
                        start + at * length,
                        held * length,
                        guitar.pitch(string, fret),
                    )
                    notes.append(replace(note, string=string, fret=fret))
            start += len(steps) * length
        return Score(Instrument.GUITAR, tuple(notes), tempos=(Tempo(Fraction(0), self.tempo),), guitar=guitar)

    def faults(self):
        """The chords that leave the textbook, or differ from the time before."""
        tab = self.score()
        score = tab if self.tabbed else without_strings(tab)
        fingering = find_fingering(score, self.settings)
        check_hand(score, fingering)
        played = [set() for _ in self.chords * self.times]
        for note, placed in zip(tab.notes, fingering.placements, strict=True):
            played[int(note.id.split(".")[0])].add((placed.string, placed.fret, placed.finger))
        return [
            (number, name, sorted(stops, reverse=True))
            for number, (name, stops) in enumerate(zip(self.chords * self.times, played, strict=True))
            if not any(stops <= usual for usual in textbook_stops(name))
            or stops != played[number % len(self.chords)]
        ]


def textbook_stops(name):
    frets, fingerings = TEXTBOOK[name]
    for fingers in map(iter, fingerings.split()):
        yield {(string, fret, int(next(fingers)) if fret else 0) for string, fret in shape(frets)}


songs = st.builds(
    Song,
    chords=st.lists(st.sampled_from(sorted(TEXTBOOK)), min_size=2, max_size=6, unique=True).map(tuple),
    pattern=st.sampled_from(sorted(PATTERNS)),
    times=st.integers(1, 3),
    capo=st.sampled_from([0, 0, 2, 5]),
    tempo=st.sampled_from([50.0, 120.0, 240.0]),
    fills_bars=st.booleans(),
    rings=st.booleans(),
    tabbed=st.booleans(),
    settings=st.builds(
        Settings,
        hand=st.builds(HandProfile, st.sampled_from([140.0, 185.0, 220.0])),
        level=st.sampled_from(Level),
        style=st.sampled_from([None, *GuitarStyle]),
    ),
)
