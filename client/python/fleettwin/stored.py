"""Records as a server lists them. Each can be withdrawn, or changed and sent as a correction."""

from dataclasses import dataclass, field
from datetime import datetime

from .answers import Doubt
from .facts import Inspection, LogbookEntry, PartChange, Repair


@dataclass(frozen=True, kw_only=True)
class StoredWork:
    """One version in the journal. With doubts it is in quarantine, unless it is released."""

    withdrawn: bool
    sequence: int
    record_time: datetime | None
    recorded_by: str
    doubts: list[Doubt] = field(default_factory=list)


@dataclass(frozen=True)
class StoredInspection(StoredWork, Inspection):
    """What was found is in `crack_size` or `unsized`, whichever words it was sent in."""


@dataclass(frozen=True)
class StoredRepair(StoredWork, Repair):
    """Its kind is "REPAIR" or "REPLACEMENT"."""


@dataclass(frozen=True)
class StoredPartChange(StoredWork, PartChange):
    """With doubts it has no effect."""


@dataclass(frozen=True)
class StoredLogbookEntry(LogbookEntry):
    """Its date is midnight UTC of its day."""

    withdrawn: bool = False
