// Screening's doubts, in a planner's words.

import { el, prose, table } from "./dom.js";
import * as format from "./format.js";
import { tailLink } from "./routes.js";

/** Each doubt on a line, as its check and what was seen. @param {api.Doubt[]} doubts */
export const reasons = (doubts) =>
  doubts.map(({ kind, reason }) =>
    prose(el("b", {}, `${format.capital(kind.toLowerCase().replaceAll("_", " "))}: `), reason),
  );

/** Such as "3, 16 to 60". @param {number[]} numbers In ascending order. */
function runsOf(numbers) {
  const starts = numbers.filter((number, i) => numbers[i - 1] !== number - 1);
  const ends = numbers.filter((number, i) => numbers[i + 1] !== number + 1);
  return starts
    .map((start, i) => (start === ends[i] ? start : `${start} to ${ends[i]}`))
    .join(", ");
}

/**
 * One row for each tail's records that fail the same checks.
 * @type {(records: api.QuarantinedRecord[], fleet: string) => HTMLElement}
 */
export function quarantineTable(records, fleet) {
  /** @type {Map<string, [first: api.QuarantinedRecord, flights: number[]]>} */
  const groups = new Map();
  for (const record of records.toSorted((a, b) => a.flight - b.flight)) {
    // Work that is placed by hours or by date is told apart only by its reasons.
    const detail = record.control_point && record.doubts.map(({ reason }) => reason);
    const key = JSON.stringify([record.tail, record.doubts.map(({ kind }) => kind), detail]);
    groups.set(key, groups.get(key) ?? [record, []]);
    groups.get(key)?.[1].push(record.flight);
  }
  return table(
    "In quarantine",
    ["Tail", records[0]?.control_point ? "After recorded flight" : "Flights", "Why"],
    [...groups.values()].map(([{ tail, doubts }, flights]) => [
      tailLink(fleet, tail),
      prose(runsOf([...new Set(flights)])),
      reasons(doubts),
    ]),
  );
}
