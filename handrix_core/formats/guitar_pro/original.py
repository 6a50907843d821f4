"""The Guitar Pro file that a score came from, as a gp5 song whose tracks follow the score's bars."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from typing import Any

import guitarpro as gp

from handrix_core.errors import InputError
from handrix_core.formats.guitar_pro.binary import read_binary
from handrix_core.formats.guitar_pro.convert import convert_song
from handrix_core.formats.guitar_pro.gpif import read_gpif
from handrix_core.formats.guitar_pro.library import parse_song
from handrix_core.formats.guitar_pro.measures import write_measures
from handrix_core.formats.guitar_pro.merge import measure_beats, untie
from handrix_core.formats.guitar_pro.notes import TrackNotes
from handrix_core.formats.guitar_pro.read import gpif_root, has_guitar_strings, placed_bars, track_score
from handrix_core.music.score import Bar, GuitarProSource, Note, Score


class Original:
    def __init__(self, source: GuitarProSource, edited: Score) -> None:
        if (root := gpif_root(source.data)) is None:
            self.song, directions = parse_song(source.data)
            read = read_binary(self.song, directions)
            _suit_gp5(self.song)
        else:
            read = read_gpif(root)
            self.song = convert_song(root, read)
        if not 0 <= source.track < len(read.tracks) or not read.bars:
            raise InputError("the document is damaged: its Guitar Pro file has no such track")
        own = read.tracks[source.track]
        first = sum(len(track.staves) for track in read.tracks[: source.track])
        self.track = self.song.tracks[first]
        """The one that was opened."""
        del self.song.tracks[first + 1 : first + len(own.staves)]
        self.score = replace(track_score(read, own, edited.instrument)[0], guitar_pro=source)
        """As it was read."""
        self.is_tab = has_guitar_strings(own) and own.staves[0].tuning == tuple(
            s.value for s in self.track.strings
        )
        self._bars = edited.bars
        self.origins = list(_origins(edited.bars, self.score.bars))
        """For each bar of the edited score, its index in the file, if it is there unchanged in length."""
        self._rebarred = dict(self._rebarred_starts())
        self._as_read = read_binary(self.song, {}) if self._rebarred else None

    def drop_tempos(self) -> None:
        for measure in (measure for track in self.song.tracks for measure in track.measures):
            for *_, beat in measure_beats(measure):
                if beat.effect.mixTableChange:
                    beat.effect.mixTableChange.tempo = None

    def measures_of(self, index: int) -> list[Any]:
        """Those of another track, for the edited score's bars. It rests in the bars that were added."""
        track = self.song.tracks[index]
        new = write_measures(track, self._bars, self._moved_notes(index), {}) if None in self.origins else []
        measures = []
        for place, origin in enumerate(self.origins):
            measures.append(new[place] if origin is None else track.measures[origin])
            if origin and (place == 0 or self.origins[place - 1] != origin - 1):
                untie(measures[-1])
        return measures

    def _rebarred_starts(self) -> Iterator[tuple[int, tuple[Fraction, Fraction]]]:
        """For each bar that a new time signature replaced: where its music now starts, and must end."""
        old, place = self.score.bars, 0
        for is_new, run in groupby(self.origins, lambda origin: origin is None):
            first, place = place, place + len(list(run))
            if not is_new:
                continue
            before, after = self.origins[first - 1] if first else None, [*self.origins, len(old)][place]
            gone = old[0 if before is None else before + 1 : after]
            if gone and _shapes(gone) != _shapes(self._bars[first:place]):
                shift, end = self._bars[first].start - gone[0].start, self._bars[place - 1].end
                yield from ((bar.origin or 0, (bar.start + shift, end)) for bar in gone)

    def _moved_notes(self, index: int) -> list[Note]:
        if self._as_read is None:
            return []
        track = self._as_read.tracks[index]
        bars, moved = placed_bars(self._as_read, track), []
        notes = sorted(TrackNotes(track, bars, False).notes, key=lambda note: note.onset)
        at = 0
        for note in notes:
            while note.onset >= bars[at].end and at + 1 < len(bars):
                at += 1
            if at in self._rebarred and note.string:
                start, end = self._rebarred[at]
                if (onset := start + note.onset - bars[at].start) < end:
                    moved.append(replace(note, onset=onset, duration=min(note.duration, end - onset)))
        return moved


def _shapes(bars: Sequence[Bar]) -> list[tuple[tuple[int, int], Fraction]]:
    return [(bar.time, bar.length) for bar in bars]


def _origins(bars: Sequence[Bar], as_read: Sequence[Bar]) -> Iterator[int | None]:
    latest = -1
    for bar in bars:
        origin = bar.origin
        if origin is not None and latest < origin < len(as_read) and as_read[origin].length == bar.length:
            yield (latest := origin)
        else:
            yield None


def _suit_gp5(song: Any) -> None:
    """Fill in what the earlier versions leave out, and the library would trip on."""
    for track in song.tracks:
        track.channel = track.channel or gp.MidiChannel()
        for measure in track.measures:
            for voice in measure.voices:
                voice.beats = voice.beats or [gp.Beat(voice)]
            for *_, beat in measure_beats(measure):
                beat.effect.stroke = beat.effect.stroke or gp.BeatStroke()
                if beat.effect.chord and beat.effect.chord.show is None:
                    beat.effect.chord.show = True
                # The library joins an empty beat to the next, and with it any stray notes.
                beat.notes = list({note.string: note for note in beat.notes}.values())
                for note in beat.notes:
                    if note.effect.grace and note.effect.grace.fret < 0:
                        note.effect.grace.fret = 0
                    if song.versionTuple[0] == 4 and isinstance(note.effect.harmonic, gp.ArtificialHarmonic):
                        _swap_fifth_and_seventh_frets(note)


def _swap_fifth_and_seventh_frets(note: Any) -> None:
    """The library reads gp4's artificial harmonics five and seven frets up as each other."""
    harmonic, pitch = note.effect.harmonic, note.realValue % 12
    if harmonic.octave is gp.Octave.quindicesima:
        note.effect.harmonic = gp.ArtificialHarmonic(gp.PitchClass(pitch + 7), gp.Octave.ottava)
    elif harmonic.pitch.value % 12 != pitch:
        note.effect.harmonic = gp.ArtificialHarmonic(gp.PitchClass(pitch), gp.Octave.quindicesima)
