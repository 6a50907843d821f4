"""Short tabs for the picking hand."""

from dataclasses import replace
from fractions import Fraction

from handrix_core.fingering.settings import Settings
from handrix_core.instruments.solve import finger
from handrix_core.music.plucks import LETTER_OF
from handrix_core.music.score import Technique
from tests.support import shape, tab_score


def line(text, length=Fraction(1, 2), *techniques):
    """From "5/3 3/0+1/0 - 320003": string/fret, + for notes together, - for a rest, or a chord's frets."""
    words = text.split()
    steps = [
        [tuple(map(int, note.split("/"))) for note in word.split("+")] if "/" in word else shape(word)
        for word in words
        if word != "-"
    ]
    score, slots = tab_score(steps, length), [slot for slot, word in enumerate(words) if word != "-"]
    notes = (
        replace(note, onset=slots[int(note.onset / length)] * length, techniques=frozenset(techniques))
        for note in score.notes
    )
    return replace(score, notes=tuple(notes), bars=())


def changed(score, note_id, **changes):
    return replace(score, notes=tuple(replace(n, **changes) if n.id == note_id else n for n in score.notes))


def plucks(score, picking=None, **settings):
    """One word for each onset, from the lowest note; a stroke is one letter, and an unplucked note a dot."""
    words = {}
    placements = finger(score, Settings(picking=picking, **settings)).placements
    for note, placement in zip(score.notes, placements, strict=True):
        words[note.onset] = words.get(note.onset, "") + LETTER_OF.get(placement.pluck, ".")
    return " ".join(word[0] if set(word) in ({"D"}, {"U"}) else word for word in words.values())


ARPEGGIO = line("5/3 3/0 2/1 1/0 2/1 3/0 2/1 3/0 " * 2, Fraction(1, 2), Technique.LET_RING)
SCALE = line("5/3 4/0 4/2 4/3 3/0 3/2 2/0 2/1 2/3 1/0 1/1 1/3 1/1 1/0 2/3 2/1")
STRUM = line("320003 - 320003 xx0003 - xx0003 320003 xx0003 " * 2)
MUTED = line("6/0+5/2 6/0 6/0 6/3+5/5 6/0 6/0 6/5+5/7 6/0", Fraction(1, 2), Technique.PALM_MUTE)
TAPPED = changed(
    changed(line("2/5 2/8 2/12 2/5 2/8 2/12"), "n3", techniques=frozenset({Technique.TAP})),
    "n6",
    techniques=frozenset({Technique.TAP}),
)
