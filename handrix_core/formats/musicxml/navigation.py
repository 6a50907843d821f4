"""D.C., D.S., Fine and coda: from <sound>, or from the words and signs alone, and back."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lxml import etree

from handrix_core.formats.musicxml.signs import BarSigns, Printed
from handrix_core.formats.xml import Element, add
from handrix_core.music.playing_order import AT_THE_START, JUMPS
from handrix_core.music.score import Bar, Navigation
from handrix_core.music.sign_names import jump_name

SOUND_ATTRIBUTES = {
    "dacapo": Navigation.DA_CAPO,
    "dalsegno": Navigation.DAL_SEGNO,
    "tocoda": Navigation.TO_CODA,
    "fine": Navigation.FINE,
    "segno": Navigation.SEGNO,
    "coda": Navigation.CODA,
}
_SECOND = {
    Navigation.SEGNO: Navigation.SECOND_SEGNO,
    Navigation.DAL_SEGNO: Navigation.DAL_SECOND_SEGNO,
    Navigation.CODA: Navigation.SECOND_CODA,
    Navigation.TO_CODA: Navigation.TO_SECOND_CODA,
}
_FIRST = {second: first for first, second in _SECOND.items()}
_SEGNO_GLYPHS, _CODA_GLYPHS = "𝄋\ue047", "𝄌\ue048⊕"
_WORDS = {
    Navigation.DAL_SEGNO: r"\bD\. ?S\b|^D ?S( al\b|$)|(?i:^d\. ?s\.|\bdal?\.? segno|^dal\W*$)",
    Navigation.DA_CAPO: r"\bD\. ?C\b|^D ?C( al\b|$)|(?i:^d\. ?c\.|\bda ?capo)",
    Navigation.TO_CODA: rf"(?i)^\W*(to|al|alla|à la|zur|da) ?(the )?(coda|[{_CODA_GLYPHS}])",
    Navigation.FINE: r"(?i)^\W*(fine|fin)\W*$",
    Navigation.SEGNO: rf"(?i)^([{_SEGNO_GLYPHS}]+|segno)$",
    Navigation.CODA: rf"(?i)^([{_CODA_GLYPHS}]+|[{_CODA_GLYPHS} ]*coda( I+| \d)?)\W*$",
}
_IS_SECOND = re.compile(r"\bD\. ?S\. ?S\b|(?i:segno segno|^(to )?coda (II|2)\b)")
_NOT_TAKEN = re.compile(r"(?i)\b(senza|no|without|ohne|sans|on|after|bei|beim) (the )?(D\.|da ?capo)")
_LONGEST_WORDS = 60


class JumpSign(NamedTuple):
    bar: int
    sign: Navigation
    elements: tuple[Element, ...]
    """The words, signs and <sound> that say it."""


class _Found(NamedTuple):
    bar: int
    sign: Navigation
    elements: tuple[Element, ...]
    name: str
    """What <sound> calls it, to pair a jump with its target."""
    at_start: bool
    at_end: bool

    @property
    def is_worded(self) -> bool:
        return all(mark.tag == "words" and (mark.text or "").isascii() for mark in self.elements)


def read_navigation(parts: Sequence[Sequence[BarSigns]]) -> list[JumpSign]:
    """From the bars of every part, since any of them may carry the signs."""
    found = [each for bars in parts for index, bar in enumerate(bars) for each in _in_bar(index, bar)]
    found.sort(key=lambda each: each.bar)
    if not found:
        return []
    found = _numbered(_codas_sorted_out(_segnos_sorted_out(found)))
    last = max(map(len, parts)) - 1
    return [
        JumpSign(min(last, each.bar + (each.sign in AT_THE_START and each.at_end)), each.sign, each.elements)
        for each in found
    ]


def _in_bar(index: int, bar: BarSigns) -> Iterator[_Found]:
    directions: dict[Element, list[Printed]] = {}
    for printed in (*bar.printed, *bar.sounds):
        if printed.mark.tag in ("words", "segno", "coda", "sound"):
            directions.setdefault(printed.holder, []).append(printed)
    for holder, marks in directions.items():
        at_end = 0 < bar.length <= marks[0].at or (
            holder.tag == "barline" and holder.get("location") != "left"
        )
        for sign, name, elements in _in_direction([printed.mark for printed in marks]):
            yield _Found(index, sign, elements, name, not marks[0].at and not at_end, at_end)


def _in_direction(marks: Sequence[Element]) -> Iterator[tuple[Navigation, str, tuple[Element, ...]]]:
    """One sign at most is printed: in "D.S. al 𝄌" the coda sign is part of the words."""
    words = [mark for mark in marks if mark.tag == "words"]
    text = " ".join(" ".join(mark.text or "" for mark in words).split())
    worded = None
    if len(text) <= _LONGEST_WORDS and not _NOT_TAKEN.search(text):
        worded = next((sign for sign, pattern in _WORDS.items() if re.search(pattern, text)), None)
    glyphs = [mark for mark in marks if mark.tag in ("segno", "coda")]
    if text.lower() in ("to", "al") and glyphs:
        worded = Navigation.TO_CODA
    shown = (*(words if worded else ()), *glyphs)
    sounded = [
        (sign, sound.get(name, ""), (*shown, sound))
        for sound in marks
        if sound.tag == "sound"
        for name, sign in SOUND_ATTRIBUTES.items()
        if sound.get(name, "no") != "no"
    ]
    if sounded:
        yield from sounded
    elif shown:
        sign = worded or Navigation(str(glyphs[0].tag))
        is_second = _IS_SECOND.search(text) or len(glyphs) > 1
        yield _SECOND.get(sign, sign) if is_second else sign, "", shown


def _segnos_sorted_out(found: list[_Found]) -> list[_Found]:
    """A segno at the end of a bar belongs to that bar's D.S., and in old editions it is the D.S."""
    segnos = [each.bar for each in found if each.sign is Navigation.SEGNO]
    has_jump = any(each.sign in JUMPS for each in found)
    jumps = {each.bar for each in found if each.sign in JUMPS}
    return [
        each._replace(sign=Navigation.DAL_SEGNO)
        if each.sign is Navigation.SEGNO
        and each.bar > segnos[0]
        and not each.name
        and ((each.at_end and not has_jump) or (each.bar in jumps and not each.at_start))
        else each
        for each in found
    ]


def _codas_sorted_out(found: list[_Found]) -> list[_Found]:
    """One sign serves for "To Coda" and for the coda: the one before the jump leads to the one after it."""
    jumps = [each.bar for each in found if each.sign in JUMPS]
    if not jumps:
        # Without a jump, the word is only the name of a section.
        return [each for each in found if each.sign is not Navigation.CODA or not each.is_worded]
    worded = {each.bar for each in found if each.sign is Navigation.TO_CODA}
    has_coda = any(each.sign is Navigation.CODA and each.bar + each.at_end > jumps[0] for each in found)
    sorted_out = []
    for each in found:
        if each.sign is Navigation.CODA and each.bar + each.at_end <= jumps[0]:
            if each.bar in worded:
                each = each._replace(sign=Navigation.TO_CODA, name="")
            elif not worded and (has_coda or not each.name):
                each = each._replace(sign=Navigation.TO_CODA, bar=max(0, each.bar - each.at_start), name="")
        sorted_out.append(each)
    return sorted_out


def _numbered(found: list[_Found]) -> list[_Found]:
    """The second name that <sound> gives a segno or a coda makes it, and the jumps to it, the second."""
    seconds = set()
    for target, jump in ((Navigation.SEGNO, Navigation.DAL_SEGNO), (Navigation.CODA, Navigation.TO_CODA)):
        names = list(dict.fromkeys(each.name for each in found if each.sign is target and each.name))
        own = _sound_name(_SECOND[target])
        for name in [own] if any(each.name == own for each in found) else names[1::2]:
            seconds |= {(target, name), (jump, name)}
    return [e._replace(sign=_SECOND[e.sign]) if (e.sign, e.name) in seconds else e for e in found]


def _sound_name(sign: Navigation) -> str:
    if sign in (Navigation.DA_CAPO, Navigation.FINE):
        return "yes"
    return ("segno" if "segno" in sign else "coda") + "2" * (sign in _FIRST)


def jump_direction(bars: Sequence[Bar], index: int, sign: Navigation) -> Element:
    first = _FIRST.get(sign, sign)
    direction = etree.Element("direction", placement="above")
    shown = add(direction, "direction-type")
    if sign in AT_THE_START:
        for _ in range(1 + (sign in _FIRST)):
            add(shown, first.value)
    else:
        add(shown, "words", jump_name(bars, index, sign), justify="right", halign="right")
    add(direction, "staff", 1)
    attribute = next(name for name, each in SOUND_ATTRIBUTES.items() if each is first)
    add(direction, "sound").set(attribute, _sound_name(sign))
    return direction
