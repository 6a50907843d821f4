"""Notes as presses: what each finger is asked to do, before any thought of how it gets there."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from handrix_core.fingering.guitar.chord_changes import finger_spots
from handrix_core.music.guitar import Guitar
from handrix_core.music.score import Technique
from handrix_core.playing.contacts import PlayedNote
from handrix_core.playing.guitar.grip import FingerPlace

BARRE_WAIT = 1.5
"""Seconds for which a barre stays down between two of its notes."""
_SLIDE_FRETS = 2
_SLIDE_SECONDS = 0.12
_PLAIN: frozenset[Technique] = frozenset()


@dataclass(slots=True)
class Press:
    """One finger on one spot. `played_notes` index the notes that it sounds; a silent press has none."""

    finger: int
    """0 is the index finger, and 4 the thumb."""
    spot: FingerPlace
    start: float
    end: float
    played_notes: list[int]
    techniques: frozenset[Technique] = _PLAIN


def find_presses(guitar: Guitar, played_notes: Sequence[PlayedNote]) -> list[Press]:
    """In order of start."""
    presses: list[Press] = []
    last: dict[int, Press] = {}
    barres: dict[int, _Barre] = {}
    ringing = [(0, 0.0)] * (guitar.string_count + 1)
    for index, played_note in enumerate(played_notes):
        number, string, fret, barred = played_note.placement[:4]
        if number is None or string is None or fret is None:
            continue
        ringing[string] = (fret, played_note.end)
        for barre in barres.values():
            barre.hear(string, fret)
        if not (played_note.contacts and fret):
            continue
        contact, techniques = played_note.contacts[0], played_note.note.techniques
        finger = number - 1
        press = last.get(finger)
        if press is None or press.start != contact.start:
            press = Press(
                finger, _spot(string, fret, techniques), contact.start, contact.end, [index], techniques
            )
            last[finger] = press
            presses.append(press)
        elif press.spot.fret == fret:
            press.spot = _widened(press.spot, string, string)
            press.end = max(press.end, contact.end)
            press.played_notes.append(index)
            press.techniques |= techniques
        if not barred:
            barres.pop(finger, None)
        elif not (finger in barres and barres[finger].take(press)):
            barres[finger] = _Barre(press, ringing)
    return _with_open_slides(guitar, presses)


def resting_presses(played_notes: Sequence[PlayedNote]) -> dict[float, list[Press]]:
    """By onset: the fingers of the shape that is held there, until the next onset."""
    resting: dict[float, list[Press]] = {}
    chords = [list(chord) for _, chord in groupby(played_notes, lambda each: each.start)]
    for chord, following in zip(chords, [*chords[1:], []], strict=False):
        if shape := next((each.placement.shape for each in chord if each.placement.shape), ()):
            start, end = chord[0].start, max(each.end for each in chord)
            end = min(following[0].start, end + BARRE_WAIT) if following else end
            resting[start] = [
                Press(finger - 1, FingerPlace(fret, near, far), start, end, [])
                for finger, (fret, near, far) in finger_spots(shape).items()
            ]
    return resting


def _spot(string: int, fret: int, techniques: frozenset[Technique]) -> FingerPlace:
    if not techniques:
        return FingerPlace(fret, string, string)
    node = Technique.HARMONIC in techniques
    return FingerPlace(fret, string, string, node or Technique.DEAD in techniques, node)


def _widened(spot: FingerPlace, near: int, far: int) -> FingerPlace:
    return spot._replace(near=min(spot.near, near), far=max(spot.far, far))


class _Barre:
    """Presses of one finger at one fret. It lies across all their strings from the first of them on."""

    def __init__(self, press: Press, ringing: list[tuple[int, float]]) -> None:
        self._presses = [press]
        self._spot = press.spot
        self._end = press.end
        # The strings that it must not cover, since they sound from behind it.
        self._behind = {
            string
            for string, (fret, end) in enumerate(ringing)
            if fret < press.spot.fret and end > press.start
        }

    def hear(self, string: int, fret: int) -> None:
        if fret < self._spot.fret:
            self._behind.add(string)

    def take(self, press: Press) -> bool:
        spot = _widened(self._spot, press.spot.near, press.spot.far)
        covers = any(spot.near <= string <= spot.far for string in self._behind)
        if covers or press.spot.fret != spot.fret or press.start > self._end + BARRE_WAIT:
            return False
        if press is not self._presses[-1]:
            self._presses[-1].end = max(self._end, press.start)
            self._presses.append(press)
        for each in self._presses if spot != self._spot else [press]:
            each.spot = spot
        self._spot, self._end = spot, max(self._end, press.end)
        press.end = self._end
        return True


def _with_open_slides(guitar: Guitar, presses: list[Press]) -> list[Press]:
    """A slide from or to nowhere gets a silent press for its other end, if the hand is free to go there."""
    extra = []
    busy_until = 0.0
    for index, press in enumerate(presses):
        if press.techniques:
            before = presses[index - 1].start if index else 0.0
            after = presses[index + 1].start if index + 1 < len(presses) else press.end
            away = press.spot.fret + (-_SLIDE_FRETS if press.spot.fret > _SLIDE_FRETS else _SLIDE_FRETS)
            spot = press.spot._replace(fret=min(away, guitar.highest_fret))
            free = busy_until <= press.start
            if Technique.SLIDE_IN in press.techniques and free and press.start - before > 2 * _SLIDE_SECONDS:
                extra.append(Press(press.finger, spot, press.start - _SLIDE_SECONDS, press.start, []))
                press.techniques |= {Technique.SLIDE}
            leave = min(press.end, after - _SLIDE_SECONDS)
            if Technique.SLIDE_OUT in press.techniques and free and leave - press.start > _SLIDE_SECONDS:
                extra.append(Press(press.finger, spot, leave, press.end, [], frozenset({Technique.SLIDE})))
        busy_until = max(busy_until, press.end)
    return sorted(presses + extra, key=lambda press: press.start) if extra else presses
