"""A glTF document being put together, with its one binary buffer."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np
import pygltflib as gltf
from numpy.typing import NDArray
from PIL import Image

from handrix_core.arrays import Floats, Ints

METRES_PER_MM = 0.001

_COMPONENTS = {"float32": gltf.FLOAT, "uint16": gltf.UNSIGNED_SHORT, "uint32": gltf.UNSIGNED_INT}
_SHAPES = {(): gltf.SCALAR, (2,): gltf.VEC2, (3,): gltf.VEC3, (4,): gltf.VEC4, (4, 4): gltf.MAT4}


def linear(srgb: Floats) -> Floats:
    return np.where(srgb < 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def add(items: list[Any], item: object) -> int:
    items.append(item)
    return len(items) - 1


class Builder:
    def __init__(self, times: Floats) -> None:
        self.document = gltf.GLTF2(asset=gltf.Asset(generator="Handrix"), scene=0, scenes=[gltf.Scene()])
        self._blob = bytearray()
        self._times = self.accessor(times, bounded=True)
        self._animation = gltf.Animation(name="motion")

    def accessor(self, values: NDArray[Any], target: int | None = None, bounded: bool = False) -> int:
        values = values.astype(np.float32) if values.dtype.kind == "f" else values
        accessor = gltf.Accessor(
            bufferView=self._view(values.tobytes(), target),
            componentType=_COMPONENTS[values.dtype.name],
            count=len(values),
            type=_SHAPES[values.shape[1:]],
        )
        if bounded:
            rows = values.reshape(len(values), -1)
            accessor.min, accessor.max = rows.min(axis=0).tolist(), rows.max(axis=0).tolist()
        return add(self.document.accessors, accessor)

    def primitive(self, attributes: Mapping[str, NDArray[Any]], triangles: Ints, material: int) -> Any:
        accessors = {
            name: self.accessor(values, gltf.ARRAY_BUFFER, bounded=name == "POSITION")
            for name, values in attributes.items()
        }
        indices = self.accessor(triangles.ravel().astype(np.uint32), gltf.ELEMENT_ARRAY_BUFFER)
        return gltf.Primitive(attributes=gltf.Attributes(**accessors), indices=indices, material=material)

    def texture(self, colours: Floats) -> int:
        """From (rows, columns, 3), 0 to 1."""
        stream = io.BytesIO()
        Image.fromarray(np.clip(255 * colours + 0.5, 0, 255).astype(np.uint8)).save(
            stream, "JPEG", quality=93
        )
        image = gltf.Image(bufferView=self._view(stream.getvalue()), mimeType="image/jpeg")
        return add(self.document.textures, gltf.Texture(source=add(self.document.images, image)))

    def node(self, parent: int | None, **fields: Any) -> int:
        index = add(self.document.nodes, gltf.Node(**fields))
        (self.document.scenes[0].nodes if parent is None else self.document.nodes[parent].children).append(
            index
        )
        return index

    def animate(self, node: int, path: str, values: Floats) -> None:
        sampler = add(
            self._animation.samplers, gltf.AnimationSampler(input=self._times, output=self.accessor(values))
        )
        target = gltf.AnimationChannelTarget(node=node, path=path)
        self._animation.channels.append(gltf.AnimationChannel(sampler=sampler, target=target))

    def to_bytes(self) -> bytes:
        self.document.animations = [self._animation]
        self.document.buffers = [gltf.Buffer(byteLength=len(self._blob))]
        self.document.set_binary_blob(bytes(self._blob))
        return b"".join(self.document.save_to_bytes())

    def _view(self, data: bytes, target: int | None = None) -> int:
        view = gltf.BufferView(buffer=0, byteOffset=len(self._blob), byteLength=len(data), target=target)
        self._blob += data + bytes(-len(data) % 4)
        return add(self.document.bufferViews, view)
