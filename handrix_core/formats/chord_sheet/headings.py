"""Section marks such as [Chorus], "Verse 2:" and "## Bridge", and the other lines that are not sung."""

import re
from dataclasses import dataclass

COUNT = re.compile(r"(?i)[(\[]?(?<![\w#/])(?:x ?([0-9]{1,4})|([0-9]{1,4}) ?(?:x|times))(?![\w/#])[)\]]?")
VERSE, CHORUS = "verse", "chorus"
_KINDS = {
    "pre-chorus": "pre[- ]?(?:chorus|refrain|coro)",
    CHORUS: "chorus|refrain|refr[eé]n|refr[aã]o|ref|estribillo|coro|ritornello|припев",
    VERSE: "verse|vers|verso|strophe|strofa|sloka|couplet|estrofa|zwrotka|куплет",
    "intro": "intro(?:duction)?|vorspiel|předehra|вступление",
    "bridge": "bridge|puente|pont",
    "interlude": "interlude|instrumental|break|mezihra|zwischenspiel|проигрыш",
    "solo": "s[oó]lo",
    "outro": "outro|ending|coda|dohra",
    "riff": "riff",
}
_NAME = "|".join(f"(?P<k{index}>{words})" for index, words in enumerate(_KINDS.values()))
_SECTION = re.compile(
    rf"(?i)(?P<open>[\s#*_=\-\[(<>]*)(?P<again>(?:repeat|play)(?: the)? )?"
    r"(?:[0-9]\w{{0,2}}\.? |last |final )?"
    rf"(?:{_NAME})(?![^\W\d])[ .]?(?P<number>[0-9]{{1,2}}(?! ?x)|[IV]{{1,3}}\b)?"
    rf"(?P<close>[^\]\n]{{0,40}}\]|[\s*_]*[:.)>])?[*_:=\])]*"
)
_NUMBERED = re.compile(r"\s*(?:(?P<verse>[0-9]{1,2})[.)]:?|R[0-9]?[.:]:?|®:?)(?=\s|$|\[)")
_OTHER = re.compile(r"\s*(?:\[[^\[\]]*\]|#{1,6} .*|\*\*[^*]+\*\*:?|<[^<>]*>|(?:\S+ ){0,2}\S+:)\s*")
_NOT_SUNG = re.compile(
    r"(?i)https?://|www\.|^\s*(?:```|~~~|[\W_]*$|\(.*\)\s*$)"
    r"|^\W*(?:(?:capo|tuning|key|tempo|time|bpm|strum\w*(?: pattern)?|note|source|chords)\s*[:=]|capo\b|"
    r"(?:tabbed|transcribed|chords|words|music) by\b)"
)


@dataclass(frozen=True)
class Heading:
    kind: str
    """Empty for a section of no known kind."""
    number: str
    end: int
    """The column after it: chords or words may follow on its line."""
    again: bool = False
    """It says to repeat that section."""


def heading_of(line: str) -> Heading | None:
    if match := _SECTION.match(line):
        rest = COUNT.sub("", line[match.end() :]).strip(" -=*_()")
        marked = match["close"] or match["open"].strip() or not rest
        # "Intro G D" needs no colon, but "Break my heart" is sung.
        if marked or re.match(r"[|\[]|[A-H][#b]?(?:m|mi|maj|sus|add|dim)?(?![^\W\d]|')(?! [a-z])", rest):
            kind = next(kind for index, kind in enumerate(_KINDS) if match[f"k{index}"])
            return Heading(kind, match["number"] or "", match.end(), bool(match["again"]))
    if match := _NUMBERED.match(line):
        return Heading(VERSE if match["verse"] else CHORUS, match["verse"] or "", match.end())
    return None


def is_other_heading(line: str) -> bool:
    return _OTHER.fullmatch(COUNT.sub("", line)) is not None


def is_sung(line: str) -> bool:
    return _NOT_SUNG.search(line) is None


def repeat_count(text: str) -> int:
    """0 if there is none."""
    match = COUNT.search(text)
    return int(match[1] or match[2]) if match else 0
