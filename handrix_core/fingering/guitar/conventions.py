"""The search with the teachers' conventions. Some of them need a first answer, and then search again."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.constraints import finger_efforts
from handrix_core.fingering.guitar import terms
from handrix_core.fingering.guitar.barre_spans import (
    BarreSpan,
    find_barres,
    fingers_in_front,
    needless_barres,
)
from handrix_core.fingering.guitar.broken_chords import find_broken_chords
from handrix_core.fingering.guitar.chord_spans import ChordSpan, chord_spans
from handrix_core.fingering.guitar.chord_targets import ChordTargets, HeldChord, frettings_of
from handrix_core.fingering.guitar.frettings import STOPS, fretting
from handrix_core.fingering.guitar.grip_features import widest_millimetres
from handrix_core.fingering.guitar.grips import GripLimits
from handrix_core.fingering.guitar.lattice import GripLattice
from handrix_core.fingering.guitar.levels import BEGINNERS_BARRE
from handrix_core.fingering.guitar.model import Model
from handrix_core.fingering.guitar.passage import GuitarPassage
from handrix_core.fingering.guitar.plain_tunes import plain_steps
from handrix_core.fingering.guitar.repeat_targets import Repeats, mirrored_steps, repeated_steps
from handrix_core.fingering.guitar.scale_boxes import Box, find_boxes
from handrix_core.fingering.guitar.style import style_of
from handrix_core.fingering.guitar.targets import Frettings, Target, Targets
from handrix_core.fingering.guitar.voicings import voicing_index
from handrix_core.fingering.providers import CostProvider, summed_table
from handrix_core.fingering.repeats import CONSISTENCY, EDGE_STEPS
from handrix_core.fingering.search import best_path
from handrix_core.fingering.settings import GuitarStyle, Level, Settings
from handrix_core.music.instrument import TAB_INSTRUMENT
from handrix_core.music.score import PositionMark
from handrix_core.progress import Progress, no_progress, stage
from handrix_core.side import Side

BROKEN_CHORD = 2.0
IN_FRONT_OF_BARRE = 1.5
OUT_OF_BOX = 3.5
NEEDLESS_BARRE = 3.0
REPEAT, REPEAT_EDGE = 12.0, 6.0
_MARGIN = 6
"""Steps either side of a broken convention that are searched again with it."""
_REPEAT_ROUNDS = 3
_JOINING = 2
_HARDEST_FINGER = 3.0
"""A player with a higher λ, or a weak finger, is not held to one finger to a fret."""


class Conventions:
    """`targets` is their cost provider."""

    def __init__(
        self, lattice: GripLattice, settings: Settings, neck: GripLimits, model: Model, habits: Floats | None
    ) -> None:
        self._lattice, self._settings, self._neck, self._model = lattice, settings, neck, model
        self.targets = Targets(lattice)
        passage = lattice.passage
        self._middles, self._wholes = lattice.remember(
            "repeats", lambda: [repeated_steps(passage, edge) for edge in (EDGE_STEPS, 0)]
        )
        self._mirrors = lattice.remember("mirrors", lambda: mirrored_steps(passage))
        spans: list[ChordSpan] = lattice.remember(
            "chords", lambda: chord_spans(passage, voicing_index(neck.guitar, settings.fretting_thumb))
        )
        self.chords: list[HeldChord] = ChordTargets(passage, settings, neck, model, habits).add(
            spans, self._wholes, self.targets
        )
        self.settled = {
            step for chord in self.chords if len(chord.shapes) == 1 for step in range(chord.start, chord.stop)
        }
        self.plain: set[int] = lattice.remember("plain", lambda: _plain(passage, settings))
        """The steps that are fingered as for a beginner."""
        self.barres: list[BarreSpan] = []
        self.boxes: list[Box] = []
        self._path: list[int] = []
        self._taken: list[Frettings] = []
        self._unmet: list[int] = []

    def extend(
        self,
        path: list[int],
        providers: Sequence[CostProvider],
        marked: Sequence[int],
        search: bool,
        progress: Progress = no_progress,
    ) -> list[int]:
        """Add the conventions that depend on `path`, and with `search` mend it where it breaks them."""
        self._path = list(path)
        self._taken = [self._struck(step) for step in range(len(path))]
        self._add_chords_and_boxes(marked)
        if search:
            self._search_again(self._unmet, providers, stage(progress, 0, 0.5))
            self._follow_repeats(providers, marked, stage(progress, 0.5, 1))
        return self._path

    def barres_kept(self) -> dict[int, PositionMark]:
        """By step, in the form of a transcriber's marks, whose times do not matter here."""
        return {
            step: PositionMark(Fraction(0), Fraction(0), barre.fret, barre.strings)
            for barre in self.barres
            if all(
                Target(terms.CHORD, 0, (each,)).met_by(self._taken[at])
                for at, each in enumerate(barre.frettings, barre.start)
            )
            for step in range(barre.start, barre.start + len(barre.frettings))
        }

    def _struck(self, step: int) -> Frettings:
        count = self._lattice.passage.steps[step].struck
        return tuple(self._lattice.layers[step].candidates.frettings[:count, self._path[step]].tolist())

    def _add_chords_and_boxes(self, marked: Sequence[int]) -> None:
        steps, taken, level = self._lattice.passage.steps, self._taken, self._settings.level
        firm = {step for chord in self.chords if chord.firm for step in range(chord.start, chord.stop)}
        in_chords = {step for chord in self.chords for step in range(chord.start, chord.stop)}
        can_bar = 1 in self._neck.fingers
        if can_bar and level is Level.BEGINNER:
            self.barres = [barre for barre in find_barres(steps, taken, firm) if barre.needed]
            in_chords.update(
                step for barre in self.barres for step, _ in enumerate(barre.frettings, barre.start)
            )
        for chord in list(find_broken_chords(steps, taken, in_chords, self._neck, self._model)):
            codes = {self._neck.guitar.pitch(*stop[:2]): fretting(*stop) for stop in chord.shapes[0]}
            for step in range(chord.start, chord.stop):
                self._ask(step, Target(terms.CHORD, BROKEN_CHORD, (frettings_of(steps[step], codes),)))
                in_chords.add(step)
                firm.add(step)
            self.chords.append(chord)
        if can_bar and level is Level.ADVANCED:
            self.barres = list(find_barres(steps, taken, firm))
        # A beginner's reluctance is set aside for a barre that the fingers cannot replace.
        cost = BROKEN_CHORD + BEGINNERS_BARRE * (level is Level.BEGINNER)
        for barre in self.barres:
            for step, frettings in enumerate(barre.frettings, barre.start):
                self._ask(step, Target(terms.CHORD, cost, (frettings,)))
                in_chords.add(step)
            for step, frettings in fingers_in_front(barre, taken):
                self._ask(step, Target(terms.CHORD, IN_FRONT_OF_BARRE, (frettings,)))
        # On steel strings, one finger across two neighbours is the usual double stop.
        narrowest = 3 if style_of(self._lattice.passage.score, self._settings) is GuitarStyle.STEEL else 2
        for step, frettings in needless_barres(steps, taken, in_chords.union(marked), narrowest):
            self._ask(step, Target(terms.BARRE, NEEDLESS_BARRE, (frettings,), shunned=True))
        # A scale comes down in the box that it went up in.
        taken = list(taken)
        for there, back in self._mirrors:
            taken[back] = taken[there]
        self.boxes = list(filter(self._suits_hand, find_boxes(steps, taken, in_chords, self.plain)))
        for box in self.boxes:
            for step, code in enumerate(box.frettings, box.start):
                self._ask(step, Target(terms.BOX, OUT_OF_BOX, ((code,),)))

    def _suits_hand(self, box: Box) -> bool:
        efforts = finger_efforts(self._settings, TAB_INSTRUMENT, Side.LEFT)
        stops = {STOPS[code] for code in box.frettings if STOPS[code][2]}
        if any(
            finger not in self._neck.fingers or efforts[finger - 1] > _HARDEST_FINGER
            for _, _, finger in stops
        ):
            return False
        frets = [float(fret) for _, fret, _ in stops]
        width = self._neck.guitar.fret_x(min(max(frets), min(frets) + 3)) - self._neck.guitar.fret_x(
            min(frets)
        )
        return bool(width <= widest_millimetres(self._settings.hand.reach).max())

    def _ask(self, step: int, target: Target) -> None:
        self.targets.by_step[step].append(target)
        if not target.met_by(self._taken[step]):
            self._unmet.append(step)

    def _follow_repeats(
        self, providers: Sequence[CostProvider], marked: Sequence[int], progress: Progress
    ) -> None:
        passage = self._lattice.passage
        middles, wholes = self._mirrors + self._middles, self._wholes
        firm = [step for chord in self.chords if chord.firm for step in range(chord.start, chord.stop)]
        repeats = Repeats(passage, marked, set(firm))
        asked: list[int] = []
        stuck: set[int] = set()
        for turn in range(_REPEAT_ROUNDS if middles else 0):
            for step in asked:
                self.targets.by_step[step].pop()
            wanted = {step: (REPEAT_EDGE, each) for step, each in repeats.wanted(wholes, self._taken, stuck)}
            for step, each in repeats.wanted(middles, self._taken, stuck):
                wanted[step] = (REPEAT, each)
            self._unmet, asked = [], list(wanted)
            for step, (cost, frettings) in wanted.items():
                self._ask(step, Target(CONSISTENCY, cost, (frettings,)))
            share = stage(progress, turn / _REPEAT_ROUNDS, (turn + 1) / _REPEAT_ROUNDS)
            self._search_again(self._unmet, providers, share)
            # What cannot follow the others may be able to lead them, with the steps that join on to it.
            failed = [step for step, (_, frettings) in wanted.items() if self._taken[step] != frettings]
            stuck = {near for step in failed for near in range(step - _JOINING, step + _JOINING + 1)}
            if not failed:
                break

    def _search_again(
        self, steps: Iterable[int], providers: Sequence[CostProvider], progress: Progress
    ) -> None:
        """Exactly, between grips that stay as they are."""
        count = len(self._path)
        for start, stop in _stretches_round(sorted(steps), count):
            progress(start / count)
            tables = [summed_table(providers, step) for step in range(start, min(stop + 1, count))]
            tables[0] = tables[0][[self._path[start - 1] if start else 0]]
            if stop < count:
                tables[-1] = tables[-1][:, [self._path[stop]]]
            for step, grip in zip(range(start, stop), best_path(tables), strict=False):
                if grip != self._path[step]:
                    self._path[step] = grip
                    self._taken[step] = self._struck(step)


def _plain(passage: GuitarPassage, settings: Settings) -> set[int]:
    if settings.level is Level.BEGINNER:
        return set(range(len(passage.steps)))
    if style_of(passage.score, settings) is GuitarStyle.STEEL:
        return set()
    return set(np.flatnonzero(plain_steps(passage.steps)).tolist())


def _stretches_round(steps: list[int], count: int) -> list[tuple[int, int]]:
    found: list[tuple[int, int]] = []
    for step in steps:
        start = found.pop()[0] if found and step - _MARGIN <= found[-1][1] else max(0, step - _MARGIN)
        found.append((start, min(count, step + _MARGIN + 1)))
    return found
