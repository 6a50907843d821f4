"""Decides which instrument each staff is for, and which string each of its rows is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from handrix_core.formats.ascii_tab.staves import Staff
from handrix_core.formats.ascii_tab.tuning import (
    Tuning,
    default_tuning,
    fit_either_way,
    is_bass,
    pitch_class,
    stated_tuning,
)
from handrix_core.formats.parse_warnings import ParseWarnings
from handrix_core.music.guitar import STANDARD_TUNING, STRING_COUNTS
from handrix_core.music.pitch import pitch_class_name


@dataclass
class TabPart:
    tuning: Tuning
    staves: list[tuple[Staff, Sequence[int]]] = field(default_factory=list)
    """Each staff with the string number of each of its rows."""
    capo: int = 0
    has_chords: bool = False
    """The text's chord sheet is played in this part."""

    @property
    def is_bass(self) -> bool:
        return is_bass(self.tuning)


def sort_by_strings(
    staves: list[Staff], low: set[int], prose: Sequence[tuple[int, str]], warnings: ParseWarnings
) -> list[TabPart]:
    """A staff that draws only some strings joins the fuller ones. Those at `low` are a guitar's lowest."""
    tracks: dict[int, TabPart] = {}
    for staff in sorted(staves, key=lambda staff: -len(staff.rows)):
        count = len(staff.rows)
        if staff.line in low:
            _join_as_low_strings(staff, tracks, prose, warnings)
            continue
        if count not in tracks:
            if _join_as_excerpt(staff, tracks, prose, warnings):
                continue
            alike = [other for other in staves if len(other.rows) == count]
            tracks[count] = TabPart(_tuning(alike, prose, warnings))
        tracks[count].staves.append((staff, _strings(staff, tracks[count].tuning, warnings)))
    for track in tracks.values():
        track.staves.sort(key=lambda entry: entry[0].line)
    return list(tracks.values())


def _names(staff: Staff) -> list[str]:
    """None for a staff without frets, which may be only an ornament round the title."""
    usable = all(row.named for row in staff.rows) and any(row.has_frets for row in staff.rows)
    return [row.label for row in staff.rows] if usable else []


def _join_as_low_strings(
    staff: Staff, tracks: dict[int, TabPart], prose: Sequence[tuple[int, str]], warnings: ParseWarnings
) -> None:
    count, names, full = len(staff.rows), _names(staff), len(STANDARD_TUNING)
    labelled, upside_down = fit_either_way(names) if names else (default_tuning(count), False)
    if full not in tracks:
        # The strings that are not drawn are tuned down with the highest that is.
        upper = STANDARD_TUNING[: full - count]
        shift = (labelled[0] - STANDARD_TUNING[full - count] + 7) % 12 - 7 if names else 0
        drawn = [pitch + STANDARD_TUNING[full - count] + shift - labelled[0] for pitch in labelled]
        own = (*(pitch + shift for pitch in upper), *drawn) if names else STANDARD_TUNING
        stated = stated_tuning(prose, full, staff.line)
        tracks[full] = TabPart(stated[1] if stated and own == STANDARD_TUNING else own)
    tuning = tracks[full].tuning[-count:]
    if names and _spelled(labelled) not in (_spelled(tuning), _spelled(STANDARD_TUNING[-count:])):
        warnings.add(
            staff.line,
            0,
            f"these strings are labelled {_spelled(labelled)}, but are read as {_spelled(tuning)}",
        )
    strings = range(full - count + 1, full + 1)
    tracks[full].staves.append((staff, strings[::-1] if upside_down else strings))


def _join_as_excerpt(
    staff: Staff, tracks: dict[int, TabPart], prose: Sequence[tuple[int, str]], warnings: ParseWarnings
) -> bool:
    count, names = len(staff.rows), _names(staff)
    fullest = next(iter(tracks.values()), None)
    if count >= len(STANDARD_TUNING):
        if not (fullest and names):
            return False
    elif count in STRING_COUNTS and names and fit_either_way(names)[0][0] < STANDARD_TUNING[3]:
        return False  # A bass, whose names are also those of a guitar's low strings.
    elif names and names[-1][-1].isdigit() and count in STRING_COUNTS:
        return False
    stated = None if fullest else stated_tuning(prose, len(STANDARD_TUNING), staff.line)
    track = fullest or TabPart(stated[1] if stated else STANDARD_TUNING)
    classes = [pitch % 12 for pitch in track.tuning]
    wanted = [pitch_class(name) for name in names]
    firsts = [first for first in range(len(classes)) if names and classes[first : first + count] == wanted]
    if firsts:
        strings = list(range(firsts[0] + 1, firsts[0] + count + 1))
    elif count < STRING_COUNTS[0] and all(row.label.isdigit() for row in staff.rows):
        strings = [int(row.label) for row in staff.rows]
    elif fullest and not names and count == len(classes) - 1:
        strings = list(range(1, count + 1))
        warnings.add(staff.line, 0, "a string is missing from this staff; it is taken to be the lowest")
    else:
        strings = []
    if not strings or max(strings) > len(classes):
        if count < STRING_COUNTS[0]:
            warnings.add(staff.line, 0, "these strings are not those of the tuning, and are passed over")
        return count < STRING_COUNTS[0]
    tracks[len(classes)] = track
    track.staves.append((staff, strings))
    return True


def _tuning(staves: list[Staff], prose: Sequence[tuple[int, str]], warnings: ParseWarnings) -> Tuning:
    count = len(staves[0].rows)
    labelled = next((fit_either_way(names)[0] for staff in staves if (names := _names(staff))), None)
    stated = stated_tuning(prose, count, staves[0].line)
    if stated is None:
        if labelled in (None, default_tuning(count)):
            doubt_unknown_tuning(prose, count, warnings)
        return labelled or default_tuning(count)
    line, tuning = stated
    if labelled is None or _spelled(labelled) == _spelled(tuning):
        return tuning
    # People leave the usual labels on a retuned guitar, but nobody types unusual ones by habit.
    chosen = tuning if labelled == default_tuning(count) else labelled
    warnings.add(
        line,
        0,
        f"the text gives the tuning {_spelled(tuning)} but the strings are labelled {_spelled(labelled)}; "
        f"{_spelled(chosen)} is used",
    )
    return chosen


def doubt_unknown_tuning(prose: Sequence[tuple[int, str]], count: int, warnings: ParseWarnings) -> None:
    for number, text in prose:
        if re.match(r"(?i)\W*tuning ?[-:=] *\S", text) and not any(
            stated_tuning([(number, text)], other, 0) for other in STRING_COUNTS
        ):
            warnings.add(
                number, 0, f"this tuning is not understood; {_spelled(default_tuning(count))} is used"
            )


def _strings(staff: Staff, tuning: Tuning, warnings: ParseWarnings) -> Sequence[int]:
    downward = range(1, len(tuning) + 1)
    upside_down = staff.rows[0].label == str(len(tuning))
    if names := _names(staff):
        labelled, upside_down = fit_either_way(names)
        if _spelled(labelled) not in (_spelled(tuning), _spelled(default_tuning(len(tuning)))):
            cause = f"these strings are labelled {_spelled(labelled)}, but are read as {_spelled(tuning)}"
            warnings.add(staff.line, 0, cause)
    if upside_down:
        warnings.add(
            staff.line, 0, "the labels put the lowest string on top, so the staff is read that way up"
        )
    return downward[::-1] if upside_down else downward


def _spelled(tuning: Tuning) -> str:
    names = " ".join(pitch_class_name(pitch) for pitch in reversed(tuning))
    return names.replace("G#", "Ab").replace("C#", "Db").replace("F#", "Gb") if "b" in names else names
