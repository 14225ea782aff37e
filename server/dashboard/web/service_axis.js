// The scales that a chart of a tail's service can run on.

import { select } from "./dom.js";
import { axis } from "./figure.js";
import * as format from "./format.js";

/**
 * @typedef {object} Scale
 * @property {string} title
 * @property {(at: api.Moment) => number} of NaN if the moment has no place on it.
 * @property {(x: number) => string} words
 * @property {import("./figure.js").Axis["ticks"]} ticks
 */

/** @param {number} year */
const yearStart = (year) => Date.UTC(year, 0);

/** In years, so that ticks fall on the first of January. @param {string} date */
function yearOf(date) {
  const year = new Date(date).getUTCFullYear();
  return year + (Date.parse(date) - yearStart(year)) / (yearStart(year + 1) - yearStart(year));
}

/** @param {number} years */
function dayOf(years) {
  const year = Math.floor(years);
  const time = yearStart(year) + (years - year) * (yearStart(year + 1) - yearStart(year));
  return format.day(new Date(Math.round(time / 1000) * 1000).toISOString());
}

export const SCALES = /** @satisfies {Record<string, Scale>} */ ({
  flights: {
    title: "Flights since new",
    of: (at) => at.flights,
    words: (x) => format.count(x, "flight"),
    ticks: { precision: 0 },
  },
  hours: {
    title: "Airframe hours",
    of: (at) => at.hours ?? NaN,
    words: format.hours,
    ticks: {},
  },
  date: {
    title: "Date",
    of: (at) => (at.date ? yearOf(at.date) : NaN),
    words: dayOf,
    ticks: { callback: (x) => (Number.isInteger(x) ? String(x) : dayOf(Number(x))) },
  },
});

/** @param {string | null} chosen */
export const scaleSelect = (chosen) =>
  select(
    "axis",
    Object.entries(SCALES).map(([name, { title }]) => [name, title]),
    chosen,
  );

/**
 * The scale of that name, or else flights with a note, if some of the moments lack it.
 * @type {(name: string | undefined, needed: api.Moment[]) => { scale: Scale, note: string }}
 */
export function scaleFor(name, needed) {
  const scale = name === "hours" || name === "date" ? SCALES[name] : SCALES.flights;
  return needed.every((at) => !Number.isNaN(scale.of(at)))
    ? { scale, note: "" }
    : { scale: SCALES.flights, note: `The records give no ${name} here, so this runs on flights.` };
}

/** @type {(scale: Scale, min: number, max: number) => import("./figure.js").Axis} */
export const serviceAxis = ({ title, ticks }, min, max) =>
  axis(title, { min, max: max > min ? max : min + 1, ticks: { includeBounds: false, ...ticks } });

/** The cells of a moment in a table of numbers. @param {api.Moment} at */
export const momentCells = (at) => [
  format.whole(at.flights),
  format.hours(at.hours),
  format.day(at.date),
];
export const MOMENT_HEADINGS = ["Flights", "Hours", "Date"];

/**
 * Where a numbered flight lies, between the points of a history that has both.
 * @type {(number: number, history: api.CrackSizeAt[]) => api.Moment}
 */
export function momentOfFlight(number, history) {
  const next = history.findIndex(({ flight }) => flight >= number);
  const after = history.at(next);
  if (!after) {
    return { flights: number };
  }
  const flights = after.at.flights - (after.flight - number);
  const [from, to] = [history[next - 1]?.at ?? after.at, after.at];
  const share = flights === to.flights ? 1 : (flights - from.flights) / (to.flights - from.flights);
  const between = (/** @type {Scale} */ { of }) =>
    share === 1 ? of(to) : of(from) + share * (of(to) - of(from));
  const [hours, years] = [between(SCALES.hours), between(SCALES.date)];
  return {
    flights,
    hours: Number.isFinite(hours) ? hours : undefined,
    date: Number.isFinite(years) ? dayOf(years) : undefined,
  };
}
