"""What a keyboard or a microphone reports, and the notes of the score that it is checked against."""

from collections.abc import Mapping
from typing import NamedTuple

from handrix_core.music.score import Note, Technique
from handrix_core.music.timeline import Timeline
from handrix_core.music.timing import bar_index
from handrix_core.side import Side
from handrix_core.teaching.sound.sounds import sounding_pitch

SURE = 0.9
"""The chance above which a pitch that the score does not have counts as a wrong note."""
SPREAD_SECONDS = 0.13
"""A strum or an uneven chord can be heard as several attacks within this time."""
_PARTIALS = (12, 19, 24, 28, 31, 36)


class HeardAttack(NamedTuple):
    """A key going down, or an onset in the sound with the chance that each pitch began there."""

    time: float
    chances: Mapping[int, float]
    from_sound: bool = False

    def sure_pitches(self) -> list[int]:
        return [pitch for pitch, chance in self.chances.items() if chance >= SURE]

    def strays(self, accounted: set[int]) -> list[int]:
        """The sure pitches that are neither among these nor, in sound, one of their partials."""
        partials = {pitch + step for pitch in accounted for step in _PARTIALS} if self.from_sound else ()
        return [pitch for pitch in self.sure_pitches() if pitch not in accounted and pitch not in partials]


def key_struck(time: float, pitch: int) -> HeardAttack:
    return HeardAttack(time, {pitch: 1.0})


class WrongNote(NamedTuple):
    time: float
    pitch: int
    chord: int
    """Where in `Expected.chords` the player was."""


class ExpectedChord(NamedTuple):
    """The notes that start together; often just one."""

    seconds: float
    pitches: frozenset[int]
    notes: tuple[tuple[Note, int], ...]
    """Each with the pitch that it sounds."""
    bar: int
    """As written."""

    def heard_in(self, attack: HeardAttack) -> frozenset[int]:
        """Less evidence will do for a note of a chord than for one alone, and far less for a doubling."""
        if not attack.from_sound:
            return self.pitches.intersection(attack.chances)
        chances = attack.chances

        def has(pitch: int, least: float) -> bool:
            rivals = (chances.get(p, 0.0) for p in (pitch - 1, pitch + 1) if p not in self.pitches)
            return chances.get(pitch, 0.0) >= max(least, *rivals, 0.0)

        clear = frozenset(pitch for pitch in self.pitches if has(pitch, _CLEAR))
        if len(self.pitches) == 1 and not clear and max(chances.values(), default=0.0) < SURE:
            return frozenset(pitch for pitch in self.pitches if has(pitch, _FAINT))
        if 3 * len(clear) < len(self.pitches):
            return clear
        doubled = {pitch + step for pitch in clear for step in _PARTIALS}
        return clear | {p for p in self.pitches if has(p, LEAST_CHANCE if p in doubled else _FAINT)}


LEAST_CHANCE, _FAINT, _CLEAR = 0.01, 0.06, 0.25


class Expected:
    """A piece's chords in played order, for one hand or for all. Dead notes have no pitch to listen for."""

    def __init__(self, timeline: Timeline, hand: Side | None = None) -> None:
        score, together = timeline.score, dict[float, list[Note]]()
        for index, seconds in zip(
            timeline.notes.indices.tolist(), timeline.notes.onsets.tolist(), strict=True
        ):
            note = score.notes[index]
            if hand in (None, note.hand) and Technique.DEAD not in note.techniques:
                together.setdefault(seconds, []).append(note)
        self.chords: list[ExpectedChord] = []
        for seconds, notes in together.items():
            sounded = tuple((note, sounding_pitch(score, note)) for note in notes)
            pitches = frozenset(pitch for _, pitch in sounded)
            self.chords.append(ExpectedChord(seconds, pitches, sounded, bar_index(score, notes[0].onset)))
        self.times = [chord.seconds for chord in self.chords]
        self.bar_openings = [
            index
            for index, chord in enumerate(self.chords)
            if not index
            or chord.notes[0][0].onset < self.chords[index - 1].notes[0][0].onset
            or chord.bar != self.chords[index - 1].bar
        ]
        """The first chord of each bar that is played."""
