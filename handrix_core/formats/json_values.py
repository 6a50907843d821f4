"""Turns frozen dataclasses into JSON values and back, checking every type on the way in."""

import base64
import zlib
from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass
from enum import Enum
from fractions import Fraction
from functools import cache
from math import isfinite
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from handrix_core.errors import InputError
from handrix_core.formats.document import decoding
from handrix_core.formats.limits import MAX_UNPACKED_BYTES, megabytes

Value = TypeVar("Value")
Decoder = Callable[[Any], Any]


def to_json(value: Any) -> Any:
    """Fields that hold their default are left out, so a default may never change once released."""
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, bytes):
        return base64.b64encode(zlib.compress(value, 1)).decode()
    if isinstance(value, frozenset):
        return sorted(map(to_json, value))
    if isinstance(value, tuple):
        return [to_json(item) for item in value]
    kind: Any = type(value)
    if is_dataclass(kind):
        pairs = ((name, getattr(value, name), default) for name, default in _defaults(value.__class__))
        return {
            name: to_json(held) for name, held, default in pairs if held is not default and held != default
        }
    return value


@cache
def _defaults(kind: Any) -> list[tuple[str, Any]]:
    return [(field.name, field.default) for field in fields(kind)]


def from_json(kind: type[Value], value: Any, place: str) -> Value:
    with decoding(place):
        decoded: Value = _decoder(kind)(value)  # type: ignore[arg-type]
    return decoded


@cache
def _decoder(kind: Any) -> Decoder:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is UnionType:
        present = _decoder(next(argument for argument in arguments if argument is not NoneType))
        return lambda value: None if value is None else present(value)
    if origin in (tuple, frozenset):
        return _collection_decoder(origin, arguments)
    if is_dataclass(kind):
        return _dataclass_decoder(kind)
    if issubclass(kind, Enum):
        return lambda value: kind(value)
    special: dict[Any, Decoder] = {Fraction: _fraction, bytes: _unpacked, float: _number}
    return special.get(kind, lambda value: _exactly(kind, value))


def _collection_decoder(origin: Any, arguments: tuple[Any, ...]) -> Decoder:
    any_length = origin is frozenset or arguments[-1] is Ellipsis
    decoders = [_decoder(argument) for argument in arguments if argument is not Ellipsis]

    def decode(values: Any) -> Any:
        _exactly(list, values)
        if not any_length and len(values) != len(decoders):
            raise ValueError(f"{len(decoders)} values are needed, not {len(values)}")
        items: list[Any] = []
        try:
            for index, value in enumerate(values):
                items.append(decoders[0 if any_length else index](value))
        except (TypeError, ValueError, KeyError, ArithmeticError):
            with decoding(f"item {len(items) + 1}"):
                raise
        return origin(items)

    return decode


def _dataclass_decoder(kind: Any) -> Decoder:
    decoders = {name: _decoder(hint) for name, hint in get_type_hints(kind).items()}
    needed = [f.name for f in fields(kind) if f.default is MISSING and f.default_factory is MISSING]

    def decode(values: Any) -> Any:
        decoded = {}
        for name, value in _exactly(dict, values).items():
            if name not in decoders:
                raise ValueError(f"{name!r} is not a known field")
            try:
                decoded[name] = decoders[name](value)
            except (TypeError, ValueError, KeyError, ArithmeticError):
                with decoding(name):
                    raise
        for name in needed:
            if name not in decoded:
                raise KeyError(name)
        return kind(**decoded)

    return decode


def _exactly(kind: type, value: Any) -> Any:
    if type(value) is not kind:
        raise TypeError(f"{value!r:.40} is not of the type {kind.__name__}")
    return value


def _number(value: Any) -> float:
    if type(value) not in (int, float) or not isfinite(value):
        raise TypeError(f"{value!r:.40} is not a number")
    return float(value)


def _fraction(value: Any) -> Fraction:
    numerator, _, denominator = _exactly(str, value).partition("/")
    return Fraction(int(numerator), int(denominator or 1))


def _unpacked(value: Any) -> bytes:
    stream = zlib.decompressobj()
    try:
        data = stream.decompress(base64.b64decode(_exactly(str, value), validate=True), MAX_UNPACKED_BYTES)
    except zlib.error as error:
        raise ValueError(error) from error
    if not stream.eof:
        raise InputError(f"the packed data is cut off, or unpacks to over {megabytes(MAX_UNPACKED_BYTES)}")
    return data
