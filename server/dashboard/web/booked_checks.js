// The fields for checks that single tails are booked for.

import { el, selectName } from "./dom.js";
import { timestampOf } from "./quantity.js";

const ROWS = Array.from({ length: 4 }, (_, i) => i + 1);

/** @type {(definition: api.Definition, query: URLSearchParams) => HTMLElement} */
export function bookingFields({ tails }, query) {
  const rows = ROWS.map((row) => {
    const [ofTail, ofDay] = [`booked-tail-${row}`, `booked-day-${row}`];
    const tail = selectName(ofTail, ["", ...tails], query.get(ofTail));
    tail.ariaLabel = `Tail of booking ${row}`;
    const day = el("input", { name: ofDay, type: "date", value: query.get(ofDay) ?? "" });
    day.ariaLabel = `Date of booking ${row}`;
    return [tail, day];
  });
  return el(
    "details",
    { open: ROWS.some((row) => query.has(`booked-tail-${row}`)) },
    el("summary", {}, "Booked checks"),
    el("small", {}, "Days on which a tail is in the hangar anyway."),
    el("div", { class: "checks bookings" }, ...rows),
  );
}

/** Throws if a row is unfinished. @param {Record<string, string>} values */
export const bookingsOf = (values) =>
  ROWS.flatMap((row) => {
    const [tail, day] = [values[`booked-tail-${row}`], values[`booked-day-${row}`]];
    if (!tail !== !day) {
      throw new Error("a booked check needs its tail and its date");
    }
    return tail ? [{ tail, date: timestampOf(day), name: "booked check" }] : [];
  });
