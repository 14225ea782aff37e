// The chart of how often a tail's loads pass each level, beside the fleet's.

import { INK, axis, line, logAxis } from "./figure.js";
import * as format from "./format.js";

/** @param {api.ExceedanceCurve} curve */
const basisOf = (curve) => `in 1,000 ${curve.per_flights ? "flights" : "hours"}`;

/** @type {(tail: string, own: api.ExceedanceCurve, fleet?: api.ExceedanceCurve) => import("./figure.js").Content} */
export function exceedanceChart(tail, own, fleet) {
  const isAlike = !fleet || fleet.per_flights === own.per_flights;
  /** @type {(name: string, curve: api.ExceedanceCurve, colour: string) => import("./figure.js").Series} */
  const series = (name, curve, colour) =>
    line(
      isAlike ? name : `${name}, ${basisOf(curve)}`,
      curve.levels.map((x, i) => ({ x, y: curve.counts[i] ?? 0 })).filter(({ y }) => y > 0),
      colour,
    );
  const all = [series(tail, own, INK.blue), ...(fleet ? [series("Fleet", fleet, INK.grey)] : [])];
  const powers = all.flatMap(({ data }) => data.map(({ y }) => Math.log10(y)));
  return {
    label: `How often ${own.channel} passes each level, on a logarithmic axis`,
    series: all,
    axes: {
      x: axis(`Level of ${own.channel}`),
      y: logAxis(
        isAlike ? `Exceedances ${basisOf(own)}` : "Exceedances",
        10 ** Math.floor(Math.min(...powers)),
        10 ** Math.floor(Math.max(...powers) + 1),
        format.brief,
      ),
    },
    describe: ({ x, y }) => `${format.brief(x)} is passed ${format.brief(y)} times`,
    numbers: [
      ["Curve", "Level", "Exceedances"],
      ...all.flatMap(({ label = "", data }) =>
        data.map(({ x, y }) => [label, format.brief(x), format.brief(y)]),
      ),
    ],
    note: `The tail's curve rests on ${format.count(own.flights, "flight")}, or on their missions if none was recorded.`,
  };
}
