"""A teacher's idea of the hand, as goals: what a pose must do, and what it should look like meanwhile."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.body.goals import Aim, Prefer, Reach
from handrix_core.body.ik import Goal, Posed, Poses
from handrix_core.body.kinematics import cross, turn, unit
from handrix_core.body.skeleton import Skeleton, Vector
from handrix_core.music.guitar import FRETBOARD_THICKNESS
from handrix_core.playing.guitar.barre import LieAcross
from handrix_core.playing.guitar.fretting_hand import FrettingHand
from handrix_core.playing.guitar.grip import (
    THUMB,
    FingerPlace,
    Grip,
    barred_fingers,
    fingertip_targets,
    string_blend,
    thumb_target,
    used_fingers,
)
from handrix_core.side import FINGERS

WRIST_FLEXION = (-6.0, 22.0)
"""Degrees at b = 0 and b = 1: the wrist straightens for the high strings and flexes for the low ones."""
PRONATION = (12.0, 2.0)
"""Likewise, from knuckles parallel to the neck: the little finger comes in to reach the low strings."""
FOREARM_RISE = 22.0
"""Degrees from the fretboard's normal toward the bass side."""
FOREARM_SWING = 18.0
FOREARM_TWIST = 28.0
"""Degrees by which the forearm may leave its easy direction and its easy pronation."""
WIDEST_SPLAYS = (38.0, 24.0, 32.0)
WIDEST_STEPS = (65.0, 45.0, 45.0)
"""Degrees between each finger and the next, sideways and in flexion at the knuckle."""
FLATTEST_TIP = 38.0
"""Degrees between the fretboard and the last bone of a finger that is not a barre."""
STRING_CLEARANCE = 1.2
KNUCKLE_LAG = 9.0
"""Millimetres by which the knuckles are nearer the nut than the fingertips, which lean toward the bridge."""
CURVED_FINGER = (22.0, 74.0, 40.0)
"""MCP, PIP and DIP of a finger that is ready to play."""
_FLAT_FINGER = (55.0, 10.0, 3.0)
_THUMB = {"thumb_cmc_spread": 35.0, "thumb_cmc": 15.0, "thumb_mcp": 4.0, "thumb_ip": -12.0}
_THUMB_PAD = np.array([0.0, np.sin(np.radians(8.0)), -np.cos(np.radians(8.0))])
"""The way that it faces, in the frame of the last joint."""
_THUMB_OVER = {
    "thumb_cmc_spread": 10.0,
    "thumb_cmc": -10.0,
    "thumb_mcp": 10.0,
    "thumb_ip": 55.0,
    "wrist_flexion": -10.0,
}
_THUMB_OVER_FREEDOM = 15.0
"""Degrees more that the forearm may swing and twist, to bring the thumb round the neck."""
_HINGE_WEIGHTS = {
    "wrist_flexion": 0.12,
    "wrist_deviation": 0.17,
    "thumb_cmc_spread": 0.02,
    "thumb_cmc": 0.02,
    "thumb_mcp_spread": 0.1,
    "thumb_mcp": 0.07,
    "thumb_ip": 0.1,
    **{f"{finger}_mcp": 0.03 for finger in FINGERS},
    **{f"{finger}_spread": 0.07 for finger in FINGERS},
    **{f"{finger}_pip": 0.04 for finger in FINGERS},
    **{f"{finger}_dip": 0.03 for finger in FINGERS},
}
_DIP_PER_PIP = 0.55
THUMB_PLACES = (22.0, 54.0)
"""Degrees round the back of the neck from its middle toward the bass edge: usually, and riding high."""
_HIGH_THUMB_FRETS = 2
"""The widest grip that leaves the thumb high; a stretch or a barre needs it behind the fingers."""
_BENT_BACK = (38.0, 38.0, -15.0)
"""MCP, PIP and DIP of a finger that bars inner strings with its last bone."""
_BARRE_CLEARANCE = 1.0
_BARRE_CONTACTS = 3
_ROLL = 3.0
_STRAIN = 25.0


class GripGoals:
    """The goals for a batch of grips. The thumb frets in all of them or in none."""

    def __init__(
        self, hand: FrettingHand, grips: Sequence[Grip], desired: Sequence[Grip] = (), *, hard: bool = False
    ) -> None:
        """Fingers that are used only in the `desired` grips strain toward their spots from the air.

        A `hard` grip has the thumb behind the neck in either style.
        """
        self.hand = hand
        self.grips = grips
        self.pressed = used_fingers(grips)
        self.barred = barred_fingers(grips)
        thumbs = [
            thumb_target(hand.guitar, spot, hand.scale) for grip in grips for spot in grip[THUMB:] if spot
        ]
        self._thumbs = np.array(thumbs) if thumbs else None
        self.limits = hand.thumb_over_limits if thumbs else hand.limits
        targets = np.array([fingertip_targets(hand.guitar, grip, hand.scale) for grip in grips])
        self.tips, self._spans = targets[..., :3], targets[..., 3:]
        if desired:
            spots = np.array([fingertip_targets(hand.guitar, grip, hand.scale) for grip in desired])
            straining = used_fingers(desired) & ~self.pressed
            self.tips[straining, :2] += (spots[straining, :2] - self.tips[straining, :2]).clip(
                -_STRAIN, _STRAIN
            )
        self._blend = np.array([string_blend(hand.guitar, grip) for grip in grips])
        self._middle = self.tips[..., 0].mean(axis=1)
        self._inner = np.array([[_is_inner_barre(spot) for spot in grip[:THUMB]] for grip in grips])
        self._inner[:, 0] = False
        self._high = np.array(
            [hand.steel and not (hard or desired) and _leaves_thumb_high(grip) for grip in grips]
        )
        self._angles = self._easy_angles()
        self._forearms = self._easy_forearms()
        self._barres = self._barre_places() if self.barred.any() else None

    def start(self, slant: Floats | float = 0.0, pronation: Floats | float = 0.0) -> Poses:
        """An open, curved hand in front of the grip. `slant` leans its fingers toward the bridge."""
        rotations = turn((0.0, 0.0, 1.0), slant + pronation) @ self._forearms
        rotations = turn((0.0, 1.0, 0.0), slant) @ rotations
        poses = Poses(np.zeros((len(rotations), 3)), rotations, self._angles)
        knuckles = self.hand.joints(poses)[:, self.hand.digits[1:, 0]].mean(axis=1)
        lean = np.multiply.outer(0.9 * slant + 0.6 * pronation, (self.hand.scale, 0.0, 0.0))
        return poses._replace(positions=self._knuckles() - lean - knuckles)

    def demands(self, weight: float) -> list[Goal]:
        """What makes the notes sound. Residuals are `weight` times millimetres."""
        arches = (self.hand.guitar.string_z(self.tips[..., 0]) + STRING_CLEARANCE) * ~self.barred
        solid = self.hand.solid(1.3 * weight, arches, self._thumbs is not None)
        return [*self._on_strings(weight), *self._thumb_on_string(weight), *solid, *self._bounds(weight)]

    def misses(self, poses: Poses) -> Floats:
        """(grips, 5): millimetres from each finger's demands, and last the thumb's."""
        posed = Posed(self.hand.skeleton, poses, np.arange(len(self.grips)))
        tips, *barres = (goal(posed)[0].reshape(*self.pressed.shape, -1) for goal in self._on_strings(1.0))
        fingers = np.maximum.reduce([np.linalg.norm(tips, axis=2), *(np.abs(b).max(axis=2) for b in barres)])
        thumb = [np.linalg.norm(goal(posed)[0], axis=1) for goal in self._thumb_on_string(1.0)]
        return np.column_stack([fingers, *(thumb or [np.zeros(len(fingers))])])

    def _thumb_on_string(self, weight: float) -> list[Goal]:
        if self._thumbs is None:
            return []
        middles, slack = self._thumbs[:, None, :3].copy(), np.zeros((len(self.grips), 1, 3))
        middles[:, 0, 0], slack[:, 0, 0] = (
            self._thumbs[:, 3:].mean(axis=1),
            np.diff(self._thumbs[:, 3:])[:, 0] / 2,
        )
        return [
            Reach(
                self.hand.digits[0, 2:3],
                middles,
                np.full(middles.shape, weight),
                self.hand.flesh.local.ends[2:3],
                slack,
            )
        ]

    def _on_strings(self, weight: float) -> list[Goal]:
        middles, slack = self.tips.copy(), np.zeros(self.tips.shape)
        spans = np.where(self.pressed[..., None], self._spans, 0.0)
        middles[..., 0], slack[..., 0] = spans.mean(axis=-1), np.diff(spans)[..., 0] / 2
        by_axis = weight * self.pressed[..., None] * np.where(self.barred[..., None], (0, 1, 0), 1.0)
        # Past the lowest string a barre may overhang the neck; elsewhere it must stop short of the next one.
        overhang = np.where(self._reaches_last_string(), 9.0, 2.0) * self.barred
        middles[..., 1] -= 3.0 * self.barred + overhang
        slack[..., 1] = overhang
        goals: list[Goal] = [Reach(self.hand.digits[1:, 3], middles, by_axis, slack=slack)]
        if self._barres is not None:
            places = self._barres.copy()
            places[..., 0] = middles[..., 0].repeat(_BARRE_CONTACTS, axis=1)
            give = np.stack([slack[..., 0], np.full(self.barred.shape, 0.25)], axis=-1)
            goals.append(self._lie(places, weight, give))
        return goals

    def style(self) -> list[Goal]:
        """What makes it a good hand."""
        goals = [self._points(), self._centred(), self._directions(), self._hinges()]
        if self._thumbs is None:
            goals += self._thumb_behind()
        if self._barres is not None:
            goals += [
                self._lie(self._barres, 0.3, np.zeros((*self.barred.shape, 2))),
                self._over_next_string(),
            ]
        return goals

    def _bounds(self, weight: float) -> list[Goal]:
        """The arm hangs from a shoulder, webs tie the fingers, and a finger too flat would mute a string."""
        weights = np.full((len(self.grips), 6, 3), weight)
        weights[:, 2:] *= (self.pressed & ~self.barred)[..., None] * (0.0, 0.0, 1.0)
        lying = np.degrees(1.0 - np.sin(np.radians(FLATTEST_TIP)))
        freedom = 0.0 if self._thumbs is None else _THUMB_OVER_FREEDOM
        slack = np.array([FOREARM_SWING + freedom, FOREARM_TWIST + freedom, *[lying] * 4])[:, None]
        skeleton = self.hand.skeleton
        apart = np.vstack([_differences(skeleton, "spread"), _differences(skeleton, "mcp")])
        return [
            self._aim((0.0, 0.0, -1.0), weights, slack),
            Prefer(np.zeros(len(apart)), weight, apart, np.array([*WIDEST_SPLAYS, *WIDEST_STEPS])),
            # Only a barre presses a last joint back.
            Prefer(np.full(4, 90.0), weight * ~self.barred, _last_joints(skeleton), 90.0),
        ]

    def _points(self) -> Goal:
        """Tips close behind their frets or hovering, a fretting thumb on its string, knuckles by the neck."""
        hand = self.hand
        thumb = np.zeros((len(self.grips), 3))
        tips = self.tips - self.barred[..., None] * (0.0, 6.0, 0.0)
        targets = np.concatenate([tips, thumb[:, None], self._knuckles()[:, None]], axis=1)
        weights = np.empty(targets.shape)
        weights[:, :4] = np.where(self.pressed[..., None], (0.6, 0.0, 0.0), (0.12, 0.1, 0.5))
        weights[:, :4][self.barred] = (0.0, 0.15, 0.0)
        weights[:, 4:] = ((0.0, 0.0, 0.0), (0.1, 0.1, 0.14))
        if self._thumbs is not None:
            targets[:, 4] = self._thumbs[:, :3]
            weights[:, 4:] = ((0.05, 0.5, 0.5), (0.05, 0.03, 0.03))
        offsets = np.zeros((6, 3))
        offsets[4] = hand.flesh.local.ends[2]
        offsets[5] = np.mean([hand.skeleton.joints[joint].offset for joint in hand.digits[1:, 0]], axis=0)
        joints = np.array([*hand.digits[1:, 3], hand.digits[0, 2], hand.skeleton.joint_index["wrist"]])
        return Reach(joints, targets, weights, offsets)

    def _thumb_behind(self) -> list[Goal]:
        """Its pad lies on the neck behind the middle finger, where the neck curves away as the thumb does."""
        hand, guitar = self.hand, self.hand.guitar
        x = np.minimum(self.tips[:, 1, 0] - 6.0, guitar.body_start - 45.0)
        around = np.radians(np.where(self._high, THUMB_PLACES[1], THUMB_PLACES[0]))
        width, depth = guitar.half_width(x), guitar.neck_depth(x) - FRETBOARD_THICKNESS
        wood = np.column_stack([x, -width * np.sin(around), -FRETBOARD_THICKNESS - depth * np.cos(around)])
        outward = unit(np.column_stack([0.0 * x, -np.sin(around) / width, -np.cos(around) / depth]))
        rods, joint = hand.flesh.local, hand.digits[0, 2:3]
        centre = wood + outward * (0.8 * rods.end_radii[2] + 0.2 * rods.start_radii[2])
        return [
            Reach(joint, centre[:, None], np.array([0.07, 0.4, 1.5]), 0.8 * rods.ends[2:3]),
            Aim(joint, _THUMB_PAD[None], -outward[:, None], np.array([0.0, 0.06, 0.06])),
        ]

    def _over_next_string(self) -> Goal:
        """An inner barre rises from its highest string, and lets the next one ring."""
        guitar, places = self.hand.guitar, self.tips.copy()
        assert self._barres is not None
        places[..., 1] = self._barres[:, _BARRE_CONTACTS - 1 :: _BARRE_CONTACTS, 1] + guitar.string_gap(
            places[..., 0]
        )
        room = np.broadcast_to((1e3, 20.0), (*self.barred.shape, 2))
        places[..., 2] = guitar.string_z(places[..., 0]) + _BARRE_CLEARANCE + room[..., 1]
        return LieAcross(self.hand.flesh, np.arange(1, 5), places, 3.0 * self._inner[..., None], room)

    def _centred(self) -> Goal:
        """A fingertip that rolls off its string, as a tightly curled one does, would mute the next."""
        weights = (self.pressed & ~self.barred)[..., None] * (0.0, 3.0, 0.0)
        centres = self.hand.flesh.local.ends[5::3]
        return Reach(self.hand.digits[1:, 2], self.tips, weights, centres, _ROLL)

    def _directions(self) -> Goal:
        """The forearm comes from the elbow and turns with the strings, and fingers stand on their tips."""
        weights = np.empty((len(self.grips), 6, 1))
        weights[:, :2, 0] = (0.12, 0.06)
        weights[:, 2:, 0] = 0.05 * (self.pressed & ~self.barred)
        return self._aim((0.0, -0.35, -0.94), weights)

    def _aim(self, last_bones: Vector, weights: Floats, slack: Floats | float = 0.0) -> Goal:
        """The forearm's length and breadth at ease, then the four last bones."""
        joints = np.array([0, 0, *self.hand.digits[1:, 2]])
        axes = np.array([(0.0, 1.0, 0.0), (1.0, 0.0, 0.0), *[(0.0, 1.0, 0.0)] * 4])
        directions = np.empty((len(self.grips), 6, 3))
        directions[:, 0], directions[:, 1] = self._forearms[..., 1], self._forearms[..., 0]
        directions[:, 2:] = last_bones
        return Aim(joints, axes, directions, weights, slack)

    def _hinges(self) -> Goal:
        """Each joint near the middle of its range, DIP following PIP, and neighbours' knuckles together."""
        skeleton = self.hand.skeleton
        ties = [skeleton.pose(**{f"{f}_dip": 1.0, f"{f}_pip": -_DIP_PER_PIP}) for f in FINGERS]
        mix = np.vstack([np.eye(len(skeleton.hinges)), ties, _differences(skeleton, "mcp")])
        weights = np.array([*skeleton.pose(**_HINGE_WEIGHTS), *[0.08] * 4, 0.015, 0.03, 0.03])
        return Prefer((self._angles[:, None] @ mix.T)[:, 0], weights, mix)

    def _easy_angles(self) -> Floats:
        skeleton = self.hand.skeleton
        fan = {"index_spread": 2.0, "middle_spread": -2.0, "ring_spread": -5.0, "little_spread": -9.0}
        angles = np.tile(skeleton.pose(**_THUMB, **fan, wrist_deviation=-3.0), (len(self.grips), 1))
        flexions = np.where(self.barred[..., None], _FLAT_FINGER, CURVED_FINGER)
        flexions[self._inner] = _BENT_BACK
        angles[:, self.hand.flexions] = flexions.reshape(len(angles), -1)
        angles[:, skeleton.hinge_index["wrist_flexion"]] = np.interp(self._blend, (0, 1), WRIST_FLEXION)
        if self._thumbs is not None:
            for hinge, angle in _THUMB_OVER.items():
                angles[:, skeleton.hinge_index[hinge]] = angle
        return angles

    def _easy_forearms(self) -> Floats:
        """The elbow stays by the player's side, so the forearm swings as the hand goes along the neck."""
        rise = np.radians(FOREARM_RISE)
        swing = (self._middle / self.hand.guitar.scale_length - 0.35) * 0.5
        along = np.stack([swing, np.full_like(swing, -np.sin(rise)), np.full_like(swing, np.cos(rise))], -1)
        along /= np.linalg.norm(along, axis=-1, keepdims=True)
        back = cross(np.array([-1.0, 0.0, 0.0]), along)
        back /= np.linalg.norm(back, axis=-1, keepdims=True)
        square = np.stack([cross(along, back), along, back], axis=-1)
        return np.asarray(square @ turn((0.0, 1.0, 0.0), np.interp(self._blend, (0, 1), PRONATION)))

    def _knuckles(self) -> Floats:
        """Where the middle of the four knuckles is at ease."""
        beside = self.hand.guitar.half_width(self._middle) + (36.0 - 18.0 * self._blend) * self.hand.scale
        return np.stack(
            [
                self._middle - KNUCKLE_LAG * self.hand.scale,
                beside,
                (18.0 * self._blend - 6.0) * self.hand.scale,
            ],
            axis=-1,
        )

    def _reaches_last_string(self) -> Bools:
        last = self.hand.guitar.string_count
        return np.array([[bool(spot and spot.far == last) for spot in grip[:THUMB]] for grip in self.grips])

    def _barre_places(self) -> Floats:
        """(grips, 4 * contacts, 3), spread from each finger's near string to its far one."""
        nears = np.array([[spot.near if spot else 1 for spot in grip[:THUMB]] for grip in self.grips])
        x = self.tips[..., 0]
        near_y = self.hand.guitar.string_y(1, x) - (nears - 1) * self.hand.guitar.string_gap(x)
        places = self.tips[:, :, None].repeat(_BARRE_CONTACTS, axis=2)
        shares = np.linspace(0, 1, _BARRE_CONTACTS)
        places[..., 1] += shares * (near_y - self.tips[..., 1])[..., None]
        return places.reshape(len(places), -1, 3)

    def _lie(self, places: Floats, weight: float, slack: Floats) -> Goal:
        digits = np.arange(1, 5).repeat(_BARRE_CONTACTS)
        by_contact = (self.barred * weight)[..., None].repeat(_BARRE_CONTACTS, axis=1)
        return LieAcross(self.hand.flesh, digits, places, by_contact, slack.repeat(_BARRE_CONTACTS, axis=1))


def _is_inner_barre(spot: FingerPlace | None) -> bool:
    """Over two or three strings, and not the top one."""
    return bool(spot and spot.near > 1 and 0 < spot.far - spot.near < 3)


def _leaves_thumb_high(grip: Grip) -> bool:
    spots = [spot for spot in grip if spot]
    frets = [spot.fret for spot in spots] or [0]
    return max(frets) - min(frets) <= _HIGH_THUMB_FRETS and not any(spot.barre for spot in spots)


def _last_joints(skeleton: Skeleton) -> Floats:
    return np.array([skeleton.pose(**{f"{finger}_dip": 1.0}) for finger in FINGERS])


def _differences(skeleton: Skeleton, hinge: str) -> Floats:
    """(3, hinges): takes each finger's angle at one hinge less the next finger's."""
    return np.array(
        [skeleton.pose(**{f"{a}_{hinge}": 1.0, f"{b}_{hinge}": -1.0}) for a, b in pairwise(FINGERS)]
    )
