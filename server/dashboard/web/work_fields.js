// The fields that the forms for inspections, repairs and part changes share.

import { call, tailName } from "./api.js";
import { el, field, numberInput, selectName } from "./dom.js";
import * as format from "./format.js";
import { hoursInput, numberOf, quantityOf, timestampOf } from "./quantity.js";

/** @import { Context } from "./app.js" */

/** The quickest question that says how far a tail has come, and what its locations measure.
@type {(context: Context, tail: string) => Promise<api.Life>} */
export function quickLife({ fleet, signal }, tail) {
  const options = { allow_stale: true, by_expectation: true, horizon_flights: 1 };
  return call("GetRemainingLife", { name: tailName(fleet.id, tail), options }, signal);
}

/** @type {(context: Context) => HTMLSelectElement} */
export const locationSelect = ({ fleet, route }) =>
  selectName(
    "control_point",
    fleet.definition.control_points.map(({ name }) => name),
    route.query.get("point"),
  );

/**
 * The tail, and when in its service the work was done.
 * @param {Context} context
 * @param {boolean} needsDate
 */
export function placeFields(context, needsDate) {
  const { fleet, route, signal } = context;
  const tail = selectName("tail", ["", ...fleet.definition.tails], route.query.get("tail"));
  tail.required = true;
  const hours = hoursInput("airframe_hours");
  const date = el("input", { name: "date", type: "date", required: needsDate });
  const flight = numberInput("after_flight", "", "whole");
  const known = el("span");
  let suggestion = "";

  // The flight outranks the hours and the date, so one that was only suggested gives way to them.
  function adapt() {
    flight.defaultValue = hours.value || date.value ? "" : suggestion; // What was typed stays.
    const isPlaced = needsDate || hours.value || date.value || flight.value;
    flight.setCustomValidity(isPlaced ? "" : "Give the airframe hours, the date or the flight.");
  }

  async function describeTail() {
    const asked = tail.value;
    const [{ last_flight }, { now, flights_flown }] = await Promise.all([
      call("GetTail", { name: tailName(fleet.id, asked) }, signal),
      quickLife(context, asked),
    ]);
    if (tail.value === asked) {
      known.textContent = [
        `Its records reach ${format.moment(now)}.`,
        last_flight > 0 ? `Its last recorded flight is ${format.whole(last_flight)}.` : "",
      ].join(" ");
      // With a logbook, the last recorded flight may lie far back.
      suggestion = !needsDate && now.flights === flights_flown ? String(last_flight) : "";
      adapt();
    }
  }

  tail.addEventListener("change", () => {
    suggestion = "";
    known.textContent = "";
    adapt();
    if (tail.value) {
      describeTail().catch(() => {}); // If the server is away, recording will say so.
    }
  });
  tail.dispatchEvent(new Event("change"));
  const place = el(
    "fieldset",
    { input: adapt, change: adapt },
    el("div", { class: "columns" }, field("Airframe hours", hours), field("Date", date)),
    field(
      "After recorded flight",
      flight,
      needsDate ? "Only the date is needed." : "One of these three is enough.",
    ),
  );
  return { tail: field("Tail", tail, known), place };
}

export const signatureFields = () => [
  el(
    "div",
    { class: "columns" },
    field("Inspector", el("input", { name: "inspector" })),
    field("Work order", el("input", { name: "work_order", autocomplete: "off" })),
  ),
  field("Remarks", el("input", { name: "remarks", autocomplete: "off" })),
];

/** What those fields say. @param {Record<string, string>} values */
export const workOf = (values) => ({
  tail: values.tail ?? "",
  after_flight: numberOf(values.after_flight),
  airframe_hours: quantityOf(values.airframe_hours, "h"),
  date: timestampOf(values.date),
  inspector: values.inspector?.trim(),
  work_order: values.work_order?.trim(),
  remarks: values.remarks?.trim(),
});
