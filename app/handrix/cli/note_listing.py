"""A fingering as text for a terminal, one line for each bar and hand."""

from itertools import groupby

from handrix_core.fingering.result import Fingering, Placement
from handrix_core.music.note_names import plain_name
from handrix_core.music.plucks import LETTER_OF
from handrix_core.music.score import Note, Score
from handrix_core.music.timing import bar_index
from handrix_core.side import Side


def list_notes(file: str, score: Score, fingering: Fingering) -> str:
    guitar = score.instrument.fretted
    key = "string/fret:finger, B for a barre" if guitar else "note:finger"
    lines = [f"{file}: {score.instrument}, {len(score.notes)} notes, cost {fingering.cost:.1f} ({key})"]
    pairs = zip(score.notes, fingering.placements, strict=True)
    for bar, group in groupby(pairs, lambda pair: bar_index(score, pair[0].onset)):
        in_bar = list(group)
        for hand in (Side.RIGHT, Side.LEFT):
            of_hand = (pair for pair in in_bar if pair[0].hand is hand)
            chords = groupby(of_hand, lambda pair: (pair[0].onset, pair[0].grace))
            words = [[_word(score, *pair) for pair in chord] for _, chord in chords]
            if words:
                label = (
                    f"{score.bar_numbers[bar]:>4}"
                    if guitar
                    else f"{score.bar_numbers[bar]:>4} {hand[0].upper()}"
                )
                lines.append(
                    f"{label} | " + "  ".join(w[0] if len(w) == 1 else f"[{' '.join(w)}]" for w in words)
                )
    return "\n".join([*lines, *_picking_lines(score, fingering)])


def _picking_lines(score: Score, fingering: Fingering) -> list[str]:
    if not any(placement.pluck for placement in fingering.placements):
        return []
    lines = ["picking hand (p i m a from the lowest note, D down, U up, . not plucked)"]
    pairs = zip(score.notes, fingering.placements, strict=True)
    for bar, group in groupby(pairs, lambda pair: bar_index(score, pair[0].onset)):
        chords = groupby(group, lambda pair: (pair[0].onset, pair[0].grace))
        words = ["".join(LETTER_OF[at.pluck] if at.pluck else "." for _, at in chord) for _, chord in chords]
        lines.append(
            f"{score.bar_numbers[bar]:>4} : "
            + " ".join(w[0] if set(w) in ({"D"}, {"U"}) else w for w in words)
        )
    return lines


def _word(score: Score, note: Note, placement: Placement) -> str:
    place = plain_name(score, note) if placement.string is None else f"{placement.string}/{placement.fret}"
    return f"{place}:{'?' if placement.finger is None else placement.finger}{'B' if placement.barre else ''}"
