"""A plain piano accompaniment: the bass in the left hand, and a close chord by middle C in the right."""

from collections.abc import Sequence

from handrix_core.fingering.settings import Level
from handrix_core.music.chord_names import Chord
from handrix_core.teaching.accompaniment.neighbours import choose_together

_LOWEST_BASS = 41
_LOWEST_RIGHT = 56
_MIDDLE = 64
_RIGHT_HAND_NOTES = {Level.BEGINNER: 3, Level.ADVANCED: 4}
_A_SEMITONE_AWAY, _INVERSION, _SEMITONE_ON_TOP, _WIDE = 0.5, 0.6, 3.0, 1.0
_COMFORTABLE_SPAN = 9
_DOMINANT_SEVENTH = ((1, 0), (3, 0), (5, 0), (7, -1))


def choose_keys(song: Sequence[Chord], level: Level) -> dict[Chord, tuple[int, ...]]:
    """The bass, then the right hand's pitches from the lowest. Inversions keep the hand in one place."""
    chosen = choose_together(song, {chord: _inversions(chord, level) for chord in set(song)}, _movement)
    return {
        chord: (_LOWEST_BASS + (chord.bass_class - _LOWEST_BASS) % 12, *keys)
        for chord, keys in chosen.items()
    }


def _inversions(chord: Chord, level: Level) -> list[tuple[float, tuple[int, ...]]]:
    tones = list(chord.by_importance)
    # The left hand has the root, but method books keep it in a dominant seventh.
    dominant = chord.degrees == _DOMINANT_SEVENTH
    if len(tones) > _RIGHT_HAND_NOTES[level] and chord.bass_class == chord.root_class and not dominant:
        tones.remove(chord.root_class)
    tones = tones[: _RIGHT_HAND_NOTES[level]]
    options = []
    for tone in tones:
        lowest = _LOWEST_RIGHT + (tone - _LOWEST_RIGHT) % 12
        keys = tuple(sorted(lowest + (each - lowest) % 12 for each in tones))
        cost = _A_SEMITONE_AWAY * abs(sum(keys) / len(keys) - _MIDDLE) + _INVERSION * (
            tone != chord.root_class
        )
        cost += _WIDE * max(0, keys[-1] - keys[0] - _COMFORTABLE_SPAN)
        options.append((cost + _SEMITONE_ON_TOP * (keys[-1] - 1 in keys), keys))
    return sorted(options)


def _movement(a: tuple[int, ...], b: tuple[int, ...]) -> float:
    return (abs(a[0] - b[0]) + abs(a[-1] - b[-1])) / 4
