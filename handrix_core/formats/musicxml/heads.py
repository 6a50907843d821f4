"""One written note head, and what its <notations> say about how it is played."""

import re
import unicodedata
from dataclasses import dataclass, field

from handrix_core.formats.musicxml.values import Ticks, parse_number
from handrix_core.formats.xml import Element
from handrix_core.music.score import Technique
from handrix_core.side import Side

_MARKS = {
    "staccato": Technique.STACCATO,
    "staccatissimo": Technique.STACCATO,
    "spiccato": Technique.STACCATO,
    "scoop": Technique.SLIDE_IN,
    "plop": Technique.SLIDE_IN,
    "falloff": Technique.SLIDE_OUT,
    "doit": Technique.SLIDE_OUT,
    "tap": Technique.TAP,
}
_LINKS = {
    "hammer-on": Technique.HAMMER_ON,
    "pull-off": Technique.PULL_OFF,
    "slide": Technique.SLIDE,
    "glissando": Technique.SLIDE,
}
_SLUR_ENDS = {"start": Technique.SLUR_START, "stop": Technique.SLUR_END}
_WORDS = {re.sub(r"\W", "", technique): technique for technique in Technique} | {"pm": Technique.PALM_MUTE}


@dataclass(slots=True, eq=False)
class Head:
    """Times are ticks from the start of `bar` until the bars are laid end to end."""

    element: Element
    bar: int
    onset: Ticks
    duration: Ticks = 0
    pitch: int | None = None
    """None for a rest, a cue or a drum."""
    alter: int = 0
    staff: int = 1
    voice: str = "1"
    hand: Side = Side.LEFT
    in_chord: bool = False
    """Struck with the head before it."""
    grace: int = 0
    tie_start: bool = False
    tie_stop: bool = False
    on_tab: bool = False
    string: int | None = None
    fret: int | None = None
    fingers: tuple[int, ...] = ()
    other_fingers: tuple[int, ...] = ()
    shares_fingers: bool = False
    """Its finger comes from a stack written on one note of its chord."""
    techniques: frozenset[Technique] = frozenset()
    leaves_by: Technique | None = None
    bend: float = 0.0
    velocity: int | None = None
    twins: list["Head"] = field(default_factory=list)
    """The same note on a tab staff."""
    tied: list["Head"] = field(default_factory=list)

    def mark(self, technique: Technique) -> None:
        self.techniques |= {technique}


def read_notations(head: Head, notations: Element) -> None:
    for mark in notations.iterdescendants():
        tag = mark.tag
        if tag == "fingering":
            _read_fingering(head, mark)
        elif tag in ("string", "fret"):
            value = parse_number(mark.text)
            setattr(head, tag, None if value is None else int(value))
        elif tag == "tied":
            read_tie(head, mark)
        elif tag == "slur" and mark.get("type") in _SLUR_ENDS:
            head.mark(_SLUR_ENDS[mark.get("type", "")])
        elif tag in _MARKS:
            head.mark(_MARKS[tag])
        elif tag in _LINKS:
            if mark.get("type") == "stop":
                head.mark(_LINKS[tag])
            else:
                head.leaves_by = _LINKS[tag]
        elif tag == "harmonic":
            is_natural = mark.find("artificial") is None
            head.mark(Technique.HARMONIC if is_natural else Technique.ARTIFICIAL_HARMONIC)
        elif tag == "bend":
            _read_bend(head, mark)
        elif tag == "wavy-line" and notations.find("ornaments/trill-mark") is None:
            if mark.get("type") == "start":
                head.mark(Technique.VIBRATO)
        elif tag == "other-technical" and (named := _WORDS.get(re.sub(r"\W", "", mark.text or "").lower())):
            head.mark(named)


def read_tie(head: Head, tie: Element) -> None:
    kind = tie.get("type")
    head.tie_start |= kind in ("start", "continue")
    head.tie_stop |= kind in ("stop", "continue")
    if kind == "let-ring":
        head.mark(Technique.LET_RING)


def finger_numbers(fingering: Element) -> tuple[int, ...]:
    """Nothing for the plucking hand's p, i, m and a, or for words."""
    text = unicodedata.normalize("NFKC", fingering.text or "")
    return () if re.search(r"[^\W\d_]{2}", text) else tuple(map(int, re.findall("[0-9]", text)))


def _read_fingering(head: Head, fingering: Element) -> None:
    numbers = finger_numbers(fingering)
    if "yes" in (fingering.get("alternate"), fingering.get("substitution")):
        head.other_fingers += numbers
    elif "\n" in (fingering.text or "").strip():
        head.fingers += numbers
    else:
        head.fingers += numbers[:1]
        head.other_fingers += numbers[1:]


def _read_bend(head: Head, bend: Element) -> None:
    semitones = abs(float(parse_number(bend.findtext("bend-alter")) or 0))
    if bend.find("release") is not None:
        head.mark(Technique.RELEASE)
    else:
        head.mark(Technique.BEND)
        head.bend = max(head.bend, min(semitones, 12.0))
