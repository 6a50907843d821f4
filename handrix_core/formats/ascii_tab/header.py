"""What the text around the staves says: title, composer, capo, key, tempo and time signature."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from handrix_core.formats.parse_warnings import ParseWarnings
from handrix_core.music.guitar import FRET_COUNT

TIME = r"(?<![\w/.])([1-9][0-9]?)/(1|2|4|8|16|32|64)(?![\w/])"
BEAT_TEMPO = r"(?<!\w)([QEH\u2669\u266a])(\.?) ?= ?([0-9]{1,4}(?:\.[0-9]+)?)"
_BEATS = {"Q": 1.0, "\u2669": 1.0, "E": 0.5, "\u266a": 0.5, "H": 2.0}
_TEMPOS = (10, 1000)
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_CARDINALS = "one two three four five six seven eight nine ten eleven twelve"
_ROMANS = "i ii iii iv v vi vii viii ix x xi xii"
_NUMBERS = {word: n for words in (_ORDINALS, _CARDINALS, _ROMANS) for n, word in enumerate(words.split(), 1)}
_FRET = rf"([0-9]{{1,3}}|{'|'.join(_NUMBERS)})(?:st|nd|rd|th)?\b"
_CAPO_WORD = r"\b(?:capo(?:dastro?|traste|ed)?|cejilla|kapo(?:daster)?)"
_CAPO = re.compile(
    rf"(?i)(?<!da )(?<!no ){_CAPO_WORD}(?:\W|\b(?:on|at|in|up|the|is|fret|traste|bund|en|no)\b){{0,12}}"
    rf"{_FRET}"
    rf"|\b{_FRET}[ -]fret,? {_CAPO_WORD}"
)
_NO_CAPO = re.compile(
    rf"(?i)\b(?:no|without(?: a| the)?|remove(?: the)?|sin|ohne) {_CAPO_WORD}"
    rf"|{_CAPO_WORD}\W+(?:none|off|no)\b"
)
_USUAL_TIMES = {
    (2, 2),
    (3, 2),
    (2, 4),
    (3, 4),
    (4, 4),
    (5, 4),
    (6, 4),
    (7, 4),
    (3, 8),
    (5, 8),
    (6, 8),
    (7, 8),
    (9, 8),
    (12, 8),
}
_MOST_WORDS_BESIDE_TIME = 12
_COUNTED_BEFORE = re.compile(
    r"(?i)\b(?:date\w*|part|page|pg|no|nr|op|lesson|version|difficulty|level|rat(?:ing|ed)|track|down|up|bend|size)\W*$"
)
_COUNTED_AFTER = re.compile(r"(?i)[ -]*(?:steps?|tones?|bends?|sized?|scale|of|stars?|speed|guitar|inch)\b")
_PERHAPS = re.compile(r"(?i)\b(?:optional|suggest|if you|could|you can|you may)")
_LONGEST_LABEL = 40
_KEY = re.compile(r"\b(?i:key)(?: of)?\W{1,4}([A-G])([#b]?)(m(?:in(?:or)?)?\b| (?i:minor)|(?![\w#]))")
_CREDIT = re.compile(r"(?i)\W*(title|song|composer|artist|band|music by|by(?= ))\s*:?(?<=[: ])\s*(\S.*)")
_NOT_A_TITLE = re.compile(
    r"(?i)^[#\[(<{|/]|:|\b(?:tun(?:ing|e)|capo|tempo|bpm|intro|verse|chorus|chords:|strumming)\b|http| {3}"
)


@dataclass(frozen=True)
class Header:
    title: str
    composer: str
    capo: int
    later_capos: tuple[tuple[int, int, int], ...]
    """The line, column and fret of each that is given after the music has begun."""
    tempo: float | None
    time: tuple[int, int] | None
    key: int
    caret_bends: bool
    """The tab's own key says that ^ is a bend; otherwise it is a hammer-on or a pull-off."""
    has_duration_key: bool


def is_credit(line: str) -> bool:
    """A title may hold any words, so nothing else is read from its line."""
    return re.match(r"(?i)\W*(?:title|song|composer|artist|band)\s*:", line) is not None


def beat_tempo(match: re.Match[str]) -> float | None:
    """Quarters a minute, from a match of `BEAT_TEMPO`."""
    tempo = float(match[3]) * _BEATS[match[1]] * (1.5 if match[2] else 1.0)
    return tempo if _TEMPOS[0] <= tempo <= _TEMPOS[1] else None


def read_header(prose: Sequence[tuple[int, str]], first_staff: int, warnings: ParseWarnings) -> Header:
    """`prose` is every line that is not a string, with its number."""
    opening = [text for number, text in prose if number < first_staff]
    facts = [(number, text) for number, text in prose if not is_credit(text)]
    opening_facts = [text for number, text in facts if number < first_staff]
    credits = {m[1].lower(): m[2].strip() for text in opening[::-1] if (m := _CREDIT.match(text))}
    everything = "\n".join(text for _, text in facts)
    capo, later_capos = _capos(facts, first_staff, warnings)
    return Header(
        title=credits.get("title") or credits.get("song") or _heading(prose, first_staff),
        composer=next(
            (credits[k] for k in ("composer", "music by", "artist", "band", "by") if k in credits), ""
        ),
        capo=capo,
        later_capos=later_capos,
        key=0 if capo else next(filter(None, map(_key, opening_facts)), 0),
        tempo=next(filter(None, map(_tempo, opening_facts)), None),
        time=next(filter(None, map(_time, opening_facts)), None),
        caret_bends=re.search(r"(?i)\^\W{1,8}bend|bend\W{1,8}\^", everything) is not None,
        has_duration_key=re.search(r"\bQ\W{1,4}quarter", everything) is not None,
    )


def _heading(prose: Sequence[tuple[int, str]], first_staff: int) -> str:
    for number, text in prose[:12]:
        text = re.sub(r"^#{1,2} (?=\w.*[^#]$)", "", text.strip())
        if number < first_staff - 1 and re.search(r"[^\W\d]{3}", text) and not text.startswith("#"):
            return "" if _NOT_A_TITLE.search(text) or len(text) > 80 else text.strip("`*=-_~ ")
    return ""


def _capos(
    lines: Sequence[tuple[int, str]], first_staff: int, warnings: ParseWarnings
) -> tuple[int, tuple[tuple[int, int, int], ...]]:
    """The first capo, and those that are given later, under the start of the music."""
    found = []
    for number, text in lines:
        aside = _PERHAPS.search(text) or (number > first_staff and len(text.strip()) > _LONGEST_LABEL)
        if (match := _CAPO.search(text)) and not re.match(
            r"(?i)(?:i|one) [a-z']", text[match.start(match.lastindex or 0) :]
        ):
            word = (match[1] or match[2]).lower()
            fret = _NUMBERS.get(word) or int(word)
            if fret >= FRET_COUNT:
                warnings.add(number, match.start(), f"a capo cannot be at fret {fret}, so none is used")
            elif not aside:
                found.append((number, match.start(), fret))
            elif not found or fret != found[0][2]:
                warnings.add(number, match.start(), "this remark about a capo is not followed")
        elif (match := _NO_CAPO.search(text)) and not aside:
            found.append((number, match.start(), 0))
    opening = [entry for entry in found if entry[0] < first_staff] or found[:1]
    capo = next((fret for _, _, fret in opening if fret), 0)
    for number, column, fret in opening:
        if fret != capo:
            warnings.add(number, column, f"a second capo is given here; fret {capo} is used")
    return capo, tuple(found[len(opening) :])


def _key(text: str) -> int:
    """Sharps, or flats when negative."""
    if not (match := _KEY.search(text)):
        return 0
    fifths = "FCGDAEB".index(match[1]) - 1 + {"#": 7, "b": -7, "": 0}[match[2]] - 3 * bool(match[3])
    return fifths if abs(fifths) <= 7 else 0


def _tempo(text: str) -> float | None:
    if match := re.search(BEAT_TEMPO, text):
        return beat_tempo(match)
    number = r"([0-9]{2,3}(?:\.[0-9]+)?)"
    match = re.search(
        rf"(?i)\b{number} ?bpm|\b(?:tempo|bpm|quarter(?: note)?(?= ?=))[^\w\n]{{0,12}}{number}\b", text
    )
    tempo = float(match[1] or match[2]) if match else 0.0
    return tempo if tempo >= _TEMPOS[0] else None


def _time(text: str) -> tuple[int, int] | None:
    named = re.search(
        r"(?i)\b(?:time|timing|met(?:er|re)|signature|takt|comp[aá]s|tempo|bpm)\b|\bin [0-9]", text
    )
    for match in re.finditer(TIME, text):
        before, after = text[: match.start()], text[match.end() :]
        if _COUNTED_BEFORE.search(before) or _COUNTED_AFTER.match(after):
            continue
        time = int(match[1]), int(match[2])
        alone = not re.search(r"\w", before + after) and time[0] != 1
        if named or alone or (time in _USUAL_TIMES and len(text.split()) <= _MOST_WORDS_BESIDE_TIME):
            return time
    return None
