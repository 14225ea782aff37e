"""A client for a fleettwin server. It needs nothing but the standard library."""

from .client import Client, Fleet
from .facts import Channel, Cycles, Flight, Inspection, Reading, Repair, Samples
from .route import StaleAnswer
from .transport import FleetTwinError

__all__ = [
    "Channel", "Client", "Cycles", "Fleet", "FleetTwinError", "Flight", "Inspection", "Reading",
    "Repair", "Samples", "StaleAnswer",
]
