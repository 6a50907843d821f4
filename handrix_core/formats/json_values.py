"""Turns frozen dataclasses into JSON values and back, checking every type on the way in."""

import base64
import zlib
from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass
from enum import Enum
from fractions import Fraction
from math import isfinite
from typing import Any, TypeVar, get_args, get_origin

from cattrs import BaseValidationError, Converter, ForbiddenExtraKeysError, override
from cattrs.errors import AttributeValidationNote, IterableValidationNote
from cattrs.gen import make_dict_structure_fn, make_dict_unstructure_fn

from handrix_core.errors import InputError
from handrix_core.formats.document import decoding
from handrix_core.formats.limits import MAX_UNPACKED_BYTES, megabytes

Value = TypeVar("Value")
_Hook = Callable[[Any, Any], Any]


def to_json(value: Any) -> Any:
    """Fields that hold their default are left out, so a default may never change once released."""
    return _converter.unstructure(value)


def from_json(kind: type[Value], value: Any, place: str) -> Value:
    with decoding(place):
        try:
            return _converter.structure(value, kind)
        except BaseValidationError as errors:
            raise _first_fault(errors) from errors


def _first_fault(error: BaseException) -> InputError:
    """The innermost error of a group, with the fields and items that lead to it."""
    places = []
    while isinstance(error, BaseValidationError):
        error = error.exceptions[0]
        for note in getattr(error, "__notes__", ()):
            if isinstance(note, AttributeValidationNote) and not isinstance(error, KeyError):
                places.append(note.name)
            elif isinstance(note, IterableValidationNote):
                places.append(f"item {int(note.index) + 1}")
    if isinstance(error, ForbiddenExtraKeysError):
        error = ValueError(f"{min(error.extra_fields)!r} is not a known field")
    try:
        with decoding(", ".join(places)):
            raise error
    except InputError as fault:
        return fault


def _only_from(container: type, hook: _Hook) -> _Hook:
    """cattrs would also take a string for a list, and the like."""
    return lambda value, kind: hook(_exactly(container, value), kind)


def _unstructure_dataclass(kind: Any) -> Callable[[Any], Any]:
    omitted: dict[str, Any] = {
        f.name: override(omit_if_default=f.default is not MISSING) for f in fields(kind)
    }
    return make_dict_unstructure_fn(kind, _converter, **omitted)


def _structure_dataclass(kind: Any) -> _Hook:
    return _only_from(dict, make_dict_structure_fn(kind, _converter, _cattrs_forbid_extra_keys=True))


def _is_collection(kind: Any) -> bool:
    origin: Any = get_origin(kind)
    return origin in (tuple, frozenset)


def _structure_collection(kind: Any) -> _Hook:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is tuple and arguments[-1] is not Ellipsis:
        hooks = [_converter.get_structure_hook(argument) for argument in arguments]
        return _only_from(list, lambda values, _: _fixed_tuple(values, hooks, arguments))
    items = list[arguments[0]]  # type: ignore[valid-type]
    hook = _converter.get_structure_hook(items)
    return _only_from(list, lambda values, _: origin(hook(values, items)))


def _fixed_tuple(values: list[Any], hooks: list[_Hook], kinds: tuple[Any, ...]) -> tuple[Any, ...]:
    if len(values) != len(hooks):
        raise ValueError(f"{len(hooks)} values are needed, not {len(values)}")
    return tuple(hook(value, kind) for hook, value, kind in zip(hooks, values, kinds, strict=True))


def _scalar(value: Any, kind: Any) -> Any:
    """Also called for enums that derive from a plain type."""
    return kind(value) if issubclass(kind, Enum) else _exactly(kind, value)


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


def _make_converter() -> Converter:
    converter = Converter(unstruct_collection_overrides={frozenset: sorted, tuple: list})
    converter.register_unstructure_hook(Fraction, str)
    converter.register_unstructure_hook(bytes, lambda data: base64.b64encode(zlib.compress(data, 1)).decode())
    converter.register_unstructure_hook_factory(is_dataclass, _unstructure_dataclass)
    converter.register_structure_hook(float, lambda value, _: _number(value))
    for plain in (int, bool, str):
        converter.register_structure_hook(plain, _scalar)
    converter.register_structure_hook(Fraction, lambda value, _: _fraction(value))
    converter.register_structure_hook(bytes, lambda value, _: _unpacked(value))
    converter.register_structure_hook_factory(is_dataclass, _structure_dataclass)
    converter.register_structure_hook_factory(_is_collection, _structure_collection)
    return converter


_converter = _make_converter()
