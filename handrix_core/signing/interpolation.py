"""One hand's controls at every frame, from its keys."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.relaxed import RelaxedHand
from handrix_core.progress import Progress
from handrix_core.side import Side
from handrix_core.signing import paths
from handrix_core.signing.controls import ROWS, UP_AXIS, Controls
from handrix_core.signing.handshapes import HAND
from handrix_core.signing.posing import PlacedHand, SignOptions, place_target
from handrix_core.signing.seating import lifted
from handrix_core.signing.sign import Key, Looseness, PathKind
from handrix_core.signing.timing import KeyIntervals


@dataclass(frozen=True, eq=False)
class HandInterpolator:
    keys: Sequence[Key]
    hands: Sequence[PlacedHand]
    intervals: KeyIntervals
    style: SignOptions

    @property
    def side(self) -> Side:
        return self.hands[0].controls.side

    def controls(self, progress: Progress) -> Controls:
        parts = [self._move(*move) for move in self._moves(progress)]
        names = dict.fromkeys(hand.pose.articulator for hand in self.hands)
        shares = {name: self._share([hand.pose.articulator == name for hand in self.hands]) for name in names}
        rows: dict[str, Any] = {
            name: np.concatenate([getattr(part, name) for part in parts]) for name in ROWS
        }
        return replace(parts[0], articulators=shares, **rows)

    def free_moves(self, progress: Progress) -> Iterator[slice]:
        """The frames of each move in which the articulator has no contact to keep."""
        for start, end, _, rows in self._moves(progress):
            if not start.pose.stays_for(end.pose) and not _slides(start, end):
                yield rows

    def relaxed(self, controls: Controls) -> Controls:
        shares = self._share([hand.pose.looseness is not Looseness.SHAPED for hand in self.hands])
        return controls.relaxed(shares, self.style.tuning)

    def simulated(self, controls: Controls, fps: float) -> Controls:
        shares = self._share([hand.pose.looseness is Looseness.SIMULATED for hand in self.hands])
        if not shares.any():
            return controls
        arm = controls.solve().arm
        angles = RelaxedHand(self.style.tuning).simulate(self.side, arm.wrist, arm.forearm, fps, UP_AXIS)
        return controls.toward(angles, shares)

    def carried(self, controls: Controls, other: Controls) -> Controls:
        """With the targets that are on the other hand or arm moving as that does."""
        targets = {hand.pose.target for hand in self.hands if hand.pose.target.on_other_limb}
        if not targets:
            return controls
        limb = other.solve()
        standing = [hand.target[0] * hand.pose.target.on_other_limb for hand in self.hands]
        moved = controls.targets - self.intervals.blend(np.array(standing))
        for target in targets:
            shares = self._share([hand.pose.target == target for hand in self.hands])
            moved += shares[:, None] * place_target(target, self.side, limb, self.style.signer)[0]
        return replace(controls, targets=moved)

    def _share(self, by_key: list[bool]) -> Floats:
        return self.intervals.blend(np.array(by_key, dtype=float))

    def _moves(self, progress: Progress) -> Iterator[tuple[PlacedHand, PlacedHand, int, slice]]:
        """Each with its repeats and its frames."""
        bounds = np.searchsorted(self.intervals.ends, np.arange(len(self.keys) + 1))
        for end in np.flatnonzero(np.diff(bounds)).tolist():
            progress(end / len(self.keys))
            rows = slice(int(bounds[end]), int(bounds[end + 1]))
            yield self.hands[max(end - 1, 0)], self.hands[end], self.keys[end].repeats, rows

    def _move(self, start: PlacedHand, end: PlacedHand, repeats: int, rows: slice) -> Controls:
        shares, side = self.intervals.shares[rows], self.side

        def between(first: Floats, last: Floats) -> Floats:
            return np.asarray(first + (shares if first.ndim == 1 else shares[:, None]) * (last - first))

        was, now = start.controls, end.controls
        targets, normals = between(was.targets, now.targets), between(start.normal, end.normal)
        straight, field = targets.copy(), self.style.signer.field
        if end.pose.path.kind is PathKind.ARC:
            targets += paths.arc(end.pose, side, shares)
        elif end.pose.path.kind is PathKind.CIRCLE:
            targets += paths.circle(
                end.pose, side, end.normal, self.intervals.elapsed[rows] * repeats, repeats
            )
        handover = {start.pose.articulator: 1 - shares}
        handover[end.pose.articulator] = handover.get(end.pose.articulator, 0.0) + shares
        slides = _slides(start, end)
        if slides:
            # A site lies on the mesh or where the user put it, which the field knows only nearly.
            heights = (
                hand.target - paths.onto_skin(hand.target, hand.normal, field) for hand in (start, end)
            )
            targets += between(start.target, end.target) - straight
            targets = paths.onto_skin(targets - (height := between(*heights)), normals, field) + height
        controls = replace(
            now,
            targets=targets,
            bearings=between(was.bearings, now.bearings),
            on_head=between(was.on_head, now.on_head),
            wrists=between(was.wrists, now.wrists),
            swivels=between(was.swivels, now.swivels),
            digits=now.build.reshaped(start.pose.shape, end.pose.shape, shares),
            articulators=handover,
        )
        if _holds_facing(start, end):
            palms, swivels = map(between, start.facing, end.facing)
            fingers = between(_pointing(start), _pointing(end))
            if slides:
                turns = paths.skin_turns(targets, normals, field)
                palms, fingers = ((turns @ way[..., None])[..., 0] for way in (palms, fingers))
            controls = replace(controls, swivels=swivels).facing(palms, fingers)
        if slides and self.style.signer.measured:
            stood_off = between(was.targets - start.target, now.targets - end.target)
            # A chest may curve more than a wrist can follow.
            limits = (
                extreme([limit[:2], was.wrists[0, :2], now.wrists[0, :2]], axis=0)
                for extreme, limit in ((np.min, HAND.low), (np.max, HAND.high))
            )
            wrists = np.column_stack([controls.wrists[:, :2].clip(*limits), controls.wrists[:, 2]])
            return lifted(replace(controls, targets=targets + stood_off, wrists=wrists), end.pose, normals)
        return controls


def _slides(start: PlacedHand, end: PlacedHand) -> bool:
    return paths.slides(start.pose, end.pose, end.target - start.target)


def _pointing(hand: PlacedHand) -> Floats:
    return hand.orientation[..., 1]


def _holds_facing(start: PlacedHand, end: PlacedHand) -> bool:
    """A palm that faces one way at both keys does so between them; otherwise the wrist is blended."""
    shaped = start.pose.looseness is end.pose.looseness is Looseness.SHAPED
    same = end.pose.palm is not None and start.pose.palm == end.pose.palm
    return shaped and same and float(np.vdot(_pointing(start), _pointing(end))) > -0.5
