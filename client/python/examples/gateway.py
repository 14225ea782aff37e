"""A sensor gateway for one fleet. Its loads are simulated: gusts on a steady 1 g stress.

    python3 gateway.py FLEET FLIGHTS

It flies every tail in service up to flight FLIGHTS. Run it again and it sends only the flights that
the server lacks.
"""

import argparse
import random
from collections.abc import Iterator

from fleettwin import Channel, Client, Flight, FleetTwinError, Samples
from fleettwin.answers import Tail


def simulate_flight(tail: str, number: int) -> Flight:
    # Seeded by the flight, so that a flight that is sent again is the same fact.
    gusts = random.Random(f"{tail} {number}")
    stresses = [0, *(round(gusts.gauss(60, 19), 1) for _ in range(3000)), 0]  # MPa
    return Flight(tail, number, [Channel(samples=Samples(stresses))], hours=2.5)


def lacking(tail: Tail, last_flight: int) -> Iterator[int]:
    for gap in tail.missing_flights:
        yield from range(gap.first, min(gap.last, last_flight) + 1)
    yield from range(tail.last_flight + 1, last_flight + 1)


def main() -> None:
    parser = argparse.ArgumentParser(description="Streams simulated flights to FLEETTWIN_HTTP.")
    parser.add_argument("fleet")
    parser.add_argument("flights", type=int)
    arguments = parser.parse_args()
    fleet = Client().fleet(arguments.fleet)
    try:
        receipt = fleet.send_flights(simulate_flight(tail.tail, number)
                                     for tail in fleet.tails() if not tail.retired
                                     for number in lacking(tail, arguments.flights))
    except FleetTwinError as error:
        raise SystemExit(error) from None
    print(f"{receipt.added} simulated flights are durable.")


if __name__ == "__main__":
    main()
