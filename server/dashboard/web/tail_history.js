// A tail's flying that no recorder saw: its prior service and its logbook.

import { el, prose, table } from "./dom.js";
import * as format from "./format.js";

/** @param {api.ServicePeriod} period */
function flownAs({ mission_mix, severity }) {
  const total = mission_mix.reduce((sum, { share = 1 }) => sum + share, 0);
  const parts = mission_mix.map(
    ({ mission, share = 1 }) => `${format.brief((100 * share) / total)}% ${mission}`,
  );
  return [...parts, ...(severity ? [`severity ${format.brief(severity)}`] : [])].join(", ");
}

/** @type {(first: string | undefined, last: string | undefined) => string} */
const days = (first, last) =>
  first && last
    ? `${format.day(first)} to ${format.day(last)}`
    : first
      ? `from ${format.day(first)}`
      : format.day(last);

/** @param {number | undefined} count */
const ifGiven = (count) => (count === undefined ? "" : format.whole(count));

/** @param {api.ServicePeriod[]} periods */
export const priorService = (periods) => [
  el("h3", {}, "Prior service"),
  periods.length === 0
    ? el("p", {}, "None is stated, so the tail is taken as new at its first record.")
    : table(
        "Prior service",
        ["Hours", "Flights", "Flown as", "Dates"],
        periods.map((period) => [
          format.hours(period.hours) || "not stated",
          ifGiven(period.flights) || "not stated",
          prose(flownAs(period) || "not stated, so judged from its later flying and the baseline"),
          (period.start_date || !period.end_date ? "" : "to ") +
            days(period.start_date, period.end_date),
        ]),
      ),
];

/** It stays open or closed while its entries change, and draws them only when it is open. */
export class Logbook {
  #summary = el("summary", { "data-key": "logbook" });
  #list = el("div");
  /** @type {api.LogbookEntry[]} */
  #entries = [];
  #details = el(
    "details",
    { class: "logbook", toggle: () => this.#draw() },
    this.#summary,
    this.#list,
  );

  /** @param {api.LogbookEntry[]} entries In order of date. */
  show(entries) {
    const counted = entries.filter((entry) => !entry.withdrawn);
    const hours = format.hours(counted.reduce((sum, entry) => sum + entry.hours, 0));
    const span = days(counted[0]?.start_date ?? counted[0]?.date, counted.at(-1)?.date);
    const lines = `${format.whole(counted.length)} ${counted.length === 1 ? "entry" : "entries"}`;
    this.#summary.textContent = [lines, hours, span].filter(Boolean).join(", ");
    this.#entries = entries;
    this.#draw();
    return [el("h3", {}, "Logbook"), entries.length > 0 ? this.#details : el("p", {}, "No entry.")];
  }

  #draw() {
    const rows = (this.#details.open ? this.#entries.toReversed() : []).map((entry) => [
      days(entry.start_date, entry.date),
      `${entry.hours.toLocaleString("en")} h`,
      ifGiven(entry.flights),
      ifGiven(entry.landings),
      entry.mission,
      [
        entry.withdrawn && el("span", { class: "badge plain" }, "Withdrawn"),
        !!entry.remarks && prose(entry.remarks),
      ],
    ]);
    this.#list.replaceChildren(
      table("Logbook", ["Date", "Hours", "Flights", "Landings", "Mission", "Remarks"], rows),
    );
  }
}
