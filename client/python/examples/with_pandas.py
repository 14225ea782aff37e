"""Records a DataFrame of inspections, and shows what that did to each tail's life.

    python3 with_pandas.py FLEET INSPECTIONS.csv
"""

import argparse

import pandas

from fleettwin import Client, Fleet, FleetTwinError, Inspection


def lives_of(fleet: Fleet) -> pandas.DataFrame:
    """Remaining flights, with a row for each tail and a column for each level."""
    return pandas.DataFrame.from_dict(
        {life.tail: {f"{quantile.level:.0%}": quantile.flights for quantile in life.quantiles}
         for life in fleet.remaining_lives([0.05, 0.5])}, orient="index")


def main() -> None:
    parser = argparse.ArgumentParser(description="Sends inspections to FLEETTWIN_HTTP.")
    parser.add_argument("fleet")
    parser.add_argument("inspections", help="CSV: tail,after_flight,crack_size,sd")
    arguments = parser.parse_args()
    findings = pandas.read_csv(arguments.inspections, dtype={"tail": str})
    fleet = Client().fleet(arguments.fleet)
    try:
        before = lives_of(fleet)
        fleet.record_inspections(Inspection(**row) for row in findings.to_dict("records"))
        table = pandas.concat({"before": before, "after": lives_of(fleet)}, axis="columns")
    except FleetTwinError as error:
        raise SystemExit(error) from None
    print(table.sort_index().to_string(float_format=lambda flights: f"{flights // 1:.0f}"))


if __name__ == "__main__":
    main()
