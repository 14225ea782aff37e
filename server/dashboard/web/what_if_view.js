// One tail's risk under other inspections or another mission, beside its risk as things stand.

import { call, tailName } from "./api.js";
import { riskChart } from "./charts.js";
import { el, field, numberInput, selectName, table } from "./dom.js";
import { Figure, INK } from "./figure.js";
import { flagMeanings } from "./flags.js";
import * as format from "./format.js";
import { futureFields, futureOptions } from "./future.js";
import { card, empty } from "./panel.js";
import { questionView } from "./question.js";

/** @import { Context } from "./app.js" */

const STEPS = 100;

/** @type {(cases: [string, api.RiskProfile, string][], risk: api.Risk) => HTMLElement} */
function comparison(cases, risk) {
  const rows = cases.map(([label, profile]) => [
    label,
    format.chance(profile.within_horizon),
    profile.limit_flight === undefined
      ? "none in that time"
      : `flight ${format.whole(profile.limit_flight)}`,
    profile.flights
      .filter(({ pcd }) => pcd)
      .map(({ flight, pcd }) =>
        el("div", {}, `after flight ${format.whole(flight)}: ${format.chance(pcd)}`),
      ),
  ]);
  const within = `Risk of failure within ${format.count(risk.horizon_flights, "flight")}`;
  return table(
    "Comparison",
    ["Case", within, "First flight over the limit", "Chance of a find"],
    rows,
  );
}

/** @param {Context} context */
export function whatIfView(context) {
  const { fleet, route } = context;
  const { query } = route;
  const methods = fleet.definition.inspection_methods.map((method) => method.name);
  const flights = el("input", {
    name: "after",
    value: query.get("after") ?? "",
    pattern: "\\s*(\\d+(,?\\s+|$))*",
    placeholder: "such as 400, 450",
  });
  const inspections = [
    field(
      "Inspect after flights",
      flights,
      "Flight numbers, with a space between them. What is found is repaired.",
    ),
    field("Then inspect every (flights)", numberInput("every", query.get("every"), "whole")),
    field("Method", selectName("method", methods, query.get("method"))),
  ];
  const fields = [
    field("Tail", selectName("tail", fleet.definition.tails, query.get("tail"))),
    ...(methods.length > 0
      ? inspections
      : [empty("To try inspections, define an inspection method.")]),
    ...futureFields(fleet.definition, query),
  ];
  const figure = new Figure(context.signal);

  return questionView(context, "What if…", fields, async (values, signal) => {
    if (!values.tail) {
      return [empty("The fleet has no tail.")];
    }
    const name = tailName(fleet.id, values.tail);
    const options = futureOptions(fleet.definition, values);
    const inspect_after = values.after?.match(/\d+/g)?.map(Number) ?? [];
    const schedule = { inspect_after, inspect_every: Number(values.every ?? ""), steps: STEPS };
    const baseline = (/** @type {number} */ horizon_flights) =>
      call(
        "GetRisk",
        { name, options: { limit: options.limit, horizon_flights }, schedule: { steps: STEPS } },
        signal,
      );
    let risk = await baseline(options.horizon_flights);
    // Both cases must cover the same flights, and reach past the last inspection.
    const reach = Math.ceil(1.25 * (Math.max(0, ...inspect_after) - risk.flights_flown));
    risk =
      options.horizon_flights === 0 && reach > risk.horizon_flights ? await baseline(reach) : risk;
    const differs =
      inspect_after.length > 0 || schedule.inspect_every > 0 || options.spectrum.length > 0;
    const supposed = {
      ...options,
      horizon_flights: risk.horizon_flights,
      inspection_method: values.method,
    };
    const other = differs
      ? await call("GetRisk", { name, options: supposed, schedule }, signal)
      : undefined;

    /** @type {[string, api.RiskProfile, string][]} */
    const cases = [];
    if (risk.profile) {
      cases.push(["As it flies, uninspected", risk.profile, INK.grey]);
    }
    if (other?.profile) {
      cases.push(["What if", other.profile, INK.blue]);
    }
    return [
      card(
        `Risk on each flight of ${values.tail}`,
        differs ? "" : "Add inspections or a mission, to set them beside this.",
        cases.length > 0
          ? figure.draw(riskChart(cases, risk))
          : empty("There is no forecast for this tail."),
        cases.length > 0 && comparison(cases, risk),
        flagMeanings([...risk.flags, ...(other?.flags ?? [])]),
      ),
    ];
  });
}
