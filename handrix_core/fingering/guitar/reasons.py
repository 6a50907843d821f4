"""Why a note has its finger, in a teacher's words. Each sentence states only what the fingering does."""

from bisect import bisect_left
from itertools import groupby
from typing import NamedTuple

from handrix_core.fingering.guitar import terms
from handrix_core.fingering.guitar.change_advice import change_advice, listed
from handrix_core.fingering.guitar.chord_changes import Motion, finger_moves, finger_spots
from handrix_core.fingering.guitar.chord_names import name_of_pitches
from handrix_core.fingering.guitar.frettings import THUMB, Stop
from handrix_core.fingering.guitar.position_marks import mark_name, roman
from handrix_core.fingering.guitar.ringing import ringing_under
from handrix_core.fingering.guitar.voicings import Shape, Voicing, voicing_index
from handrix_core.fingering.question import Question
from handrix_core.fingering.repeats import first_occurrences
from handrix_core.music.note_names import note_name
from handrix_core.music.score import HAMMER_OR_PULL, Technique
from handrix_core.music.timing import TempoMap, bar_index

_SOON, _BARRE_STEPS = 6, 2
"""Steps."""
_CLOSE_CALL = 0.05
_OF_POSITION = (terms.BOX, terms.REACH, terms.SHIFT, terms.HURRY, terms.STRETCH)


class _Onset(NamedTuple):
    indices: list[int]
    struck: Shape
    shape: Shape
    """With the fingers that are held silently."""
    position: int | None


def guitar_reason(question: Question) -> str:
    """Empty when no convention decides it."""
    placed = question.fingering.placements[question.index]
    if not (placed.finger and placed.string and placed.fret):
        return ""
    note = _Note(question, (placed.string, placed.fret, placed.finger))
    reasons = (
        *(note.technique, note.mark, note.chord, note.thumb, note.barre),
        *(note.repeat, note.guide, note.staying, note.in_front, note.position),
    )
    return next((sentence for reason in reasons if (sentence := reason())), "")


def _onsets(question: Question) -> list[_Onset]:
    notes, placements = question.score.notes, question.fingering.placements
    found = []
    for _, group in groupby(range(len(notes)), lambda index: (notes[index].onset, notes[index].grace)):
        indices = list(group)
        placed = [placements[index] for index in indices]
        stops = {
            (p.string, p.fret, p.finger)
            for p in placed
            if p.string and p.fret is not None and p.finger is not None
        }
        struck = tuple(sorted((stop for stop in stops if stop[2] or not stop[1]), reverse=True))
        found.append(
            _Onset(indices, struck, next((p.shape for p in placed if p.shape), struck), placed[0].position)
        )
    return found


class _Note:
    """Each method gives one kind of reason, or nothing."""

    def __init__(self, question: Question, stop: Stop) -> None:
        self._question, self._score, self._stop = question, question.score, stop
        self._note = question.score.notes[question.index]
        self._string, self._fret, self._finger = stop
        self._label = listed([self._finger])
        self._onsets = _onsets(question)
        self._at = bisect_left(self._onsets, question.index, key=lambda onset: onset.indices[-1])
        self._here = self._onsets[self._at]

    def technique(self) -> str:
        own, label = self._note.techniques, self._label
        before, after = self._on_string(-1), self._on_string(1)
        if Technique.BEND in own and self._finger in (2, 3):
            return f"{label} is strong enough to bend, with the finger behind it helping to push."
        if Technique.SLIDE in own and before and before[0][2] == self._finger:
            return f"{label} slides here from fret {before[0][1]} without leaving the string."
        if after and Technique.SLIDE in after[1] and after[0][2] == self._finger:
            return f"{label} plays it and slides on to fret {after[0][1]}."
        if before and before[0][2] and own & HAMMER_OR_PULL and before[0][2] != self._finger:
            if before[0][1] < self._fret:
                return f"{label} hammers on while {listed([before[0][2]])} stays down behind it."
            return f"Put {label} down beforehand, so that {listed([before[0][2]])} can pull off to it."
        return ""

    def mark(self) -> str:
        marks = () if self._question.settings.ignore_written else self._score.positions
        mark = next((each for each in reversed(marks) if each.start <= self._note.onset < each.end), None)
        if mark is None or self._here.position != mark.fret:
            return ""
        if not mark.barre:
            return f"{self._label}: the music marks position {mark_name(mark)}, with 1 at fret {mark.fret}."
        role = "1 lies across the strings" if self._finger == 1 else f"{self._label} plays in front of it"
        return f"The music marks a barre at fret {mark.fret} ({mark_name(mark)}): {role}."

    def chord(self) -> str:
        shape = self._here.shape
        if not (name := self._chord_name(shape)):
            return ""
        voicing, broken = self._voicing(shape), len(shape) > len(self._here.struck)
        if shape in voicing.shapes:
            first = (
                f"The usual {name} shape."
                if len(voicing.shapes) == 1
                else f"A usual {name} shape: {_fingers(shape)}."
            )
        elif voicing.shapes and len(shape) > 3:
            first = self._departure(name, voicing.shapes[0])
        elif broken and len(shape) > 3 and self._lasts():
            heard = self._chord_name(self._with_ringing())
            first = f"The notes make {heard or 'a chord'}, so hold them as one shape."
        else:
            return ""
        once = "Put it down once, and leave it while the strings are picked." * (
            broken and shape in voicing.shapes and self._lasts()
        )
        return " ".join(filter(None, (first, once, self._change())))

    def thumb(self) -> str:
        return "The thumb comes over the neck, which leaves all four fingers free." * (self._finger == THUMB)

    def barre(self) -> str:
        if not self._question.fingering.placements[self._question.index].barre:
            return ""
        own = self._barred_strings(0)
        near = self._barred_strings(_BARRE_STEPS)
        widest = max(self._barred_strings(1))
        opened = [string for string, fret, _ in self._here.struck if not fret and max(own) < string <= widest]
        if opened and min(own) == 1:
            return f"A hinge barre: {self._label} stays flat, and raises its tip for open string {opened[0]}."
        if len(near) < 2:
            return ""
        strings = f"strings {min(near)} {'and' if max(near) - min(near) == 1 else 'to'} {max(near)}"
        return f"{self._label} lies across {strings} at fret {self._fret}, and stays there for their notes."

    def _barred_strings(self, steps: int) -> set[int]:
        """Those that the finger stops at this fret, within so many steps."""
        onsets = self._onsets[max(0, self._at - steps) : self._at + steps + 1]
        return {stop[0] for each in onsets for stop in each.shape if stop[1:] == self._stop[1:]}

    def repeat(self) -> str:
        """Only where another finger would otherwise be easier."""
        if sum(self._question.extra.values()) > -_CLOSE_CALL:
            return ""
        notes = self._score.notes
        first = first_occurrences(
            [tuple((notes[i].pitch, notes[i].string) for i in each.indices) for each in self._onsets], edge=0
        )
        for step, onset in enumerate(self._onsets):
            if step != self._at and first[step] == first[self._at] and self._stop in onset.struck:
                bar = self._score.bar_numbers[bar_index(self._score, notes[onset.indices[0]].onset)]
                return f"{self._label}, as in bar {bar}: the same music keeps the same fingers."
        return ""

    def guide(self) -> str:
        for way in (-1, 1):
            other = self._next_fretted(way)
            frets = (
                [
                    fret
                    for string, fret, finger in other.struck
                    if (string, finger) == (self._string, self._finger)
                ]
                if other
                else []
            )
            if other and frets and frets[0] != self._fret and other.position != self._here.position:
                direction = "up" if (frets[0] - self._fret) * way > 0 else "down"
                return f"{self._label} slides {direction} the string to guide the shift."
        return ""

    def staying(self) -> str:
        name = note_name(self._score, self._note)
        covering: list[int] = []
        for later in self._onsets[self._at + 1 : self._at + 1 + _SOON]:
            if self._stop in later.struck:
                if covering:
                    return f"Keep {self._label} down behind {listed(covering[:1])}: {name} comes back."
                adjacent = later is self._onsets[self._at + 1]
                return (
                    ""
                    if adjacent and len(later.struck) == 1
                    else f"Keep {self._label} down: {name} comes back."
                )
            if self._stop not in later.shape:
                break
            covering += [finger for string, _, finger in later.struck if string == self._string]
        return ""

    def in_front(self) -> str:
        """Of a barre that is down, or that comes with the next note."""
        for ahead, onset in enumerate(self._onsets[self._at : self._at + 2]):
            fret, treble, bass = finger_spots(onset.shape).get(1, (0, 0, 0))
            if treble < bass and self._fret - fret + 1 == self._finger > 1:
                own = f"{self._label} has its own fret"
                if ahead:
                    return f"{own} here, which leaves 1 ready for the barre at fret {fret}."
                return f"{own} in front of the barre, which 1 holds at fret {fret}."
        return ""

    def position(self) -> str:
        position, extra = self._here.position, self._question.extra
        if position is None or self._fret - position + 1 != self._finger:
            return ""
        chief = max(extra, key=extra.__getitem__, default=None)
        before = self._next_fretted(-1)
        is_settled = before is not None and before.position == position and self._stays_in(position)
        fretted = sum(finger > 0 for _, _, finger in self._here.struck)
        if fretted > 1 or not (is_settled or chief in _OF_POSITION):
            return ""
        place, fret, label = f"position {roman(position)}", self._fret, self._label
        if not before or before.position == position:
            return f"{label}, because each finger has its own fret, and in {place} that is fret {fret}."
        if self._stays_in(position):
            return (
                f"Shift to {place} here, with {label} on fret {fret}: the next note then lies under the hand."
            )
        return ""

    def _stays_in(self, position: int) -> bool:
        after = self._next_fretted(1)
        return after is not None and after.position == position

    def _departure(self, name: str, usual: Shape) -> str:
        """Why a chord of the books has other fingers."""
        hand, notes = self._question.settings.hand, self._score.notes
        near = [
            notes[i]
            for each in self._onsets[max(0, self._at - _SOON) : self._at + _SOON]
            if each.shape == self._here.shape
            for i in each.indices
        ]
        written = not self._question.settings.ignore_written and any(note.finger is not None for note in near)
        costly = {
            term: cost
            for term, cost in self._question.extra.items()
            if cost > _CLOSE_CALL and term is not terms.CHORD
        }
        if any(note.pin is not None for note in near) or written:
            why = f"to go with the finger that {'is written' if written else 'you pinned'}"
        elif any((self._note.hand, self._score.instrument.digit(stop[2])) in hand.unusable for stop in usual):
            why = "to do without a finger that you cannot use"
        elif costly and self._stop not in usual and (self._string, self._fret, self._question.rival) in usual:
            why = f"which here would {max(costly, key=costly.__getitem__).drawback}"
        else:
            why = "to suit this hand and the notes around it"
        return f"{name} with {_fingers(self._here.shape)} in place of the usual {_fingers(usual)}, {why}."

    def _change(self) -> str:
        """To the next chord, or else from the last."""
        for way in (1, -1):
            steps = range(self._at + way, len(self._onsets) if way > 0 else -1, way)
            onset = next((self._onsets[s] for s in steps if self._onsets[s].shape != self._here.shape), None)
            # A few fingers that stay down under a tune are no chord to change to.
            if onset is None or len(onset.struck) < len(onset.shape) <= 3:
                continue
            other = onset.shape
            name = self._chord_name(other)
            pair = (self._here.shape, other)[::way]
            if name not in ("", self._chord_name(self._here.shape)) and (advice := change_advice(*pair)):
                stays = any(move[:2] == (self._finger, Motion.STAYS) for move in finger_moves(*pair))
                keep = f"Keep {self._label} down: it stays for {name}. " * (stays and way > 0)
                return f"{keep}{'To' if way > 0 else 'From'} {name}: {advice}."
        return ""

    def _with_ringing(self) -> Shape:
        placements, shape = self._question.fingering.placements, self._here.shape
        ringing = ringing_under(self._score, placements, TempoMap(self._score), self._here.indices)
        stops = ((each.string or 0, each.fret or 0, each.finger or 0) for each in ringing)
        others = [stop for stop in stops if all(stop[0] != string for string, _, _ in shape)]
        return tuple(sorted((*shape, *others), reverse=True))

    def _lasts(self) -> bool:
        return any(
            0 <= step < len(self._onsets) and self._onsets[step].shape == self._here.shape
            for step in (self._at - 1, self._at + 1)
        )

    def _voicing(self, shape: Shape) -> Voicing:
        thumb = any(finger == THUMB for _, _, finger in shape)
        return voicing_index(self._score.guitar, thumb).at(tuple(stop[:2] for stop in shape))

    def _chord_name(self, shape: Shape) -> str:
        """Above a capo, a chord goes by the name of its shape."""
        guitar = self._score.guitar
        if len({stop[0] for stop in shape}) < len(shape) or (
            len(shape) < 3 and shape not in self._voicing(shape).shapes
        ):
            return ""
        key = 0 if guitar.capo else self._score.bars[bar_index(self._score, self._note.onset)].key
        return name_of_pitches([guitar.pitch(string, fret) - guitar.capo for string, fret, _ in shape], key)

    def _next_fretted(self, way: int) -> _Onset | None:
        steps = (self._at + way * count for count in range(1, _SOON))
        onsets = (self._onsets[step] for step in steps if 0 <= step < len(self._onsets))
        return next((each for each in onsets if any(finger for _, _, finger in each.struck)), None)

    def _on_string(self, way: int) -> tuple[Stop, frozenset[Technique]] | None:
        """The note just before or after on the same string, and its techniques."""
        if 0 <= self._at + way < len(self._onsets):
            for index in self._onsets[self._at + way].indices:
                placed = self._question.fingering.placements[index]
                if placed.string == self._string and placed.fret is not None and placed.finger is not None:
                    return (self._string, placed.fret, placed.finger), self._score.notes[index].techniques
        return None


def _fingers(shape: Shape) -> str:
    return " ".join(listed([finger]) for _, _, finger in shape if finger)
