"""The tuning, from the strings' labels and from what the text says."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from handrix_core.errors import InputError
from handrix_core.formats.ascii_tab.rows import NOTE_NAME
from handrix_core.music.guitar import (
    BASS_TUNING,
    EIGHT_STRING_TUNING,
    FIVE_STRING_BASS_TUNING,
    SEVEN_STRING_TUNING,
    STANDARD_TUNING,
    STRING_COUNTS,
    UKULELE_TUNING,
)
from handrix_core.music.pitch import STEP_SEMITONES, pitch_class_name

Tuning = tuple[int, ...]

# Names give no octave, so each string takes the one nearest to a usual instrument. The first is the default.
_USUAL: dict[int, tuple[Tuning, ...]] = {
    4: (BASS_TUNING, UKULELE_TUNING, STANDARD_TUNING[:4], (76, 69, 62, 55)),
    5: (FIVE_STRING_BASS_TUNING, (48, *BASS_TUNING), STANDARD_TUNING[:5], (62, 59, 55, 50, 67)),
    6: (STANDARD_TUNING,),
    7: (SEVEN_STRING_TUNING,),
    8: (EIGHT_STRING_TUNING,),
}
_STEPS = STEP_SEMITONES | {"H": 11, "DO": 0, "RE": 2, "MI": 4, "FA": 5, "SOL": 7, "LA": 9, "SI": 11}
_NAME = re.compile(r"(?i)(sol|do|re|mi|fa|la|si|[a-h])([#b]?)([0-9]?)")
_OPEN = {"G": "DGDGBD", "D": "DADF#AD", "E": "EBEG#BE", "A": "EAEAC#E", "C": "CGCGCE", "DM": "DADFAD"}
_ABOUT_TUNING = re.compile(
    r"(?i)\btun(?:ing|ed?)\b|afina|stimmung|accorda|^\W*drop(?:ped)?[ -][a-g][#b]?\W*$"
)
_DROPPED = re.compile(r"\b(?i:drop(?:ped)?)[ -]?[BCD][#b]?(?![\w#])")
_STEP = r"(?:half|whole|full|one|two|1/2|\xbd|[12])[ -](?:an? )?(?:half[ -])?(?:steps?|tones?|semitones?)"
_LOWERED = re.compile(
    rf"(?i)(?:\b(?:down|lowered)(?: by)?(?: an?| one)? {_STEP}|(?<!\w){_STEP} (?:down|lower|flat))"
    r"(?! (?:the|a|to|at|in|my|your|and)\b)"
)
_NOT_THE_STRINGS = re.compile(
    r"(?i)bend|slide|release|whammy|\bbar\b|transpos|\bsing|\bif\b|\bcan\b|\bstring\b|\blive\b"
)
_TUNING_WORDS = re.compile(
    r"(?i)(?:\b(?:standard|open|half|whole|full|one|two|1|2|and|semitones?|steps?|tones?|down|lower|flat"
    r"|minor|in|all|strings|guitars?|capo.*|[a-g][#b]?m?|(?:[a-g]#?){6})(?![\w#])|\W|\xbd)++"
)
_ODDEST_BARE = 7
_ODDEST_WORD = 20
_SPACED_NAMES = re.compile(rf"(?<![\w#])(?:{NOTE_NAME}[0-9]?[ ,/-]{{1,3}}){{3,7}}{NOTE_NAME}[0-9]?(?![\w#])")
_JOINED_NAMES = re.compile(r"(?<![\w#])(?:[A-Ha-h]#?){4,16}(?![\w#])")
_ALL_STRINGS = re.compile(
    r"(?<![\w#])([A-G][#b]?)[ -](?i:standard|tuning)|(?i:tuning:?|to) +([A-G][#b]|E)\W*$"
)
_ONE_STRING = re.compile(
    r"(?i)(?:\b([1-8])(?:st|nd|rd|th)?\)?|\b(low e|sixth|high e|[abdg](?= string)))(?: string)? ?"
    r"(?:=|(?:tuned )?(?:down )?(?:to|in|en) )"
    r" ?(re|[a-g][#b]?)(?![\w#])"
)


@dataclass(frozen=True)
class TuningMatch:
    tuning: Tuning
    oddness: float
    """0 for a usual tuning; about 2 for each semitone that one string is away from it."""


def default_tuning(count: int) -> Tuning:
    return _USUAL[count][0]


def pitch_class(name: str) -> int:
    match = _NAME.fullmatch(name)
    assert match is not None, name
    return (_STEPS[match[1].upper()] + {"#": 1, "b": -1, "B": -1, "": 0}[match[2]]) % 12


def fit_names(names: Sequence[str]) -> TuningMatch:
    """`names` run from string 1."""
    classes = [pitch_class(name) for name in names]
    fits = []
    for usual in _USUAL[len(names)]:
        # Strings are tuned down much further than up.
        moves = [(note - pitch + 7) % 12 - 7 for note, pitch in zip(classes, usual, strict=True)]
        middle = median(moves)
        oddness = 2 * sum(abs(move - middle) for move in moves) + abs(middle)
        fits.append(
            TuningMatch(tuple(pitch + move for pitch, move in zip(usual, moves, strict=True)), oddness)
        )
    best = min(fits, key=lambda fit: fit.oddness)
    if all(name[-1].isdigit() for name in names):
        tuning = tuple(12 * (int(name[-1]) + 1) + note for name, note in zip(names, classes, strict=True))
        if max(tuning) - min(tuning) < 60 and max(tuning) < 100:
            return TuningMatch(tuning, 0 if tuning[0] >= tuning[1] else best.oddness)
    return best


def fit_either_way(names: Sequence[str]) -> tuple[Tuning, bool]:
    """The tuning, and whether the names make far more sense from the last to the first."""
    forward, backward = fit_names(names), fit_names(names[::-1])
    if backward.oddness + 6 < forward.oddness and not all(name[-1].isdigit() for name in names):
        return backward.tuning, True
    return forward.tuning, False


def stated_tuning(
    lines: Sequence[tuple[int, str]], count: int, first_staff: int
) -> tuple[int, Tuning] | None:
    """The line that gives a tuning for this many strings, and that tuning. Listed notes come first."""
    about = [
        (
            number,
            text + (" " + lines[index + 1][1] if _runs_on(text) and lines[index + 1 :] else ""),
        )
        for index, (number, text) in enumerate(lines)
        if _ABOUT_TUNING.search(text)
        or (number < first_staff and _is_bare_tuning(text, count))
        or re.match(r"\W*6(?:th)?\W*(?:string)? ?(?:=|to|in|en) ?(?:D|R[eE])\b", text)
    ]
    for number, text in about:
        if names := _listed_names(text, count):
            tuning = fit_either_way(names[::-1])[0]
            if _is_misspelt_standard(names, tuning, text):
                tuning = default_tuning(count)
            shift = _shift(text) if tuning == default_tuning(count) else 0
            return number, tuple(pitch + shift for pitch in tuning)
    for number, text in about:
        if described := _described(text, count):
            return number, described
    return None


def typed_tuning(text: str) -> Tuning:
    """From notes such as "D A D G A D", lowest first, or words such as "drop D"."""
    for count in (len(STANDARD_TUNING), *STRING_COUNTS):
        if stated := stated_tuning([(0, f"Tuning: {text}")], count, 1):
            return stated[1]
    raise InputError(f"{text!r} is not a tuning; give its notes from the lowest string, as in D A D G B E")


def is_bass(tuning: Tuning) -> bool:
    return max(tuning) < STANDARD_TUNING[2]


def names_a_tuning(text: str) -> bool:
    """Whether a line of note names is a guitar's tuning, and not six chords."""
    count = len(STANDARD_TUNING)
    return (
        len(text.split()) == count and _listed_names(text, count) is not None and _is_bare_tuning(text, count)
    )


def _is_misspelt_standard(names: list[str], tuning: Tuning, text: str) -> bool:
    """The usual notes in the wrong order, or an unheard-of tuning that is called standard."""
    usual = default_tuning(len(names))
    if fit_names(names[::-1]).oddness <= _ODDEST_BARE or tuning in _USUAL[len(names)]:
        return False
    shuffled = sorted(map(pitch_class, names)) == sorted(pitch % 12 for pitch in usual)
    called_standard = re.search(r"(?i)(?<!non-)(?<!not )(?<!from )standard", text) is not None
    return shuffled or (called_standard and _described(text, len(names)) == usual)


def _runs_on(text: str) -> bool:
    return text.rstrip().endswith(":") or text.strip().lower() == "tuning"


def _is_bare_tuning(text: str, count: int) -> bool:
    """Whether a line gives a tuning without saying "tuning". A row of chord names does not."""
    if _DROPPED.search(text) or (_LOWERED.search(text) and not _NOT_THE_STRINGS.search(text)):
        return True
    if not _TUNING_WORDS.fullmatch(text):
        return False
    if re.search(r"(?i)standard|open|step|tone", text):
        return True
    names = _listed_names(text, count)
    oddest = _ODDEST_BARE if _SPACED_NAMES.search(text) else _ODDEST_WORD
    return names is not None and fit_names(names[::-1]).oddness <= oddest


def _listed_names(text: str, count: int) -> list[str] | None:
    assert count in STRING_COUNTS
    for match in _SPACED_NAMES.finditer(text):
        names = re.split("[ ,/-]+", match[0])
        # The name of the tuning may run into its notes, as in "Drop D - D A D G B E".
        if len(names) == count or (
            len(names) == count + 1 and re.search(r"(?i)(drop|open) $", text[: match.start()])
        ):
            return names[-count:]
    for match in _JOINED_NAMES.finditer(text):
        for pattern in ("[A-Ha-h][#b]?", "[A-Ha-h]#?"):
            names = re.findall(pattern, match[0])
            if len(names) == count and not (match[0][1:].islower() and _is_word(match[0], text)):
                return names
    return None


def _is_word(letters: str, text: str) -> bool:
    """Such as "decade" or "faded", unless it is what the tuning is said to be."""
    return not re.search(rf"(?i)tun(?:ing|ed to)\W+{letters}|{letters} tuning", text)


def _described(text: str, count: int) -> Tuning | None:
    """From words such as "drop D", "open G", "Eb standard" or "half a step down"."""
    usual = default_tuning(count)
    tuning = None
    text = re.sub(r"\b([A-G])[ -](?i:flat)\b", r"\1b", re.sub(r"\b([A-G]) ?(?i:minor)\b", r"\1m", text))
    if match := re.search(r"(?i)\b(double[ -])?drop(?:ped)?[ -]?([a-g][#b]?)(?![\w#])", text):
        lowered = (usual[-1] - pitch_class(match[2])) % 12
        upper = [pitch - max(0, lowered - 2) for pitch in usual[:-1]]
        tuning = (upper[0] - (2 if match[1] else 0), *upper[1:], usual[-1] - lowered)
        if lowered != 2:
            return tuning
    elif (match := re.search(r"(?i)\bopen[ -]([a-g](?:m\b)?)(?![\w#])", text)) and count == len(
        STANDARD_TUNING
    ):
        if names := _OPEN.get(match[1].upper()):
            tuning = fit_names(re.findall("[A-G]#?", names)[::-1]).tuning
    elif (match := _ALL_STRINGS.search(text)) and not _ONE_STRING.search(text):
        lowered = (usual[-1] - pitch_class(match[1] or match[2]) + 4) % 12 - 4
        return tuple(pitch - lowered for pitch in usual)
    if retuned := _with_single_strings(text, tuning or usual):
        return retuned
    if shift := _shift(text):
        return tuple(pitch + shift for pitch in tuning or usual)
    return tuning or (usual if re.search(r"(?i)standard|normal|regular", text) else None)


def _with_single_strings(text: str, tuning: Tuning) -> Tuning | None:
    """From words such as "6=D 5=G" or "the B string down to A"."""
    count = len(tuning)
    named = {pitch_class_name(pitch).lower(): n for n, pitch in enumerate(default_tuning(count), 1)}
    named |= {"low e": count, "sixth": count, "high e": 1}
    moved = {}
    for match in _ONE_STRING.finditer(text):
        string = int(match[1]) if match[1] else named.get(match[2].lower(), 0)
        if 0 < string <= count:
            moved[string] = (pitch_class(match[3]) - tuning[string - 1] + 7) % 12 - 7
    return tuple(pitch + moved.get(n, 0) for n, pitch in enumerate(tuning, 1)) if moved else None


def _shift(text: str) -> int:
    text = text.lower().replace("\xbd", "1/2")
    if not re.search(r"step|tone", text) or not re.search(r"down|lower|flat|\bup\b", text):
        return 0
    halves = re.search(r"half|1/2|semi", text)
    if re.search(r"(?:1|one|step)(?: and| &)? (?:a )?(?:half|1/2)(?<!one half)|1\.5", text):
        size = 3
    else:
        size = (1 if halves else 2) * (2 if re.search(r"\btwo\b|(?<!/)\b2\b", text) else 1)
    return -size if re.search(r"down|lower|flat", text) else size
