"""A glTF file's materials, as far as the viewport draws them."""

import io
import warnings
from typing import NamedTuple

import numpy as np
from PIL import Image, UnidentifiedImageError

from handrix_core.arrays import Floats, Ints
from handrix_core.character.model import Finish, TextureImage
from handrix_core.errors import Notice
from handrix_core.formats.gltf.container import GltfFile, Json, reading

MAX_PICTURE_SIDE = 8192
_SHOWN_SIDE = 2048
_MOST_SHOWN_PIXELS = 16 * _SHOWN_SIDE**2
_NEAREST, _CLAMP = 9728, 33071


class GltfMaterial(NamedTuple):
    name: str
    finish: Finish
    coordinates: str
    """The attribute that places its picture."""
    transform: Floats
    """(3, 2), for those coordinates with a 1 after them."""


class MaterialReader:
    def __init__(self, file: GltfFile) -> None:
        self._file = file
        self._pixels: dict[int, Ints | None] = {}
        self._materials: dict[int | None, GltfMaterial] = {}
        self.notices: list[Notice] = []

    def material(self, index: int | None) -> GltfMaterial:
        if index not in self._materials:
            with reading(f"material {index}"):
                self._materials[index] = self._read(
                    {} if index is None else self._file.item("materials", index)
                )
        return self._materials[index]

    def _read(self, material: Json) -> GltfMaterial:
        extensions, mode = material.get("extensions", {}), material.get("alphaMode")
        surface = material.get("pbrMetallicRoughness", {})
        older = extensions.get("KHR_materials_pbrSpecularGlossiness", {})
        texture = older.get("diffuseTexture") or surface.get("baseColorTexture") or {}
        # A factor that only scales a map, which is not drawn, says nothing about the whole surface.
        mapped = bool(older) or "metallicRoughnessTexture" in surface or not material
        finish = Finish(
            _numbers(older.get("diffuseFactor") or surface.get("baseColorFactor", (1, 1, 1, 1)), 4),
            self._picture(texture["index"]) if texture else None,
            _numbers(
                (0, 0, 0) if "emissiveTexture" in material else material.get("emissiveFactor", (0, 0, 0)), 3
            ),
            0.0 if mapped else float(surface.get("metallicFactor", 1)),
            0.7 if mapped else float(surface.get("roughnessFactor", 1)),
            "KHR_materials_unlit" in extensions,
            float(material.get("alphaCutoff", 0.5)) if mode == "MASK" else 0.02 * (mode == "BLEND"),
            mode == "BLEND",
            bool(material.get("doubleSided")),
        )
        shift = texture.get("extensions", {}).get("KHR_texture_transform", {})
        cosine, sine = np.cos(shift.get("rotation", 0.0)), np.sin(shift.get("rotation", 0.0))
        turned = np.diag(_numbers(shift.get("scale", (1, 1)), 2)) @ [[cosine, -sine], [sine, cosine]]
        coordinates = f"TEXCOORD_{shift.get('texCoord', texture.get('texCoord', 0))}"
        transform = np.vstack([turned, _numbers(shift.get("offset", (0, 0)), 2)])
        return GltfMaterial(str(material.get("name", "")), finish, coordinates, transform)

    def _picture(self, index: int) -> TextureImage | None:
        texture = self._file.item("textures", index)
        source = texture.get(
            "source", texture.get("extensions", {}).get("EXT_texture_webp", {}).get("source")
        )
        if source is None:
            return None
        if source not in self._pixels:
            self._pixels[source] = self._decoded(source)
        sampler = self._file.item("samplers", texture["sampler"]) if "sampler" in texture else {}
        if (pixels := self._pixels[source]) is None:
            return None
        return TextureImage(pixels, sampler.get("magFilter") != _NEAREST, sampler.get("wrapS") != _CLAMP)

    def _decoded(self, index: int) -> Ints | None:
        image = self._file.item("images", index)
        data = self._file.images[index] if "uri" in image else self._file.view(image["bufferView"])
        shown = sum(pixels.size // 4 for pixels in self._pixels.values() if pixels is not None)
        try:
            with warnings.catch_warnings(action="ignore"):
                picture = Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "WEBP"))
            if max(picture.size) > MAX_PICTURE_SIDE:
                raise ValueError(f"it is over {MAX_PICTURE_SIDE:,} pixels a side")
            side = _SHOWN_SIDE if shown < _MOST_SHOWN_PIXELS else _SHOWN_SIDE // 8
            coloured = picture.convert("RGBA")
            coloured.thumbnail((side, side))
            return np.asarray(coloured)
        except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
            cause = "it is no PNG, JPEG or WebP" if isinstance(error, UnidentifiedImageError) else error
            self.notices.append(Notice(f"the texture is not shown: {cause}", f"image {index}"))
            return None


def _numbers(values: object, count: int) -> tuple[float, ...]:
    return tuple(np.array(values, float).reshape(count).tolist())
