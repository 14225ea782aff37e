// The form for fitting a part that has a serial number.

import { checkbox, el, field, numberInput, selectName } from "./dom.js";
import * as format from "./format.js";
import { hoursInput, numberOf, quantityOf } from "./quantity.js";
import { recordView } from "./record_view.js";
import { placeFields, signatureFields, workOf } from "./work_fields.js";

/** @param {import("./app.js").Context} context */
export function partView(context) {
  const points = context.fleet.definition.control_points;
  const partOf = (/** @type {(typeof points)[0]} */ { part, name }) => part || name;
  const asked = points.find(({ name }) => name === context.route.query.get("point"));
  const { tail, place } = placeFields(context, true);
  const change = el(
    "fieldset",
    {},
    place,
    field(
      "Prior hours",
      hoursInput("hours"),
      "For a part from outside the fleet, and 0 if it is new. One from another tail brings its own past.",
    ),
    field("Prior flights", numberInput("flights", "", "whole"), "If they are known."),
  );
  const original = checkbox("original", "The tail has had it from new", false);
  original.onchange = () =>
    (change.hidden = change.disabled = !!original.querySelector(":checked"));
  return recordView(context, {
    noun: "part_change",
    title: "Record a part change",
    calls: ["RecordPartChanges", "WithdrawPartChange"],
    conflict: "is on record with other details",
    fields: [
      tail,
      field("Part", selectName("part", [...new Set(points.map(partOf))], asked && partOf(asked))),
      field("Serial number", el("input", { name: "serial", required: true, autocomplete: "off" })),
      original,
      change,
      ...signatureFields(),
    ],
    read(values) {
      const serial = values.serial?.trim();
      const [hours, flights] = [quantityOf(values.hours, "h"), numberOf(values.flights)];
      const prior_service = (hours ?? flights) === undefined ? undefined : { hours, flights };
      return {
        record: { ...workOf(values), part: values.part, serial, prior_service },
        words: () =>
          `${values.part} ${serial}${hours === undefined ? "" : `, with ${format.hours(hours)}`}`,
      };
    },
  });
}
