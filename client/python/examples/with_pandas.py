"""Records a DataFrame of inspections, and shows what that did to each tail's life and due date.

    python3 with_pandas.py FLEET INSPECTIONS.csv
"""

import argparse
import sys

import pandas

from fleettwin import Client, Fleet, FleetTwinError


def lives_of(fleet: Fleet) -> pandas.DataFrame:
    """Remaining flights at the first control point to fail, by tail and level."""
    lives = fleet.frames.lives([0.05, 0.5])
    table = lives.groupby(["tail", "quantile"])["remaining_flights"].min().unstack()
    return table.rename(columns="{:.0%}".format)


def main() -> None:
    parser = argparse.ArgumentParser(description="Sends inspections to FLEETTWIN_HTTP.")
    parser.add_argument("fleet")
    parser.add_argument("inspections", help="CSV, as `fleettwin import inspections` takes")
    arguments = parser.parse_args()
    # Left to itself, pandas reads the tail "007" as 7, and "N/A" as an empty cell.
    findings = pandas.read_csv(arguments.inspections, dtype={"tail": str}, keep_default_na=False)
    fleet = Client().fleet(arguments.fleet)
    try:
        before = lives_of(fleet)
        receipt = fleet.record_inspections(findings)
        table = pandas.concat({"before": before, "after": lives_of(fleet)}, axis="columns")
        plan = fleet.frames.plan(with_remedies=False)
    except FleetTwinError as error:
        raise SystemExit(error) from None
    for note in receipt.notes:
        print(note, file=sys.stderr)
    print(table.to_string(float_format=lambda flights: f"{flights // 1:.0f}"), end="\n\n")
    print(plan[["tail", "flights_left", "due_hours", "due_date", "reason"]].to_string(index=False))


if __name__ == "__main__":
    main()
