"""Key poses -> Clip.

The controls are interpolated and the arm is solved at every frame. The joints are never interpolated, so
a contact that two keys share holds exactly between them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.relaxed import RelaxedHand
from handrix_core.body.torso.skeleton import TORSO, WAIST, torso_angles
from handrix_core.motion.clip import Clip, Track
from handrix_core.progress import Progress, no_progress, stage
from handrix_core.side import Side
from handrix_core.signing import paths
from handrix_core.signing.detours import detours
from handrix_core.signing.limb import Limb
from handrix_core.signing.posing import ROWS, UP_AXIS, Controls, PlacedHand, Style, place_key, place_target
from handrix_core.signing.reshaping import reshaped
from handrix_core.signing.sign import Key, Looseness, PathKind, Sign
from handrix_core.signing.sites import in_world
from handrix_core.signing.timing import Moments, Schedule

DEFAULT_FPS = 60.0


@dataclass(frozen=True, eq=False)
class Performance:
    sign: Sign
    clip: Clip
    limbs: dict[Side, Limb]


def animate(sign: Sign, fps: float = DEFAULT_FPS, progress: Progress = no_progress) -> Performance:
    schedule, style = Schedule(sign), Style.of(sign)
    moments = schedule.moments(np.arange(int(np.ceil(schedule.duration * fps - 1e-6)) + 1) / fps)
    placed = []
    for index, key in enumerate(schedule.keys):
        progress(0.2 * index / len(schedule.keys))
        placed.append(place_key(key, style))
    movers = {side: _Mover(schedule.keys, [hands[side] for hands in placed], moments) for side in Side}
    direct = {side: mover.controls() for side, mover in movers.items()}
    controls = {side: mover.relaxed(direct[side], style) for side, mover in movers.items()}
    for side, start in ((sign.dominant, 0.3), (sign.dominant.other, 0.65)):
        mover = movers[side]
        moves = mover.free_moves(stage(progress, start, start + 0.35))
        bows = detours(controls[side], controls[side.other], moments.shares, moves)
        if bows.any():
            controls[side] = mover.relaxed(replace(direct[side], targets=direct[side].targets + bows), style)
        controls[side] = mover.simulated(controls[side], style, fps)
    alone = {side: each.solve() for side, each in controls.items()}
    limbs = {side: movers[side].carried(controls[side], alone[side.other]) or alone[side] for side in Side}
    return Performance(sign, _clip(limbs, fps), limbs)


def still(sign: Sign, index: int) -> Performance:
    """One key as a performance of one frame."""
    limbs = {side: hand.limb for side, hand in place_key(sign.keys[index], Style.of(sign)).items()}
    return Performance(sign, _clip(limbs, DEFAULT_FPS), limbs)


def _clip(limbs: dict[Side, Limb], fps: float) -> Clip:
    angles = torso_angles(
        {s: limb.arm for s, limb in limbs.items()}, {s: limb.swing for s, limb in limbs.items()}
    )
    body = Track(TORSO, np.tile(WAIST, (len(angles), 1)), np.tile(np.eye(3), (len(angles), 1, 1)), angles)
    return Clip(fps, {"body": body, **{side.value: limbs[side].track for side in Side}}, up_axis=UP_AXIS)


@dataclass(frozen=True, eq=False)
class _Mover:
    """One hand's way through the keys."""

    keys: Sequence[Key]
    hands: Sequence[PlacedHand]
    moments: Moments

    @property
    def side(self) -> Side:
        return self.hands[0].controls.side

    def controls(self) -> Controls:
        parts = [self._move(*move) for move in self._moves()]
        names = dict.fromkeys(hand.pose.articulator for hand in self.hands)
        return replace(
            parts[0],
            articulators={n: self._share([hand.pose.articulator == n for hand in self.hands]) for n in names},
            **{name: np.concatenate([getattr(part, name) for part in parts]) for name in ROWS},
        )

    def free_moves(self, progress: Progress) -> Iterator[slice]:
        """The frames of each move in which the articulator has no contact to keep."""
        for start, end, _, rows in self._moves():
            progress(rows.start / len(self.moments.ends))
            stays = (start.pose.target, start.pose.articulator) == (end.pose.target, end.pose.articulator)
            if not stays and not _slides(start, end):
                yield rows

    def relaxed(self, controls: Controls, style: Style) -> Controls:
        shares = self._share([hand.pose.looseness is not Looseness.SHAPED for hand in self.hands])
        return controls.relaxed(shares, style.tuning)

    def simulated(self, controls: Controls, style: Style, fps: float) -> Controls:
        shares = self._share([hand.pose.looseness is Looseness.SIMULATED for hand in self.hands])
        if not shares.any():
            return controls
        arm = controls.solve().arm
        angles = RelaxedHand(style.tuning).simulate(self.side, arm.wrist, arm.forearm, fps, UP_AXIS)
        return controls.toward(angles, shares)

    def carried(self, controls: Controls, other: Limb) -> Limb | None:
        """The limb once its targets on the other limb move with that; None if it has no such target."""
        targets = {hand.pose.target for hand in self.hands if hand.pose.target.on_other_limb}
        if not targets:
            return None
        standing = [hand.controls.targets[0] * hand.pose.target.on_other_limb for hand in self.hands]
        moved = controls.targets - self.moments.blend(np.array(standing))
        for target in targets:
            shares = self._share([hand.pose.target == target for hand in self.hands])
            moved += shares[:, None] * place_target(target, self.side, other)[0]
        return replace(controls, targets=moved).solve()

    def _share(self, by_key: list[bool]) -> Floats:
        return self.moments.blend(np.array(by_key, dtype=float))

    def _moves(self) -> Iterator[tuple[PlacedHand, PlacedHand, int, slice]]:
        """Each with its repeats and its frames."""
        bounds = np.searchsorted(self.moments.ends, np.arange(len(self.keys) + 1))
        for end in np.flatnonzero(np.diff(bounds)).tolist():
            rows = slice(int(bounds[end]), int(bounds[end + 1]))
            yield self.hands[max(end - 1, 0)], self.hands[end], self.keys[end].repeats, rows

    def _move(self, start: PlacedHand, end: PlacedHand, repeats: int, rows: slice) -> Controls:
        shares, side = self.moments.shares[rows], self.side

        def between(first: Floats, last: Floats) -> Floats:
            return np.asarray(first + (shares if first.ndim == 1 else shares[:, None]) * (last - first))

        was, now = start.controls, end.controls
        targets, normals = between(was.targets, now.targets), between(start.normal, end.normal)
        if end.pose.path.kind is PathKind.ARC:
            targets += paths.arc(end.pose, side, shares)
        elif end.pose.path.kind is PathKind.CIRCLE:
            targets += paths.circle(end.pose, side, end.normal, self.moments.elapsed[rows] * repeats, repeats)
        handover = {start.pose.articulator: 1 - shares}
        handover[end.pose.articulator] = handover.get(end.pose.articulator, 0.0) + shares
        controls = replace(
            now,
            targets=paths.onto_skin(targets, normals) if _slides(start, end) else targets,
            wrists=between(was.wrists, now.wrists),
            swivels=between(was.swivels, now.swivels),
            digits=reshaped(start.pose.shape, end.pose.shape, shares),
            articulators=handover,
        )
        if not _holds_facing(start, end):
            return controls
        fingers = between(_pointing(start), _pointing(end))
        swivels = between(np.array([start.pose.swivel]), np.array([end.pose.swivel]))
        return replace(controls, swivels=swivels).facing(in_world(end.pose.palm, side), fingers)


def _slides(start: PlacedHand, end: PlacedHand) -> bool:
    return paths.slides(start.pose, end.pose, end.controls.targets - start.controls.targets)


def _pointing(hand: PlacedHand) -> Floats:
    return hand.limb.frames.rotations[:, 1, :, 1]


def _holds_facing(start: PlacedHand, end: PlacedHand) -> bool:
    """A palm that faces one way at both keys does so between them; otherwise the wrist is blended."""
    shaped = start.pose.looseness is end.pose.looseness is Looseness.SHAPED
    same = end.pose.palm is not None and start.pose.palm == end.pose.palm
    return shaped and same and float(np.vdot(_pointing(start), _pointing(end))) > -0.5
