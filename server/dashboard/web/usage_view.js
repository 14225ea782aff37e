// How hard each tail has been flown: equivalent hours and severity.

import { call, fleetName } from "./api.js";
import { saveCsv } from "./csv.js";
import { button, el, selectName, stacked, table } from "./dom.js";
import { drawExceedances } from "./exceedance_chart.js";
import { Figure } from "./figure.js";
import { badges, flagMeanings, flagsOf } from "./flags.js";
import * as format from "./format.js";
import { throttled } from "./live_fleet.js";
import { nextSteps } from "./next_steps.js";
import { Panel, card } from "./panel.js";
import { remember, tailLink } from "./routes.js";

/** @import { Context } from "./app.js" */

const MOST_SHOWN = 100;

/** @param {api.FleetUsage} usage */
export const baselineWords = ({ has_defined_baseline }) =>
  `Equivalent hours are the hours of ${has_defined_baseline ? "the definition's baseline" : "the fleet's mean usage"} that do the same damage. Severity is equivalent hours over the part's hours.`;

export const USAGE_HEADINGS = ["Part's hours", "Equivalent hours", "Severity", "Estimated"];

/** Only a share with no recorded flight in it reads as 100%. @param {number} share */
const estimatedWords = (share) =>
  share > 0.99 && share < 1 - 1e-9 ? "over 99%" : `${format.fixed(100 * share, 0)}%`;

/** @param {api.PointUsage} point */
export const usageCells = (point) => [
  format.hours(point.hours) || "unknown",
  el("b", {}, format.hours(point.equivalent_hours) || "unknown"),
  stacked(
    point.severity === undefined ? "unknown" : format.fixed(point.severity, 2),
    point.recorded_severity !== undefined && `${format.fixed(point.recorded_severity, 2)} recorded`,
  ),
  point.severity === undefined ? "" : estimatedWords(point.estimated_share),
];

/** @type {(usage: api.FleetUsage, fleet: string) => HTMLElement} */
function usageCard(usage, fleet) {
  const wear = (/** @type {api.PointUsage} */ point) => point.equivalent_hours ?? Number.MAX_VALUE;
  const rows = usage.tails
    .flatMap(({ tail, taken_as_new, control_points }) =>
      control_points.map((point) => ({ ...point, tail, taken_as_new })),
    )
    .sort((a, b) => wear(b) - wear(a) || (b.severity ?? 0) - (a.severity ?? 0));
  const shown = rows.filter((row, i) => i < MOST_SHOWN || row.flags.includes("OPEN_CRACK"));
  const columns = /** @type {const} */ ([
    "tail",
    "control_point",
    "hours",
    "equivalent_hours",
    "severity",
    "recorded_severity",
    "estimated_share",
    "serial",
  ]);
  const save = () =>
    saveCsv(`${fleet} usage`, [
      [...columns, "flags"],
      ...rows.map((row) => [...columns.map((it) => row[it]), flagsOf(row).join(" ").toLowerCase()]),
    ]);
  return card(
    "Equivalent hours",
    `${baselineWords(usage)} Estimated is the share of the damage that no recorder saw.`,
    table(
      "Usage",
      ["Tail", "Location", ...USAGE_HEADINGS, "Flags"],
      shown.map((row) => [
        tailLink(fleet, row.tail),
        stacked(row.control_point, row.serial),
        ...usageCells(row),
        badges(flagsOf(row)),
      ]),
    ),
    flagMeanings(shown.flatMap(flagsOf)),
    el(
      "div",
      { class: "actions" },
      button("Export CSV", save),
      rows.length > shown.length && `These are the first ${MOST_SHOWN}. The file has all.`,
    ),
  );
}

/** One tail's exceedances beside the fleet's, with a choice of tail. @param {Context} context */
function exceedanceCard({ fleet, route: { query }, signal }) {
  const { tails, control_points } = fleet.definition;
  const [panel, figure] = [new Panel(signal), new Figure(signal)];
  const tail = selectName("tail", tails, query.get("tail"));
  const point = selectName(
    "point",
    control_points.map(({ name }) => name),
    query.get("point"),
  );
  const refresh = () =>
    panel.fill(async (request) => {
      const question = { name: fleetName(fleet.id), tails: [tail.value], with_exceedances: true };
      const usage = await call("GetUsage", question, request);
      return drawExceedances(usage, control_points[point.selectedIndex], figure);
    });
  tail.onchange = point.onchange = () => {
    remember({ tail: tail.value, point: point.selectedIndex > 0 ? point.value : "" });
    refresh();
  };
  const element = card(
    "Exceedances",
    "How often the loads pass each level. A tail whose curve lies above the fleet's is flown harder.",
    el(
      "div",
      { class: "actions" },
      el("label", { class: "choice" }, "Tail", tail),
      control_points.length > 1 && el("label", { class: "choice" }, "Location", point),
    ),
    panel.element,
  );
  return { element, refresh };
}

/** @param {Context} context */
export function usageView(context) {
  const { fleet, signal } = context;
  const panel = new Panel(signal);
  const exceedances = exceedanceCard(context);
  const refresh = () =>
    panel.fill(async (request) => {
      const usage = await call("GetUsage", { name: fleetName(fleet.id) }, request);
      if (usage.tails.every(({ now }) => now.flights === 0)) {
        return nextSteps(fleet.id, usage.tails.length > 0);
      }
      await exceedances.refresh();
      return [usageCard(usage, fleet.id), exceedances.element];
    });
  const update = throttled(refresh, signal);
  fleet.onChange(update, signal);
  update();
  return [el("h1", {}, "Usage"), panel.element];
}
