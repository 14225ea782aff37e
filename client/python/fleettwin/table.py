"""Rows under typed columns, and the DataFrame that they make."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime, time
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from pandas import DataFrame

Kind = Literal["text", "count", "number", "truth", "time", "forecast"]
Columns = Mapping[str, Kind]
Cells = dict[str, Any]

_DTYPES = {"text": "object", "count": "Int64", "number": "float64", "truth": "boolean"}


def _in_utc(when: date | None) -> datetime | None:
    if isinstance(when, datetime):
        return when.replace(tzinfo=None)
    return None if when is None else datetime.combine(when, time())


def frame_of(columns: Columns, rows: Iterable[Cells]) -> "DataFrame":
    """Every column is there with its type, even with no rows. A cell that a row lacks is empty."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("DataFrames need pandas: pip install pandas") from error

    def series(kind: Kind, cells: list[Any]) -> Any:
        if kind in _DTYPES:
            cells = [cell or "" for cell in cells] if kind == "text" else cells
            return pandas.Series(cells, dtype=_DTYPES[kind])
        times = [*map(_in_utc, cells)]
        # pandas' times end in 2262. A forecast beyond that is left out, but a record never is.
        held = [at if at and at.year < pandas.Timestamp.max.year else None for at in times]
        if kind == "time" and held != times:
            return pandas.Series(times, dtype="object")
        return pandas.Series(held, dtype="datetime64[ns]")

    listed = [*rows]
    return pandas.DataFrame({name: series(kind, [row.get(name) for row in listed])
                             for name, kind in columns.items()})
