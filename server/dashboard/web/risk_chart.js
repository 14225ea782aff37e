// The chart of the risk on each flight.

import { limitLine, line, logAxis } from "./figure.js";
import * as format from "./format.js";
import { MOMENT_HEADINGS, momentCells, scaleFor, serviceAxis } from "./service_axis.js";

/** @typedef {[label: string, profile: api.RiskProfile, colour: string]} Case */

const LEAST_SHOWN = 1e-12;

/** @type {(cases: Case[], risk: api.Risk, scaleName?: string) => import("./figure.js").Content} */
export function riskChart(cases, { limit, now }, scaleName) {
  const curves = cases.map(([label, profile, colour]) => {
    const next = { at: { ...now, flights: now.flights + 1 }, sfpof: profile.next_flight };
    const later = profile.flights.filter(({ at }) => at.flights > next.at.flights);
    return { label, colour, steps: [next, ...later] };
  });
  const moments = curves.flatMap(({ steps }) => steps.map(({ at }) => at));
  const { scale, note } = scaleFor(scaleName, moments);
  const [start, end] = [scale.of(now), Math.max(...moments.map(scale.of))];
  return {
    label: "The chance of failing on each flight, on a logarithmic axis",
    series: [
      ...curves.map(({ label, colour, steps }) =>
        line(
          label,
          steps.map(({ at, sfpof }) => ({
            x: scale.of(at),
            y: Math.max(sfpof?.value ?? NaN, LEAST_SHOWN),
          })),
          colour,
          { clip: false },
        ),
      ),
      limitLine(`Limit: ${format.odds(limit)}`, limit, [start, end]),
    ],
    axes: {
      x: serviceAxis(scale, start, end),
      y: logAxis("Risk of failure", LEAST_SHOWN, 1, format.odds),
    },
    describe: ({ x, y }) =>
      `${scale.words(x)}: ${format.chance({ value: y, upper_bound: y <= LEAST_SHOWN })}`,
    numbers: [
      ["Case", ...MOMENT_HEADINGS, "Chance of failing on it"],
      ...curves.flatMap(({ label, steps }) =>
        steps.map(({ at, sfpof }) => [label, ...momentCells(at), format.chance(sfpof)]),
      ),
    ],
    note,
  };
}
