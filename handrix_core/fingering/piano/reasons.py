"""Why a note has its finger, as a teacher would say it: by naming the notes and the plan."""

from collections.abc import Iterable, Sequence

import numpy as np

from handrix_core.fingering.piano import terms
from handrix_core.fingering.piano.hand import HandPart
from handrix_core.fingering.piano.patterns.outline import Clarity, Pattern, PatternKind
from handrix_core.fingering.piano.solver import hand_parts
from handrix_core.fingering.question import Question
from handrix_core.music.note_names import note_name
from handrix_core.music.score import Note
from handrix_core.music.timing import bar_index

_CLOSE_CALL = 0.05
_MOST_NAMED = 4
_STEPS_IN_A_PLAN = 8
_OCTAVE_OF_KEYS = 7.5


def piano_reason(question: Question) -> str:
    note = question.score.notes[question.index]
    part = next(
        each for each in hand_parts(question.score, question.settings) if each.passage.side is note.hand
    )
    stroke = next(s for s, voices in enumerate(part.passage.strokes.notes) if question.index in voices)
    return _Reasons(question, part, stroke).sentence()


class _Reasons:
    """Each method gives a sentence, or nothing where it does not apply."""

    def __init__(self, question: Question, part: HandPart, stroke: int) -> None:
        self._question, self._part, self._stroke = question, part, stroke
        self._strokes, self._outline = part.passage.strokes, part.outline
        self._step = int(self._strokes.step[stroke])
        self._here = f"{self._who(stroke).capitalize()} on {self._name(stroke)}"

    def sentence(self) -> str:
        reasons = (
            self._change, self._pattern, self._join, self._repeated_note, self._editions,
            self._held, self._chord, self._crossing, self._plan, self._arrival,
        )  # fmt: skip
        reason = next(filter(None, (each() for each in reasons)), "")
        return " ".join(filter(None, (self._as_before(), reason)))

    def _note(self, stroke: int) -> Note:
        return self._question.score.notes[self._strokes.notes[stroke][0]]

    def _name(self, stroke: int) -> str:
        return note_name(self._question.score, self._note(stroke))

    def _finger(self, stroke: int) -> int:
        return self._question.fingering.placements[self._strokes.notes[stroke][0]].finger or 0

    def _who(self, stroke: int) -> str:
        return "thumb" if self._finger(stroke) == 1 else str(self._finger(stroke))

    def _names(self, strokes: Iterable[int]) -> str:
        return " ".join(map(self._name, strokes))

    def _fingers(self, strokes: Iterable[int]) -> str:
        return " ".join(str(self._finger(stroke)) for stroke in strokes)

    def _placed(self, strokes: Sequence[int]) -> str:
        return f"{self._fingers(strokes)} on {self._names(strokes)}"

    def _bar(self, stroke: int) -> str:
        score = self._question.score
        return score.bar_numbers[bar_index(score, self._note(stroke).onset)]

    def _of_steps(self, steps: range) -> list[int]:
        return list(range(self._outline.edges[steps.start], self._outline.edges[steps.stop]))

    def _upward(self, strokes: Iterable[int]) -> list[int]:
        """One stroke for each key, from the lowest."""
        by_pitch = {int(self._strokes.pitch[stroke]): stroke for stroke in strokes}
        return [by_pitch[pitch] for pitch in sorted(by_pitch)]

    def _as_before(self) -> str:
        first = int(self._part.twins[self._stroke])
        same = self._finger(first) == self._finger(self._stroke)
        return (
            f"As in bar {self._bar(first)}." if same and self._bar(first) != self._bar(self._stroke) else ""
        )

    def _change(self) -> str:
        then = self._question.fingering.placements[self._question.index].then
        if then is None or self._step + 1 >= len(self._outline):
            return ""
        following = self._upward(self._of_steps(range(self._step + 1, self._step + 2)))
        return (
            f"{self._here}, and change to {then} while the key is down, so that "
            f"{self._fingers(following)} can play {self._names(following)} without a break."
        )

    def _pattern(self) -> str:
        around = (each for each in self._part.patterns if self._step in each.steps and self._is_kept(each))
        pattern = max(around, key=lambda each: (each.clarity, len(each.steps)), default=None)
        if pattern is None:
            return ""
        strokes = self._of_steps(pattern.steps)
        keys = self._upward(strokes)
        if pattern.kind in (PatternKind.SCALE, PatternKind.ARPEGGIO):
            return self._standard_run(pattern, keys)
        names, fingers = self._names(keys), self._fingers(keys)
        quality = f"a {pattern.quality}"
        hand = "move the hand over" if self._moves_into(pattern) else "the hand stays over"
        return {
            PatternKind.CHROMATIC: f"{self._here}: in a chromatic scale 3 takes the black keys and the thumb "
            "the white ones, with 2 where two white keys meet.",
            PatternKind.TRILL: f"Trill {names} with {fingers}: strong fingers keep it even.",
            PatternKind.POSITION: f"{self._here}: {hand} {names}, with one finger to a key.",
            PatternKind.ALBERTI: f"An Alberti bass: hold the shape of its chord, {fingers} on {names}.",
            PatternKind.BROKEN_CHORD: f"A broken chord keeps the fingers of {quality}: {fingers} on {names}.",
        }.get(pattern.kind, f"The usual shape of {quality}: {fingers} on {names}.")

    def _moves_into(self, pattern: Pattern) -> bool:
        """Whether the step before had the hand elsewhere, and did more than reach across the thumb."""
        if not self._step:
            return False
        strokes, x = self._of_steps(pattern.steps), self._strokes.x
        places = {(self._finger(stroke), float(x[stroke])) for stroke in strokes}
        before = self._of_steps(range(self._step - 1, self._step))
        if any((self._finger(stroke), float(x[stroke])) in places for stroke in before):
            return False
        return not self._thumb_waited()

    def _thumb_waited(self) -> bool:
        """Whether it plays the key that it had two steps ago."""
        earlier, x = self._of_steps(range(max(0, self._step - 2), max(0, self._step - 1))), self._strokes.x
        return any(
            self._finger(s) == self._finger(self._stroke) == 1 and x[s] == x[self._stroke] for s in earlier
        )

    def _is_kept(self, pattern: Pattern) -> bool:
        strokes = self._of_steps(pattern.steps)
        fingers = [self._finger(stroke) - 1 for stroke in strokes]
        if pattern.slots:
            return len(set(np.subtract(fingers, pattern.slots))) == 1
        if pattern.kind is PatternKind.TRILL:
            return pattern.clarity > Clarity.EMBEDDED and len(set(fingers)) == 2 and max(fingers) <= 2
        kept = [finger in usual for finger, usual in zip(fingers, pattern.fingers, strict=True) if usual]
        return fingers[strokes.index(self._stroke)] in pattern.fingers[strokes.index(self._stroke)] and sum(
            kept
        ) >= 0.8 * len(kept)

    def _standard_run(self, pattern: Pattern, keys: list[int]) -> str:
        keynote = next((self._name(s) for s in keys if (self._strokes.pitch[s] - pattern.root) % 12 == 0), "")
        what = f"{keynote} {pattern.quality}"
        what = what if pattern.kind is PatternKind.SCALE else f"the {what} arpeggio"
        thumbs = " and ".join(
            dict.fromkeys(self._name(stroke) for stroke in keys if self._finger(stroke) == 1)
        )
        rule = f"{self._here}. The standard fingering of {what}: the thumb goes on {thumbs}"
        if self._finger(self._stroke) != 1 and self._name(self._stroke) in thumbs.split():
            is_end = self._strokes.pitch[self._stroke] in self._strokes.pitch[[keys[0], keys[-1]]]
            return f"{rule}, except {'at this end of the run' if is_end else 'here'}."
        return f"{rule}."

    def _join(self) -> str:
        jumps = [jump for jump in self._part.passage.steps.jumps if self._step == jump.source > jump.target]
        if not jumps:
            return ""
        target = self._upward(self._of_steps(range(jumps[0].target, jumps[0].target + 1)))
        return f"{self._here}, to lead back to {self._placed(target)} in bar {self._bar(target[0])}."

    def _repeated_note(self) -> str:
        step, outline = self._step, self._outline
        if not outline.melodic[step] or outline.interval[step]:
            return ""
        if self._finger(self._stroke - 1) == self._finger(self._stroke):
            return f"{self._here} again: a repeated note keeps its finger."
        if outline.fast_repeat[step]:
            return f"{self._here}: a note that repeats this fast is more even with a change of finger."
        return self._ready(f"Change to {self._who(self._stroke)} on the repeated {self._name(self._stroke)}")

    def _editions(self) -> str:
        extra = self._question.extra
        theirs = extra.get(terms.EDITIONS, 0)
        if theirs <= _CLOSE_CALL or sum(extra.values()) - theirs > _CLOSE_CALL:
            return ""
        return f"{self._here}: editors tend to write this here, though {self._question.rival} is no harder."

    def _held(self) -> str:
        held, struck = self._part.passage.overlaps.T
        steps = self._part.passage.steps
        under = [
            s
            for s in struck[held == self._stroke].tolist()
            if self._stroke in steps.held[self._strokes.step[s]]
        ]
        if under and self._question.fingering.placements[self._question.index].held is None:
            under = under[:_MOST_NAMED]
            playing = self._placed(under)
            return f"{self._here}, so that it can stay down through {playing}."
        if others := steps.held[self._step]:
            return f"{self._here}, while {self._fingers(others)} stays down on {self._names(others)}."
        return ""

    def _chord(self) -> str:
        chord = self._upward(self._of_steps(range(self._step, self._step + 1)))
        if len(chord) < 2:
            return ""
        shape = self._placed(chord)
        before = self._upward(self._of_steps(range(max(0, self._step - 1), self._step)))
        if shape == self._placed(before):
            return f"{shape} again: a repeated chord keeps its fingers."
        return self._ready(shape) or f"{shape}: these fingers lie over the chord with the least effort."

    def _crossing(self) -> str:
        stroke, step = self._stroke, self._step
        if not self._outline.melodic[step] or self._outline.pause[step]:
            return ""
        way = self._strokes.x[stroke] - self._strokes.x[stroke - 1]
        if self._finger(stroke) == 1 < self._finger(stroke - 1) and 0 < way < _OCTAVE_OF_KEYS / 2:
            if self._thumb_waited():
                return f"{self._here} again: it waits there while {self._finger(stroke - 1)} crosses over it."
            start = f"Pass the thumb under to {self._name(stroke)}"
        elif self._finger(stroke - 1) == 1 < self._finger(stroke) and 0 < -way < _OCTAVE_OF_KEYS / 2:
            start = f"Cross {self._finger(stroke)} over the thumb to {self._name(stroke)}"
        else:
            return ""
        after = self._of_steps(range(step + 1, min(step + 2, len(self._outline))))
        x = self._strokes.x
        if any((self._finger(s), x[s]) == (self._finger(stroke - 1), x[stroke - 1]) for s in after):
            return self._ready(start) or f"{start}, and leave the hand where it is."
        return self._ready(start) or f"{start}, to join it to the {self._name(stroke - 1)} before."

    def _plan(self) -> str:
        here, *coming = self._distinct_names([self._stroke, *self._in_position(1)])
        return self._ready(f"{self._who(self._stroke).capitalize()} on {here}", " ".join(coming))

    def _distinct_names(self, strokes: Sequence[int]) -> list[str]:
        """With their octaves, if two keys would have the same name."""
        notes = [self._note(stroke) for stroke in strokes]
        octave = len({note.pitch % 12 for note in notes}) < len({note.pitch for note in notes})
        return [note_name(self._question.score, note, octave=octave) for note in notes]

    def _ready(self, start: str, names: str = "") -> str:
        if not (coming := self._in_position(1)):
            return ""
        verb = "are" if len(coming) > 1 else "is"
        fingers = "the thumb" if self._fingers(coming) == "1" else self._fingers(coming)
        return f"{start}, so that {fingers} {verb} ready for {names or self._names(coming)}."

    def _arrival(self) -> str:
        if before := self._in_position(-1)[::-1]:
            here, *names = self._distinct_names([self._stroke, *before])
            start, played = f"{self._who(self._stroke).capitalize()} on {here}", " ".join(names)
            return f"{start}: it already lies over that key after {self._fingers(before)} on {played}."
        if self._step + 1 < len(self._outline):
            following = self._upward(self._of_steps(range(self._step + 1, self._step + 2)))
            return f"{self._here}, from where the hand moves to {self._placed(following)}."
        return ""

    def _in_position(self, way: int) -> list[int]:
        """The strokes of other fingers, in the steps after or before, until the hand has to move."""
        own = self._of_steps(range(self._step, self._step + 1))
        x, found = self._strokes.x, []
        keys = {self._finger(stroke): float(x[stroke]) for stroke in own}
        for step in range(self._step + way, self._step + way * _STEPS_IN_A_PLAN, way):
            strokes = (
                self._upward(self._of_steps(range(step, step + 1))) if 0 <= step < len(self._outline) else []
            )
            if strokes and self._outline.stop[step + (way < 0)]:
                break
            placed = {*keys.items(), *((self._finger(stroke), float(x[stroke])) for stroke in strokes)}
            fingers, places = np.array(sorted(placed)).T
            if (
                not strokes
                or min([1, *np.diff(fingers), *np.diff(places)]) <= 0
                or np.ptp(places) > _OCTAVE_OF_KEYS
            ):
                break
            found += [stroke for stroke in strokes if self._finger(stroke) not in keys]
            keys |= {self._finger(stroke): float(x[stroke]) for stroke in strokes}
        return found[:_MOST_NAMED]
