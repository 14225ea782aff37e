// A schedule's visits, month by month and in a table.

import { el, stacked, table } from "./dom.js";
import { reasonWords, serviceFigure } from "./due.js";
import { crackBadge } from "./flags.js";
import * as format from "./format.js";
import { tailLink } from "./routes.js";

/** In a longer calendar, months with no visit are left out. */
const MOST_MONTHS = 25;

/** It must not fly between the day that it is due and its visit. @param {api.Visit} visit */
export const isLate = ({ due, at }) => format.day(due.date) < format.day(at.date);

/** @type {(visit: api.Visit, plan: api.Plan) => HTMLElement[]} */
function marksOf(visit, { tails, schedule }) {
  const isFirst = schedule?.visits.find(({ tail }) => tail === visit.tail) === visit;
  const alarm = (/** @type {string} */ label) => el("span", { class: "badge alarm" }, label);
  return [
    ...crackBadge(isFirst ? tails.find(({ tail }) => tail === visit.tail)?.flags : []),
    ...(isLate(visit) ? [alarm("Grounded until then")] : []),
    ...(visit.cannot_clear ? [alarm("Cannot clear it")] : []),
  ];
}

/** @param {api.Visit} visit */
const occasionOf = ({ check, repairs_open_crack }) =>
  `${check || "a visit of its own"}${repairs_open_crack ? ", with a repair" : ""}`;

/** @param {api.Schedule} schedule */
export const lastDayOf = ({ end_date }) =>
  format.day(new Date(Date.parse(end_date) - 1).toISOString());

/** Such as "2026-03". A full hangar may put a visit past the end. @param {api.Schedule} schedule */
function monthsOf(schedule) {
  const { start_date, visits } = schedule;
  const lastDay = Math.max(
    ...[lastDayOf(schedule), ...visits.map(({ at }) => at.date)].map(Date.parse),
  );
  const months = [];
  const first = new Date(`${start_date.slice(0, 7)}-01T00:00:00Z`);
  for (; first.getTime() <= lastDay; first.setUTCMonth(first.getUTCMonth() + 1)) {
    months.push(first.toISOString().slice(0, 7));
  }
  return months;
}

/** @type {(schedule: api.Schedule, plan: api.Plan, fleet: string) => HTMLElement} */
export function monthGrid(schedule, plan, fleet) {
  const entry = (/** @type {api.Visit} */ visit) =>
    el(
      "li",
      {},
      el("time", { datetime: format.day(visit.at.date) }, dayOfMonth(visit.at.date)),
      tailLink(fleet, visit.tail),
      el("small", {}, occasionOf(visit)),
      marksOf(visit, plan),
    );
  const months = monthsOf(schedule);
  const blocks = months.map((month) => {
    const visits = schedule.visits.filter(({ at }) => at.date.startsWith(month));
    const name = new Date(month).toLocaleDateString("en", {
      month: "long",
      year: "numeric",
      timeZone: "UTC",
    });
    return (
      (visits.length > 0 || months.length <= MOST_MONTHS) &&
      el("div", { class: "month" }, el("h3", {}, name), el("ul", {}, visits.map(entry)))
    );
  });
  return el("div", { class: "months" }, blocks);
}

/** Such as "Fri 25". @param {string} date */
function dayOfMonth(date) {
  const day = new Date(date);
  return `${day.toLocaleDateString("en", { weekday: "short", timeZone: "UTC" })} ${day.getUTCDate()}`;
}

/** @type {(schedule: api.Schedule, plan: api.Plan, fleet: string) => HTMLElement} */
export const visitTable = ({ visits }, plan, fleet) =>
  table(
    "Visits",
    ["Date", "Tail", "Since new", "With", "Due", "Chance of a repair", "Notes"],
    visits.map((visit) => [
      el("b", {}, format.day(visit.at.date)),
      tailLink(fleet, visit.tail),
      stacked(...serviceFigure(visit.at)),
      occasionOf(visit),
      stacked(
        format.day(visit.due.date),
        `at ${format.moment({ ...visit.due, date: undefined })} · ${reasonWords(visit.reason)}`,
      ),
      visit.repairs_open_crack ? "planned" : format.percent(visit.pcd),
      marksOf(visit, plan),
    ]),
  );
