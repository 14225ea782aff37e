"""Answers in the words of the command line's CSV."""

from collections.abc import Iterable

from .answers import Doubt, Due, FlightReview, Outcome, Remedy, Visit

_REASONS = {"RISK_LIMIT": "risk limit", "CRACK_OPEN": "open crack",
            "LONGEST_INTERVAL": "longest interval", "RECORD_IN_DOUBT": "record in doubt"}
# An inspection that leaves fewer flights under the limit has not cleared a tail.
_LEAST_CLEARED_FLIGHTS = 10


def flags(names: Iterable[str]) -> str:
    return " ".join(names).lower()


def reason(name: str | None) -> str:
    return _REASONS.get(name or "", name or "")


def doubts(listed: Iterable[Doubt], channel: str = "") -> str:
    def place(doubt: Doubt) -> str:
        return f" on {doubt.channel}" if channel and doubt.channel not in ("", channel) else ""

    return "; ".join(f"{doubt.kind.lower()}{place(doubt)}: {doubt.reason}" for doubt in listed)


def review(made: FlightReview) -> str:
    verb = {"RELEASE": "released", "VOID": "voided"}.get(made.decision, "reopened")
    return (verb + (f" by {made.recorded_by}" if made.recorded_by else "")
            + (f': "{made.note}"' if made.note else ""))


def _work(remedy: Remedy, length_unit: str) -> str:
    if remedy.kind == "METHOD":
        return f'"{remedy.method}" finding nothing'
    if remedy.kind == "BETTER_METHOD":
        return f"a method with an a50 of {remedy.a50:.2g} {length_unit} finding nothing"
    return f"a {remedy.kind.lower()}"


def _safe_flights(outcome: Outcome) -> str:
    count = outcome.safe_flights
    return "over 100000 flights" if count is None else f"{count} flight{'s' * (count != 1)}"


def remedies(listed: list[Remedy], length_unit: str) -> str:
    if not listed:
        return ("No other method, repair or replacement clears it either; check the limit and the "
                "priors.")
    each = (f"{_work(remedy, length_unit)} ({_safe_flights(remedy.outcome)})" for remedy in listed)
    return f"What can clear it: {'; '.join(each)}."


def remedies_if_blocked(due: Due, length_unit: str) -> str:
    """Empty unless the tail's usual inspection cannot clear it."""
    if due.if_nothing_found is None:
        is_blocked = bool(due.remedies)
    else:
        safe = due.if_nothing_found.safe_flights
        is_blocked = safe is not None and safe < _LEAST_CLEARED_FLIGHTS
    return remedies(due.remedies, length_unit) if is_blocked else ""


def notes(visit: Visit) -> str:
    is_late = bool(visit.at.date and visit.due.date and visit.at.date > visit.due.date)
    return "; ".join(note for holds, note in (
        (is_late, "grounded until then"), (visit.repairs_open_crack, "repair the open crack"),
        (visit.cannot_clear, "cannot clear it")) if holds)
