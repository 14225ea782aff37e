// The chart of how often a tail's loads pass each level, beside the fleet's.

import { INK, axis, line, logAxis } from "./figure.js";
import * as format from "./format.js";
import { empty } from "./panel.js";

/** @param {api.ExceedanceCurve} curve */
const basisOf = (curve) => `in 1,000 ${curve.per_flights ? "flights" : "hours"}`;

/** @type {(usage: api.TailUsage, own: api.ExceedanceCurve, fleet?: api.ExceedanceCurve) => import("./figure.js").Content} */
function exceedanceChart({ tail, flights_flown }, own, fleet) {
  const isAlike = !fleet || fleet.per_flights === own.per_flights;
  /** @type {(name: string, curve: api.ExceedanceCurve, colour: string) => import("./figure.js").Series} */
  const series = (name, curve, colour) =>
    line(
      isAlike ? name : `${name}, ${basisOf(curve)}`,
      curve.levels.map((x, i) => ({ x, y: curve.counts[i] ?? 0 })).filter(({ y }) => y > 0),
      colour,
      { borderDash: curve === fleet ? [6, 4] : [] },
    );
  const all = [series(tail, own, INK.blue), ...(fleet ? [series("Fleet", fleet, INK.grey)] : [])];
  const powers = all.flatMap(({ data }) => data.map(({ y }) => Math.log10(y)));
  return {
    label: `How often ${own.channel} passes each level, on a logarithmic axis`,
    series: all,
    axes: {
      x: axis(own.channel === "nz" ? "Load factor, nz (g)" : `Level of ${own.channel}`),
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
    note:
      flights_flown > 0
        ? `The curve of ${tail} rests on ${format.count(own.flights, "flight")}.`
        : `${tail} has no recorded flight, so its curve is that of its logbook's missions.`,
  };
}

/** The first tail's curve, for the channel that loads a location.
@type {(usage: api.FleetUsage, location: api.Definition["control_points"][0] | undefined, figure: import("./figure.js").Figure) => HTMLElement} */
export function drawExceedances(usage, location, figure) {
  const [own] = usage.tails;
  const channel = location?.stress?.channel || "stress";
  const [curve, ofFleet] = [own, usage].map((it) =>
    it?.exceedances.find((each) => each.channel === channel),
  );
  return own && curve?.counts.some((count) => count > 0)
    ? figure.draw(exceedanceChart(own, curve, ofFleet))
    : empty("It has no loads to count.");
}
