"""The places that a sign can name, read from `resources/signs/sites.json`."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.pose import mirrored
from handrix_core.body.kinematics import unit
from handrix_core.body.torso.solid import body_distance, first_hit, skin_normals
from handrix_core.resources import resource_path
from handrix_core.side import Side
from handrix_core.signing.articulators import ARTICULATORS, Articulator
from handrix_core.signing.limb import Limb
from handrix_core.signing.names import look_up

_RAY_LENGTH = 40.0


def in_world(vectors: Any, side: Side) -> Floats:
    """From a hand's (out, up, forward) to the world's (x, y, z), or back."""
    return mirrored(np.asarray(vectors, dtype=float), side.other)


@dataclass(frozen=True, eq=False)
class FixedSite:
    """On the skin or in space. Its vectors are (out, up, forward)."""

    name: str
    group: str
    point: Floats
    normal: Floats
    side: Side | None = None
    """For a site that stays on one side of the body, whichever hand goes to it."""
    facing: Floats | None = None
    """For one on the skin, the line along which it is looked for."""

    @property
    def has_twin(self) -> bool:
        return self.side is None and abs(float(self.point[0])) > 1.0

    def place(self, side: Side) -> tuple[Floats, Floats]:
        """The point and its normal in the world, for a hand of this side."""
        return in_world(self.point, self.side or side), in_world(self.normal, self.side or side)


@dataclass(frozen=True, eq=False)
class LimbSite:
    """On the other hand or arm, which carries it along."""

    name: str
    group: str
    spot: Articulator
    """Its joint is one of the hand's, or "upper arm"."""

    def place(self, limb: Limb) -> tuple[Floats, Floats]:
        arm, spot = limb.arm, limb.build.spots.get(self.spot.name, self.spot)
        if spot.joint != "upper arm":
            return spot.locate(limb.frames, arm.side)
        point, normal = mirrored(np.array([spot.point, spot.normal]), arm.side)
        return arm.shoulder + arm.upper_arm @ point, arm.upper_arm @ normal


Site = FixedSite | LimbSite


@cache
def sites() -> Mapping[str, Site]:
    data = json.loads(resource_path("signs", "sites.json").read_text(encoding="utf-8"))
    found: list[Site] = [
        *_on_skin("head", data["head"]),
        *_on_skin("body", data["body"]),
        *_on_arm(data["other arm"]),
        *(
            LimbSite(f"other {name}", "other hand", spot)
            for name, spot in ARTICULATORS.items()
            if name != "wrist"
        ),
        *_in_space(data["space"]),
    ]
    return {site.name: site for site in found}


def site_named(name: str) -> Site:
    return look_up("site", name, sites())


def _on_skin(group: str, entries: Mapping[str, Any]) -> Iterator[FixedSite]:
    """Each is where a ray through its `near` point meets the skin, so the sites follow the body's shape."""
    near = np.array([entry["near"] for entry in entries.values()], dtype=float)
    facing = unit(np.array([entry["facing"] for entry in entries.values()], dtype=float))
    points = first_hit(body_distance, near + _RAY_LENGTH * facing, -facing)
    normals = skin_normals(points)
    for (name, entry), point, normal, way in zip(entries.items(), points, normals, facing, strict=True):
        yield FixedSite(name, group, point, normal, Side(entry["side"]) if "side" in entry else None, way)


def _on_arm(entries: Mapping[str, Any]) -> Iterator[LimbSite]:
    for name, entry in entries.items():
        x, y, z = entry["at"]
        normal = unit(np.array(entry.get("facing", (x, 0, z)), dtype=float))
        yield LimbSite(
            f"other {name}", "other arm", Articulator(name, entry["bone"], (x, y, z), tuple(normal))
        )


def _in_space(grid: Mapping[str, Mapping[str, float]]) -> Iterator[FixedSite]:
    for (depth, z), (level, y), (column, x) in product(
        *(grid[axis].items() for axis in ("forward", "up", "out"))
    ):
        point = np.array([x, y, z], dtype=float)
        yield FixedSite(f"{level} level, {column}, {depth}", "space", point, np.array([0.0, 0.0, 1.0]))
