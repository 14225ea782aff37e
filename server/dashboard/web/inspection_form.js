// The form for an inspection.

import { el, field, numberInput, select, selectName } from "./dom.js";
import * as format from "./format.js";
import { numberOf, quantityInput, quantityOf } from "./quantity.js";
import { recordView } from "./record_view.js";
import { locationSelect, placeFields, quickLife, signatureFields, workOf } from "./work_fields.js";

/** The findings that have a size, by their `size_bound`. */
const SIZED = new Map([
  ["SIZE_BOUND_UNSPECIFIED", "A measured crack"],
  ["GREATER_THAN", "A crack too large to measure"],
  ["LESS_THAN", "Nothing as large as a size"],
]);
const UNSIZED = new Map([
  ["NOTHING_FOUND", "Nothing found"],
  ["CRACK_FOUND", "A crack, not measured"],
]);

/** @param {import("./app.js").Context} context */
export function inspectionView(context) {
  const { tails, control_points, inspection_methods: methods } = context.fleet.definition;
  /** What each location's inspections measure. Only the server's answers say so. */
  const measures = /** @type {Map<string, api.Damage>} */ (new Map());
  const { tail, place } = placeFields(context, false);
  const point = locationSelect(context);
  const method = selectName(
    "method",
    methods.map(({ name }) => name),
  );
  // A finding without a size means nothing without a method.
  const finding = select("finding", [...SIZED, ...(methods.length > 0 ? UNSIZED : [])]);
  const unit = () => format.unit(measures.get(point.value) ?? { name: "", unit: "" });
  const size = quantityInput("crack_size", unit, { required: true });
  const sd = quantityInput("sd", unit);
  const [sizeLabel, sizeHint, sdLabel] = [new Text(), new Text(), new Text()];
  const measurement = el(
    "fieldset",
    {},
    field(sizeLabel, size, sizeHint),
    field(sdLabel, sd, "One standard deviation."),
  );

  function adapt() {
    const name = measures.get(point.value)?.name ?? "size";
    const shown = unit() || "in the fleet's units";
    sizeLabel.data = `${name.endsWith("size") ? "Size" : format.capital(name)} (${shown})`;
    sizeHint.data = name.endsWith("size") ? "Or with its unit, as 0.12 in or 3 mm." : "";
    sdLabel.data = `Measuring error (${shown})`;
    const usual = methods[method.selectedIndex]?.sd;
    sd.required = usual === undefined;
    sd.placeholder = usual === undefined ? "" : `${usual}, as usual for this method`;
    measurement.hidden = measurement.disabled = !SIZED.has(finding.value);
    [size, sd].forEach((input) => input.dispatchEvent(new Event("change")));
  }

  /** @param {api.Life[]} lives */
  function learnFrom(lives) {
    for (const { control_point, damage } of lives.flatMap((life) => life.control_points)) {
      if (damage) {
        measures.set(control_point, damage);
      }
    }
    adapt();
  }

  let isMethodChosen = false;
  point.onchange = () => {
    const usual = control_points[point.selectedIndex]?.inspection_method;
    method.value = (!isMethodChosen && usual) || method.value;
    adapt();
  };
  method.onchange = () => {
    isMethodChosen = true;
    adapt();
  };
  finding.onchange = adapt;
  point.dispatchEvent(new Event("change"));
  // If it fails, the lives that are asked for on recording serve.
  quickLife(context, tails[0] ?? "").then(
    (life) => learnFrom([life]),
    () => {},
  );

  return recordView(context, {
    noun: "inspection",
    title: "Record an inspection",
    calls: ["RecordInspections", "WithdrawInspection"],
    conflict: "has another finding on record. If this is a second look, number it as a repeat",
    fields: [
      tail,
      field("Location", point),
      place,
      methods.length > 0 && field("Method", method),
      field("Finding", finding),
      measurement,
      ...signatureFields(),
      field(
        "Repeat",
        numberInput("repeat", "", "whole"),
        "From 1, for a second look that is alike in all else. Only the worst finding counts.",
      ),
    ],
    learnFrom,
    read(values) {
      const { control_point = "", finding = "" } = values;
      const found = SIZED.has(finding)
        ? {
            crack_size: quantityOf(values.crack_size, unit()),
            sd: quantityOf(values.sd, unit()),
            size_bound: finding,
          }
        : { unsized: finding };
      const details = { control_point, method: values.method, repeat: numberOf(values.repeat) };
      return {
        record: { ...workOf(values), ...details, ...found },
        words: () => format.finding(found, measures.get(control_point)),
      };
    },
  });
}
