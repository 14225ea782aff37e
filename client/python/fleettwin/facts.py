"""What is sent to a server. Names are the schema's, and units are the fleet's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal


@dataclass(frozen=True)
class Samples:
    """A time series, which the server counts. `on_ground` marks each of its values, and `lost`
    is how many more there should have been in the air."""

    values: Sequence[float]
    on_ground: Sequence[bool] | None = None
    lost: int | None = None


@dataclass(frozen=True)
class Cycles:
    """Counted cycles, as parallel sequences. With no counts, each occurs once."""

    ranges: Sequence[float]
    means: Sequence[float]
    counts: Sequence[float] = ()


@dataclass(frozen=True)
class Channel:
    """One load signal. It needs no name if the fleet reads only one."""

    name: str = ""
    samples: Samples | None = None
    cycles: Cycles | None = None


@dataclass(frozen=True)
class Flight:
    """One flight's loads. A start time with no zone is in UTC."""

    tail: str
    number: int
    channels: Sequence[Channel]
    start_time: datetime | None = None
    hours: float | None = None


@dataclass(frozen=True)
class Inspection:
    """A finding: a measured crack_size, or else what `unsized` says.

    With `size_bound`, the size is only a bound. One that is `released` is used in spite of doubts.
    """

    tail: str
    after_flight: int
    crack_size: float | None = None
    sd: float | None = None
    unsized: Literal["NOTHING_FOUND", "CRACK_FOUND"] | None = None
    control_point: str = ""
    method: str = ""
    size_bound: Literal["LESS_THAN", "GREATER_THAN"] | None = None
    released: bool | None = None


@dataclass(frozen=True)
class Repair:
    """A repair or a replacement, which restarts the damage."""

    tail: str
    after_flight: int
    kind: Literal["REPAIR", "REPLACEMENT"] = "REPAIR"
    control_point: str = ""


@dataclass(frozen=True)
class Reading:
    """What a control point's sensors read, by their names. An sd overrides the definition's."""

    tail: str
    after_flight: int
    values: Mapping[str, float]
    sds: Mapping[str, float] = field(default_factory=dict)
    control_point: str = ""
