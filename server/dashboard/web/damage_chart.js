// The chart of a location's damage: its past, its forecast and its records.

import { INK, area, axis, limitLine, line, marks } from "./figure.js";
import * as format from "./format.js";
import { MOMENT_HEADINGS, momentCells, scaleFor, serviceAxis } from "./service_axis.js";

/** @import { Content, Point, Series } from "./figure.js" */
/** @typedef {{ at: api.Moment, y: number }} Mark */

/** @type {(distribution: api.Distribution, level: number) => number} */
export const valueAt = (distribution, level) =>
  format.at(distribution.quantiles, level)?.value ?? NaN;

/** @type {(inspections: api.Assessment[], plot: (marks: Mark[]) => Point[]) => Series[]} */
function findings(inspections, plot) {
  const where = (/** @type {string} */ kind) =>
    plot(
      inspections
        .filter(({ record }) => (record.unsized ?? record.size_bound) === kind)
        .map(({ at, record }) => ({ at, y: record.crack_size ?? 0 })),
    );
  return [
    marks("Measured", where("SIZE_BOUND_UNSPECIFIED"), INK.strong, "circle"),
    marks("Larger than", where("GREATER_THAN"), INK.strong, "triangle"),
    { ...marks("Smaller than", where("LESS_THAN"), INK.strong, "triangle"), pointRotation: 180 },
    { ...marks("Nothing found", where("NOTHING_FOUND"), INK.grey, "rectRot"), clip: false },
    { ...marks("Found, not measured", where("CRACK_FOUND"), INK.red, "triangle"), clip: false },
  ];
}

/**
 * @param {object} answers
 * @param {api.Life} answers.life
 * @param {api.PointTwin} answers.twin
 * @param {api.PointLife} answers.future
 * @param {api.Damage} answers.damage
 * @param {Mark[]} answers.sensed
 * @param {string} scaleName
 * @returns {Content}
 */
export function damageChart({ life: { tail, now }, twin, future, damage, sensed }, scaleName) {
  const { history } = twin;
  const { forecast } = future;
  const { scale, note } = scaleFor(scaleName, [now, ...forecast.slice(0, 2).map(({ at }) => at)]);
  const all = [
    ...history.filter(({ at }) => at.flights < now.flights || forecast.length === 0),
    ...forecast,
  ];
  // What was found on another tail, or on a part since removed, has no place on this curve.
  const inspections = twin.inspections.filter(
    ({ record, use }) => record.tail === tail && use !== "PART_REMOVED",
  );
  const renewals = twin.work.filter(({ repair, part_change }) => {
    const record = repair ?? part_change;
    return record?.tail === tail && record.doubts.length === 0 && (repair || record.date);
  });
  const plot = (/** @type {Mark[]} */ placed) =>
    placed.map(({ at, y }) => ({ x: scale.of(at), y })).filter(({ x }) => !Number.isNaN(x));
  const renewed = new Set(renewals.map(({ at }) => at.flights));
  /**
   * A line breaks before a repair, or the crack would seem to shrink on the way to it.
   * @type {(band: api.CrackSizeAt[], level: number) => Point[]}
   */
  const trace = (band, level) =>
    plot(
      band.flatMap(({ at, crack_size }, i) => [
        ...(i > 0 && renewed.has(at.flights) ? [{ at, y: NaN }] : []),
        { at, y: valueAt(crack_size, level) },
      ]),
    );
  const limit = valueAt(twin.critical_size, 0.05);
  const sizes = [
    ...all.map(({ crack_size }) => valueAt(crack_size, 0.95)),
    ...inspections.map(({ record }) => record.crack_size ?? 0),
  ];
  // A model that fails by another cause may have no limit on its size.
  const hasLimit = limit < 1000 * Math.max(...sizes);
  const top = 1.08 * Math.max(...sizes, hasLimit ? limit : 0);
  const upright = (/** @type {api.Moment} */ at) => plot([0, top, NaN].map((y) => ({ at, y })));
  const places = [...all, ...inspections, ...renewals].map(({ at }) => scale.of(at));
  const known = [scale.of(now), ...places.filter((x) => !Number.isNaN(x))];
  const span = /** @type {[number, number]} */ ([Math.min(...known), Math.max(...known)]);
  const cautious = format.at(future.quantiles, 0.05);
  const lifeEnd = cautious?.censored === false && {
    flights: now.flights + cautious.flights,
    hours: (now.hours ?? NaN) + (cautious.hours ?? NaN),
    date: cautious.end_time,
  };
  const limitName = twin.critical_size.sd > 1e-6 * limit ? "Limit (cautious)" : "Limit";
  const renewalLines = (/** @type {"repair" | "part_change"} */ kind) =>
    renewals.filter((work) => work[kind]).flatMap(({ at }) => upright(at));
  return {
    label: `${format.capital(damage.name)} against ${scale.title.toLowerCase()}, with its forecast`,
    series: [
      line("Past", trace(history, 0.5), INK.blue),
      line("Forecast", trace(forecast, 0.5), INK.blue, { borderDash: [2, 3] }),
      ...area("Half of cases", trace(all, 0.25), trace(all, 0.75), INK.shade),
      ...area("Nine in ten", trace(all, 0.05), trace(all, 0.95), INK.lightShade),
      limitLine(`${limitName}: ${format.size(limit, damage)}`, limit, hasLimit ? span : []),
      line("Now", upright(now), INK.grey, { borderWidth: 1 }),
      // A part may fail by another cause while its size is still far from the limit.
      line("Cautious life ends", lifeEnd ? upright(lifeEnd) : [], INK.red, { borderWidth: 1 }),
      { ...marks("Sensor", plot(sensed), INK.grey, "circle"), pointRadius: 2 },
      ...findings(inspections, plot),
      line("Repair", renewalLines("repair"), INK.green),
      line("Part changed", renewalLines("part_change"), INK.green, { borderDash: [6, 4] }),
    ],
    axes: {
      x: serviceAxis(scale, ...span),
      y: axis(`${format.capital(damage.name)} (${damage.unit})`, {
        min: 0,
        max: top,
        ticks: { includeBounds: false },
      }),
    },
    describe: ({ x, y }) =>
      `${scale.words(x)}${y > 0 && y < top ? `: ${format.size(y, damage)}` : ""}`,
    numbers: [
      [...MOMENT_HEADINGS, "Low (5%)", "Likely", "High (95%)"],
      ...all.map(({ at, crack_size }) => [
        ...momentCells(at),
        ...[0.05, 0.5, 0.95].map((level) => format.size(valueAt(crack_size, level), damage)),
      ]),
    ],
    note: places.some(Number.isNaN) ? `Service that has no ${scaleName} is left out.` : note,
  };
}
