// A fleet's tails in order of what is due, as far as that is known.

import { saveCsv } from "./csv.js";
import { DUE_COLUMNS, dueColumns, dueOrder, seenFrom } from "./due.js";
import { flagsOf } from "./flags.js";
import { byConcern } from "./fleet_answers.js";

/**
 * @typedef {object} Row
 * @property {number} rank
 * @property {api.Life} life
 * @property {api.Due} [due] Absent until it is worked out.
 * @property {boolean} isSettled Its due is there, and no evidence has outdated it.
 * @property {string[]} flags
 */

/**
 * Tails start in order of concern, and those whose inspection is worked out change places among
 * themselves. So one that is still to come keeps its place, and is never put behind the others.
 * @param {import("./fleet_answers.js").FleetAnswers} answers
 * @returns {Row[]}
 */
export function ranked({ lives, dues }) {
  const rows = [...lives.known.values()].sort(byConcern).map((life) => {
    const known = dues.known.get(life.tail);
    return {
      life,
      due: known && seenFrom(known, life.now),
      isSettled: !!known && !dues.outdated.has(life.tail),
      flags: [...flagsOf(life), ...(known?.flags.includes("UNRESOLVED") ? ["UNRESOLVED"] : [])],
    };
  });
  const worked = rows.flatMap(({ due, ...row }) => (due ? [{ ...row, due }] : []));
  const order = dueOrder(worked.map((row) => row.due));
  const inOrder = worked.sort((a, b) => order(a.due, b.due)).values();
  return rows.map((row, i) => ({ ...((row.due && inOrder.next().value) ?? row), rank: i + 1 }));
}

/** @type {(rows: Row[], fleet: string) => void} */
export function exportRows(rows, fleet) {
  const ofLife =
    `rank tail control_point flights_flown flights_since_new hours life_5_percent_flights
    life_50_percent_flights life_95_percent_flights censored`.split(/\s+/);
  const ofDue = [...DUE_COLUMNS, "next_flight_pof"];
  const lines = rows.map(({ rank, life, due, isSettled, flags }) => [
    ...[rank, life.tail, life.governing_control_point],
    ...[life.flights_flown, life.now.flights, life.now.hours],
    ...[0, 1, 2].map((i) => life.quantiles[i] && Math.floor(life.quantiles[i].flights)),
    Number(life.quantiles.some((quantile) => quantile.censored)),
    ...(due && isSettled
      ? [...dueColumns(due), due.next_flight?.value]
      : ofDue.map(() => "pending")),
    flags.join(" ").toLowerCase(),
    Number(life.sequence),
  ]);
  saveCsv(fleet, [[...ofLife, ...ofDue, "flags", "sequence"], ...lines]);
}
