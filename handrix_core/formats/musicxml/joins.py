"""What joins one head to others: chords, ties, runs of grace notes, hammer-ons and slides."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from handrix_core.formats.musicxml.heads import Head
from handrix_core.formats.musicxml.values import Ticks
from handrix_core.music.playing_order import CODAS
from handrix_core.music.score import Bar, Technique
from handrix_core.side import Side


def chords(heads: Sequence[Head]) -> Iterator[list[Head]]:
    chord: list[Head] = []
    for head in heads:
        if chord and not (head.in_chord and head.onset == chord[0].onset):
            yield chord
            chord = []
        chord.append(head)
    if chord:
        yield chord


def share_within_chords(heads: Sequence[Head], on_piano: bool) -> None:
    """A chord's staccato, and sometimes its whole stack of fingers, is written on one of its notes."""
    for chord in chords(heads):
        if len(chord) == 1:
            continue
        if any(Technique.STACCATO in head.techniques for head in chord):
            for head in chord:
                head.mark(Technique.STACCATO)
        fingered = [head for head in chord if head.fingers]
        if len(fingered) == 1 and len(stack := fingered[0].fingers) == len(chord):
            if on_piano:
                stack = tuple(sorted(stack, reverse=chord[0].hand is Side.RIGHT))
            for head, finger in zip(sorted(chord, key=lambda h: -(h.pitch or 0)), stack, strict=True):
                head.fingers, head.shares_fingers = (finger,), True


def number_graces(heads: Sequence[Head]) -> None:
    runs = defaultdict(list)
    for chord in chords([head for head in heads if head.grace]):
        runs[chord[0].onset, chord[0].hand, chord[0].voice].append(chord)
    for run in runs.values():
        for steps, chord in enumerate(reversed(run), 1):
            for head in chord:
                head.grace = steps


def join_ties(heads: Sequence[Head]) -> list[Head]:
    """The struck heads in time order, each with the heads tied on to it."""
    struck = []
    waiting: dict[tuple[int | None, Ticks], list[Head]] = {}
    # Heads that say they end a tie choose first, so that a doubling voice does not take it.
    for head in sorted(heads, key=lambda head: (head.onset, -head.grace, not head.tie_stop)):
        first = _take_tie(waiting.get((head.pitch, head.onset)), head)
        if first is None:
            struck.append(head)
        else:
            first.tied.append(head)
        if head.tie_start:
            waiting.setdefault((head.pitch, head.onset + head.duration), []).append(first or head)
    return struck


def unended_ties(struck: Sequence[Head]) -> list[Head]:
    """The notes that are struck again although a tie sets out towards them."""
    lasts = ((head.tied or [head])[-1] for head in struck)
    ends = {(last.pitch, last.onset + last.duration) for last in lasts if last.tie_start and last.duration}
    return [head for head in struck if (head.pitch, head.onset) in ends and not head.tied_across_jump]


def mark_ties_across_jumps(struck: Sequence[Head], bars: Sequence[Bar], starts: Sequence[Ticks]) -> None:
    """A tie that arrives at a later ending or a coda comes from the bar that is played before it."""
    for head in struck:
        if head.tie_stop and head.bar and head.onset == starts[head.bar]:
            bar, before = bars[head.bar], bars[head.bar - 1]
            is_later_ending = bool(bar.endings and before.endings) and bar.endings != before.endings
            head.tied_across_jump = is_later_ending or bool(bar.navigation & CODAS)


def _take_tie(candidates: list[Head] | None, head: Head) -> Head | None:
    if not candidates or not head.tie_stop:
        return None
    first = min(candidates, key=lambda first: (first.hand is not head.hand, first.voice != head.voice))
    candidates.remove(first)
    return first


def mark_arrivals(struck: Sequence[Head]) -> None:
    """In a file that writes only where hammer-ons, pull-offs or slides start, they end on the next note."""
    ended = set[Technique]().union(*(head.techniques for head in struck if head.techniques))
    leaving: dict[str, Head] = {}
    for index, head in enumerate(struck):
        origin = leaving.get(head.voice)
        if origin and (head.onset, -head.grace) > (origin.onset, -origin.grace):
            link = (origin.tied or [origin])[-1].leaves_by or origin.leaves_by
            together = [other for other in struck[index : index + 12] if other.onset == head.onset]
            if link and link not in ended:
                next((other for other in together if other.string == origin.string), head).mark(link)
            del leaving[head.voice]
        if head.leaves_by or (head.tied and head.tied[-1].leaves_by):
            leaving[head.voice] = head
