"""Writes gp5 through PyGuitarPro, with the left hand's fingers and the other tracks of the score's file."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from typing import Any

import guitarpro as gp
import numpy as np

from handrix_core.errors import InputError
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.formats.guitar_pro.convert import MOST_STRINGS
from handrix_core.formats.guitar_pro.directions import named_directions
from handrix_core.formats.guitar_pro.headers import bar_header, set_measures
from handrix_core.formats.guitar_pro.library import song_bytes, stored_text
from handrix_core.formats.guitar_pro.marks import position_text
from handrix_core.formats.guitar_pro.measures import BeatMarks, gp5_notes, whole_tempo, write_measures
from handrix_core.formats.guitar_pro.merge import merged
from handrix_core.formats.guitar_pro.original import Original
from handrix_core.formats.programs import program_of
from handrix_core.formats.recognition import BASS_PROGRAMS
from handrix_core.music.score import DEFAULT_TEMPO, Score, Tempo


def gp5_bytes(score: Score, fingering: Fingering) -> bytes:
    if score.guitar.string_count > MOST_STRINGS:
        raise InputError(f"Guitar Pro 5 holds at most {MOST_STRINGS} strings; use MusicXML or ASCII tab")
    song = (
        _in_its_file(score, fingering, Original(score.guitar_pro, score))
        if score.guitar_pro
        else _alone(score, fingering)
    )
    song.key = song.measureHeaders[0].keySignature
    first = next((tempo for tempo in score.tempos if not tempo.onset), Tempo(Fraction(0), DEFAULT_TEMPO))
    song.tempo, song.hideTempo = whole_tempo(first), not first.printed
    return song_bytes(song, dict(reversed(list(named_directions(score.bars)))))


def _alone(score: Score, fingering: Fingering) -> Any:
    song = gp.Song(title=stored_text(score.title), music=stored_text(score.composer), tempoName="", tracks=[])
    song.measureHeaders = [bar_header(bar, number) for number, bar in enumerate(score.bars, 1)]
    track = gp.Track(song, name="Bass" if program_of(score) in BASS_PROGRAMS else "Guitar", measures=[])
    track.channel.instrument = program_of(score)
    _tune(track, score)
    set_measures(track, _measures(track, score, fingering))
    song.tracks = [track]
    return song


def _in_its_file(score: Score, fingering: Fingering, original: Original) -> Any:
    song, own, as_read, origins = original.song, original.track, original.score, original.origins
    if score.title != as_read.title:
        song.title = stored_text(score.title)
    if score.composer != as_read.composer:
        song.music = stored_text(score.composer)
    is_in_place = origins == list(range(len(as_read.bars)))
    if score.tempos != as_read.tempos or not is_in_place:
        original.drop_tempos()
        as_read = replace(as_read, tempos=())
    others = {
        index: original.measures_of(index) for index, track in enumerate(song.tracks) if track is not own
    }
    _tune(own, score)
    measures = _measures(own, score, fingering)
    if original.is_tab:
        placements = tuple(Placement(note.finger, note.string, note.fret) for note in as_read.notes)
        unedited = _measures(own, as_read, Fingering(placements, (), np.zeros((len(placements), 0))))
        measures = [
            new if origin is None else merged(own.measures[origin], unedited[origin], new)
            for origin, new in zip(origins, measures, strict=True)
        ]
    else:
        own.settings.tablature = True
    if score.bars != as_read.bars or not is_in_place:
        was = list(zip(as_read.bars, song.measureHeaders, strict=True))
        song.measureHeaders = [
            bar_header(bar, number, None if origin is None else was[origin])
            for number, (bar, origin) in enumerate(zip(score.bars, origins, strict=True), 1)
        ]
    for index, track in enumerate(song.tracks):
        set_measures(track, others.get(index, measures))
    numbers = {origin + 1: number for number, origin in enumerate(origins, 1) if origin is not None}
    for line in song.lyrics.lines:
        line.startingMeasure = numbers.get(line.startingMeasure, min(line.startingMeasure, len(origins)))
    return song


def _tune(track: Any, score: Score) -> None:
    track.offset = score.guitar.capo
    track.strings = [gp.GuitarString(number, pitch) for number, pitch in enumerate(score.guitar.tuning, 1)]


def _measures(track: Any, score: Score, fingering: Fingering) -> list[Any]:
    marks: dict[Fraction, BeatMarks] = defaultdict(BeatMarks)
    for tempo in score.tempos:
        if tempo.onset:
            marks[tempo.onset].tempo = tempo
    for chord in score.chords:
        marks[chord.onset].chord = chord
    for position in score.positions:
        marks[position.start].texts.append(position_text(position, score.guitar.string_count))
    words = [(each.onset, each.text) for each in score.expressions if not each.is_dynamic]
    for onset, text in (*words, *((lyric.onset, lyric.text) for lyric in score.lyrics)):
        marks[onset].texts.append(text)
    notes, left_out = gp5_notes(score, fingering)
    return write_measures(track, score.bars, notes, marks, left_out)
