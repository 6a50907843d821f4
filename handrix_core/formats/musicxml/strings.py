"""Making a guitar part's pitches, tuning, strings and frets agree, whatever its program's habits."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from handrix_core.formats.musicxml.heads import Head, Warn
from handrix_core.formats.musicxml.part_groups import PartGroup
from handrix_core.formats.recognition import usual_tuning
from handrix_core.music.guitar import FRET_COUNT, STRING_COUNTS, Guitar
from handrix_core.music.harmonics import harmonic_pitch
from handrix_core.music.pitch import HIGHEST_PITCH
from handrix_core.music.score import Technique

OFF_PITCH = frozenset({Technique.HARMONIC, Technique.DEAD})
"""With these, a fret need not give the note's pitch."""
_MOST = 0.8
_FARTHEST_RETUNING = 7


def merge_tab(heads: Sequence[Head]) -> list[Head]:
    """A note shown on both a staff and a tab is one note, which takes its place from the tab."""
    on_staff = defaultdict(list)
    for head in heads:
        if not head.on_tab:
            on_staff[head.bar, head.onset, bool(head.grace), _pitch(head) % 12].append(head)
    merged = set()
    for twin in sorted((head for head in heads if head.on_tab), key=_pitch):
        matches = on_staff.get((twin.bar, twin.onset, bool(twin.grace), _pitch(twin) % 12))
        if matches:
            head = min(
                matches,
                key=lambda head: (len(head.twins), head.is_hidden, head.pitch != twin.pitch, head.pitch),
            )
            head.twins.append(twin)
            merged.add(twin)
            if twin.string is not None:
                head.string, head.fret = twin.string, twin.fret
            head.fingers = head.fingers or twin.fingers
            head.techniques |= twin.techniques
            head.leaves_by, head.bend = head.leaves_by or twin.leaves_by, head.bend or twin.bend
    return [head for head in heads if head not in merged]


def fit_to_guitar(player: PartGroup, heads: Sequence[Head], warn: Warn) -> Guitar:
    stated = next((part.tuning for part in player.parts if part.tuning), ())
    capo = max(part.capo for part in player.parts)
    if stated and len(stated) not in STRING_COUNTS:
        warn(f"the part has {len(stated)} strings; it is shown on a guitar in standard tuning", None)
        stated = ()
        for head in heads:
            head.string = head.fret = None
    guitar = Guitar(stated or usual_tuning(player.name), min(max(capo, 0), FRET_COUNT - 1))
    fretted = [head for head in heads if _fret_pitch(head, guitar) and not head.techniques & OFF_PITCH]
    shift = _shift_to_frets(fretted, guitar) if fretted else _octave_shift(player, heads, guitar, warn)
    for head in heads:
        head.pitch = min(HIGHEST_PITCH, max(0, _pitch(head) + shift))
    if not stated:
        guitar = _tuned_to_frets(fretted, guitar)
    for head in heads:
        _settle_place(head, guitar, warn)
    return guitar


def _pitch(head: Head) -> int:
    return head.pitch or 0


def _fret_pitch(head: Head, guitar: Guitar) -> int | None:
    if head.string is None or head.fret is None or not 1 <= head.string <= guitar.string_count:
        return None
    return guitar.pitch(head.string, head.fret)


def _shift_to_frets(fretted: Sequence[Head], guitar: Guitar) -> int:
    """Frets show when the pitches were written an octave off."""
    gaps = Counter((_fret_pitch(head, guitar) or 0) - _pitch(head) for head in fretted)
    gap, count = gaps.most_common(1)[0]
    if (
        guitar.capo % 12
        and gap % 12 == guitar.capo % 12
        and all((h.fret or 0) >= guitar.capo for h in fretted)
    ):
        # These frets count from the nut.
        for head in fretted:
            head.fret = (head.fret or 0) - guitar.capo
        gap -= guitar.capo
    as_if_no_capo = guitar.capo and gap - guitar.capo in (-12, 0)
    return gap if (abs(gap) == 12 or as_if_no_capo) and count > len(fretted) / 2 else 0


def _octave_shift(player: PartGroup, heads: Sequence[Head], guitar: Guitar, warn: Warn) -> int:
    """Guitar music is printed an octave above its sound, and files say so once, twice or not at all."""
    part = player.parts[0]
    clefs = set(part.first_clefs.values())
    opens = {guitar.pitch(string, 0) for string in range(1, guitar.string_count + 1)}
    pitches = [_pitch(head) for head in heads]
    if not pitches:
        return 0
    if part.transposed and clefs == {"G8"} and min(opens) - 14 <= min(pitches) < min(opens) - 5:
        warn("both the clef and the transposition lower the part by an octave; it is lowered once", None)
        return 12
    if part.transposed or clefs != {"G"} or min(pitches) < min(opens) + 10 or min(opens) > 50:
        return 0
    marked_open = [_pitch(head) for head in heads if head.fingers[:1] == (0,)]
    above, on = (sum(pitch - octave in opens for pitch in marked_open) for octave in (12, 0))
    if above > on and above >= _MOST * len(marked_open):
        warn("the open strings show that the part sounds an octave below its notes, and so it is read", None)
        return -12
    if player.instrument is not None:
        warn(
            "the file gives no octave transposition, so the notes sound as printed, not an octave lower", None
        )
    return 0


def _tuned_to_frets(fretted: Sequence[Head], guitar: Guitar) -> Guitar:
    tuning = list(guitar.tuning)
    for string in range(1, len(tuning) + 1):
        gaps = Counter(_pitch(h) - (_fret_pitch(h, guitar) or 0) for h in fretted if h.string == string)
        for gap, count in gaps.most_common(1):
            if count >= max(2, _MOST * gaps.total()) and abs(gap) <= _FARTHEST_RETUNING:
                tuning[string - 1] += gap
    return replace(guitar, tuning=tuple(tuning))


def _settle_place(head: Head, guitar: Guitar, warn: Warn) -> None:
    if head.string is None and head.fret is None:
        return
    if (
        head.techniques & OFF_PITCH
        and _fret_pitch(head, guitar)
        and 0 <= (head.fret or 0) <= guitar.highest_fret
    ):
        if Technique.HARMONIC in head.techniques and head.pitch == _fret_pitch(head, guitar):
            head.pitch = min(HIGHEST_PITCH, harmonic_pitch(guitar, head.string or 1, head.fret or 0))
        return
    places = guitar.places(_pitch(head))
    matching = [
        place for place in places if place[0] == head.string or (not head.string and place[1] == head.fret)
    ]
    if not head.techniques & OFF_PITCH and (not matching or head.fret not in (None, matching[0][1])):
        warn("a written string or fret does not give the note's pitch, so the pitch is kept", head)
    head.string, head.fret = matching[0] if matching else (None, None)
