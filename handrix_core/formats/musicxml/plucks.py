"""The picking hand's marks on a <note>: <pluck>, the bow signs, and the wavy line of a rolled chord."""

from collections.abc import Sequence

from handrix_core.formats.musicxml.elements import notations_group, remove
from handrix_core.formats.xml import Element, add
from handrix_core.music.plucks import finger_named
from handrix_core.music.score import Pluck

_BOWS = {"down-bow": Pluck.DOWN, "up-bow": Pluck.UP}
_TAGS = {pluck: tag for tag, pluck in _BOWS.items()}


def pluck_in(mark: Element) -> Pluck | None:
    """Some editors write p, i, m and a as a <fingering>, where a T is the fretting thumb."""
    text = (mark.text or "").strip()
    if mark.tag == "pluck" or (mark.tag == "fingering" and text in tuple("pimac")):
        return finger_named(text)
    return _BOWS.get(str(mark.tag))


def set_pluck(elements: Sequence[Element], pluck: Pluck | None) -> None:
    """On the first of a note's elements, in place of the marks on all of them."""
    remove(
        [
            mark
            for element in elements
            for mark in element.iter("pluck", "fingering", *_BOWS)
            if pluck_in(mark)
        ]
    )
    if pluck in _TAGS:
        add(notations_group(elements[0], "technical"), _TAGS[pluck])
    elif pluck:
        add(notations_group(elements[0], "technical"), "pluck", pluck.value)
