"""Carrying a score's edits into the file that it came from, so that all else in the file stays."""

from handrix_core.formats.musicxml.read import ReadTree
from handrix_core.formats.musicxml.revise.accidentals import settle_accidentals
from handrix_core.formats.musicxml.revise.entries import PartEntries
from handrix_core.formats.musicxml.revise.marks import revise_marks
from handrix_core.formats.musicxml.revise.measures import write_measures
from handrix_core.formats.musicxml.revise.moving import into_bars, move_entries
from handrix_core.formats.musicxml.revise.notes import NoteReviser
from handrix_core.formats.musicxml.revise.signatures import revise_signatures, stated_keys
from handrix_core.formats.musicxml.revise.voices import mend_voices
from handrix_core.formats.xml import Element
from handrix_core.music.score import Score


def revise(tree: ReadTree, score: Score, *, with_notes: bool) -> dict[str, Element]:
    """Change the partwise `tree.root` in place. Returns the first element of each note, by its id.

    A part is taken apart into timed entries, which follow the score's splices and note edits. Only the bars
    whose entries have changed are put together again.
    """
    parts = [PartEntries(part, tree) for part in tree.parts]
    keys = {
        key: stated for part in parts for key, stated in stated_keys(part, tree.reading.score.bars).items()
    }
    for part in parts:
        move_entries(part, tree, score)
    own = sorted(
        (part for part in parts if part.is_own), key=lambda part: tree.player.parts.index(part.source)
    )
    firsts = NoteReviser(tree, score, own).revise() if with_notes else {}
    for part in parts:
        into_bars(part, tree.reading.score.bars, score)
        mend_voices(part, score.bars)
    revise_marks(tree, score, parts, own)
    for part in parts:
        write_measures(part, score.bars)
        revise_signatures(part, tree.reading.score, score, keys)
        settle_accidentals(part, score.bars)
    return firsts
