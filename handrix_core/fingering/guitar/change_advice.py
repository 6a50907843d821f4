"""What a teacher says about a change of chord: which fingers stay, which slide and which move first."""

from collections import defaultdict
from collections.abc import Sequence

from handrix_core.fingering.guitar.chord_changes import (
    MOST_STRINGS_AS_ONE,
    FingerMove,
    Motion,
    finger_moves,
    finger_spots,
)
from handrix_core.fingering.guitar.voicings import Shape
from handrix_core.music.instrument import TAB_INSTRUMENT


def listed(fingers: Sequence[int]) -> str:
    *first, last = map(TAB_INSTRUMENT.finger_label, fingers)
    return f"{', '.join(first)} and {last}" if first else last


def frets_moved(frets: int) -> str:
    """Up is toward the bridge."""
    return f"{'up' if frets > 0 else 'down'} {'a fret' if abs(frets) == 1 else f'{abs(frets)} frets'}"


def change_advice(before: Shape, after: Shape) -> str:
    """Such as "1 and 2 stay down; 3 moves to string 3". Empty if no finger has anything to do."""
    moves, spots = finger_moves(before, after), finger_spots(after)
    ways = {move[1:] for move in moves}
    if len(moves) > 1 and len(ways) == 1 and moves[0].motion in (Motion.SLIDES, Motion.MOVES):
        verb = "slide" if moves[0].motion is Motion.SLIDES else "move"
        return f"keep the shape and {verb} it {_way(moves[0])}"
    groups: dict[tuple[Motion, int, int], list[FingerMove]] = defaultdict(list)
    for move in moves:
        groups[move.motion, move.strings, move.frets].append(move)
    parts, travelling = [], []
    for (motion, _, _), group in sorted(groups.items()):
        fingers = [move.finger for move in group]
        who, one = listed(fingers), "s" * (len(group) == 1)
        if motion is Motion.STAYS:
            parts.append(f"{who} stay{one} down")
        elif motion is Motion.SLIDES:
            parts.append(f"{who} slide{one} {_way(group[0])}")
        elif motion is Motion.MOVES and len(group) > 1 and abs(group[0].strings) <= MOST_STRINGS_AS_ONE:
            parts.append(f"{who} move together, {_way(group[0])}")
        elif motion is not Motion.LIFTS:
            travelling += fingers
    if travelling:
        # The bass sounds first, so its finger has to be there first.
        first, *rest = sorted(travelling, key=lambda finger: -spots[finger][2])
        _, treble, bass = spots[first]
        where = "lays the barre" if treble < bass else f"goes to string {bass}"
        parts.append(f"{listed([first])} {where}" + (f" first, then {listed(rest)}" if rest else ""))
    if not parts and moves:
        parts.append(f"lift {listed([move.finger for move in moves])}")
    elif lifted := [move.finger for move in moves if move.motion is Motion.LIFTS]:
        parts.append(f"{listed(lifted)} lift{'s' * (len(lifted) == 1)}")
    return "; ".join(parts)


def _way(move: FingerMove) -> str:
    count = "one string" if abs(move.strings) == 1 else f"{abs(move.strings)} strings"
    across = f"{count} toward the {'bass' if move.strings > 0 else 'treble'}"
    return " and ".join([*[across] * bool(move.strings), *[frets_moved(move.frets)] * bool(move.frets)])
