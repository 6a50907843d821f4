"""The other parts of the file that a score came from, to be played behind it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from handrix_core.errors import InputError
from handrix_core.formats.files import read_bytes
from handrix_core.formats.reading import Choice
from handrix_core.formats.scores import parse_score
from handrix_core.music.instrument import FALLBACK_INSTRUMENT, TAB_INSTRUMENT
from handrix_core.music.score import Note, Pedal, Score, Tempo
from handrix_core.music.timing import TempoMap
from handrix_core.progress import Progress, no_progress
from handrix_core.teaching.sound.mixer import BackingPart
from handrix_core.teaching.sound.sounds import DRUMS, usual_program, written_sounds

MOST_PARTS = 24
_DRUM_LENGTH = Fraction(1, 4)


class _FilePart(NamedTuple):
    name: str
    score: Score
    is_drums: bool = False


@dataclass(frozen=True, eq=False)
class Backing:
    parts: tuple[_FilePart, ...] = ()
    own: Score | None = None
    """The player's part as the file has it."""
    _last: dict[object, tuple[BackingPart, ...]] = field(default_factory=dict, repr=False)
    """By bars and tempos, which most edits leave alone."""

    @property
    def names(self) -> list[str]:
        return [part.name for part in self.parts]

    def fits(self, score: Score) -> bool:
        """Whether the bars are still those of the file. Edits to notes, repeats and tempo are followed."""
        return self.own is None or [bar.length for bar in score.bars] == [bar.length for bar in self.own.bars]

    def played_with(self, score: Score) -> tuple[BackingPart, ...]:
        if not self.fits(score):
            return ()
        if known := self._last.get((score.bars, score.tempos)):
            return known
        played = []
        for name, part, is_drums in self.parts:
            notes = tuple(note for note in part.notes if note.onset < score.bars[-1].end)
            program = DRUMS if is_drums else part.program or usual_program(part)
            fitted = replace(part, notes=notes, bars=score.bars, tempos=score.tempos)
            played.append(BackingPart(name, written_sounds(fitted, program)))
        self._last.clear()
        return self._last.setdefault((score.bars, score.tempos), tuple(played))


def read_backing(score: Score, path: Path | None = None, progress: Progress = no_progress) -> Backing:
    """A score keeps its MusicXML or Guitar Pro file. MIDI is read again from `path`.

    A part that cannot be read is left out, and so is a second copy of the player's own.
    """
    if not score.other_parts:
        return Backing()
    parts: list[_FilePart] = []
    with suppress(InputError):
        for part in islice(_file_parts(score, path), MOST_PARTS + 1):
            progress(len(parts) / (MOST_PARTS + 1))
            parts.append(part)
    pitched, struck = [part.score for part in parts if not part.is_drums], _struck(score)
    if not pitched:
        return Backing()
    own = min(pitched, key=lambda each: len(_struck(each) ^ struck))
    struck = _struck(own)
    others = [part for part in parts if part.score.notes and (part.is_drums or _struck(part.score) != struck)]
    return Backing(tuple(_in_time_with(own, part) for part in others), own)


def _struck(score: Score) -> set[tuple[Fraction, int]]:
    return {(note.onset, note.pitch) for note in score.notes}


def _in_time_with(own: Score, part: _FilePart) -> _FilePart:
    """The beat of a free MIDI performance is found for each part alone, so only their seconds agree."""
    if own.tempos == part.score.tempos:
        return part
    theirs, ours = TempoMap(part.score), TempoMap(own)

    def moved(quarters: Fraction) -> Fraction:
        return Fraction(round(960 * ours.quarters(theirs.seconds(quarters))), 960)

    notes = tuple(
        replace(note, onset=moved(note.onset), duration=moved(note.end) - moved(note.onset))
        for note in part.score.notes
    )
    pedals = tuple(Pedal(moved(pedal.start), moved(pedal.end)) for pedal in part.score.pedals)
    return part._replace(score=replace(part.score, notes=notes, pedals=pedals))


def _file_parts(score: Score, path: Path | None) -> Iterator[_FilePart]:
    from handrix_core.formats.midi.events import is_midi, scan

    if score.guitar_pro:
        yield from _guitar_pro_parts(score.guitar_pro.data)
    elif score.source:
        yield from _readable_parts(score.source.xml)
    elif path and is_midi(data := read_bytes(path)) and not scan(data).independent:
        yield _midi_drums(data)
        yield from _readable_parts(data)


def _readable_parts(data: bytes) -> Iterator[_FilePart]:
    first = parse_score(data, Choice())
    for index, part in enumerate(first.parts):
        with suppress(InputError):
            yield _FilePart(
                part.name, (first if index == first.part else parse_score(data, Choice(index))).score
            )


def _guitar_pro_parts(data: bytes) -> Iterator[_FilePart]:
    from handrix_core.formats.guitar_pro.read import has_guitar_strings, read_song, track_score

    song = read_song(data)
    for number, track in enumerate(song.tracks, 1):
        instrument = TAB_INSTRUMENT if has_guitar_strings(track) else FALLBACK_INSTRUMENT
        with suppress(InputError):
            yield _FilePart(
                track.name or f"Track {number}", track_score(song, track, instrument)[0], track.is_drums
            )


def _midi_drums(data: bytes) -> _FilePart:
    from handrix_core.formats.midi.events import scan
    from handrix_core.formats.timed_midi import timed_notes

    hits = [hit for hit in timed_notes(scan(data)) if hit.is_drum]
    notes = tuple(
        Note(
            f"d{number}",
            Fraction(round(1000 * hit.start), 1000),
            _DRUM_LENGTH,
            hit.pitch,
            velocity=hit.velocity,
        )
        for number, hit in enumerate(hits)
    )
    return _FilePart("Drums", Score(FALLBACK_INSTRUMENT, notes, tempos=(Tempo(Fraction(0), 60.0),)), True)
