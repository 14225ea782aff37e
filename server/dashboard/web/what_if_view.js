// One tail's risk under other inspections or another mission, beside its risk as things stand.

import { call, tailName } from "./api.js";
import { checkbox, el, field, numberInput, prose, select, selectName, table } from "./dom.js";
import { Figure, INK } from "./figure.js";
import { flagMeanings, flagsOf } from "./flags.js";
import * as format from "./format.js";
import { futureFields, futureOptions } from "./future.js";
import { nextSteps } from "./next_steps.js";
import { clears, expectedTiles, outcomeWords, remedyList } from "./outcomes.js";
import { card, empty, warning } from "./panel.js";
import { costFields, planningOf } from "./planning_fields.js";
import { parseQuantity, timestampOf } from "./quantity.js";
import { questionView } from "./question.js";
import { riskChart } from "./risk_chart.js";
import { scaleSelect } from "./service_axis.js";

/** @import { Case } from "./risk_chart.js" */

const STEPS = 100;

/** @type {(definition: api.Definition, query: URLSearchParams) => HTMLElement[]} */
function inspectionFields({ inspection_methods: methods, control_points }, query) {
  if (methods.length === 0) {
    return [empty("To try inspections, define an inspection method.")];
  }
  /** @type {(name: string, item: string, placeholder: string) => HTMLElement} */
  const list = (name, item, placeholder) =>
    el("input", {
      name,
      value: query.get(name) ?? "",
      pattern: `\\s*(${item}(,?\\s+|$))*`,
      title: `A space between them, ${placeholder}`,
      placeholder,
      autocomplete: "off",
    });
  /** @type {[string, string][]} */
  const choices = methods.map(({ name }) => [name, name]);
  if (methods.length > 1 && control_points.every((point) => point.inspection_method)) {
    choices.unshift(["", "Each location's usual one"]);
  }
  return [
    checkbox("now", "Inspect now", query.has("now")),
    field("At flights since new", list("after", "\\d+", "such as 400, 450")),
    field("At airframe hours", list("hours", "\\d+(\\.\\d+)?(\\s*h)?", "such as 5600, 5900.5 h")),
    field("On dates", list("dates", "\\d{4}-\\d\\d-\\d\\d", "such as 2027-03-01")),
    field("Then every (flights)", numberInput("every", query.get("every"), "whole")),
    field("Method", select("method", choices, query.get("method")), "What is found is repaired."),
  ];
}

/** The form counts flights since new, and a schedule names them by their numbers.
@type {(values: Record<string, string>, risk: api.Risk) => { inspect_after: number[], inspect_at_hours: number[], inspect_on: unknown[] }} */
function namedInspections({ now: isNow, after = "", hours = "", dates = "" }, risk) {
  const { tail, now, flights_flown } = risk;
  const flights = [...(isNow ? [now.flights] : []), ...(after.match(/\d+/g) ?? []).map(Number)];
  const behind = flights.find((flight) => flight < now.flights);
  if (behind !== undefined) {
    const flown = format.count(now.flights, "flight");
    throw new Error(`${format.whole(behind)} is behind ${tail}, which has ${flown} since new`);
  }
  const items = (/** @type {string} */ text) =>
    text
      .trim()
      .split(/,?\s+(?=\d)/)
      .filter(Boolean);
  return {
    inspect_after: flights.map((flight) => flight - now.flights + flights_flown),
    inspect_at_hours: items(hours).map((text) => parseQuantity(text, "h")),
    inspect_on: items(dates).map(timestampOf),
  };
}

/** @type {(risk: api.Risk, definition: api.Definition) => HTMLElement} */
function outcomes({ if_nothing_found, if_found, remedies, profile }, definition) {
  const title = "After the first inspection";
  if (!if_nothing_found) {
    return card(title, "", warning("Its outcomes are unknown, so the average clears nothing."));
  }
  /** @type {(label: string, outcome: api.Outcome) => import("./dom.js").Child[]} */
  const row = (label, outcome) => [
    label,
    format.percent(outcome.probability),
    format.chance(outcome.next_flight),
    prose(el("b", { class: !clears(outcome) && "urgent" }, outcomeWords(outcome))),
  ];
  const first = profile?.flights.find(({ pcd }) => pcd)?.at;
  const lastSafe = profile?.last_safe;
  return card(
    title,
    `${first ? `At ${format.moment(first)}. ` : ""}Only one of these will happen. Neither counts a later inspection.`,
    !!first &&
      !!lastSafe &&
      lastSafe.flights < first.flights &&
      warning(
        `It comes too late: the tail passes the risk limit after ${format.moment(lastSafe)}.`,
      ),
    table(
      "Outcomes",
      ["Outcome", "Chance", "Risk on next flight", "The tail is then"],
      [
        row("Nothing found", if_nothing_found),
        ...(if_found ? [row("A crack found and repaired", if_found)] : []),
      ],
    ),
    ...(clears(if_nothing_found) ? [] : remedyList(remedies, definition)),
  );
}

/** @type {(cases: Case[], risk: api.Risk) => HTMLElement} */
function comparison(cases, risk) {
  const rows = cases.map(([label, { within_horizon, last_safe, flights }]) => [
    label,
    format.chance(within_horizon),
    prose(
      !last_safe
        ? "not in that time"
        : last_safe.flights > risk.now.flights
          ? `after ${format.moment(last_safe)}`
          : "now",
    ),
    flights
      .filter(({ pcd }) => pcd)
      .map(({ at, pcd }) => prose(`${format.percent(pcd)} at ${format.moment(at)}`)),
  ]);
  const within = `Risk of failure within ${format.count(risk.horizon_flights, "flight")}`;
  return table("Comparison", ["Case", within, "Over the limit", "Chance of a find"], rows);
}

/**
 * The risk as things stand, and under the form's assumptions if it has any. Both cover the same
 * flights, and by default reach past the last inspection.
 * @type {(definition: api.Definition, values: Record<string, string>, signal: AbortSignal) => Promise<[api.Risk, api.Risk?]>}
 */
async function assess(definition, values, signal) {
  const name = tailName(definition.name, values.tail ?? "");
  const future = futureOptions(definition, values);
  /** @type {(options: object, schedule: object) => Promise<api.Risk>} */
  const ask = (options, schedule) => call("GetRisk", { name, options, schedule }, signal);
  const baseline = (/** @type {number} */ horizon_flights) =>
    ask({ limit: future.limit, horizon_flights }, { steps: STEPS });
  let risk = await baseline(future.horizon_flights);

  const named = namedInspections(values, risk);
  const inspect_every = Number(values.every ?? "");
  const supposed = { ...future, inspection_method: values.method, planning: planningOf(values) };
  let last = Math.max(0, ...named.inspect_after) - risk.flights_flown;
  if (named.inspect_at_hours.length + named.inspect_on.length > 0 && !future.horizon_flights) {
    // Only the server can count the flights to an hour or a date, and its default horizon does.
    last = (await ask({ ...supposed, relative_error: 1 }, named)).horizon_flights;
  }
  const reach = Math.ceil(1.25 * last);
  risk = !future.horizon_flights && reach > risk.horizon_flights ? await baseline(reach) : risk;
  const lists = [...Object.values(named), future.spectrum, future.mission_mix];
  if (inspect_every === 0 && lists.every((list) => list.length === 0)) {
    return [risk];
  }
  const schedule = { ...named, inspect_every, steps: STEPS, with_outcomes: true };
  return [risk, await ask({ ...supposed, horizon_flights: risk.horizon_flights }, schedule)];
}

/** @param {import("./app.js").Context} context */
export function whatIfView(context) {
  const { fleet, route } = context;
  const { query } = route;
  const fields = [
    field("Tail", selectName("tail", fleet.definition.tails, query.get("tail"))),
    ...inspectionFields(fleet.definition, query),
    costFields(fleet.definition, query),
    ...futureFields(fleet.definition, query, true),
    field("The chart runs on", scaleSelect(query.get("axis"))),
  ];
  const figure = new Figure(context.signal);

  return questionView(context, "What if…", fields, async (values, signal) => {
    if (!values.tail) {
      return [nextSteps(fleet.id, false)];
    }
    const [risk, other] = await assess(fleet.definition, values, signal);
    const expectation = other?.expectation;
    /** @type {Case[]} */
    const cases = [];
    if (risk.profile) {
      cases.push(["As it flies, uninspected", risk.profile, INK.grey]);
    }
    if (other?.profile) {
      cases.push([expectation ? "What if, on average" : "What if", other.profile, INK.blue]);
    }
    const average = "The blue curve averages over what is found, so it is not a clearance.";
    return [
      flagMeanings([...flagsOf(risk), ...(other?.flags ?? [])]),
      !!expectation && outcomes(other, fleet.definition),
      card(
        `Risk on each flight of ${values.tail}`,
        other
          ? expectation
            ? average
            : ""
          : "Add inspections or a mission, to set them beside this.",
        cases.length > 0
          ? figure.draw(riskChart(cases, risk, values.axis))
          : empty("There is no forecast for this tail."),
        cases.length > 0 && comparison(cases, risk),
      ),
      expectation &&
        expectedTiles(expectation, `within ${format.count(risk.horizon_flights, "flight")}`),
    ];
  });
}
