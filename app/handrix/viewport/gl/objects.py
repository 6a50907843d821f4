"""Thin owners of OpenGL's programs, buffers, textures and framebuffers."""

import ctypes
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from OpenGL import GL

from handrix.viewport.context import NoGraphics
from handrix_core.arrays import Ints
from handrix_core.resources import resource_path

TEXTURE_UNITS = {
    "shadow_map": 0,
    "tint_map": 1,
    "relief_map": 2,
    "noise_map": 3,
    "glyph_map": 4,
    "joint_map": 5,
    "colour_map": 6,
}
_STAGES = (("vert", GL.GL_VERTEX_SHADER, "VERTEX"), ("frag", GL.GL_FRAGMENT_SHADER, "FRAGMENT"))
_VECTOR_SETTERS = {1: GL.glUniform1fv, 2: GL.glUniform2fv, 3: GL.glUniform3fv, 4: GL.glUniform4fv}


def _source(name: str) -> str:
    text = resource_path("shaders", name).read_text(encoding="utf-8")
    return re.sub(r'#include "(.+)"', lambda found: _source(found[1]), text)


def _refused(name: str, log: bytes) -> NoGraphics:
    return NoGraphics(f"the graphics driver refused the shader {name} ({log.decode(errors='replace')})")


class Program:
    def __init__(self, name: str, defines: Mapping[str, float]) -> None:
        head = "".join(f"#define {key} {value}\n" for key, value in defines.items())
        self._id = GL.glCreateProgram()
        self._locations: dict[str, int] = {}
        for suffix, kind, word in _STAGES:
            shader = GL.glCreateShader(kind)
            body = _source("common.glsl") + _source(f"{name}.{suffix}")
            GL.glShaderSource(shader, f"#version 330 core\n#define {word}\n{head}{body}")
            GL.glCompileShader(shader)
            if not GL.glGetShaderiv(shader, GL.GL_COMPILE_STATUS):
                raise _refused(f"{name}.{suffix}", GL.glGetShaderInfoLog(shader))
            GL.glAttachShader(self._id, shader)
            GL.glDeleteShader(shader)
        GL.glLinkProgram(self._id)
        if not GL.glGetProgramiv(self._id, GL.GL_LINK_STATUS):
            raise _refused(name, GL.glGetProgramInfoLog(self._id))
        self.use(**TEXTURE_UNITS)

    def use(self, **uniforms: ArrayLike) -> None:
        """An int sets an int; anything else sets a float, a vector or, row by row, an array of vectors."""
        GL.glUseProgram(self._id)
        for name, value in uniforms.items():
            if name not in self._locations:
                self._locations[name] = GL.glGetUniformLocation(self._id, name)
            if isinstance(value, int):
                GL.glUniform1i(self._locations[name], value)
            else:
                rows = np.array(value, np.float32, ndmin=2, order="C")
                _VECTOR_SETTERS[rows.shape[1]](self._locations[name], len(rows), rows)


class Geometry:
    """Triangles; or, with none, a quad for each row of the attributes."""

    def __init__(self, attributes: Sequence[NDArray[Any]], triangles: Ints | None = None) -> None:
        self._array = GL.glGenVertexArrays(1)
        self._buffers = GL.glGenBuffers(2)
        self._corners = 0 if triangles is None else triangles.size
        GL.glBindVertexArray(self._array)
        stride, offset = self.fill(np.column_stack(attributes)), 0
        for location, attribute in enumerate(attributes):
            width = 1 if attribute.ndim == 1 else attribute.shape[1]
            GL.glEnableVertexAttribArray(location)
            GL.glVertexAttribPointer(location, width, GL.GL_FLOAT, False, stride, ctypes.c_void_p(offset))
            GL.glVertexAttribDivisor(location, int(triangles is None))
            offset += 4 * width
        if triangles is not None:
            GL.glBindBuffer(GL.GL_ELEMENT_ARRAY_BUFFER, self._buffers[1])
            GL.glBufferData(
                GL.GL_ELEMENT_ARRAY_BUFFER, np.ascontiguousarray(triangles, np.uint32), GL.GL_STATIC_DRAW
            )

    def fill(self, rows: ArrayLike) -> int:
        """Replace the attributes, and return the bytes in a row."""
        table = np.ascontiguousarray(rows, np.float32)
        self._rows = len(table)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._buffers[0])
        GL.glBufferData(GL.GL_ARRAY_BUFFER, table, GL.GL_STATIC_DRAW if self._corners else GL.GL_STREAM_DRAW)
        return 4 * int(table.shape[1])

    def draw(self) -> None:
        GL.glBindVertexArray(self._array)
        if self._corners:
            GL.glDrawElements(GL.GL_TRIANGLES, self._corners, GL.GL_UNSIGNED_INT, None)
        else:
            GL.glDrawArraysInstanced(GL.GL_TRIANGLE_STRIP, 0, 4, self._rows)

    def delete(self) -> None:
        GL.glDeleteVertexArrays(1, [self._array])
        GL.glDeleteBuffers(2, self._buffers)


class Texture:
    def __init__(self, sampler: str) -> None:
        self.id = GL.glGenTextures(1)
        self._unit = GL.GL_TEXTURE0 + TEXTURE_UNITS[sampler]
        self.bind()

    def bind(self) -> None:
        GL.glActiveTexture(self._unit)
        GL.glBindTexture(GL.GL_TEXTURE_2D, self.id)

    def delete(self) -> None:
        GL.glDeleteTextures([self.id])


def image_texture(sampler: str, pixels: Ints, software: bool) -> Texture:
    """From (rows, columns) or (rows, columns, 4) bytes."""
    texture = Texture(sampler)
    rgba = np.ascontiguousarray(pixels if pixels.ndim == 3 else np.stack([pixels] * 4, axis=-1), np.uint8)
    height, width = rgba.shape[:2]
    GL.glTexImage2D(GL.GL_TEXTURE_2D, 0, GL.GL_RGBA8, width, height, 0, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, rgba)
    GL.glGenerateMipmap(GL.GL_TEXTURE_2D)
    shrink = GL.GL_LINEAR_MIPMAP_NEAREST if software else GL.GL_LINEAR_MIPMAP_LINEAR
    GL.glTexParameteri(GL.GL_TEXTURE_2D, GL.GL_TEXTURE_MIN_FILTER, shrink)
    return texture


class ShadowMap:
    def __init__(self, size: int) -> None:
        self.size = size
        self.texture = Texture("shadow_map")
        flat = GL.GL_TEXTURE_2D
        GL.glTexImage2D(
            flat, 0, GL.GL_DEPTH_COMPONENT32F, size, size, 0, GL.GL_DEPTH_COMPONENT, GL.GL_FLOAT, None
        )
        GL.glTexParameteri(flat, GL.GL_TEXTURE_MIN_FILTER, GL.GL_LINEAR)
        GL.glTexParameteri(flat, GL.GL_TEXTURE_COMPARE_MODE, GL.GL_COMPARE_REF_TO_TEXTURE)
        GL.glTexParameteri(flat, GL.GL_TEXTURE_WRAP_S, GL.GL_CLAMP_TO_EDGE)
        GL.glTexParameteri(flat, GL.GL_TEXTURE_WRAP_T, GL.GL_CLAMP_TO_EDGE)
        self._framebuffer = GL.glGenFramebuffers(1)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self._framebuffer)
        GL.glFramebufferTexture2D(GL.GL_FRAMEBUFFER, GL.GL_DEPTH_ATTACHMENT, flat, self.texture.id, 0)
        GL.glDrawBuffer(GL.GL_NONE)
        GL.glReadBuffer(GL.GL_NONE)

    def begin(self) -> None:
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self._framebuffer)
        # Its outermost texels stay clear, so that all beyond the map is lit.
        GL.glViewport(1, 1, self.size - 2, self.size - 2)
        GL.glClear(GL.GL_DEPTH_BUFFER_BIT)


class RenderTarget:
    """A picture to draw into and read back."""

    def __init__(self, size: tuple[int, int], samples: int) -> None:
        self._size = size
        self._resolved = RenderTarget(size, 0) if samples else None
        self._framebuffer = GL.glGenFramebuffers(1)
        self._buffers = GL.glGenRenderbuffers(2)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self._framebuffer)
        layers = ((GL.GL_RGBA8, GL.GL_COLOR_ATTACHMENT0), (GL.GL_DEPTH_COMPONENT24, GL.GL_DEPTH_ATTACHMENT))
        for buffer, (storage, attachment) in zip(self._buffers, layers, strict=True):
            GL.glBindRenderbuffer(GL.GL_RENDERBUFFER, buffer)
            GL.glRenderbufferStorageMultisample(GL.GL_RENDERBUFFER, samples, storage, *size)
            GL.glFramebufferRenderbuffer(GL.GL_FRAMEBUFFER, attachment, GL.GL_RENDERBUFFER, buffer)
        if GL.glCheckFramebufferStatus(GL.GL_FRAMEBUFFER) != GL.GL_FRAMEBUFFER_COMPLETE:
            self.delete()
            GL.glGetError()
            raise NoGraphics(f"the graphics driver cannot make a picture of {size[0]}×{size[1]} pixels")

    def begin(self) -> None:
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self._framebuffer)
        GL.glViewport(0, 0, *self._size)
        GL.glClear(GL.GL_DEPTH_BUFFER_BIT)

    def read(self) -> NDArray[np.uint8]:
        """(rows, columns, 4): red, green and blue, multiplied by the alpha that follows."""
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, self._framebuffer)
        if self._resolved:
            GL.glBindFramebuffer(GL.GL_DRAW_FRAMEBUFFER, self._resolved._framebuffer)
            GL.glBlitFramebuffer(0, 0, *self._size, 0, 0, *self._size, GL.GL_COLOR_BUFFER_BIT, GL.GL_NEAREST)
            return self._resolved.read()
        pixels = np.empty((self._size[1], self._size[0], 4), np.uint8)
        GL.glReadPixels(0, 0, *self._size, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels)
        return pixels

    def delete(self) -> None:
        GL.glDeleteFramebuffers(1, [self._framebuffer])
        GL.glDeleteRenderbuffers(2, self._buffers)
        if self._resolved:
            self._resolved.delete()
