"""A client for a fleettwin server. It needs only the standard library, and pandas for frames."""

from .client import Client
from .facts import (Channel, Cycles, Flight, Inspection, LogbookEntry, PartChange, PriorService,
                    Reading, Repair, Samples, ServicePeriod)
from .fleet import Fleet
from .planning import BookedCheck, Check, Costs, Deferral, Hangar, Interval, Planning, Scheduling
from .route import StaleAnswer
from .transport import FleetTwinError

__all__ = [
    "BookedCheck", "Channel", "Check", "Client", "Costs", "Cycles", "Deferral", "Fleet",
    "FleetTwinError", "Flight", "Hangar", "Inspection", "Interval", "LogbookEntry", "PartChange",
    "Planning", "PriorService", "Reading", "Repair", "Samples", "Scheduling", "ServicePeriod",
    "StaleAnswer",
]
