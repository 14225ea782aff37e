// How hard each tail has been flown: equivalent hours and severity.

import { call, fleetName } from "./api.js";
import { saveCsv } from "./csv.js";
import { button, el, stacked, table } from "./dom.js";
import { badges, flagMeanings, flagsOf } from "./flags.js";
import * as format from "./format.js";
import { throttled } from "./live_fleet.js";
import { nextSteps } from "./next_steps.js";
import { Panel, card } from "./panel.js";
import { tailLink } from "./routes.js";

const MOST_SHOWN = 100;

/** @param {api.FleetUsage} usage */
export const baselineWords = ({ has_defined_baseline }) =>
  `Equivalent hours are the hours of ${has_defined_baseline ? "the definition's baseline" : "the fleet's mean usage"} that do the same damage. Severity is equivalent hours over the part's hours.`;

export const USAGE_HEADINGS = ["Part's hours", "Equivalent hours", "Severity", "Estimated"];

/** @param {api.PointUsage} point */
export const usageCells = (point) => [
  format.hours(point.hours) || "unknown",
  el("b", {}, format.hours(point.equivalent_hours) || "unknown"),
  stacked(
    point.severity === undefined ? "unknown" : format.fixed(point.severity, 2),
    point.recorded_severity !== undefined && `${format.fixed(point.recorded_severity, 2)} recorded`,
  ),
  point.severity === undefined ? "" : `${format.fixed(100 * point.estimated_share, 0)}%`,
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

/** @param {import("./app.js").Context} context */
export function usageView({ fleet, signal }) {
  const panel = new Panel(signal);
  const refresh = () =>
    panel.fill(async (request) => {
      const usage = await call("GetUsage", { name: fleetName(fleet.id) }, request);
      return usage.tails.some(({ now }) => now.flights > 0)
        ? usageCard(usage, fleet.id)
        : nextSteps(fleet.id, usage.tails.length > 0);
    });
  const update = throttled(refresh, signal);
  fleet.onChange(update, signal);
  update();
  return [el("h1", {}, "Usage"), panel.element];
}
