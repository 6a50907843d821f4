"""Chord names such as F#m7/A: the notes that they stand for, and their transposition."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from handrix_core.music.pitch import STEP_SEMITONES

NO_CHORD = "N.C."
LONGEST_NAME = 24
MAJOR_SCALE = {1: 0, 2: 2, 3: 4, 4: 5, 5: 7, 6: 9, 7: 11, 9: 2, 11: 5, 13: 9}
"""Semitones above the root, within an octave, by degree."""

_FIFTHS = "FCGDAEB"
_SOLFEGE = {"do": "C", "re": "D", "ré": "D", "mi": "E", "fa": "F", "sol": "G", "la": "A", "si": "B"}
_SIGNS = str.maketrans({"♯": "#", "♭": "b", "º": "°", "∆": "Δ", "△": "Δ", "Ø": "ø", "−": "-", "–": "-"})
_NOTE = r"(?:(?:Do|Re|Ré|Mi|Fa|Sol|La|Si|DO|RE|MI|FA|SOL|LA|SI)[#b]?|[A-H](?:#|b|is|es)?|[AE]s)"
_NOTE_ALONE = re.compile(_NOTE)
_BASS = re.compile(rf"(?i)/({_NOTE})$")
_QUALITY = re.compile(
    r"(?P<minor>moll|minor|min|mi|m(?!a[j0-9])|-)?"
    r"(?P<kind>dim|°|o(?=7)|ø|aug|\+(?![59])|major(?![0-9])|dur|dom(?=[79]))?"
    r"(?P<major>maj(?:or)?|Maj|MAJ|ma(?=[0-9])|M|j(?=7)|Δ|\^)?"
    r"(?P<number>69|13|11|[245679])?"
)
_CHANGE = re.compile(
    r"[(),/]|(?P<sus>sus(?:24|2|4)?)|(?<=.)(?P<alt>alt)|(?:no|omit)(?P<omit>[35])(?:rd|th)?"
    r"|(?P<major>(?:maj|Maj|M|Δ)(?:7|9)?|7M)|(?P<fifth>aug|dim|\+(?![0-9]))"
    r"|(?:add)?(?P<before>[-+#b])?(?P<degree>13|11|[245679])(?P<after>[-+](?![0-9]))?"
)
_SHIFTS = {"-": -1, "b": -1, "+": 1, "#": 1, None: 0}


@dataclass(frozen=True)
class Chord:
    root: str
    """In English, with # or b."""
    suffix: str
    degrees: tuple[tuple[int, int], ...]
    """Each degree with its alteration from the major scale: m7 is (1, 0), (3, -1), (5, 0), (7, -1)."""
    bass: str = ""

    def __str__(self) -> str:
        return self.root + self.suffix + (f"/{self.bass}" if self.bass else "")

    @property
    def root_class(self) -> int:
        return note_class(self.root)

    @property
    def bass_class(self) -> int:
        return note_class(self.bass or self.root)

    @property
    def minor(self) -> bool:
        return (3, -1) in self.degrees

    @property
    def pitch_classes(self) -> frozenset[int]:
        return frozenset({self.bass_class, *map(self._class_of, self.degrees)})

    @property
    def by_importance(self) -> tuple[int, ...]:
        """The pitch classes without a slash's bass; a player short of fingers drops them from the end."""
        ranked = sorted(self.degrees, key=self._rank)
        return tuple(dict.fromkeys(map(self._class_of, ranked)))

    @property
    def essential(self) -> frozenset[int]:
        """The pitch classes without which it would have another name."""
        return frozenset(self._class_of(degree) for degree in self.degrees if self._rank(degree) < 4)

    def transposed(self, semitones: int, key: int | None = None) -> "Chord":
        """Spelled for the new `key`, in sharps or flats, or else in the commonest way."""
        if semitones % 12 == 0:
            return self
        centre = 1.6 if key is None else key + 1.4
        root = _nearest(fifths_of(self.root) + 7 * semitones, centre + 2 * self.minor)
        # The bass keeps its interval to the root, so that D/F# becomes E/G# and not E/Ab.
        bass = self.bass and _note_at(root + fifths_of(self.bass) - fifths_of(self.root))
        return replace(self, root=_note_at(root), bass=bass)

    def _class_of(self, degree: tuple[int, int]) -> int:
        return (self.root_class + MAJOR_SCALE[degree[0]] + degree[1]) % 12

    def _rank(self, degree: tuple[int, int]) -> int:
        number, alter = degree
        numbers = [each for each, _ in self.degrees]
        if number == 5 and not alter:
            return 3 if len(numbers) <= 3 else 6
        if number == 3:
            return 5 if (11, 0) in self.degrees and 7 in numbers and not alter else 0
        if number in (9, 11) and not alter and number < max(numbers):
            return 5
        return 3 if number == 1 else 1 if number <= 7 else 2


def note_class(name: str) -> int:
    return (STEP_SEMITONES[name[0]] + name.count("#") - name.count("b")) % 12


def fifths_of(name: str) -> int:
    """Its place on the line of fifths, where C is 0."""
    return _FIFTHS.index(name[0]) - 1 + 7 * (name.count("#") - name.count("b"))


@lru_cache(maxsize=4096)
def parse_chord(text: str, *, b_is_flat: bool = False) -> Chord | None:
    """None if it is no chord. English, German, Czech and solfège names; in German, B is `b_is_flat`."""
    if len(text) > LONGEST_NAME:
        return None
    # A star marks another shape of the same chord.
    text, stars, bass = text.rstrip("*").translate(_SIGNS), "*" * (len(text) - len(text.rstrip("*"))), ""
    if slash := _BASS.search(text):
        text, bass = text[: slash.start()], _english(slash[1].capitalize(), b_is_flat)
    # "Asus" and "Fadd9" start like the notes As and Fa, so each length of root is tried.
    for size in (4, 3, 2, 1):
        root, suffix = text[:size], text[size:]
        if len(root) == size and _NOTE_ALONE.fullmatch(root) and (degrees := _degrees(suffix.rstrip("*"))):
            suffix = re.sub(r"^-?moll|^mi(?!n)", "m", re.sub("^-?dur", "", suffix))
            return Chord(_english(root, b_is_flat), suffix + stars, degrees, bass)
    return None


def transposed_name(name: str, semitones: int, key: int | None = None) -> str:
    """A name that is no chord, such as N.C., stays as it is."""
    chord = parse_chord(name)
    return str(chord.transposed(semitones, key)) if chord and semitones % 12 else name


def likeliest_key(chords: list[Chord]) -> int:
    """The signature, in sharps or flats, whose scale holds most of the chords' notes."""
    counts = [0] * 12
    for chord in chords:
        for pitch in chord.pitch_classes:
            counts[pitch] += 1
    ends = [fifths_of(chord.root) - 3 * chord.minor for chord in chords[:1] + chords[-1:]]

    def fit(key: int) -> tuple[float, int]:
        inside = sum(counts[7 * (key + step) % 12] for step in range(-1, 6))
        return inside + 0.6 * sum((end - key) % 12 == 0 for end in ends) + 0.1 * (key in ends), -abs(key)

    return max(range(-6, 7), key=fit)


def _english(name: str, b_is_flat: bool) -> str:
    if (syllable := name.rstrip("#b").lower()) in _SOLFEGE:
        return _SOLFEGE[syllable] + name[len(syllable) :]
    if name == "B" and b_is_flat:
        return "Bb"
    return name[0].replace("H", "B") + {"is": "#", "es": "b", "s": "b"}.get(name[1:], name[1:])


def _nearest(fifths: int, centre: float) -> int:
    return min((fifths % 12 + turn for turn in (-12, 0)), key=lambda place: abs(place - centre))


def _note_at(fifths: int) -> str:
    """Cb, Fb, E#, B# and double signs are given their plain names, as chord sheets do."""
    fifths += 12 * (fifths < -6) - 12 * (fifths > 10)
    sharps, index = divmod(fifths + 1, 7)
    return _FIFTHS[index] + "#" * sharps + "b" * -sharps


def _degrees(suffix: str) -> tuple[tuple[int, int], ...] | None:
    suffix = re.sub(r"^-(?=moll|dur)", "", suffix)
    suffix = re.sub(r"^([24])sus$", r"sus\1", suffix)
    suffix = re.sub(r"^5([-+])$", r"(\g<1>5)", re.sub(r"^(mi?)7\+$", r"\1M7", suffix))
    head = _QUALITY.match(suffix)
    assert head is not None
    tones = _plain_tones(head)
    position = head.end()
    while position < len(suffix):
        if not (change := _CHANGE.match(suffix, position)) or not _apply(change, tones):
            return None
        position = change.end()
    if suffix.count("(") != suffix.count(")") or suffix.endswith((",", "/")) or "()" in suffix:
        return None
    return tuple(sorted(tones))


def _plain_tones(head: re.Match[str]) -> set[tuple[int, int]]:
    kind, number = head["kind"] or "", int(head["number"] or 0)
    diminished = kind in ("dim", "°", "o")
    third = -1 if head["minor"] or diminished or kind == "ø" else 0
    tones = {(1, 0), (3, third), (5, -1 if diminished or kind == "ø" else int(kind in ("aug", "+")))}
    if not number and (kind == "ø" or head["major"] in ("Δ", "^")):
        number = 7
    if number in (7, 9, 11, 13):
        tones.add((7, 0 if head["major"] else -2 if diminished else -1))
        # The eleventh of a thirteenth chord is left out, as it clashes with the third.
        tones |= {(degree, 0) for degree in (9, number) if 9 <= degree <= number}
    elif number in (6, 69):
        tones |= {(6, 0), (9, 0)} if number == 69 else {(6, 0)}
    elif number:
        tones.add((number, 0) if number < 5 else (1, 0))
        if not third and not kind:
            tones.remove((3, 0))
    return tones


def _apply(change: re.Match[str], tones: set[tuple[int, int]]) -> bool:
    """False for a change that makes no sense, such as the second 7 of C77."""

    def drop(*numbers: int) -> None:
        tones.difference_update([tone for tone in tones if tone[0] in numbers])

    suffix, start = change.string, change.start()
    if change["sus"]:
        drop(3)
        tones.update((int(digit), 0) for digit in change["sus"][3:] or "4")
    elif change["alt"]:
        drop(5)
        tones.update({(5, 1), (7, -1), (9, 1)})
    elif change["omit"]:
        drop(int(change["omit"]))
    elif change["major"]:
        drop(7)
        tones.update({(7, 0), (9, 0)} if "9" in change[0] else {(7, 0)})
    elif change["fifth"]:
        drop(5)
        tones.add((5, -1 if change[0] == "dim" else 1))
    elif change["degree"]:
        number, shift = int(change["degree"]), _SHIFTS[change["before"] or change["after"]]
        if change[0][0].isdigit() and suffix[start - 1 : start].isdigit():
            run_on = suffix[start - 1] == "7" and (number == 4 or shift != 0)
            if not run_on:
                return False
        if number == 5:
            drop(5)
        elif number == 4 and "add" not in change[0] and (3, 0) in tones:
            drop(3)
        elif shift:
            tones.discard((number, 0))
        tones.add((number, -1 if number == 7 and shift <= 0 else 0 if number == 7 else shift))
    return True
