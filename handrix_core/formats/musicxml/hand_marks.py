"""Words that name a hand, such as m.g. and R.H., and the notes that they apply to."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from handrix_core.formats.musicxml.heads import Head
from handrix_core.formats.musicxml.signs import PlacedMark
from handrix_core.formats.musicxml.values import Ticks
from handrix_core.formats.xml import Element, plain_text
from handrix_core.music.score import Technique
from handrix_core.side import Side

_NAMES = {
    Side.LEFT: r"l\.? ?h|m\. ?[gsi]|m[gs](?=\.)|left hand|linke hand|(main )?gauche"
    r"|(mano )?(sinistra|izquierda)|л\. ?\u0440|左手",
    Side.RIGHT: r"r\.? ?h|m\. ?d|md(?=\.)|right hand|rechte hand|(main )?droite"
    r"|(mano )?(destra|derecha)|п\u0440?\. ?\u0440|右手",
}
_PATTERNS = {
    side: re.compile(rf"(?i)\W*({names})\W*((sopra|sotto|over|under|dessus|dessous)\W*)?")
    for side, names in _NAMES.items()
}
_ON_A_NOTE = ("fingering", "other-technical", "other-notation")
_LONGEST_NAME = 40
_BARS_TO_THE_NEXT_WORD = 4


class HandWord(NamedTuple):
    element: Element
    hand: Side
    heads: list[Head]


def named_hand(mark: Element) -> Side | None:
    text = mark.text or ""
    if len(text) < 2 or len(text) > _LONGEST_NAME:
        return None
    return next((side for side, pattern in _PATTERNS.items() if pattern.fullmatch(plain_text(mark))), None)


def hand_marks_on(note: Element) -> list[Element]:
    return [mark for mark in note.iter(*_ON_A_NOTE) if named_hand(mark)]


def follow_hand_marks(root: Element, struck: Sequence[Head], marks: Sequence[PlacedMark]) -> list[HandWord]:
    """A mark on a note is for that note alone, and overrules words over the staff."""
    words = list(_hand_words(struck, marks))
    for word in words:
        for head in word.heads:
            head.hand, head.hand_given = word.hand, True
    marked = {
        note: side
        for mark in root.iter(*_ON_A_NOTE)
        if (side := named_hand(mark))
        for note in mark.iterancestors("note")
    }
    for head in struck if marked else ():
        if head.element in marked:
            head.hand, head.hand_given = marked[head.element], True
    return words


def _hand_words(struck: Sequence[Head], marks: Sequence[PlacedMark]) -> Iterator[HandWord]:
    words = [(mark, hand) for mark in marks if mark.mark.tag == "words" and (hand := named_hand(mark.mark))]
    for index, (word, hand) in enumerate(words):
        later = (each for each, _ in words[index + 1 : index + 9] if each.shown_at > word.shown_at)
        following = next((each for each in later if each.staff == word.staff), None)
        if following and following.bar > word.bar + _BARS_TO_THE_NEXT_WORD:
            following = None
        first = _first_head(struck, word)
        if first is None:
            yield HandWord(word.mark, hand, [])
        else:
            end = word.line_end or (following.shown_at if following else None)
            yield HandWord(word.mark, hand, list(_run(struck, first, hand, end, word.line_end is not None)))


def _first_head(struck: Sequence[Head], word: PlacedMark) -> Head | None:
    start = bisect_left(struck, min(word.at, word.shown_at), key=lambda head: head.onset)
    near = [
        head for head in struck[start : start + 64] if head.bar <= word.bar + 1 and head.staff == word.staff
    ]
    if not near:
        return None
    onset = min((head.onset for head in near), key=lambda onset: abs(float(onset - word.shown_at)))
    together = [head for head in near if head.onset == onset]
    voice, attached = word.holder.findtext("voice"), next(word.holder.itersiblings("note"), None)
    return max(
        together,
        key=lambda head: (
            head.voice == voice,
            head.element is attached,
            (head.pitch or 0) * (-1 if word.placement == "below" else 1),
        ),
    )


def _run(
    struck: Sequence[Head], first: Head, hand: Side, end: Ticks | None, has_line: bool
) -> Iterator[Head]:
    """The voice as far as the word's line, or else until the hand is wanted for its own notes.

    With no word to end it, a run also stops at a rest, or with its slur or bar.
    """
    reached, is_slurred = first.onset, False
    for index in range(bisect_left(struck, first.onset, key=lambda head: head.onset), len(struck)):
        head = struck[index]
        is_own = (head.voice, head.staff) == (first.voice, first.staff)
        if head.onset > first.onset:
            if end is not None and head.onset >= end:
                return
            if end is None and (head.onset > reached or (head.bar > first.bar and not is_slurred)):
                return
            if not has_line and first.hand is not hand and _strikes(struck, index, hand, first):
                return
        if is_own:
            yield head
            last = (head.tied or [head])[-1]
            reached = max(reached, last.onset + last.duration)
            is_slurred |= head.onset == first.onset and Technique.SLUR_START in head.techniques
            if (
                end is None
                and is_slurred
                and head.onset > first.onset
                and Technique.SLUR_END in last.techniques
            ):
                end = reached


def _strikes(struck: Sequence[Head], index: int, hand: Side, first: Head) -> bool:
    """Whether the hand strikes a note of another voice together with this head."""
    together = (head for head in struck[index : index + 16] if head.onset == struck[index].onset)
    return any(
        head.hand is hand and (head.voice, head.staff) != (first.voice, first.staff) for head in together
    )
