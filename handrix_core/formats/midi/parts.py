"""Which tracks and channels one person plays, and on what."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from handrix_core.formats.midi.drums import DrumMap
from handrix_core.formats.midi.events import CHANNELS, MidiFile, MidiNote, MidiTrack
from handrix_core.formats.midi.strings import stated_setup, strings_by_channel
from handrix_core.formats.recognition import (
    BASS_PROGRAMS,
    instrument_named,
    instrument_of_program,
    names_other_instrument,
    side_named,
    usual_tuning,
)
from handrix_core.music.guitar import BASS_TUNING, Guitar
from handrix_core.music.hand_split import needs_two_hands
from handrix_core.music.instrument import Instrument
from handrix_core.side import Side

_STRINGS_THAT_PROVE_A_GUITAR = 5
_VOICE_OF_A_FUGUE = re.compile(r"(?i)(soprano?|alto?|tenor|voice ?\d|.*\b(left|right|upper|lower)\b)")
"""Keyboard music is often sequenced with a track for each of its voices."""


@dataclass(eq=False)
class _ChannelPart:
    """One channel of one track."""

    track: MidiTrack
    number: int
    sounds: list[MidiNote]
    program: int | None
    is_alone: bool
    """The only track that plays often carries the piece's title, which names no instrument."""

    @property
    def name(self) -> str:
        return self.track.name or self.track.instrument_name or f"Track {self.number}"

    @property
    def instrument(self) -> Instrument | None:
        if not self.is_alone and names_other_instrument(self.name) and not _VOICE_OF_A_FUGUE.match(self.name):
            return None
        # Program 0, the piano, is also what a file plays when it says nothing.
        named = instrument_named(f"{self.track.name} {self.track.instrument_name}")
        return instrument_of_program(self.program) if self.program else named or Instrument.PIANO


@dataclass
class MidiPart:
    name: str
    instrument: Instrument | None
    sounds: list[MidiNote]
    tracks: Sequence[MidiTrack]
    """Those whose tempo, signatures and pedal apply."""
    hands: dict[MidiNote, Side] = field(default_factory=dict)
    """Empty when the file does not say."""
    guitar: Guitar = field(default_factory=Guitar)
    strings: dict[int, int] = field(default_factory=dict)
    """By channel."""
    program: int | None = None
    """From 0."""


def find_players(file: MidiFile, wanted: Instrument | None) -> list[MidiPart]:
    numbered = list(enumerate(file.tracks, 1))
    pieces = [[entry] for entry in numbered] if file.independent else [numbered]
    return [player for piece in pieces for player in _players(piece, wanted)]


def _players(numbered: list[tuple[int, MidiTrack]], wanted: Instrument | None) -> Iterator[MidiPart]:
    tracks = [track for _, track in numbered]
    lines = list(_lines(numbered))
    guitars = [line for line in lines if line.instrument is Instrument.GUITAR]
    pianos = [line for line in lines if line.instrument is Instrument.PIANO]
    if len(pianos) >= (3 if wanted is Instrument.GUITAR else _STRINGS_THAT_PROVE_A_GUITAR):
        player = _guitar(pianos, tracks)
        if player.strings:
            yield player
            pianos = []
    yield from _guitars(guitars, tracks)
    if pianos:
        yield from _pianos(pianos, tracks)
    shared = Counter(line.number for line in lines)
    for line in lines:
        if line.instrument is None:
            channel = f", channel {line.sounds[0].channel % CHANNELS + 1}" if shared[line.number] > 1 else ""
            # A singer's line is often played back on a piano or a guitar.
            program = None if line.program is None or instrument_of_program(line.program) else line.program
            yield MidiPart(line.name + channel, None, line.sounds, tracks, program=program)


def _lines(numbered: list[tuple[int, MidiTrack]]) -> Iterator[_ChannelPart]:
    programs = {channel: program for _, track in numbered for channel, program in track.programs.items()}
    drums = DrumMap([track for _, track in numbered])
    is_alone = sum(bool(track.sounds) for _, track in numbered) == 1
    for number, track in numbered:
        channels = defaultdict(list)
        for sound in track.sounds:
            if not drums.is_drum(sound):
                channels[sound.channel].append(sound)
        for channel in sorted(channels):
            program = track.programs.get(channel, programs.get(channel))
            yield _ChannelPart(track, number, channels[channel], program, is_alone)


def _sounds(lines: Sequence[_ChannelPart]) -> list[MidiNote]:
    return [sound for line in lines for sound in line.sounds]


def _guitars(lines: list[_ChannelPart], tracks: Sequence[MidiTrack]) -> Iterator[MidiPart]:
    groups = defaultdict(list)
    for line in lines:
        groups[line.number, line.program in BASS_PROGRAMS].append(line)
    one_a_track = len(groups) == len(lines) >= 4 and len({line.program for line in lines}) == 1
    if one_a_track and (whole := _guitar(lines, tracks)).strings:
        yield whole
    else:
        yield from (_guitar(group, tracks) for group in groups.values())


def _guitar(lines: list[_ChannelPart], tracks: Sequence[MidiTrack]) -> MidiPart:
    first, sounds = lines[0], _sounds(lines)
    if stated := stated_setup(first.track.texts):
        guitar, strings = stated, {channel: channel + 1 for channel in range(stated.string_count)}
    else:
        usual = Guitar(BASS_TUNING if first.program in BASS_PROGRAMS else usual_tuning(first.name))
        guitar, strings = strings_by_channel(sounds, usual) or (usual, {})
    return MidiPart(
        first.name, Instrument.GUITAR, sounds, tracks, guitar=guitar, strings=strings, program=first.program
    )


def _pianos(lines: list[_ChannelPart], tracks: Sequence[MidiTrack]) -> Iterator[MidiPart]:
    """Keyboard tracks are the hands or voices of one piano, unless each needs two hands itself."""
    sides = [side_named(line.name) for line in lines]
    several_tracks = len({line.number for line in lines}) > 1
    is_duet = several_tracks and not all(sides) and any(map(_needs_two_hands, lines))
    if len(lines) == 2 and not is_duet and set(sides) != set(Side):
        first_is_lower = fmean(s.pitch for s in lines[0].sounds) < fmean(s.pitch for s in lines[1].sounds)
        by_pitch = [Side.LEFT, Side.RIGHT] if first_is_lower else [Side.RIGHT, Side.LEFT]
        sides = [None] if any(map(_needs_two_hands, lines)) else [*by_pitch]
    # A lone track often carries the piece's title, in which "right" or "left" may be any word.
    is_said = all(sides) and (len(lines) > 1 or len(lines[0].name.split()) <= 3)
    hands = {
        s: side for line, side in zip(lines, sides, strict=False) if side and is_said for s in line.sounds
    }
    if not is_duet:
        yield MidiPart(
            "Piano" if several_tracks else lines[0].name,
            Instrument.PIANO,
            _sounds(lines),
            tracks,
            hands,
            program=lines[0].program,
        )
    if is_duet or (several_tracks and len(lines) > 2 and not hands):
        yield from (
            MidiPart(line.name, Instrument.PIANO, line.sounds, tracks, program=line.program) for line in lines
        )


def _needs_two_hands(line: _ChannelPart) -> bool:
    chords = defaultdict(list)
    for sound in line.sounds:
        chords[sound.start].append(sound.pitch)
    return needs_two_hands(chords.values())
