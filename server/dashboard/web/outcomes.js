// What follows from an inspection, and what can clear a tail that it does not.

import { el } from "./dom.js";
import * as format from "./format.js";
import { tiles } from "./panel.js";

/** An inspection that leaves fewer flights under the limit has not cleared a tail. */
const LEAST_CLEARED_FLIGHTS = 10;

/** @param {api.Outcome} outcome */
export const clears = ({ safe_flights = Infinity }) => safe_flights >= LEAST_CLEARED_FLIGHTS;

/** @param {api.Outcome} outcome */
export function outcomeWords({ safe_flights, last_safe, interval_end }) {
  if (interval_end) {
    return `under the risk limit, and due again by the longest interval at ${format.moment(interval_end)}`;
  }
  if (safe_flights === undefined) {
    return "under the risk limit for over 100,000 flights";
  }
  const end = last_safe ? ` (until ${format.moment(last_safe)})` : "";
  return safe_flights === 0
    ? "still over the risk limit"
    : `under the risk limit for ${format.count(safe_flights, "more flight")}${end}`;
}

/** @type {(remedy: api.Remedy, unit: string) => string} */
function workOf({ kind, method, a50 = 0 }, unit) {
  const size = a50.toLocaleString("en", { maximumSignificantDigits: 2, roundingMode: "floor" });
  /** @type {Record<string, string>} */
  const words = {
    METHOD: `“${method}” finding nothing`,
    BETTER_METHOD: `A method with an a50 of ${size} ${unit} finding nothing`,
    REPAIR: "A repair",
    REPLACEMENT: "A replacement",
  };
  return words[kind] ?? kind;
}

/** @type {(remedies: api.Remedy[], definition: api.Definition) => HTMLElement[]} */
export function remedyList(remedies, definition) {
  if (remedies.length === 0) {
    const text =
      "No other method, repair or replacement clears it. Check the limit and the priors.";
    return [el("p", { class: "urgent" }, text)];
  }
  const unit = format.lengthUnit(definition);
  const items = remedies.map((remedy) =>
    el("li", {}, el("b", {}, workOf(remedy, unit)), `: ${outcomeWords(remedy.outcome)}.`),
  );
  const points = remedies[0]?.control_points.join(" and ");
  const where = points && ` at ${points}, with the usual inspection elsewhere`;
  return [el("p", {}, `What can clear it${where}:`), el("ul", { "aria-label": "Remedies" }, items)];
}

/** Each figure with its label. @param {api.Expectation} expectation */
export const expectedFigures = ({ inspections, repairs, failures, cost }) => [
  ["Inspections", format.whole(inspections)],
  ["Expected repairs", format.brief(repairs)],
  ["Chance of a failure", format.odds(failures)],
  ["Expected cost", cost === undefined ? "no costs given" : format.whole(Math.ceil(cost))],
];

/** @type {(expectation: api.Expectation, span: string) => HTMLElement} */
export function expectedTiles(expectation, span) {
  const ofCost = expectation.cost === undefined ? "" : "of inspections, repairs and failures";
  const notes = [span, "false calls included", span, ofCost];
  return tiles(expectedFigures(expectation).map((figure, i) => [...figure, notes[i]]));
}
