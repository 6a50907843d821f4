"""What a character's file holds, in the file's own units and axes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class NodeTree:
    names: tuple[str, ...]
    """No two are alike."""
    parents: tuple[int | None, ...]
    local: Floats
    """(nodes, 4, 4), at rest."""

    @cached_property
    def order(self) -> list[int]:
        """Parents before their children."""
        return sorted(range(len(self.names)), key=lambda node: len(self.ancestry(node)))

    @cached_property
    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in self.names]
        for node, parent in enumerate(self.parents):
            if parent is not None:
                children[parent].append(node)
        return children

    @cached_property
    def rest(self) -> Floats:
        """(nodes, 4, 4), in the world."""
        return self.in_world(self.local)

    def ancestry(self, node: int | None) -> list[int]:
        """From a node up to its root."""
        line = []
        while node is not None:
            line.append(node)
            node = self.parents[node]
        return line

    def in_world(self, local: Floats) -> Floats:
        """From and to (..., nodes, 4, 4)."""
        world = local.copy()
        for node in self.order:
            if (parent := self.parents[node]) is not None:
                world[..., node, :, :] = world[..., parent, :, :] @ local[..., node, :, :]
        return world


@dataclass(frozen=True, eq=False)
class TextureImage:
    pixels: Ints
    """(rows, columns, 4) bytes of sRGB and alpha."""
    smooth: bool = True
    repeats: bool = True


@dataclass(frozen=True, eq=False)
class Finish:
    """A material, as far as it is drawn. Colours are linear."""

    colour: tuple[float, ...] = (1.0, 1.0, 1.0, 1.0)
    picture: TextureImage | None = None
    glow: tuple[float, ...] = (0.0, 0.0, 0.0)
    metal: float = 0.0
    roughness: float = 1.0
    unlit: bool = False
    cutoff: float = 0.0
    """What has less alpha is not drawn."""
    blended: bool = False
    two_sided: bool = False


@dataclass(frozen=True, eq=False)
class MeshPart:
    """Triangles of one material, in the pose in which they were bound."""

    name: str
    """Of its node and its material."""
    node: int
    vertices: Floats
    normals: Floats
    places: Floats
    """(vertices, 2), on the picture."""
    colours: Floats
    """(vertices, 4)"""
    triangles: Ints
    joints: Ints
    """(vertices, 4): rows of the model's `joint_nodes`."""
    weights: Floats
    finish: Finish
    brow_shapes: Mapping[int, tuple[bool, Floats]] = field(default_factory=dict)
    """By morph target: whether it raises the brows or furrows them, and how it moves each vertex."""


@dataclass(frozen=True, eq=False)
class CharacterModel:
    name: str
    tree: NodeTree
    parts: tuple[MeshPart, ...]
    joint_nodes: Ints
    """Each skin's joints in turn, and one for each mesh that has no skin."""
    inverse_binds: Floats
    bones: tuple[int, ...]
    """The nodes that are joints of a skin."""
    declared: Mapping[str, int] = field(default_factory=dict)
    """The nodes that a VRM gives for its humanoid's bones, by VRM 1.0's names."""
    source: object = None
    """What the format needs to write the file again."""

    def skinned(self, world: Floats) -> Floats:
        """Every part's vertices in turn, with the nodes at `world` (nodes, 4, 4)."""
        matrices = (world[self.joint_nodes] @ self.inverse_binds)[:, :3]
        posed = []
        for part in self.parts:
            points = np.column_stack([part.vertices, np.ones(len(part.vertices))])
            pulls = (np.einsum("vij,vj->vi", matrices[joints], points) for joints in part.joints.T)
            posed.append(
                sum(weights[:, None] * pull for weights, pull in zip(part.weights.T, pulls, strict=True))
            )
        return np.vstack(posed)

    @cached_property
    def triangles(self) -> Ints:
        starts = np.cumsum([0, *(len(part.vertices) for part in self.parts)])
        return np.vstack([part.triangles + start for part, start in zip(self.parts, starts, strict=False)])

    @cached_property
    def influences(self) -> tuple[Ints, Floats]:
        """(vertices, 4) each: the nodes that move every vertex, and their weights."""
        joints, weights = (
            np.vstack([getattr(part, name) for part in self.parts]) for name in ("joints", "weights")
        )
        return self.joint_nodes[joints], weights

    @cached_property
    def weighted(self) -> list[int]:
        """The nodes that move any vertex."""
        nodes, weights = self.influences
        return list(np.unique(nodes[weights > 0]).tolist())

    @cached_property
    def hair(self) -> Bools:
        """The vertices of the parts that are named as hair, which a hand pushes aside."""
        named = ["hair" in part.name.lower() for part in self.parts]
        return np.repeat(
            [own and not all(named) for own in named], [len(part.vertices) for part in self.parts]
        )
