// When a tail's inspection is due: in words, and in order.

import { el, stacked } from "./dom.js";
import * as format from "./format.js";

const DAY_MILLISECONDS = 86_400_000;

/** @type {Record<string, string>} */
const REASONS = {
  RISK_LIMIT: "risk limit",
  CRACK_OPEN: "open crack",
  LONGEST_INTERVAL: "longest interval",
  RECORD_IN_DOUBT: "record in doubt",
};

/** @param {string} reason */
export const reasonWords = (reason) => REASONS[reason] ?? "";

/** In UTC, as the server's dates are. @param {number} days */
export const dayFromToday = (days) =>
  format.day(new Date(Date.now() + days * DAY_MILLISECONDS).toISOString());

/** The same deadline, for a tail that may have flown since it was worked out.
@type {(due: api.Due, now: api.Moment) => api.Due} */
export const seenFrom = (due, now) => (now.flights > due.now.flights ? { ...due, now } : due);

/** Zero if it is due now, Infinity if none is in sight, and -Infinity if that is unknown. */
export const flightsToDue = (/** @type {api.Due} */ { next_flight, due, now }) =>
  next_flight ? Math.max((due?.flights ?? Infinity) - now.flights, 0) : -Infinity;

/** @param {api.Due} due */
export const isUnknown = (due) => !due.next_flight;

/** Whether it is due before it flies again, or on a day up to `last`.
@type {(due: api.Due, last: string) => boolean} */
export const isDueBy = (due, last) =>
  flightsToDue(due) === 0 || (!!due.due?.date && format.day(due.due.date) <= last);

/** Its records leave it flights, but their date has passed, or else it has none left. */
export const isDueNow = (/** @type {api.Due} */ due) => isDueBy(due, dayFromToday(-1));

/**
 * The order of a plan: unknown, due now, and then by date. A tail with no dates is taken to fly as
 * often as the busiest, from the latest record on.
 * @type {(all: api.Due[]) => (a: api.Due, b: api.Due) => number}
 */
export function dueOrder(all) {
  const timeOf = (/** @type {api.Moment | undefined} */ moment) => Date.parse(moment?.date ?? "");
  const dated = all.filter((due) => flightsToDue(due) > 0 && due.due?.date && due.now.date);
  const latest = dated.reduce((most, due) => Math.max(most, timeOf(due.now)), 0);
  const leastInterval = dated.reduce(
    (least, due) => Math.min(least, (timeOf(due.due) - timeOf(due.now)) / flightsToDue(due)),
    Infinity,
  );
  const key = (/** @type {api.Due} */ due) => {
    const left = flightsToDue(due);
    return left > 0 && due.due ? timeOf(due.due) || latest + left * leastInterval : left;
  };
  /** @type {(a: number, b: number) => number} */
  const compare = (a, b) => Number(a > b) - Number(a < b);
  return (a, b) =>
    compare(key(a), key(b)) ||
    compare(flightsToDue(a), flightsToDue(b)) ||
    compare(b.next_flight?.value ?? 1, a.next_flight?.value ?? 1);
}

/** @param {api.Due} due @returns {[when: string, detail: string]} */
function dueWords(due) {
  if (isUnknown(due)) {
    return ["unknown", "this is not a clearance"];
  }
  if (!due.due) {
    return ["none in sight", "for 100,000 flights"];
  }
  const left = flightsToDue(due);
  const reason = reasonWords(due.reason);
  if (left === 0) {
    return ["now", `before it flies again · ${reason}`];
  }
  const { date, ...service } = due.due;
  const detail = `at ${format.moment(service)} · ${reason}`;
  return isDueNow(due)
    ? [`overdue since ${format.day(date)}`, detail]
    : [format.either(format.day(date), `in ${format.count(left, "flight")}`), detail];
}

/** When it is due, and a line with the rest. @type {(due: api.Due) => [HTMLElement, string]} */
export function dueFigure(due) {
  const [when, detail] = dueWords(due);
  return [el("b", { class: isUnknown(due) || isDueNow(due) ? "due urgent" : "due" }, when), detail];
}

/** @param {api.Due} due */
export const dueCell = (due) => stacked(...dueFigure(due));

/** Airframe hours over flights since new, or the flights alone. @param {api.Moment} now */
export function serviceFigure({ flights, hours }) {
  const flown = format.count(flights, "flight");
  return /** @type {[string, string]} */ (
    hours === undefined || flights === 0 ? [flown, ""] : [format.hours(hours), flown]
  );
}

/** The columns that every CSV file has for what is due. */
export const DUE_COLUMNS = "inspect_after_flight due_flights due_hours due_date reason".split(" ");

/** An empty cell would read as "not due", so a tail with no answer has "unknown". */
export const dueColumns = (/** @type {api.Due} */ due) =>
  isUnknown(due)
    ? DUE_COLUMNS.map(() => "unknown")
    : [
        due.last_safe_flight,
        due.due?.flights,
        due.due?.hours,
        format.day(due.due?.date),
        reasonWords(due.reason),
      ];
