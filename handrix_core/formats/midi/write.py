"""A `Score` as it is played, repeats unfolded, in a type 1 MIDI file."""

import io
import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from handrix_core.fingering.result import Fingering
from handrix_core.formats.midi.events import DAMPER
from handrix_core.formats.midi.strings import describe_setup
from handrix_core.formats.programs import program_of
from handrix_core.music.pitch import HIGHEST_PITCH
from handrix_core.music.score import DEFAULT_TEMPO, Bar, Score, Technique, Tempo
from handrix_core.music.timeline import Timeline
from handrix_core.music.timing import TempoMap
from handrix_core.side import Side

_USUAL_TICKS = 480
_FINE_TICKS = 10_080
_MOST_TICKS = 0x7FFF
_UNPLACED_CHANNEL = 8
"""For notes that no string reaches."""
_KEY_NAMES = ("Cb", "Gb", "Db", "Ab", "Eb", "Bb", "F", "C", "G", "D", "A", "E", "B", "F#", "C#")
_META_EVENTS = ("track_name", "text", "lyrics", "set_tempo", "time_signature", "key_signature")


class _Event(NamedTuple):
    quarters: Fraction | float
    kind: str
    fields: dict[str, Any]


def write_midi(score: Score, fingering: Fingering | None = None) -> bytes:
    """Piano has a track for each hand, and guitar a channel for each string."""
    import mido

    timeline = Timeline(score)
    bars = [score.bars[index] for index in timeline.bars]
    played = list(zip(accumulate((bar.length for bar in bars), initial=Fraction(0)), bars, strict=False))
    tempos = tuple(_played_tempos(score, played))
    notes = _note_events(timeline, fingering, TempoMap(Score(score.instrument, tempos=tempos)))
    tracks = [
        [
            _name(score.title),
            *_tempo_events(tempos),
            *_signature_events(played),
            *_lyric_events(score, played),
        ]
    ]
    if score.instrument.fretted:
        setup = _Event(0, "text", {"text": _encoded(describe_setup(score.guitar))})
        tracks.append(
            [_name("Guitar"), setup, *_programs(notes[Side.LEFT], program_of(score)), *notes[Side.LEFT]]
        )
    else:
        for side in (Side.RIGHT, Side.LEFT):
            pedal = _pedal_events(score, played, int(side is Side.LEFT))
            tracks.append(
                [
                    _name(f"{side.title()} hand"),
                    *_programs(notes[side], program_of(score)),
                    *pedal,
                    *notes[side],
                ]
            )

    ticks = math.lcm(_USUAL_TICKS, *{time.denominator for n in score.notes for time in (n.onset, n.duration)})
    file = mido.MidiFile(ticks_per_beat=ticks if ticks <= _MOST_TICKS else _FINE_TICKS)
    for events in tracks:
        track, previous = file.add_track(), 0
        timed = [(round(event.quarters * file.ticks_per_beat), event) for event in events]
        for tick, (_, kind, fields) in sorted(timed, key=lambda entry: entry[0]):
            message = mido.MetaMessage if kind in _META_EVENTS else mido.Message
            track.append(message(kind, time=tick - previous, **fields))
            previous = tick
    stream = io.BytesIO()
    file.save(file=stream)
    return stream.getvalue()


def _encoded(text: str) -> str:
    """mido writes text as Latin-1, so UTF-8 goes through it byte by byte."""
    return text.encode(errors="replace").decode("latin-1")


def _name(name: str) -> _Event:
    return _Event(0, "track_name", {"name": _encoded(name)})


def _programs(notes: Sequence[_Event], program: int) -> list[_Event]:
    channels = sorted({note.fields["channel"] for note in notes})
    return [_Event(0, "program_change", {"channel": channel, "program": program}) for channel in channels]


def _note_events(
    timeline: Timeline, fingering: Fingering | None, tempo: TempoMap
) -> dict[Side, list[_Event]]:
    """In played order, so that a key is let go before it is struck again at the same tick."""
    score, played = timeline.score, timeline.notes
    events: dict[Side, list[_Event]] = {side: [] for side in Side}
    for index, onset, end in np.column_stack([played.indices, played.onsets, played.ends]).tolist():
        note = score.notes[int(index)]
        # A dead note is a click with no pitch, which a synthesizer would play as the open string.
        if Technique.DEAD in note.techniques:
            continue
        hand, channel = note.hand, int(note.hand is Side.LEFT)
        if score.instrument.fretted:
            string = (fingering.placements[int(index)].string if fingering else None) or note.string
            hand, channel = Side.LEFT, string - 1 if string else _UNPLACED_CHANNEL
        key = {"channel": channel, "note": min(HIGHEST_PITCH, max(0, note.pitch))}
        events[hand].append(
            _Event(tempo.quarters(onset), "note_on", key | {"velocity": min(127, max(1, note.velocity))})
        )
        events[hand].append(_Event(tempo.quarters(end), "note_off", key))
    return events


def _played_tempos(score: Score, played: Sequence[tuple[Fraction, Bar]]) -> Iterator[Tempo]:
    marks = {Fraction(0): DEFAULT_TEMPO} | {tempo.onset: tempo.quarters_per_minute for tempo in score.tempos}
    onsets = sorted(marks)
    current = None
    for start, bar in played:
        for onset in onsets[bisect_right(onsets, bar.start) - 1 : bisect_left(onsets, bar.end)]:
            if marks[onset] != current:
                current = marks[onset]
                yield Tempo(start + max(onset, bar.start) - bar.start, current)


def _tempo_events(tempos: Sequence[Tempo]) -> Iterator[_Event]:
    for tempo in tempos:
        microseconds = min(0xFFFFFF, max(1, round(60e6 / tempo.quarters_per_minute)))
        yield _Event(tempo.onset, "set_tempo", {"tempo": microseconds})


def _signature_events(played: Sequence[tuple[Fraction, Bar]]) -> Iterator[_Event]:
    time = key = None
    for start, bar in played:
        # MIDI knows only full bars, so a short one gets the signature of its length.
        unit = max(bar.time[1], (bar.length / 4).denominator)
        count = bar.length * unit / 4
        can_be_said = unit.bit_count() == 1 and unit <= 64 and count.denominator == 1 and count < 256
        if can_be_said and time != (count, unit):
            yield _Event(start, "time_signature", {"numerator": int(count), "denominator": unit})
        time = (count, unit)
        if bar.key != key:
            key = bar.key
            yield _Event(start, "key_signature", {"key": _KEY_NAMES[key + 7]})


def _lyric_events(score: Score, played: Sequence[tuple[Fraction, Bar]]) -> Iterator[_Event]:
    lyrics = sorted(score.lyrics, key=lambda lyric: lyric.onset)
    onsets = [lyric.onset for lyric in lyrics]
    for start, bar in played if lyrics else ():
        for lyric in lyrics[bisect_left(onsets, bar.start) : bisect_left(onsets, bar.end)]:
            yield _Event(start + lyric.onset - bar.start, "lyrics", {"text": _encoded(lyric.text + " ")})


def _pedal_events(score: Score, played: Sequence[tuple[Fraction, Bar]], channel: int) -> Iterator[_Event]:
    pedals = sorted(score.pedals, key=lambda pedal: pedal.start)
    ends = [pedal.end for pedal in pedals]
    for index, (start, bar) in enumerate(played):
        arrives = index == 0 or played[index - 1][1].end != bar.start
        leaves = index + 1 == len(played) or played[index + 1][1].start != bar.end
        for pedal in pedals[
            bisect_right(ends, bar.start) : bisect_left(pedals, bar.end, key=lambda p: p.start)
        ]:
            moves = ((max(pedal.start, bar.start), 127), (min(pedal.end, bar.end), 0))
            for (at, value), happens in zip(
                moves, (arrives or pedal.start >= bar.start, leaves or pedal.end <= bar.end), strict=True
            ):
                if happens:
                    fields = {"channel": channel, "control": DAMPER, "value": value}
                    yield _Event(start + at - bar.start, "control_change", fields)
