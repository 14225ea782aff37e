// When each tail must be inspected, and whom to inspect now.

import { call, fleetName } from "./api.js";
import { saveCsv } from "./csv.js";
import { button, el, field, numberInput, select, stacked, table } from "./dom.js";
import { DUE_COLUMNS, dueCell, dueColumns, isDueNow, isUnknown, serviceFigure } from "./due.js";
import { badges, crackBadge, flagMeanings, flagsOf } from "./flags.js";
import * as format from "./format.js";
import { futureFields, futureOptions } from "./future.js";
import { nextSteps } from "./next_steps.js";
import { clears, outcomeWords, remedyList } from "./outcomes.js";
import { card, empty, warning } from "./panel.js";
import { scopeField, scopeNotice, tailsInScope } from "./plan_scope.js";
import { intervalFields, planningOf, rulesWords } from "./planning_fields.js";
import { questionView } from "./question.js";
import { tailLink } from "./routes.js";

/** @import { Context } from "./app.js" */
/** @import { Child } from "./dom.js" */

const MOST_SHOWN = 100;

/** A link to a plan's tail, marked if it has an open crack.
@type {(plan: api.Plan, fleet: string, tail: string) => Child[]} */
export const plannedTail = ({ tails }, fleet, tail) => [
  " ",
  tailLink(fleet, tail),
  " ",
  ...crackBadge(tails.find((due) => due.tail === tail)?.flags),
];

/** @type {(plan: api.Plan, fleet: string) => HTMLElement} */
function picksOf(plan, fleet) {
  const { picks, goal, horizon_flights } = plan;
  const title = "Best use of the inspections";
  if (picks.length === 0) {
    return card(title, "", empty("No inspection now would help."));
  }
  if (goal === "LEARNING") {
    const rows = picks.map((pick) => [
      plannedTail(plan, fleet, pick.tail),
      `${format.brief(100 * (pick.variance_removed ?? 0))}%`,
    ]);
    return card(
      title,
      "They teach the most about the other tails.",
      table(title, ["Tail", "Doubt removed from the fleet's lives"], rows),
    );
  }
  const rows = picks.map((pick) => [
    plannedTail(plan, fleet, pick.tail),
    format.chance(pick.pof_without),
    format.chance(pick.pof_with),
  ]);
  return card(
    title,
    `They remove the most risk of a failure in the next ${format.count(horizon_flights, "flight")}, if what is found is repaired.`,
    table(title, ["Tail", "Risk if left", "Risk if inspected"], rows),
  );
}

/** The first tails, and every open crack. @type {(title: string, dues: api.Due[], definition: api.Definition) => Child[]} */
export function dueTable(title, dues, { name: fleet, control_points }) {
  const shown = dues.filter((due, i) => i < MOST_SHOWN || due.flags.includes("OPEN_CRACK"));
  const rows = shown.map((due) => [
    stacked(tailLink(fleet, due.tail), control_points.length > 1 && due.control_point),
    dueCell(due),
    stacked(...serviceFigure(due.now)),
    format.chance(due.next_flight),
    due.pcd && format.percent(due.pcd),
    badges(flagsOf(due)),
  ]);
  return [
    table(
      title,
      ["Tail", "Inspection due", "Since new", "Risk on next flight", "Chance of a find", "Flags"],
      rows,
    ),
    dues.length > shown.length &&
      empty(`${format.whole(dues.length - shown.length)} more are not shown.`),
    flagMeanings(shown.flatMap(flagsOf)),
  ];
}

/** @type {(plan: api.Plan, definition: api.Definition) => HTMLElement} */
function scheduleOf(plan, definition) {
  const save = () =>
    saveCsv(`${definition.name} plan`, [
      [
        ...["tail", "flights_flown", "flights_since_new", "hours", ...DUE_COLUMNS],
        ...["control_point", "next_flight_pof", "pcd", "flags"],
      ],
      ...plan.tails.map((due) => [
        ...[due.tail, due.flights_flown, due.now.flights, due.now.hours, ...dueColumns(due)],
        ...[due.control_point, due.next_flight?.value, due.pcd?.value],
        flagsOf(due).join(" ").toLowerCase(),
      ]),
    ]);
  return card(
    "What is due",
    rulesWords(plan),
    ...dueTable("Schedule", plan.tails, definition),
    el("div", { class: "actions" }, button("Export CSV", save)),
  );
}

/**
 * An inspection cannot help a part that has probably failed, so such a tail is never a pick.
 * @type {(plan: api.Plan, fleet: string) => HTMLElement | false}
 */
function overdue(plan, fleet) {
  const due = plan.tails.filter((it) => isUnknown(it) || isDueNow(it)).map(({ tail }) => tail);
  return (
    due.length > 0 &&
    warning(
      "These are due now or have no answer, and need attention before they fly:",
      ...due.slice(0, MOST_SHOWN).flatMap((tail) => plannedTail(plan, fleet, tail)),
      due.length > MOST_SHOWN && ` and ${format.whole(due.length - MOST_SHOWN)} more`,
    )
  );
}

/** @type {(plan: api.Plan, definition: api.Definition) => HTMLElement | false} */
function overTheLimit({ tails }, definition) {
  const over = tails.filter(
    (due) => due.reason === "RISK_LIMIT" && due.due?.flights === due.now.flights,
  );
  const advice = (/** @type {api.Due} */ due) => {
    const { if_nothing_found: outcome } = due;
    const isCleared = !!outcome && clears(outcome);
    return [
      el("h3", {}, tailLink(definition.name, due.tail), " ", crackBadge(due.flags)),
      outcome &&
        el(
          "p",
          { class: !isCleared && "urgent" },
          `If its usual inspection finds nothing anywhere, it is ${outcomeWords(outcome)}.`,
        ),
      ...(isCleared ? [] : remedyList(due.remedies, definition)),
    ];
  };
  return (
    over.length > 0 &&
    card(
      "Tails over the risk limit",
      "What would let each fly again.",
      ...over.slice(0, MOST_SHOWN).flatMap(advice),
    )
  );
}

/** @param {Context} context */
export function planView(context) {
  const { fleet, route } = context;
  /** @type {[string, string][]} */
  const goals = [
    ["", "Remove risk, or else learn"],
    ["RISK", "Remove the most risk"],
    ["LEARNING", "Learn the most"],
  ];
  const hasMethods = fleet.definition.inspection_methods.length > 0;
  const fields = [
    scopeField(fleet.definition, route.query),
    field(
      "Tails that can be inspected now",
      numberInput("budget", route.query.get("budget") ?? (hasMethods ? "3" : "0"), "whole", {
        required: true,
      }),
    ),
    field("Choose them to", select("goal", goals, route.query.get("goal"))),
    intervalFields(fleet.definition, route.query),
    ...futureFields(fleet.definition, route.query, true),
  ];
  return questionView(context, "Plan inspections", fields, async (values, signal) => {
    const { definition } = fleet;
    const budget = Number(values.budget);
    const options = { ...futureOptions(definition, values), planning: planningOf(values) };
    const tails = await tailsInScope(definition, values, signal);
    const request = {
      tails,
      name: fleetName(fleet.id),
      options,
      budget,
      goal: values.goal || undefined,
      with_remedies: true,
    };
    const plan = await call("PlanInspections", request, signal);
    if (plan.tails.length === 0) {
      return [nextSteps(fleet.id, false)];
    }
    return [
      scopeNotice(tails),
      overdue(plan, fleet.id),
      scheduleOf(plan, definition),
      overTheLimit(plan, definition),
      budget > 0 && !plan.tails.every(isUnknown) && picksOf(plan, fleet.id),
    ];
  });
}
