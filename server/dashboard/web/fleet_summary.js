// The figures above a fleet's list. A tail whose inspection is unknown never counts as not due.

import { el } from "./dom.js";
import { dayFromToday, isDueBy, isDueNow, isUnknown } from "./due.js";
import { isWarning } from "./flags.js";
import { byUrgency } from "./fleet_answers.js";
import * as format from "./format.js";
import { tiles } from "./panel.js";

/** @import { Row } from "./fleet_rows.js" */
/** @import { Child } from "./dom.js" */

const SOON_DAYS = 30;

/** @type {(count: number, prefix?: string) => HTMLElement} */
const alarming = (count, prefix = "") =>
  el("span", { class: count > 0 && "urgent" }, prefix + format.count(count, "tail"));

/** @type {(rows: Row[], isDue: (due: api.Due) => boolean, needsDate: boolean) => Child[]} */
function dueCount(rows, isDue, needsDate) {
  const settled = rows.flatMap(({ due, isSettled }) => (due && isSettled ? [due] : []));
  const due = settled.filter(isDue).length;
  const undated = settled.filter((it) => needsDate && it.due && !it.due.date && !isDue(it));
  /** @type {[number, string][]} */
  const others = [
    [rows.length - settled.length, "not worked out yet"],
    [settled.filter(isUnknown).length, "with no answer"],
    [undated.length, "with no date"],
  ];
  const note = others
    .filter(([count]) => count > 0)
    .map(([count, why]) => `${format.whole(count)} ${why}`)
    .join(", ");
  return [note && due === 0 ? "unknown" : alarming(due, note && "at least "), note];
}

/** @param {Row[]} rows */
export function fleetSummary(rows) {
  const [shortest] = rows.map((row) => row.life).sort(byUrgency);
  const last = dayFromToday(SOON_DAYS);
  return tiles([
    ["In service", format.count(rows.length, "tail")],
    ["Due now", ...dueCount(rows, isDueNow, false)],
    [`Due within ${SOON_DAYS} days`, ...dueCount(rows, (due) => isDueBy(due, last), true)],
    ["With an open crack", alarming(rows.filter((row) => row.flags.includes("OPEN_CRACK")).length)],
    ["Shortest cautious life", format.cautiousLife(shortest?.quantiles ?? []), shortest?.tail],
    ["Flagged", format.count(rows.filter((row) => row.flags.some(isWarning)).length, "tail")],
  ]);
}
