"""Between dataclasses and proto JSON."""

import dataclasses
import functools
import json
import types
import typing
from collections.abc import Mapping
from datetime import datetime, timezone
from typing import Any, TypeVar

Answer = TypeVar("Answer")


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        return {name: part for name, part in vars(value).items() if part is not None}
    if isinstance(value, datetime):
        return value.replace(tzinfo=value.tzinfo or timezone.utc).isoformat()
    if hasattr(value, "tolist"):  # NumPy's and pandas' numbers and arrays
        return value.tolist()
    return dict(value) if isinstance(value, Mapping) else list(value)


def encode(request: object) -> bytes:
    """Raises ValueError for NaN, which is how pandas shows an empty cell."""
    return json.dumps(request, default=_plain, allow_nan=False, separators=(",", ":")).encode()


@functools.cache
def _fields(kind: type) -> dict[str, Any]:
    return typing.get_type_hints(kind)


def _read(kind: Any, value: Any) -> Any:
    if isinstance(kind, types.UnionType):
        return None if value is None else _read(typing.get_args(kind)[0], value)
    if value is None:
        raise ValueError(f"the server's answer lacks a {kind.__name__}")
    if typing.get_origin(kind) is list:
        return [_read(typing.get_args(kind)[0], item) for item in value]
    if dataclasses.is_dataclass(kind):
        return kind(**{name: _read(of, value.get(name)) for name, of in _fields(kind).items()})
    return datetime.fromisoformat(value) if kind is datetime else kind(value)


def decode(kind: type[Answer], message: Mapping[str, Any]) -> Answer:
    """Fields that the class lacks are passed over, so a newer server still serves."""
    return typing.cast(Answer, _read(kind, message))
