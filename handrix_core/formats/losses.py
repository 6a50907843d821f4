"""What an export will drop of a piece, so that the user can be told before it is written."""

from collections.abc import Callable, Iterator

from handrix_core.fingering.result import Fingering
from handrix_core.formats.document import SUFFIX
from handrix_core.formats.fretted import fretted_notes
from handrix_core.formats.scores import SCORE_EXPORTS
from handrix_core.music.score import Score, Technique

PDF = ".pdf"
_KINDS = SCORE_EXPORTS | {PDF: "The handout", SUFFIX: "A Handrix document"}
_MOST_PARTS_NAMED = 12
_SLURS = frozenset({Technique.SLUR_START, Technique.SLUR_END})
_ARTICULATION = _SLURS | {Technique.STACCATO}


def _uses(techniques: frozenset[Technique]) -> Callable[[Score], bool]:
    return lambda score: any(note.techniques & techniques for note in score.notes)


# What a score may have, with the formats that drop it.
_FEATURES: dict[str, tuple[Callable[[Score], object], str]] = {
    "voices": (
        lambda score: len({(n.hand, n.voice) for n in score.notes}) > len({n.hand for n in score.notes}),
        ".txt .mid .csv",
    ),
    "key signatures": (lambda score: any(bar.key for bar in score.bars), ".txt .csv"),
    "repeat signs and jumps, which are played out": (
        lambda score: any(bar.repeat_times or bar.navigation for bar in score.bars),
        ".mid",
    ),
    "repeats and jumps": (
        lambda score: any(bar.repeat_times or bar.navigation for bar in score.bars),
        ".csv",
    ),
    "notes kept for one pass of a repeat": (
        lambda score: any(note.passes or note.tied_across_jump for note in score.notes),
        ".txt .gp5",
    ),
    "the timing of the performance": (lambda score: any(not tempo.printed for tempo in score.tempos), ".txt"),
    "dynamics": (
        lambda score: (
            len({n.velocity for n in score.notes}) > 1 or any(e.is_dynamic for e in score.expressions)
        ),
        ".txt .csv",
    ),
    "words of expression": (lambda score: any(not e.is_dynamic for e in score.expressions), ".txt .mid .csv"),
    "pedal marks": (lambda score: score.pedals, ".csv"),
    "slurs": (_uses(_SLURS), ".gp5 .mid .csv"),
    "staccato marks": (_uses(frozenset({Technique.STACCATO})), ".mid .csv"),
    "dead notes": (_uses(frozenset({Technique.DEAD})), ".mid"),
    "techniques such as bends and slides": (
        _uses(frozenset(Technique) - _ARTICULATION - {Technique.DEAD}),
        ".mid .csv",
    ),
    "the marks of dead notes": (_uses(frozenset({Technique.DEAD})), ".csv"),
    "chord names": (lambda score: score.chords, ".mid .csv"),
    "chord diagrams": (lambda score: any(chord.frets for chord in score.chords), ".txt"),
    "lyrics": (lambda score: score.lyrics, ".csv"),
    "barre and position marks": (lambda score: score.positions, ".mid .csv"),
    "the picking hand's marks": (lambda score: any(n.pluck or n.pin_pluck for n in score.notes), ".mid .csv"),
    "arpeggio signs": (lambda score: any(note.arpeggiated for note in score.notes), ".txt .mid .csv"),
    "alternative fingers": (lambda score: any(note.other_fingers for note in score.notes), ".txt .gp5 .csv"),
}


def export_losses(score: Score, fingering: Fingering, suffix: str, as_notation: bool = False) -> list[str]:
    """A phrase for each thing. `suffix` is a key of `SCORE_EXPORTS`, `PDF` or that of a document."""
    lost = []
    if suffix == ".mid" and any(placement.finger for placement in fingering.placements):
        lost.append("the fingers")
    if score.other_parts and not _keeps_other_parts(score, suffix):
        more = len(score.other_parts) - _MOST_PARTS_NAMED
        names = ", ".join(score.other_parts[:_MOST_PARTS_NAMED]) + (f" and {more} more" if more > 0 else "")
        lost.append(f"the other part{'s' * (len(score.other_parts) > 1)} ({names})")
    lost += [name for name, (has, suffixes) in _FEATURES.items() if suffix in suffixes.split() and has(score)]
    lost += _of_the_source(score, suffix, as_notation)
    if suffix in (".txt", ".gp5") and score.instrument.fretted:
        lost += _of_a_tab(score, fingering, suffix)
    return list(dict.fromkeys(lost))


def describe_losses(suffix: str, losses: list[str], bullet: str = "") -> str:
    """On one line, or else as a list with `bullet` before each."""
    listed = "".join(bullet + loss for loss in losses) if bullet else " " + "; ".join(losses)
    return f"{_KINDS[suffix]} will not keep:{listed}"


def _keeps_other_parts(score: Score, suffix: str) -> bool:
    """A MusicXML export that cannot keep those of its own source says so itself."""
    if suffix == SUFFIX:
        return bool(score.source or score.guitar_pro)
    return bool({".musicxml": score.source, ".gp5": score.guitar_pro}.get(suffix))


def _of_the_source(score: Score, suffix: str, as_notation: bool) -> Iterator[str]:
    if suffix == SUFFIX:
        return
    if score.guitar_pro and suffix != ".gp5":
        from handrix_core.formats.guitar_pro.losses import source_only_marks

        yield from source_only_marks(score.guitar_pro)
    is_engraved = suffix == PDF and (as_notation or not score.instrument.fretted)
    if suffix == ".musicxml" or (score.source and not is_engraved):
        from handrix_core.formats import musicxml

        yield from (musicxml.musicxml_losses if suffix == ".musicxml" else musicxml.source_only_marks)(score)


def _of_a_tab(score: Score, fingering: Fingering, suffix: str) -> Iterator[str]:
    from handrix_core.formats.guitar_pro.losses import gp5_losses
    from handrix_core.formats.guitar_pro.measures import gp5_notes

    notes, left_out = (gp5_notes if suffix == ".gp5" else fretted_notes)(score, fingering)
    if left_out:
        yield f"notes that no string can take ({len(left_out):,}), which are only named in words"
    if len(notes) + len(left_out) < len(score.notes):
        yield "the second of two voices on one pitch"
    if any(note.duration < score.note(note.id).duration for note in notes):
        yield "the full length of a note whose string is struck again"
    if suffix == ".gp5":
        yield from gp5_losses(score, notes)
