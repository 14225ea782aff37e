"""Makes a refusal name the record at fault as the caller knows it."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from .transport import FleetTwinError


class Row(NamedTuple):
    """A DataFrame's row. Its position is given only if its label is not its own."""

    label: Hashable
    position: int | None

    def __str__(self) -> str:
        label = repr(self.label) if isinstance(self.label, str) else str(self.label)
        return f"row {label}" + ("" if self.position is None else f" (position {self.position})")


def rows_of(index: Iterable[Hashable]) -> list[Row]:
    labels = [*index]
    counts = Counter(labels)
    return [Row(label, i if counts[label] > 1 else None) for i, label in enumerate(labels)]


def _item_at_fault(error: FleetTwinError, name: str) -> re.Match[str]:
    """Gives the index and the rest of the path. Raises the error if it is not about an item."""
    item = re.fullmatch(rf"{name}\[(\d+)\](.*)", error.field)
    if item is None:
        raise error
    return item


@contextmanager
def naming_items(name: str, first: int = 0) -> Iterator[None]:
    """For a request whose list `name` is the caller's, from position `first` on."""
    try:
        yield
    except FleetTwinError as error:
        item = _item_at_fault(error, name)
        position = first + int(item[1])
        field = f"{name}[{position}]{item[2]}"
        raise FleetTwinError(error.code, str(error).replace(error.field, field, 1), field,
                             [position]) from None


@contextmanager
def naming_rows(name: str, rows: Sequence[Row]) -> Iterator[None]:
    """For a request whose list `name` has an item for each of these rows."""
    try:
        yield
    except FleetTwinError as error:
        item = _item_at_fault(error, name)
        row = rows[int(item[1])]
        place = f"{name}, {row}{item[2].replace('.', ': ', 1)}"
        raise FleetTwinError(error.code, str(error).replace(error.field, place, 1), name,
                             [row.label]) from None
