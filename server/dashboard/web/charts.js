// What the charts of damage, life and risk show.

import { INK, area, axis, limitLine, line, marks } from "./figure.js";
import * as format from "./format.js";

/** @import { Figure, Point } from "./figure.js" */
/** @typedef {Parameters<Figure["draw"]>[0]} Content */

/** @type {(distribution: api.Distribution, level: number) => number} */
export const valueAt = (distribution, level) =>
  format.at(distribution.quantiles, level)?.value ?? NaN;

/** @type {(twin: api.PointTwin, life: api.PointLife, sensed: Point[], flown: number) => Content} */
export function damageChart(twin, { forecast, quantiles }, sensed, flown) {
  const { damage, history, inspections } = twin;
  const all = [
    ...history.filter(({ flight }) => flight < flown || forecast.length === 0),
    ...forecast,
  ];
  const end = Math.max(all.at(-1)?.flight ?? 0, 1);
  const repaired = new Set(twin.repairs.map((repair) => repair.after_flight));
  /**
   * A line breaks before a repair, or the crack would seem to shrink on the way to it.
   * @type {(band: api.CrackSizeAt[], level: number) => Point[]}
   */
  const trace = (band, level) =>
    band.flatMap(({ flight, crack_size }, i) => [
      ...(i > 0 && repaired.has(flight) ? [{ x: flight, y: NaN }] : []),
      { x: flight, y: valueAt(crack_size, level) },
    ]);
  const limit = valueAt(twin.critical_size, 0.05);
  const sizes = [
    ...all.map(({ crack_size }) => valueAt(crack_size, 0.95)),
    ...inspections.map((it) => it.crack_size),
  ];
  // A model that fails by another cause may have no limit on its size.
  const hasLimit = limit < 1000 * Math.max(...sizes);
  const top = 1.08 * Math.max(...sizes, hasLimit ? limit : 0);
  const where = (/** @type {string} */ unsized, bound = "SIZE_BOUND_UNSPECIFIED") =>
    inspections
      .filter((found) => found.unsized === unsized && found.size_bound === bound)
      .map((found) => ({ x: found.after_flight, y: found.crack_size }));
  const upright = (/** @type {number} */ x) => [0, top].map((y) => ({ x, y }));
  const cautious = format.at(quantiles, 0.05);
  const limitName = twin.critical_size.sd > 1e-6 * limit ? "Limit (cautious)" : "Limit";
  return {
    label: `${format.capital(damage.name)} against flight number, with its forecast`,
    series: [
      line("Past", trace(history, 0.5), INK.blue),
      line("Forecast", trace(forecast, 0.5), INK.blue, { borderDash: [2, 3] }),
      ...area("Half of cases", trace(all, 0.25), trace(all, 0.75), "#1d5fa840"),
      ...area("Nine in ten", trace(all, 0.05), trace(all, 0.95), "#1d5fa822"),
      limitLine(`${limitName}: ${format.size(limit, damage)}`, limit, hasLimit ? [0, end] : []),
      line("Now", upright(flown), INK.grey, { borderWidth: 1 }),
      // A part may fail by another cause while its size is still far from the limit.
      line(
        "Cautious life ends",
        cautious?.censored === false ? upright(flown + cautious.flights) : [],
        INK.red,
        { borderWidth: 1 },
      ),
      { ...marks("Sensor", sensed, INK.grey, "circle"), pointRadius: 2 },
      marks("Measured", where("UNSIZED_FINDING_UNSPECIFIED"), INK.dark, "circle"),
      marks(
        "Larger than",
        where("UNSIZED_FINDING_UNSPECIFIED", "GREATER_THAN"),
        INK.dark,
        "triangle",
      ),
      {
        ...marks(
          "Smaller than",
          where("UNSIZED_FINDING_UNSPECIFIED", "LESS_THAN"),
          INK.dark,
          "triangle",
        ),
        pointRotation: 180,
      },
      { ...marks("Nothing found", where("NOTHING_FOUND"), INK.grey, "rectRot"), clip: false },
      { ...marks("Found, not measured", where("CRACK_FOUND"), INK.red, "triangle"), clip: false },
      line(
        "Repair",
        twin.repairs.flatMap(({ after_flight }) =>
          [0, top, NaN].map((y) => ({ x: after_flight, y })),
        ),
        INK.green,
      ),
    ],
    axes: {
      x: axis("Flight number", { min: 0, max: end, ticks: { includeBounds: false, precision: 0 } }),
      y: axis(`${format.capital(damage.name)} (${damage.unit})`, {
        min: 0,
        max: top,
        ticks: { includeBounds: false },
      }),
    },
    describe: ({ x, y }) =>
      `Flight ${format.whole(x)}${y > 0 && y < top ? `: ${format.size(y, damage)}` : ""}`,
    numbers: [
      ["After flight", "Low (5%)", "Likely", "High (95%)"],
      ...all.map(({ flight, crack_size }) => [
        format.whole(flight),
        ...[0.05, 0.5, 0.95].map((level) => format.size(valueAt(crack_size, level), damage)),
      ]),
    ],
  };
}

/** @param {api.LifeQuantile[]} quantiles @returns {Content} */
export function lifeChart(quantiles) {
  const points = (/** @type {number[]} */ ...levels) =>
    quantiles
      .filter(({ level, censored }) => !censored && (levels.length === 0 || levels.includes(level)))
      .map(({ flights, level }) => ({ x: flights, y: 100 * level }));
  return {
    label: "The chance of having failed, against flights from now",
    series: [
      line("", points(), INK.blue, { fill: "origin", backgroundColor: "#1d5fa822" }),
      marks(`Cautious life: ${format.cautiousLife(quantiles)}`, points(0.05), INK.red, "circle"),
      marks(
        `Likely life: ${format.life(format.at(quantiles, 0.5))}`,
        points(0.5),
        INK.dark,
        "rectRot",
      ),
    ],
    axes: {
      x: axis("Flights from now", {
        min: 0,
        max: Math.max(1, quantiles.at(-1)?.flights ?? 0),
        ticks: { includeBounds: false },
      }),
      y: axis("Chance (%)", { min: 0, max: 100 }),
    },
    describe: ({ x, y }) => `${format.brief(y)}% within ${format.count(x, "flight")}`,
    numbers: [
      ["Chance of having failed", "Within"],
      ...quantiles.map((quantile) => [
        `${format.brief(100 * quantile.level)}%`,
        format.life(quantile),
      ]),
    ],
  };
}

/**
 * @param {[label: string, profile: api.RiskProfile, colour: string][]} profiles
 * @param {api.Risk} risk
 * @returns {Content}
 */
export function riskChart(profiles, { limit, flights_flown: flown }) {
  const curves = profiles.map(([label, profile, colour]) => {
    const later = profile.flights.filter(({ flight }) => flight > flown + 1);
    return { label, colour, steps: [{ flight: flown + 1, sfpof: profile.next_flight }, ...later] };
  });
  const end = Math.max(
    flown + 2,
    ...curves.flatMap(({ steps }) => steps.map(({ flight }) => flight)),
  );
  const floor = 1e-12;
  const isPower = (/** @type {number} */ value) =>
    Math.abs(Math.log10(value) - Math.round(Math.log10(value))) < 1e-6;
  return {
    label: "The chance of failing on each flight, on a logarithmic axis",
    series: [
      ...curves.map(({ label, colour, steps }) =>
        line(
          label,
          steps.map(({ flight, sfpof }) => ({
            x: flight,
            y: Math.max(sfpof?.value ?? NaN, floor),
          })),
          colour,
          { clip: false },
        ),
      ),
      limitLine(`Limit: ${format.odds(limit)}`, limit, [flown, end]),
    ],
    axes: {
      x: axis("Flight number", {
        min: flown,
        max: end,
        ticks: { includeBounds: false, precision: 0 },
      }),
      y: axis("Risk of failure", {
        type: "logarithmic",
        min: floor,
        max: 1,
        ticks: {
          callback: (value) => (isPower(Number(value)) ? format.odds(Number(value)) : null),
        },
      }),
    },
    describe: ({ x, y }) =>
      `Flight ${format.whole(x)}: ${format.chance({ value: y, upper_bound: y <= floor })}`,
    numbers: [
      ["Case", "Flight", "Chance of failing on it"],
      ...curves.flatMap(({ label, steps }) =>
        steps.map(({ flight, sfpof }) => [label, format.whole(flight), format.chance(sfpof)]),
      ),
    ],
  };
}
