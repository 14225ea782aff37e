"""A DataFrame as input. It is sent as CSV, so that it means just what a file does."""

import base64
import bisect
import functools
import itertools
import math
import numbers
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import date, timedelta
from typing import TYPE_CHECKING, Any

from .facts import Reading
from .row_names import Row, rows_of
from .transport import FleetTwinError

if TYPE_CHECKING:
    from pandas import DataFrame

_LINE_END = re.compile(r"\r\n|\r|\n")
_NEEDS_QUOTES = re.compile(r'[,;|"\t\r\n]')
_NUMBER_WITH_COMMA = re.compile(r"\W*\d[\d. ']*,\d[\d.,]*\s*[^\d\s]*")


def is_frame(value: object) -> bool:
    """A program that has a DataFrame has imported pandas, so this never does."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


def _columns(name: str, frame: "DataFrame") -> list[tuple[str, Any]]:
    """A named index counts as columns, as after `set_index("tail")`."""
    if frame.columns.nlevels > 1:
        raise ValueError(f"{name} has {frame.columns.nlevels} rows of headings; give it one")
    levels = [(str(level), frame.index.get_level_values(i))
              for i, level in enumerate(frame.index.names)
              if level is not None and level not in frame.columns]
    return levels + [(str(heading), column) for heading, column in frame.items()]


def _text(value: Any, heading: str, beside_commas: bool) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, numbers.Real):
        # An empty cell turns a column of whole numbers, or of numeric IDs, into floats.
        text = str(value).removesuffix(".0")
        # Beside decimal commas, 1.234 would be over a thousand.
        return text + "0" if beside_commas and re.search(r"\.\d{3}$", text) else text
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, timedelta):
        seconds = value.total_seconds()
        return f"{seconds:.6f}" if heading.lower() == "time" else f"{seconds / 3600:.10f} h"
    if isinstance(value, Mapping):
        return "; ".join(f"{mission}={share}" for mission, share in value.items())
    return str(value)


def _cells(heading: str, column: Any, beside_commas: bool = False) -> list[str]:
    # Its array keeps a float32 as one, whose shortest text is what was typed.
    return ["" if is_empty else _text(value, heading, beside_commas)
            for value, is_empty in zip(column.array, column.isna())]


def _csv_line(cells: tuple[str, ...]) -> str:
    return ",".join('"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell
                    for cell in cells) + "\n"


class FrameFile:
    """`request` holds the `file` and the `format` of a call that imports a file."""

    def __init__(self, name: str, frame: "DataFrame") -> None:
        columns = _columns(name, frame)
        # Text such as "1,234" may have a decimal comma, which is then settled as in a file.
        has_commas = any(isinstance(cell, str) and _NUMBER_WITH_COMMA.fullmatch(cell)
                         for _, column in columns if column.dtype.kind == "O" for cell in column)
        cells = [[heading, *_cells(heading, column, has_commas)] for heading, column in columns]
        lines = [*map(_csv_line, zip(*cells))]
        self._name = name
        self._index = frame.index
        # The line on which each row starts. A cell may hold line ends.
        heights = (len(_LINE_END.findall(line)) for line in lines[:-1])
        self._starts = [*itertools.accumulate(heights, initial=1)][1:]
        contents = base64.b64encode("".join(lines).encode()).decode()
        self.request = {"file": {"name": name, "contents": contents},
                        "format": {} if has_commas else {"decimal": "POINT"}}

    @functools.cached_property
    def _rows(self) -> list[Row]:
        return rows_of(self._index)

    def _row_on(self, line: str) -> Row | None:
        """None for the headings."""
        position = bisect.bisect_right(self._starts, int(line)) - 1
        return self._rows[position] if position >= 0 else None

    def by_rows(self, message: str) -> str:
        """Names rows where the server names lines. What it quotes from a cell stays."""
        def renamed(found: re.Match[str]) -> str:
            if found[1]:
                row = self._row_on(found[1])
                return f"{self._name}, {row}:" if row else f"{self._name}:"
            return str(self._row_on(found[2]) or "the headings") if found[2] else found[0]

        return re.sub(rf'^{self._name}:(\d+):|\bline (\d+)|"(?:[^"\\\n]|\\.)*"', renamed, message,
                      flags=re.MULTILINE)

    @contextmanager
    def naming_rows(self) -> Iterator[None]:
        try:
            yield
        except FleetTwinError as error:
            if error.field != "file":
                raise
            message = str(error).removeprefix("file: ")
            lines = re.findall(rf"^{self._name}:(\d+):", message, re.MULTILINE)
            rows = [row.label for row in map(self._row_on, dict.fromkeys(lines)) if row]
            raise FleetTwinError(error.code, self.by_rows(message), self._name, rows) from None


def _number(text: str, place: str) -> float:
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    raise ValueError(f"{place} must be a finite number, not {text!r}")


def readings_in(frame: "DataFrame") -> tuple[list[Reading], list[Row]]:
    """Each row that has a value, as a reading. No call imports a file of these, so the headings
    must be exact: tail, after_flight, control_point, and a sensor's name with or without _sd."""
    columns = {heading: _cells(heading, column) for heading, column in _columns("readings", frame)}
    for heading in ("tail", "after_flight"):
        if heading not in columns:
            raise ValueError(f"readings needs a column {heading!r}")
    readings, rows = [], []
    for position, row in enumerate(rows_of(frame.index)):
        cells = {heading: column[position] for heading, column in columns.items()}
        tail, flight = cells.pop("tail"), cells.pop("after_flight")
        point = cells.pop("control_point", "")
        given = {heading: _number(text, f"readings, {row}: {heading}")
                 for heading, text in cells.items() if text}
        values = {name: value for name, value in given.items() if not name.endswith("_sd")}
        if not values:
            continue
        if not flight.isdecimal():
            raise ValueError(f"readings, {row}: after_flight must be a whole number, "
                             f"not {flight!r}")
        sds = {name: given[f"{name}_sd"] for name in values if f"{name}_sd" in given}
        readings.append(Reading(tail, int(flight), values, sds, point))
        rows.append(row)
    return readings, rows
