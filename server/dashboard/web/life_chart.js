// The chart of a remaining life's distribution.

import { INK, axis, line, marks } from "./figure.js";
import * as format from "./format.js";

/** A length of service has no date, so any scale but flights gives hours, if there are any.
@type {(quantiles: api.LifeQuantile[], scaleName: string) => import("./figure.js").Content} */
export function lifeChart(quantiles, scaleName) {
  const inHours = scaleName !== "flights" && quantiles.every(({ hours }) => hours !== undefined);
  const unit = inHours ? "hour" : "flight";
  const lengthOf = (/** @type {api.LifeQuantile} */ it) => (inHours ? (it.hours ?? 0) : it.flights);
  const points = (/** @type {number[]} */ ...levels) =>
    quantiles
      .filter(({ level, censored }) => !censored && (levels.length === 0 || levels.includes(level)))
      .map((quantile) => ({ x: lengthOf(quantile), y: 100 * quantile.level }));
  const words = (/** @type {number} */ level) => {
    const quantile = format.at(quantiles, level);
    return (inHours && format.lifeHours(quantile)) || format.life(quantile);
  };
  return {
    label: `The chance of having failed, against ${unit}s from now`,
    series: [
      line("", points(), INK.blue, { fill: "origin", backgroundColor: INK.lightShade }),
      marks(`Cautious life: ${words(0.05)}`, points(0.05), INK.red, "circle"),
      marks(`Likely life: ${words(0.5)}`, points(0.5), INK.strong, "rectRot"),
    ],
    axes: {
      x: axis(`${format.capital(unit)}s from now`, {
        min: 0,
        max: Math.max(1, ...quantiles.map(lengthOf)),
        ticks: { includeBounds: false },
      }),
      y: axis("Chance (%)", { min: 0, max: 100 }),
    },
    describe: ({ x, y }) => `${format.brief(y)}% within ${format.count(x, unit)}`,
    numbers: [
      ["Chance of having failed", "Within", "Hours"],
      ...quantiles.map((quantile) => [
        `${format.brief(100 * quantile.level)}%`,
        format.life(quantile),
        format.lifeHours(quantile),
      ]),
    ],
  };
}
