"""Which heads the player plays: not those that are only there for playback, as a cue or as an ossia."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from handrix_core.formats.musicxml.heads import Head, Warn
from handrix_core.formats.musicxml.joins import chords
from handrix_core.formats.musicxml.part import WrittenPart
from handrix_core.formats.musicxml.values import Ticks
from handrix_core.music.score import Technique

_SHARE_DOUBLED = 0.8


def keep_played_notes(part: WrittenPart, parts: Sequence[WrittenPart], warn: Warn) -> None:
    """Narrow `part.notes` and `part.staves`. Invisible heads stay, since a tab may show them."""
    for head in part.notes:
        if head.staff in part.ossia_staves and part.ossia_staves < set(part.staves):
            head.is_aside = True
            warn("an ossia staff is left out", head)
    for run in _cue_runs(part):
        if _is_cue_for_others(run, part, parts):
            for head in run:
                head.is_aside = True
            warn("small notes that are a cue or an alternative are left out", run[0])
    part.notes = _one_head_a_harmonic([head for head in part.notes if not head.is_aside])
    if part.ossia_staves < set(part.staves):
        part.staves = [staff for staff in part.staves if staff not in part.ossia_staves]
        part.first_clefs = {s: clef for s, clef in part.first_clefs.items() if s not in part.ossia_staves}


def without_invisible(heads: Sequence[Head]) -> list[Head]:
    """An invisible head counts only where it carries on a printed note's tie, or nothing is printed."""
    if not any(head.is_hidden for head in heads):
        return list(heads)
    kept = set()
    tied_on: set[tuple[str, int | None, Ticks]] = set()
    for head in sorted(heads, key=lambda head: head.onset):
        is_shown = not all(each.is_hidden for each in (head, *head.twins))
        if is_shown or (head.tie_stop and (head.voice, head.pitch, head.onset) in tied_on):
            kept.add(head)
            if head.tie_start:
                tied_on.add((head.voice, head.pitch, head.onset + head.duration))
    return [head for head in heads if head in kept or not kept]


def _cue_runs(part: WrittenPart) -> Iterator[list[Head]]:
    """The printed cue notes of each voice in each bar."""
    cues = (head for head in part.notes if head.is_cue and not head.is_hidden and not head.is_aside)
    for _, run in groupby(cues, lambda head: (head.bar, head.voice)):
        yield list(run)


def _is_cue_for_others(run: list[Head], part: WrittenPart, parts: Sequence[WrittenPart]) -> bool:
    """Programs also call a cadenza's or an ornament's small notes cues, and those are played."""
    first = run[0]
    start, end = first.at, run[-1].at + run[-1].duration
    elsewhere = {
        (head.at, (head.pitch or 0) % 12)
        for other in parts
        if other is not part
        for head in other.in_bar(first.bar)
        if head.pitch is not None and not head.is_cue and not head.is_hidden and not head.on_tab
    }
    if sum((head.at, (head.pitch or 0) % 12) in elsewhere for head in run) >= _SHARE_DOUBLED * len(run):
        return True
    length = part.bars[first.bar].length
    beside = [
        head
        for head in part.in_bar(first.bar)
        if head.staff == first.staff and head.voice != first.voice and not (head.is_cue or head.is_hidden)
    ]
    under_bar_rest = any(head.pitch is None and head.duration == length for head in beside)
    has_own_line = any(head.pitch is not None and start <= head.at < end for head in beside)
    sounding = sum(head.duration for head in run if not head.in_chord)
    return 2 * sounding >= length and (under_bar_rest or has_own_line)


def _one_head_a_harmonic(heads: list[Head]) -> list[Head]:
    """A harmonic may be written as a chord of its stopped, touched and sounding pitches."""
    if not any(head.harmonic_role for head in heads):
        return heads
    dropped = set()
    for chord in chords(heads):
        roles = defaultdict(list)
        for head in sorted(chord, key=lambda head: head.pitch or 0):
            if head.harmonic_role:
                roles[head.harmonic_role].append(head)
        is_artificial = any(Technique.ARTIFICIAL_HARMONIC in head.techniques for head in chord)
        if is_artificial and roles and not roles["base-pitch"]:
            roles["base-pitch"] = [head for head in chord if not head.harmonic_role]
        order = ("base-pitch", "touching-pitch", "sounding-pitch")[:: 1 if is_artificial else -1]
        present = [roles[role] for role in order if roles[role]]
        for others in present[1:]:
            for head, other in zip(present[0], others, strict=False):
                head.companions.append(other)
                head.techniques |= other.techniques
                head.fingers = head.fingers or other.fingers
                if head.string is None:
                    head.string, head.fret = other.string, other.fret
                dropped.add(other)
    return [head for head in heads if head not in dropped]
