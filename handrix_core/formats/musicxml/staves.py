"""From staves and voices to hands."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise

from handrix_core.formats.musicxml.heads import Head
from handrix_core.formats.musicxml.part import WrittenPart
from handrix_core.formats.musicxml.part_groups import PartGroup
from handrix_core.formats.recognition import side_named
from handrix_core.music.hand_split import Strike, chords_of, needs_two_hands, split_hands
from handrix_core.music.score import DEFAULT_TEMPO
from handrix_core.music.timing import GRACE_SECONDS
from handrix_core.side import Side


def assign_hands(player: PartGroup) -> None:
    """The top staff is the right hand's. Afterwards `staff` is 1 for the upper and 2 for the lower."""
    for index, part in enumerate(player.parts):
        if len(player.parts) > 1:
            sides = dict.fromkeys(part.staves, Side.LEFT if index else Side.RIGHT)
        else:
            sides = _sides_of_staves(part, player.name)
        homes = _home_staves([head for head in part.heads if head.staff in sides]) if len(sides) > 1 else {}
        for head in part.notes:
            head.hand = sides[homes.get((head.bar, head.voice), head.staff)]
            head.staff = 1 if sides[head.staff] is Side.RIGHT else 2


def share_one_staff(player: PartGroup, struck: Sequence[Head], ticks: int) -> bool:
    """Share a lone staff between the hands if it was not written for one. Says whether it did."""
    if len(player.parts) > 1 or (len(player.parts[0].first_clefs) > 1 and player.two_handed):
        return False
    if len({head.hand for head in struck}) > 1:
        return False
    seconds = 60 / DEFAULT_TEMPO / ticks
    ends = [(head.tied or [head])[-1] for head in struck]
    strikes = [
        Strike(
            head.onset * seconds - head.grace * GRACE_SECONDS,
            (last.onset + last.duration) * seconds,
            head.pitch or 0,
        )
        for head, last in zip(struck, ends, strict=True)
    ]
    chords = [[strikes[index].pitch for index in chord] for chord in chords_of(strikes)]
    if not player.fretted and not needs_two_hands(chords):
        return False
    for head, side in zip(struck, split_hands(strikes), strict=True):
        head.hand, head.staff = side, 1 if side is Side.RIGHT else 2
    return True


def _sides_of_staves(part: WrittenPart, name: str) -> dict[int, Side]:
    sides = {
        staff: Side.LEFT if part.first_clefs.get(staff, "G").startswith("F") else Side.RIGHT
        for staff in part.staves
    }
    staves = sorted({*part.staves, *part.first_clefs})
    if len(staves) > 1:
        return sides | {staves[0]: Side.RIGHT, staves[-1]: Side.LEFT}
    return {staff: side_named(name) or (Side.LEFT if staff > 1 else side) for staff, side in sides.items()}


def _home_staves(heads: Sequence[Head]) -> dict[tuple[int, str], int]:
    """By bar and voice, the staff that a voice belongs to while it visits another."""
    counts: dict[str, Counter[int]] = defaultdict(Counter)
    for head in heads:
        counts[head.voice][head.staff] += 1
    roving = {voice: staves.most_common(1)[0][0] for voice, staves in counts.items() if len(staves) > 1}
    if not roving:
        return {}
    if "5" in counts and all(_usual_staff(v) == staves.most_common(1)[0][0] for v, staves in counts.items()):
        return {(head.bar, head.voice): roving[head.voice] for head in heads if head.voice in roving}
    homes = {}
    for bar, group in groupby(heads, lambda head: head.bar):
        in_bar = list(group)
        for voice in {head.voice for head in in_bar} & roving.keys():
            line = [head for head in in_bar if head.voice == voice]
            staves = {head.staff for head in line}
            # Some programs number each staff's voices from 1, or number them anew in every bar.
            left_home_empty = not any(head.staff == roving[voice] for head in in_bar)
            if _is_one_line(line) if len(staves) > 1 else left_home_empty:
                homes[bar, voice] = roving[voice]
    return homes


def _usual_staff(voice: str) -> int:
    """Most programs keep voices 1 to 4 for the upper staff, and 5 to 8 for the lower."""
    return 1 if voice in ("1", "2", "3", "4") else 2


def _is_one_line(heads: Sequence[Head]) -> bool:
    struck = [head for head in heads if not head.in_chord]
    return all(first.onset <= second.onset - first.duration for first, second in pairwise(struck))
