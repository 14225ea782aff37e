"""Between dataclasses and proto JSON."""

import dataclasses
import functools
import json
import math
import re
import types
import typing
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timezone
from typing import Any, TypeVar

from .facts import Flight, MissionMix

Answer = TypeVar("Answer")

_ONE_COLUMN = 'give one column, such as table["stress"]'
_UNSET_ENUM = re.compile("[A-Z_]+_UNSPECIFIED")


def timestamp(value: object, place: str) -> str:
    """Takes a day, a time or ISO 8601 text. A day is its midnight, and no zone means UTC."""
    if isinstance(value, date) and not isinstance(value, datetime):
        value = datetime.combine(value, time())
    try:
        # By way of text, NumPy's and pandas' times are read too, and their NaT is refused.
        moment = datetime.fromisoformat(str(value).strip())
    except ValueError:
        raise ValueError(f"{place} is {value!r}, but must be a date such as 2026-03-04") from None
    return moment.replace(tzinfo=moment.tzinfo or timezone.utc).isoformat()


def _plain_fields(fact: Any, place: str) -> dict[str, Any]:
    """None leaves out a field that has a default."""
    return {field.name: _plain(part, f"{place}.{field.name}") for field in dataclasses.fields(fact)
            if (part := getattr(fact, field.name)) is not None
            or field.default is field.default_factory is dataclasses.MISSING}


def _plain_list(items: list[Any], place: str) -> list[Any]:
    # Samples are many, so they are looked at one by one only to find the one at fault.
    if set(map(type, items)) <= {float, int, bool} and math.isfinite(sum(items)):
        return items
    plain = []
    for index, item in enumerate(items):
        plain.append(_plain(item, f"{place}[{index}]"))
        if isinstance(plain[-1], list):
            raise ValueError(f"{place}[{index}] is a sequence inside a sequence; {_ONE_COLUMN}")
    return plain


def _plain(value: Any, place: str) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"{place} is {value}, but must be a finite number")
    if isinstance(value, (str, int, float)):
        return value
    if dataclasses.is_dataclass(value):
        return _plain_fields(value, place)
    if isinstance(value, date):
        return timestamp(value, place)
    if isinstance(value, Mapping):
        # None leaves out an option, but a sensor's value that is left out would be read as 0.
        return {name: _plain(part, f"{place}.{name}") for name, part in value.items()
                if part is not None or name == "value"}
    if getattr(value, "ndim", 1) > 1:
        raise ValueError(f"{place} has {value.ndim} dimensions; {_ONE_COLUMN}")
    if hasattr(value, "tolist"):  # NumPy's and pandas' numbers and arrays
        return _plain(value.tolist(), place)
    if not isinstance(value, Iterable):
        raise ValueError(f"{place} is {value!r}, but needs a number, text or a sequence")
    return _plain_list(list(value), place)


def encode(request: object) -> bytes:
    """Raises a ValueError that names the place of a None, a NaN or a table where a sequence of
    numbers belongs. NaN is how pandas shows an empty cell."""
    place = (f"Flight({request.tail!r}, {request.number})" if isinstance(request, Flight) else
             "request")
    return json.dumps(_plain(request, place), allow_nan=False, separators=(",", ":")).encode()


@functools.cache
def _fields(kind: type) -> dict[str, Any]:
    return typing.get_type_hints(kind)


def _is_left_to_default(field: dataclasses.Field[Any], value: Any) -> bool:
    """An older server leaves out the fields that it does not know."""
    is_unset = value is None or (isinstance(value, str) and bool(_UNSET_ENUM.fullmatch(value)))
    return is_unset and not (field.default is field.default_factory is dataclasses.MISSING)


def _read_mix(shares: list[dict[str, Any]]) -> MissionMix | None:
    mix: dict[str, float] = {}
    for share in shares:
        mix[share["mission"]] = mix.get(share["mission"], 0.0) + share.get("share", 1)
    return mix or None


def _read(kind: Any, value: Any) -> Any:
    if typing.get_origin(kind) in (types.UnionType, typing.Union):
        return None if value is None else _read(typing.get_args(kind)[0], value)
    if value is None:
        raise ValueError(f"the server's answer lacks a {kind.__name__}")
    if typing.get_origin(kind) is list:
        return [_read(typing.get_args(kind)[0], item) for item in value]
    if typing.get_origin(kind) is typing.Literal:
        return value
    if kind == MissionMix:
        return _read_mix(value)
    if dataclasses.is_dataclass(kind):
        return kind(**{field.name: _read(_fields(kind)[field.name], value.get(field.name))
                       for field in dataclasses.fields(kind)
                       if not _is_left_to_default(field, value.get(field.name))})
    if kind is date:
        return datetime.fromisoformat(value).date()
    return datetime.fromisoformat(value) if kind is datetime else kind(value)


def decode(kind: type[Answer], message: Mapping[str, Any]) -> Answer:
    """Fields that the class lacks are passed over, so a newer server still serves."""
    return typing.cast(Answer, _read(kind, message))
