"""MIDI to a `Score`."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from handrix_core.errors import InputError, Notice
from handrix_core.formats.limits import MAX_BARS, MAX_TEMPO_CHANGES, check_limit
from handrix_core.formats.midi.events import MidiFile, MidiNote, scan
from handrix_core.formats.midi.parts import MidiPart, find_players
from handrix_core.formats.midi.quantise import Quantiser
from handrix_core.formats.reading import Choice, Part, Reading
from handrix_core.formats.recognition import chosen_part, instrument_named, side_named
from handrix_core.music.hand_split import Strike, split_hands
from handrix_core.music.instrument import FALLBACK_INSTRUMENT, Instrument
from handrix_core.music.score import Bar, Note, Pedal, Score, Tempo
from handrix_core.music.timing import TempoMap
from handrix_core.side import Side

_MAJOR_SCALE = (0, 2, 4, 5, 7, 9, 11)


def read_midi(data: bytes, choice: Choice | None = None) -> Reading:
    choice = choice or Choice()
    file = scan(data)
    _check_length(file)
    players = find_players(file, choice.instrument)
    if not players:
        has_drums = any(track.sounds for track in file.tracks)
        raise InputError("the MIDI file holds only drums" if has_drums else "the MIDI file holds no notes")
    parts = tuple(Part(p.name, p.instrument or FALLBACK_INSTRUMENT, len(p.sounds)) for p in players)
    index = chosen_part([player.instrument for player in players], choice)
    player, instrument = players[index], choice.instrument or parts[index].instrument

    marks = {tick: tempo for track in player.tracks for tick, tempo in track.tempos.items()}
    tempos = tuple(Tempo(Fraction(tick, file.ticks_per_quarter), marks[tick]) for tick in sorted(marks))
    tempo_map = TempoMap(Score(instrument, tempos=tempos))
    quantiser = Quantiser(player.sounds, file.ticks_per_quarter, tempo_map.seconds)
    notes = tuple(_notes(player, instrument, quantiser))
    bars = _bars(player, quantiser, max(note.end for note in notes))
    score = Score(
        instrument,
        notes,
        bars,
        tuple(tempo for tempo in tempos if tempo.onset < bars[-1].end),
        tuple(_pedals(player, quantiser, bars[-1].end)) if instrument.traits.has_pedal else (),
        player.guitar,
        _title(file),
    )
    evened = Notice("the timing is that of a performance, and was evened out to write it down")
    return Reading(score, () if quantiser.is_sequenced else (evened,), parts, index)


def _check_length(file: MidiFile) -> None:
    """Before any work on the notes. The file has no fewer bars than if all were as long as its longest."""
    check_limit("tempo changes", sum(len(track.tempos) for track in file.tracks), MAX_TEMPO_CHANGES)
    longest = max([4, *(4 * count / unit for track in file.tracks for count, unit in track.times.values())])
    last = max((track.sounds[-1].start for track in file.tracks if track.sounds), default=0)
    check_limit("bars", last / file.ticks_per_quarter // longest, MAX_BARS)


def _title(file: MidiFile) -> str:
    """The first track's name, unless that names a part."""
    first = file.tracks[0]
    names_a_part = first.sounds and (
        len(file.tracks) > 1 or instrument_named(first.name) or side_named(first.name)
    )
    return "" if names_a_part else first.name


def _hands(player: MidiPart, instrument: Instrument, quantiser: Quantiser) -> dict[MidiNote, Side]:
    if not instrument.two_handed:
        return dict.fromkeys(player.sounds, instrument.hands[0])
    if player.hands:
        return player.hands
    seconds = quantiser.seconds
    strikes = [Strike(seconds(quantiser.struck_at[s]), seconds(s.end), s.pitch) for s in player.sounds]
    return dict(zip(player.sounds, split_hands(strikes), strict=True))


def _notes(player: MidiPart, instrument: Instrument, quantiser: Quantiser) -> Iterator[Note]:
    hands = _hands(player, instrument, quantiser)
    spans: dict[MidiNote, tuple[Fraction, Fraction]] = {}
    for side in Side:
        spans |= quantiser.spans([sound for sound in player.sounds if hands[sound] is side])
    for number, sound in enumerate(sorted(player.sounds, key=lambda s: (s.start, s.pitch)), 1):
        string = player.strings.get(sound.channel) if instrument.fretted else None
        fret = dict(player.guitar.places(sound.pitch)).get(string) if string else None
        staff = instrument.staff_of(hands[sound])
        yield Note(
            f"n{number}",
            *spans[sound],
            sound.pitch,
            hands[sound],
            staff,
            string=None if fret is None else string,
            fret=fret,
            velocity=sound.velocity,
        )


def _bars(player: MidiPart, quantiser: Quantiser, end: Fraction) -> tuple[Bar, ...]:
    times = {Fraction(0): (4, 4)} | {
        quantiser.position(tick): time for track in player.tracks for tick, time in track.times.items()
    }
    keys = {quantiser.position(tick): key for track in player.tracks for tick, key in track.keys.items()}
    keys = {Fraction(0): 0 if keys else _likely_key(player.sounds)} | keys
    key_changes, changes = sorted(keys), sorted(start for start in times if start < end)
    bars: list[Bar] = []
    for start, stop in zip(changes, [*changes[1:], None], strict=True):
        time = times[start]
        length = Fraction(4 * time[0], time[1])
        count = -((start - (stop or end)) // length)
        check_limit("bars", len(bars) + count, MAX_BARS)
        for at in (start + index * length for index in range(count)):
            key = keys[key_changes[bisect_right(key_changes, at) - 1]]
            bars.append(Bar(at, min(length, stop - at) if stop else length, time, key))
    # A pickup reaches MIDI as one short bar with a signature of its own.
    if len(bars) > 1 and bars[0].length < bars[1].length:
        bars[0] = replace(bars[0], time=bars[1].time)
    return tuple(bars)


def _likely_key(sounds: Sequence[MidiNote]) -> int:
    """The signature that leaves the fewest accidentals."""
    counts = Counter(sound.pitch % 12 for sound in sounds)
    return max(
        sorted(range(-6, 7), key=abs), key=lambda key: sum(counts[(7 * key + s) % 12] for s in _MAJOR_SCALE)
    )


def _pedals(player: MidiPart, quantiser: Quantiser, end: Fraction) -> Iterator[Pedal]:
    channels = {sound.channel for sound in player.sounds}
    moves = [
        (tick, down) for track in player.tracks for tick, channel, down in track.pedals if channel in channels
    ]
    places = [(min(end, quantiser.position(tick)), down) for tick, down in sorted(moves, key=lambda m: m[0])]
    pressed = None
    for at, down in [*places, (end, False)]:
        if down and pressed is None:
            pressed = at
        elif not down and pressed is not None:
            if pressed < at:
                yield Pedal(pressed, at)
            pressed = None
