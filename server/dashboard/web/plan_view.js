// When each tail must be inspected, and whom to inspect now.

import { call, fleetName } from "./api.js";
import { saveCsv } from "./csv.js";
import { button, el, field, numberInput, select, stacked, table } from "./dom.js";
import { badges, flagMeanings } from "./flags.js";
import * as format from "./format.js";
import { futureFields, futureOptions } from "./future.js";
import { card, empty } from "./panel.js";
import { questionView } from "./question.js";
import { tailLink } from "./routes.js";
import { fetchLives } from "./fleet_answers.js";

/** @import { Context } from "./app.js" */

const MOST_SHOWN = 100;
/** A plan takes a good part of a second for each tail, so a large fleet starts with this many. */
const SHORT_LIST = 20;

/** @type {(plan: api.Plan, fleet: string) => HTMLElement} */
function picksOf({ picks, goal, horizon_flights }, fleet) {
  const title = "Best use of the inspections";
  if (picks.length === 0) {
    return card(title, "", empty("No inspection now would help."));
  }
  if (goal === "LEARNING") {
    const rows = picks.map((pick) => [
      tailLink(fleet, pick.tail),
      `${format.brief(100 * (pick.variance_removed ?? 0))}%`,
    ]);
    return card(
      title,
      "They teach the most about the other tails.",
      table(title, ["Tail", "Doubt removed from the fleet's lives"], rows),
    );
  }
  const rows = picks.map((pick) => [
    tailLink(fleet, pick.tail),
    format.chance(pick.pof_without),
    format.chance(pick.pof_with),
  ]);
  return card(
    title,
    `They remove the most risk of a failure in the next ${format.count(horizon_flights, "flight")}, if what is found is repaired.`,
    table(title, ["Tail", "Risk if left", "Risk if inspected"], rows),
  );
}

/** @type {(plan: api.Plan, fleet: string) => HTMLElement} */
function scheduleOf({ tails, limit }, fleet) {
  const shown = tails.slice(0, MOST_SHOWN);
  const rows = shown.map((due) => {
    const [when, after] = format.dueIn(due);
    return [
      tailLink(fleet, due.tail),
      stacked(el("span", { class: when === "now" && "urgent" }, when), after),
      due.control_point,
      format.chance(due.next_flight),
      due.pcd && format.chance(due.pcd),
      badges(due.flags),
    ];
  });
  const save = () =>
    saveCsv(`${fleet} plan`, [
      "tail flights_flown inspect_after_flight control_point next_flight_pof pcd flags".split(" "),
      ...tails.map((due) => [
        ...[due.tail, due.flights_flown, due.last_safe_flight, due.control_point],
        ...[due.next_flight?.value, due.pcd?.value, due.flags.join(" ").toLowerCase()],
      ]),
    ]);
  const headings = [
    "Tail",
    "Inspection due",
    "Location",
    "Risk on next flight",
    "Chance of a find",
    "Flags",
  ];
  return card(
    "Latest safe inspections",
    `After these, one flight's risk of failure passes ${format.odds(limit)}.`,
    tails.length === 0 ? empty("No tail is in service.") : table("Schedule", headings, rows),
    flagMeanings(shown.flatMap((due) => due.flags)),
    el(
      "div",
      { class: "actions" },
      button("Export CSV", save),
      tails.length > MOST_SHOWN && `These are the first ${MOST_SHOWN}. The file has all.`,
    ),
  );
}

/**
 * An inspection cannot help a part that has probably failed, so such a tail is never a pick.
 * @type {(plan: api.Plan, fleet: string) => HTMLElement | false}
 */
function overdue({ tails }, fleet) {
  const due = tails.filter((tail) => format.flightsToDue(tail) <= 0);
  return (
    due.length > 0 &&
    el(
      "p",
      { class: "state failure" },
      "Whatever the budget, these are over the limit or have no answer, and need attention before they fly:",
      due.slice(0, MOST_SHOWN).flatMap(({ tail }) => [" ", tailLink(fleet, tail)]),
    )
  );
}

/** @param {Context} context */
export function planView(context) {
  const { fleet, route } = context;
  /** @type {[string, string][]} */
  const goals = [
    ["", "Remove risk if they can, or else learn"],
    ["RISK", "Remove the most risk"],
    ["LEARNING", "Learn the most"],
  ];
  const size = fleet.definition.tails.length;
  /** @type {[string, string][]} */
  const scopes = [
    ["", `The ${SHORT_LIST} with the shortest lives`],
    ["all", `All ${format.whole(size)}, which takes minutes`],
  ];
  const hasMethods = fleet.definition.inspection_methods.length > 0;
  const isLarge = size > 3 * SHORT_LIST;
  const fields = [
    isLarge && field("Plan for", select("scope", scopes, route.query.get("scope"))),
    field(
      "Tails that can be inspected now",
      numberInput("budget", route.query.get("budget") ?? (hasMethods ? "3" : "0"), "whole", {
        required: true,
      }),
    ),
    field("Choose them to", select("goal", goals, route.query.get("goal"))),
    ...futureFields(fleet.definition, route.query),
  ];
  return questionView(context, "Plan inspections", fields, async (values, signal) => {
    const budget = Number(values.budget);
    const options = futureOptions(fleet.definition, values);
    const urgent = isLarge && !values.scope ? await fetchLives(fleet.id, [], signal) : [];
    const tails = urgent.slice(0, SHORT_LIST).map((life) => life.tail);
    const request = {
      tails,
      name: fleetName(fleet.id),
      options,
      budget,
      goal: values.goal || undefined,
    };
    const plan = await call("PlanInspections", request, signal);
    return [
      tails.length > 0 &&
        empty(
          `This plan leaves out all but the ${SHORT_LIST} tails with the shortest cautious lives. Others may be due too.`,
        ),
      overdue(plan, fleet.id),
      budget > 0 && picksOf(plan, fleet.id),
      scheduleOf(plan, fleet.id),
    ];
  });
}
