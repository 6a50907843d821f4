"""Tells a line that draws a string from any other line, and parts it into label, string and side text."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from html import unescape

from handrix_core.formats.ascii_tab.positions import is_position_row

_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212\u2500\u2501\u253c\uff0d\u30fc\xad", "-")
    | dict.fromkeys("\xa6\u2502\u2503\u2551\u2016\u251c\u2524\uff5c", "|")
    | dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u202f\u3000\x0c", " ")
    | {"\u266f": "#", "\u266d": "b", "\xd7": "x", "\u200b": ""}
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
)
_MARKUP = re.compile(r"\[/?(?:tab|ch|code)\]|</?(?:pre|code)\b[^<>\n]{0,200}>|<br ?/?>", re.IGNORECASE)
_TAG = re.compile(r"</?(?:[a-z][a-z1-6]{0,9}|!doctype)(?: [^<>\n]{0,200})?/?>", re.IGNORECASE)
_PAGE_START = 2000

NOTE_NAME = r"(?:(?i:sol|do|re|mi|fa|la|si)|[A-Ha-h])[#b]?"
_LABEL = re.compile(
    rf"""[ >]*(?:
        (?:[1-8](?:st|nd|rd|th)?[ .)-]?[ ]?)?(?:[(\[]|\|(?=[A-Ha-h][#b]?[ ]?\|))?(?P<name>{NOTE_NAME})'?
            (?:(?P<octave>[0-6])(?=[ ]{{0,2}}[|:]))?[)\]]?
            (?:[ ]{{5,8}}(?=\|)|[ ]{{0,4}}(?=[-|:\[!=_*]|[Il]-)|[ ]{{0,2}}(?=[0-9xX(</]))
        | \(?(?P<number>[1-8])(?:(?:st|nd|rd|th|\)|\.)[ ]{{0,2}}(?=[-|:])|[ ]{{0,2}}(?=[|:]))
        | T[ ]?(?=-) | [A-Za-z]{{1,3}}[ ]?(?=\|)
    )?""",
    re.VERBOSE,
)
_AFTER_HEADING = re.compile(rf"(?<=[ :])(?:{NOTE_NAME} ?)?\|[-|:*0-9]{{2}}")
_BAR_NUMBER = re.compile(
    rf" *(?:[^\W\d]{{1,7}}\.? ?)?[(\[#]?[0-9][0-9:]{{0,4}}[.:)\]]? +(?={NOTE_NAME} ?[|:-])"
    r"| *(?:[(\[]?(?:[0-9]{2,3}|9)[.)\]]?|[1-8]  ) +(?=\|)"
)
_BEAT_ROW = re.compile(
    r"(?=.*(?:[.,]|[-_|] +[-_|]))(?:[0-9]{1,3}(?= ))?[ |.,:]*+"
    r"(?:[-_]{1,12}+[3567][-_]{1,12}+(?: [ |.,:]*+|[|.,]+ [ |.,:]*+|\|?$))++"
)
"""Beats with a triplet's bracket among them, such as "1  ---3--- |   ."."""
_NEXT_LABEL = re.compile(rf"(?<= ){NOTE_NAME} ?(?=\|)")
_OTHER_BAR_LINES = re.compile(r"!|(?<![A-Za-z])(?:I{1,2}|l)(?![A-Za-z])|^\[(?![0-9]{1,2}\])|(?<=-)\]")
_DRUM = re.compile(r" *(?:H[HhfFTt]|S[DdNn]?|BD|Bd|C[CcRr]|R[CcDd]?|[MLF]T|T[1-4]) ?[|:][-xXoO]")
_NUMERAL = re.compile(r"[IVX\xbd]|1/2 ?[CB]")
_CHUNK = re.compile(r"\S+")
_WORD = re.compile(r"(?![xX]{3}|full|[hpbrsv]{1,8}\b)[^\W\d_]{3,}")
_CHORD_NAME = re.compile(r"(?<![^-| ])[A-G][#b]?(?:maj|min|dim|aug|sus|add|[m#b0-9])*(?:/[A-G][#b]?)?")
_SYLLABLE = re.compile(r"(?i)(?<![^-])(?=[a-z]{2})[a-z]{0,3}[aeiouy][a-z]{0,3}(?![^-])")
_FILLERS = "-=_"
_LONGEST_REMARK = 4


@dataclass(frozen=True)
class Row:
    line: int
    label: str
    """The string's note as typed, with its octave if it has one; or its number; or nothing."""
    start: int
    text: str
    """The string alone, with spaces up to `start` so that an index is a column."""
    side: str
    bar_number: int | None = None

    @cached_property
    def bar_lines(self) -> list[tuple[int, int]]:
        """The first column of each single or double bar line, and the column after it."""
        return [match.span() for match in re.finditer(r"\|(?:[ :]*\|)*", self.text)]

    @property
    def named(self) -> bool:
        return self.label[:1].isalpha()

    @cached_property
    def has_frets(self) -> bool:
        return re.search("[0-9]", self.text) is not None


def plain_lines(text: str) -> list[str]:
    """With one kind of dash, bar and space, and without the markup of tab sites."""
    if re.search(r"(?i)<(?:html|pre)\b", text[:_PAGE_START]):
        text = re.sub(r"&#?\w{2,8};", lambda match: unescape(match[0]).replace("\n", " "), _TAG.sub("", text))
    return _MARKUP.sub("", text).translate(_LOOKALIKES).expandtabs().split("\n")


def read_row(number: int, line: str) -> Row | None:
    if "|" not in line and "==" not in line and "__" not in line and line.count("-") < 2:
        return None
    if _DRUM.match(line) or (_NUMERAL.search(line) and is_position_row(line)):
        return None
    if _BEAT_ROW.fullmatch(line):
        return None
    numbered = _BAR_NUMBER.match(line)
    row = _row_from(number, line, numbered.end() if numbered else 0)
    if row and numbered and (digits := re.fullmatch(r"\D*([0-9]+)\D*", numbered[0])):
        row = replace(row, bar_number=int(digits[1]))
    if row is None and not line.startswith("Title:") and (found := _AFTER_HEADING.search(line[:40])):
        row = _row_from(number, line, found.start())
    return row


def _row_from(number: int, line: str, offset: int) -> Row | None:
    label = _LABEL.match(line, offset)
    assert label is not None
    name = (label["name"] or label["number"] or "") + (label["octave"] or "")
    start, body = label.end(), line[label.end() :].rstrip()
    if name and re.match(r":(?!\|)", body):
        body = "|" + body[1:]
    body = _NEXT_LABEL.sub(lambda match: " " * len(match[0]), body)
    end = _string_end(body)
    string = _OTHER_BAR_LINES.sub(lambda match: "|" * len(match[0]), body[:end])
    filled = sum(map(string.count, _FILLERS))
    framed = bool(name) and string.startswith("|") and len(string) > 2
    if not (filled >= 3 or framed or (filled >= 2 and (name or "|" in string))):
        return None
    wordy = sum(map(len, _WORD.findall(string))) > filled * (2 if framed else 1 if string[0] in "|-" else 0.7)
    if (
        wordy
        or string.startswith("#")
        or (not framed and _is_lyric(string))
        or (not name and _is_chart(string))
    ):
        return None
    return Row(number, name, start, " " * start + string, body[end:].strip())


def _is_chart(string: str) -> bool:
    """Such as |A7---|D7---|."""
    rest, chords = _CHORD_NAME.subn("", string)
    return chords > 1 and not re.search("[0-9]", rest)


def _is_lyric(string: str) -> bool:
    """Such as Oh------oh------, or la-la-la---, whose first syllable is also the name of a note."""
    if string.startswith("|") or re.search("[-|][0-9]|[0-9][-|]", string):
        return False
    return bool(_SYLLABLE.match(string)) or len(_SYLLABLE.findall(string)) > 1


def _string_end(body: str) -> int:
    """Where the string stops and a comment starts. A few words that the string runs on past are within it."""
    end = skipped = 0
    last_bar = body.rfind("|") + 1
    for chunk in _CHUNK.finditer(body):
        text = chunk[0]
        if end == 0 and _WORD.match(text):
            break
        ruled = "--" in text and not re.fullmatch(r"<-+|-+>", text)
        closed = end == last_bar and 0 <= body.find("--") < end
        if closed and not (text.startswith("-" * 4) or (ruled and not skipped and len(text) > 3)):
            break
        if skipped:
            runs_on = ruled and ("|" in text or body[end - 1] != "|" or text.startswith("-" * 4))
            runs_on = runs_on or (text[0] in "-|" and not re.search(r"[^\W\d]", body[end : chunk.end()]))
        else:
            runs_on = end == 0 or ruled or (not _WORD.search(text) and bool(re.search(r"\||^-|-$", text)))
        if runs_on and not text.startswith("<-"):
            end, skipped = chunk.end(), 0
        elif (skipped := skipped + 1) > _LONGEST_REMARK:
            break
    closing = body.rfind("|", 1, end) + 1
    if closing and not re.search(r"[-=_]|^[0-9]{1,2}$", body[closing:end]):
        return closing
    return end
