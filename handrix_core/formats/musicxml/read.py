"""MusicXML to a `Score`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import count
from typing import cast

from handrix_core.errors import InputError, Notice
from handrix_core.formats.limits import (
    MAX_BARS,
    MAX_NOTES,
    MAX_PARTS,
    MAX_REPEAT_TIMES,
    check_limit,
    check_repeats,
)
from handrix_core.formats.musicxml.bars import BarGrid
from handrix_core.formats.musicxml.container import bars_by_part, parse_score, unpacked
from handrix_core.formats.musicxml.heads import Head
from handrix_core.formats.musicxml.joins import (
    join_ties,
    mark_arrivals,
    number_graces,
    share_within_chords,
    unended_ties,
)
from handrix_core.formats.musicxml.part import WrittenPart, ticks_per_quarter
from handrix_core.formats.musicxml.part_groups import PartGroup, find_players
from handrix_core.formats.musicxml.staves import assign_hands, follow_hand_marks, share_one_staff
from handrix_core.formats.musicxml.strings import Warn, fit_to_guitar, merge_tab
from handrix_core.formats.musicxml.values import parse_number
from handrix_core.formats.reading import Choice, Part, Reading, jump_notices
from handrix_core.formats.recognition import chosen_part
from handrix_core.formats.xml import Element, plain_text
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import FALLBACK_INSTRUMENT, Instrument
from handrix_core.music.score import DEFAULT_VELOCITY, Note, Score, Source, Technique
from handrix_core.side import Side

_PIANO_TECHNIQUES = frozenset({Technique.STACCATO, Technique.SLUR_START, Technique.SLUR_END})


@dataclass(frozen=True)
class ReadTree:
    """A reading, with the way back from its notes to the XML."""

    reading: Reading
    root: Element
    player: PartGroup
    grid: BarGrid
    heads: dict[str, Head]
    """By note id."""


def read_musicxml(data: bytes, choice: Choice | None = None) -> Reading:
    return read_tree(data, choice or Choice()).reading


def read_tree(data: bytes, choice: Choice) -> ReadTree:
    xml = unpacked(data)
    # Never more than the true count, and far quicker to take than parsing.
    check_limit("notes", xml.count(b"<pitch>") - xml.count(b"<tie "), MAX_NOTES)
    root = parse_score(xml)
    _check_counts(root)
    ticks = ticks_per_quarter(root)
    parts = _read_parts(root, ticks)
    players = find_players(root, parts)
    listed = tuple(Part(p.name, p.instrument or FALLBACK_INSTRUMENT, p.note_count) for p in players)
    index = chosen_part([player.instrument for player in players], choice)
    player, instrument = players[index], choice.instrument or listed[index].instrument

    grid = BarGrid(parts, player.parts[0], ticks)
    warnings: dict[str, list[Head | None]] = {}

    def warn(cause: str, head: Head | None) -> None:
        warnings.setdefault(cause, []).append(head)

    struck, guitar = _struck_heads(player, instrument, grid, warn)
    if instrument.two_handed:
        follow_hand_marks(root, struck)
    heads = dict(zip(_ids(root, struck), struck, strict=True))
    notes = tuple(_notes(heads, grid, instrument, warn))
    end = max((max(h.onset + h.duration for h in (head, *head.tied)) for head in struck), default=0)
    last = grid.bars[-1]
    bars = (*grid.bars[:-1], replace(last, length=max(last.length, Fraction(end, ticks) - last.start)))
    pedals = grid.pedals(player.parts) if instrument.traits.has_pedal else ()
    title, composer = credits(root)
    score = Score(instrument, notes, bars, grid.tempos(), pedals, guitar, title, composer, Source(xml, index))
    notices = (*_bar_notices(player, grid), *_head_notices(warnings, heads))
    return ReadTree(Reading(score, notices, listed, index), root, player, grid, heads)


def credits(root: Element) -> tuple[str, str]:
    """The title and the composer."""
    titles = ("work/work-title", "movement-title", "credit[credit-type='title']/credit-words")
    composers = ("identification/creator[@type='composer']", "credit[credit-type='composer']/credit-words")
    title, composer = (
        next(filter(None, (plain_text(root.find(path)) for path in paths)), "")
        for paths in (titles, composers)
    )
    return title, composer


def _check_counts(root: Element) -> None:
    """XPath counts without making a Python object of each element."""

    def total(element: Element, path: str) -> float:
        return cast(float, element.xpath(f"count({path})"))

    check_limit("parts", total(root, "part"), MAX_PARTS)
    for holder in (root, *root.iterchildren("part")):
        check_limit("bars", total(holder, "measure"), MAX_BARS)
    if (written := total(root, "*/*/note")) > MAX_NOTES:
        check_limit("notes and rests", written, 2 * MAX_NOTES)
        struck = total(root, "*/*/note/pitch") - total(root, "*/*/note/tie[@type='stop']")
        check_limit("notes", struck, MAX_NOTES)
    for repeat in root.iter("repeat"):
        passes = float(parse_number(repeat.get("times")) or 0)
        if passes > MAX_REPEAT_TIMES and repeat.get("direction") == "backward":
            check_repeats(
                passes, f"bar {total(repeat, 'ancestor::measure/preceding-sibling::measure') + 1:.0f}"
            )


def _read_parts(root: Element, ticks: int) -> list[WrittenPart]:
    parts = bars_by_part(root)
    if not any(bars for _, bars in parts):
        raise InputError("the score has no bars")
    return [WrittenPart(part_id, bars, ticks) for part_id, bars in parts]


def _struck_heads(
    player: PartGroup, instrument: Instrument, grid: BarGrid, warn: Warn
) -> tuple[list[Head], Guitar]:
    on_piano = instrument.two_handed
    heads = merge_tab([head for part in player.parts for head in part.notes])
    if player.other_instrument or player.instrument not in (None, instrument):
        if any(head.fingers for head in heads):
            warn(f"the written fingers are not for the {instrument}, and are left out", None)
        for head in heads:
            head.fingers = head.other_fingers = ()
            head.string = head.fret = None
    guitar = Guitar() if on_piano else fit_to_guitar(player, heads, warn)
    if on_piano:
        assign_hands(player)
    else:
        for head in heads:
            head.voice, head.staff = f"{head.staff} {head.voice}", 1
    grid.place(player.parts, heads)
    share_within_chords(heads, on_piano)
    number_graces(heads)
    struck = join_ties(heads)
    for head in unended_ties(struck):
        warn("a tie has no end in the file, so its second note is struck again", head)
    mark_arrivals(struck)
    if on_piano and share_one_staff(player, struck, grid.ticks):
        warn("the music stands on one staff, so Handrix shared it between the hands", None)
    return struck, guitar


def _ids(root: Element, struck: Sequence[Head]) -> Iterator[str]:
    in_file = {note.get("id") for note in root.iter("note")}
    fresh = (name for number in count(1) if (name := f"n{number}") not in in_file)
    used = set()
    for head in struck:
        own = head.element.get("id")
        yield own if own and own not in used else next(fresh)
        used.add(own)


def _notes(heads: dict[str, Head], grid: BarGrid, instrument: Instrument, warn: Warn) -> Iterator[Note]:
    on_piano, valid = not instrument.fretted, instrument.fingers
    quarters = cache(lambda ticks: Fraction(ticks, grid.ticks))
    voices = _voice_numbers({(head.hand, head.voice) for head in heads.values()})
    for note_id, head in heads.items():
        fingers, techniques, duration, grace = (
            head.fingers + head.other_fingers,
            head.techniques,
            head.duration,
            head.grace,
        )
        ties = []
        for tied in head.tied:
            if duration and tied.onset != grid.starts[tied.bar]:
                ties.append(quarters(duration))
            duration += tied.duration
            fingers += tied.fingers + tied.other_fingers
            techniques |= tied.techniques
            grace = grace if not duration else 0
        if fingers:
            if any(finger not in valid for finger in fingers):
                warn(f"a written finger is not one of the {instrument}'s, and is left out", head)
            fingers = tuple(dict.fromkeys(finger for finger in fingers if finger in valid))
        yield Note(
            note_id,
            quarters(head.onset),
            quarters(duration),
            head.pitch or 0,
            head.hand,
            head.staff,
            voices[head.hand, head.voice],
            string=None if on_piano else head.string,
            fret=None if on_piano else head.fret,
            finger=fingers[0] if fingers else None,
            other_fingers=fingers[1:],
            techniques=techniques & _PIANO_TECHNIQUES if on_piano and techniques else techniques,
            bend=0.0 if on_piano else head.bend,
            velocity=head.velocity or DEFAULT_VELOCITY,
            grace=grace,
            alter=head.alter,
            ties=tuple(ties),
        )


def _voice_numbers(voices: set[tuple[Side, str]]) -> dict[tuple[Side, str], int]:
    """Each hand's voices count from 1."""
    numbers: dict[tuple[Side, str], int] = {}
    for side in Side:
        names = sorted((name for hand, name in voices if hand is side), key=lambda name: (len(name), name))
        numbers |= {(side, name): number for number, name in enumerate(names, 1)}
    return numbers


def _bar_notices(player: PartGroup, grid: BarGrid) -> Iterator[Notice]:
    yield from jump_notices(grid.jumps)
    for bar in [bar for part in player.parts for bar in part.microtones][:1]:
        yield Notice("microtones are rounded to the nearest semitone", f"bar {bar + 1}")


def _head_notices(warnings: dict[str, list[Head | None]], heads: dict[str, Head]) -> Iterator[Notice]:
    ids = {head: note_id for note_id, head in heads.items()} if warnings else {}
    for cause, concerned in warnings.items():
        bars = sorted({head.bar + 1 for head in concerned if head})
        place = f"bar {bars[0]}" + (f" and {len(bars) - 1} more" if bars[1:] else "") if bars else ""
        yield Notice(cause, place, tuple(ids[head] for head in concerned if head in ids and head))
