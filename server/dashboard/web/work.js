// Inspections, repairs and part changes: the server's lists of them, and their names.

import { allPages } from "./api.js";

/** @typedef {{ parent: string, tail?: string, show_withdrawn?: boolean }} Filter */

/** @type {(filter: Filter, signal: AbortSignal) => Promise<api.Inspection[]>} */
export const listInspections = async (filter, signal) =>
  (await allPages("ListInspections", filter, signal)).flatMap((page) => page.inspections);

/** @type {(filter: Filter, signal: AbortSignal) => Promise<(api.Repair | api.PartChange)[]>} */
export async function listRepairsAndParts(filter, signal) {
  const [repairs, parts] = await Promise.all([
    allPages("ListRepairs", filter, signal),
    allPages("ListPartChanges", filter, signal),
  ]);
  return [
    ...repairs.flatMap((page) => page.repairs),
    ...parts.flatMap((page) => page.part_changes),
  ];
}

/** @param {api.Repair | api.PartChange} work */
export function workName(work) {
  if ("serial" in work) {
    return `${work.date ? "Fitted" : "Built with"} ${work.serial}`;
  }
  return work.kind === "REPLACEMENT" ? "Replacement" : "Repair";
}

/** Its location or its part. @param {api.Inspection | api.Repair | api.PartChange} work */
export const subjectOf = (work) => ("serial" in work ? work.part : work.control_point);
