"""A character as a signer: the sites and the solid of its head and trunk, found on its mesh."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.body.arm.pose import STANDARD_LENGTHS
from handrix_core.body.kinematics import forward
from handrix_core.body.skeleton import Vector
from handrix_core.body.torso.skeleton import NECK_SHARE, SHOULDER_OUT, WAIST
from handrix_core.body.torso.solid import skin_normals
from handrix_core.character.carriers import STILL
from handrix_core.character.distance_grid import DistanceGrid
from handrix_core.character.hand import as_vector
from handrix_core.character.rig import BODY, Character, CharacterSetup
from handrix_core.character.triangles import TriangleMesh
from handrix_core.character.weighted_mesh import WeightedMesh
from handrix_core.errors import InputError, Notice
from handrix_core.motion.bone_names import words
from handrix_core.side import Side
from handrix_core.signing.character_limbs import character_limb
from handrix_core.signing.landmarks import STANDARD, Landmarks, find_landmarks
from handrix_core.signing.sign import Sign
from handrix_core.signing.signer import Signer, SitePlace, Warp, standard_signer, warped
from handrix_core.signing.sites import FixedSite, in_world, site_named, sites

_HEAD_CELL, _TRUNK_CELL = 3.0, 6.0
_HEAD_REACH, _TRUNK_REACH = 60.0, 150.0
"""How far from where the standard signer has a site the character's skin is looked for."""
_BELOW_THE_WAIST = 160.0
_ARMS_OUT = 25.0
_ON_TOP = 0.9
_SHOULDER_CAP = 35.0
_STANDARD_CHEST = 108.0


@dataclass(frozen=True, eq=False)
class _Solid:
    head: DistanceGrid
    trunk: DistanceGrid

    def __call__(self, points: Floats) -> Floats:
        return np.minimum(self.head(points), self.trunk(points))


@dataclass(frozen=True, eq=False)
class CharacterSurvey:
    """What is measured on a character once, however its sites are then moved."""

    character: Character

    def signer(self, setup: CharacterSetup | None = None) -> Signer:
        places = dict(self.found.sites)
        for name, shift in (setup or self.character.setup).sites:
            site = site_named(name)
            if not isinstance(site, FixedSite) or site.facing is None:
                raise InputError(f"the site {name!r} is not on the head or the body, so it cannot be moved")
            for side in Side:
                point = places[name, side].point + in_world(shift, site.side or side)
                normal = skin_normals(point[None], self.found.field)[0]
                places[name, side] = SitePlace(point, normal, places[name, side].on_head)
        return replace(self.found, sites=places)

    def shift_to(self, name: str, side: Side, nodes: Floats, origin: Floats, way: Floats) -> Vector | None:
        """What moves a site to where a ray first meets the head or trunk, with the nodes posed."""
        posed = TriangleMesh(self.character.model.skinned(nodes), self.character.model.triangles)
        hit = posed.where(self._head | self._trunk).outermost(origin, -way, (-np.inf, 0.0))
        if hit is None:
            return None
        site = site_named(name)
        assert isinstance(site, FixedSite)
        shift = hit.shares @ self.mesh.vertices[hit.corners] - self.found.sites[name, side].point
        return as_vector(in_world(shift, site.side or side).round(1))

    @cached_property
    def found(self) -> Signer:
        """A character that is only hands signs on the standard body."""
        limbs = {side: character_limb(self.character, side) for side in Side}
        if not self.character.has_body:
            return replace(standard_signer(), limbs=limbs, measured=True)
        solid, space, places = self._solid(), self._space(), {}
        for site in sites().values():
            for side in Side if isinstance(site, FixedSite) else ():
                point, normal, _ = standard_signer().sites[site.name, side]
                place = SitePlace(warped(point, space), normal, 0.0)
                assert isinstance(site, FixedSite)
                places[site.name, side] = place if site.facing is None else self._on_skin(site, side, solid)
        return Signer(self.character.build, limbs, places, solid, space, measured=True)

    @cached_property
    def mesh(self) -> WeightedMesh:
        """With the arms lowered, as they are in signing, which moves the skin of the shoulders."""
        character, skeleton = self.character, self.character.build.skeleton
        angles = skeleton.pose(left_shoulder_abduction=_ARMS_OUT, right_shoulder_abduction=_ARMS_OUT)
        nodes = character.posed({BODY: forward(skeleton, angles, np.array(character.build.waist))})
        return replace(character.mesh, vertices=character.model.skinned(nodes))

    @cached_property
    def _head(self) -> Bools:
        return self.mesh.mostly("head") & ~self.character.model.hair

    @cached_property
    def _trunk(self) -> Bools:
        mesh, heights = self.mesh, self.mesh.vertices[:, 1]
        own = mesh.mostly(STILL, "spine", "neck", *(f"{side}_collarbone" for side in Side))
        caps = mesh.mostly(*(f"{side}_upper_arm" for side in Side)) & (heights > -_SHOULDER_CAP)
        above = heights > self.character.build.waist[1] - _BELOW_THE_WAIST
        return np.asarray((own | caps) & above & ~self.character.model.hair)

    @cached_property
    def _head_samples(self) -> Floats:
        points, corners = self.mesh.whole.where(self._head).samples(_HEAD_CELL / 2.5)
        return points[self._head[corners]]

    @cached_property
    def _landmarks(self) -> Landmarks:
        character, heights = self.character, self.mesh.vertices[:, 1]
        names, declared = character.model.tree.names, character.model.declared
        eyes = [node for name, node in declared.items() if name.endswith("Eye")]
        eyes = eyes or [
            n
            for n in character.model.bones
            if re.search("eye$", "".join(w for w in words(names[n]) if len(w) > 1))
        ]
        top = float(heights[self._head].max(initial=0.0))
        return find_landmarks(
            self._head_samples, top, float(character.rest[eyes, 1, 3].mean()) if eyes else None
        )

    @cached_property
    def _chest(self) -> float:
        """How far forward it comes."""
        x, y, z = self.mesh.vertices[self._trunk].T
        return float(
            z[(y < 0) & (y > self.character.build.waist[1]) & (np.abs(x) < self._shoulder)].max(initial=20.0)
        )

    @property
    def _shoulder(self) -> float:
        return self.character.build.arms[Side.LEFT].shoulder[0]

    def _solid(self) -> _Solid:
        _ = self._landmarks
        points, corners = self.mesh.whole.where(self._trunk).samples(_TRUNK_CELL / 2.5)
        lowest = self.character.build.waist[1] - _BELOW_THE_WAIST
        points = points[self._trunk[corners] & (points[:, 1] > lowest)]
        if not len(points):
            raise InputError("no part of the mesh moves with the spine's bone")
        return _Solid(
            DistanceGrid.round(self._head_samples, _HEAD_CELL), DistanceGrid.round(points, _TRUNK_CELL)
        )

    def _heights(self, lowest: tuple[float, float]) -> tuple[Floats, Floats]:
        own = np.maximum.accumulate([lowest[1], 0.0, *self._landmarks[:4]]) + 1e-3 * np.arange(6)
        return np.array([lowest[0], 0.0, *STANDARD[:4]]), own

    def _space(self) -> Warp:
        arm, standard = sum(self.character.build.arms[Side.RIGHT].lengths), sum(STANDARD_LENGTHS)
        ours, theirs = (
            np.array([-out - far, -out, out, out + far])
            for out, far in ((SHOULDER_OUT, standard), (self._shoulder, arm))
        )
        clear = min(self._chest, 0.5 * arm)
        return (
            (ours, theirs),
            self._heights((-standard, -arm)),
            (np.array([0.0, _STANDARD_CHEST, standard]), np.array([0.0, clear, arm])),
        )

    def _on_skin(self, site: FixedSite, side: Side, solid: _Solid) -> SitePlace:
        own, (point, _) = self._landmarks, site.place(side)
        heights, way = (
            self._heights((WAIST[1], min(self.character.build.waist[1], -1.0))),
            in_world(site.facing, site.side or side),
        )
        if site.group == "head":
            widths, depths = (
                (STANDARD.half_width, own.half_width),
                ((STANDARD.middle, STANDARD.front), (own.middle, own.front)),
            )
            skin, reach = self._head_skin, _HEAD_REACH * own.half_width / STANDARD.half_width
        else:
            widths, depths = (SHOULDER_OUT, self._shoulder), ((0.0, _STANDARD_CHEST), (0.0, self._chest))
            skin, reach = self._trunk_skin, _TRUNK_REACH
        standard, theirs = (np.array([-width, width]) for width in widths)
        near = warped(point, ((standard, theirs), heights, (np.array(depths[0]), np.array(depths[1]))))
        if site.group == "head" and way[1] > _ON_TOP:
            # A hand parts a fringe, but rests on the hair above.
            skin, near = self.mesh.whole.where(self.mesh.mostly("head")), near + way * reach / 4
        close = skin.outermost(near, way, (-reach / 3, reach / 3))
        # What is met close by may lie under the skin, as teeth do.
        hit = close if close and solid(close.point[None])[0] > -_HEAD_CELL else None
        hit = hit or skin.outermost(near, way, (-reach, reach)) or skin.nearest_vertex(near)
        weights = self.mesh.weights_at(hit)
        on_head = weights.get("head", 0.0) + NECK_SHARE * weights.get("neck", 0.0)
        return SitePlace(hit.point, skin_normals(hit.point[None], solid)[0], on_head)

    @cached_property
    def _head_skin(self) -> TriangleMesh:
        return self.mesh.whole.where(self._head)

    @cached_property
    def _trunk_skin(self) -> TriangleMesh:
        return self.mesh.whole.where(self._trunk)


def shortcomings(character: Character, sign: Sign) -> list[Notice]:
    """What the sign has that this character cannot show."""
    found = []
    for dominant in (True, False):
        used = any(key.dominant if dominant or key.mirrored else key.other for key in sign.keys)
        if used and sign.side(dominant) not in character.hands:
            found.append(
                Notice(f"the sign uses the {sign.side(dominant)} hand, which the character does not have")
            )
    if any(key.bearing.brows for key in sign.keys) and not (
        any(character.brow_shapes) or character.brow_bones
    ):
        found.append(Notice("the brows stay still: the character has no bones or shape keys named for them"))
    return found
