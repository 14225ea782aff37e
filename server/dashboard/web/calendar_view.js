// Inspections on a calendar, fitted into the regular checks and the hangar.

import { call, fleetName } from "./api.js";
import { bookingFields, bookingsOf } from "./booked_checks.js";
import { isLate, lastDayOf, monthGrid, visitTable } from "./calendar_months.js";
import { button, el, field, numberInput, selectName, table } from "./dom.js";
import { saveFile } from "./download.js";
import { isUnknown } from "./due.js";
import * as format from "./format.js";
import { futureFields, futureOptions } from "./future.js";
import { nextSteps, takenAsNew } from "./next_steps.js";
import { expectedFigures, expectedTiles, remedyList } from "./outcomes.js";
import { card, empty, notice, warning } from "./panel.js";
import { scopeField, scopeNotice, tailsInScope } from "./plan_scope.js";
import { dueTable, plannedTail } from "./plan_view.js";
import {
  costFields,
  hangarFields,
  intervalFields,
  planningOf,
  rulesWords,
} from "./planning_fields.js";
import { numberOf, timestampOf } from "./quantity.js";
import { questionView } from "./question.js";

/** @import { Child } from "./dom.js" */

const USUAL_DEFERRAL_DAYS = 30;

/** What the months alone would not show. @type {(schedule: api.Schedule, plan: api.Plan, fleet: string) => Child[]} */
function warnings({ start_date, visits, unscheduled_tails, unfinished_tails }, plan, fleet) {
  const unknown = plan.tails.filter(isUnknown).map(({ tail }) => tail);
  const undated = unscheduled_tails.filter((tail) => !unknown.includes(tail));
  /** @type {(tails: string[], text: string) => Child} */
  const about = (tails, text) =>
    tails.length > 0 && warning(text, ...tails.flatMap((tail) => plannedTail(plan, fleet, tail)));
  return [
    ...visits
      .filter(isLate)
      .map(({ tail, due, at, grounded_days: days }) =>
        warning(
          ...plannedTail(plan, fleet, tail),
          due.date > start_date ? ` is due on ${format.day(due.date)}` : " is due already",
          `, and must not fly until its visit on ${format.day(at.date)}.`,
          days > 0 && ` That grounds it for ${format.count(days, "day")}.`,
        ),
      ),
    about(unknown, "These have no answer, so they are not on the calendar. That is no clearance:"),
    about(
      undated,
      "These have no dates to go by, so they are not on the calendar. Give the hours flown in a year, under Intervals:",
    ),
    about(unfinished_tails, "These are not planned beyond their last visit, and may need more:"),
  ];
}

/** @type {(schedule: api.Schedule, plan: api.Plan, definition: api.Definition) => Child} */
function blockedVisits({ visits }, plan, definition) {
  const blocked = visits.filter((visit) => visit.cannot_clear);
  return (
    blocked.length > 0 &&
    card(
      "Visits that cannot clear a tail",
      "Even if the usual inspection finds nothing, the tail is over the risk limit at once or within ten flights.",
      ...blocked.flatMap(({ tail, at, remedies }) => [
        el("h3", {}, plannedTail(plan, definition.name, tail), ` on ${format.day(at.date)}`),
        ...remedyList(remedies, definition),
      ]),
    )
  );
}

/** @param {api.DeferralEffect} effect */
function deferral(effect) {
  /** @type {(at: api.Moment, sfpof: api.Probability | undefined, expected: api.Expectation) => string[][]} */
  const figures = (at, sfpof, expected) => [
    ["First visit", format.moment(at)],
    ["Risk on the flight before it", sfpof ? format.chance(sfpof) : "no flight comes before"],
    ...expectedFigures(expected),
  ];
  const deferred = figures(effect.deferred_to, effect.deferred_sfpof, effect.deferred);
  const rows = figures(effect.scheduled_at, effect.scheduled_sfpof, effect.scheduled).map(
    (row, i) => [...row, deferred[i]?.[1]],
  );
  return card(
    `Deferring ${effect.tail}`,
    "The calendar itself stays as it is.",
    effect.is_overdue
      ? warning("It would be overdue, whatever that costs or saves.")
      : el("p", {}, "It would still be in time."),
    table("Deferral", ["This tail", "As scheduled", "Deferred"], rows),
  );
}

/** @type {(schedule: api.Schedule, plan: api.Plan, definition: api.Definition) => Child[]} */
function calendarOf(schedule, plan, definition) {
  const fleet = definition.name;
  const { visits, expectation, unscheduled_tails, unfinished_tails } = schedule;
  const isPartial = unscheduled_tails.length + unfinished_tails.length > 0;
  const others = plan.tails.filter(({ tail }) => !visits.some((visit) => visit.tail === tail));
  const save = () => saveFile(`${fleet} inspections.ics`, "text/calendar", schedule.icalendar);
  return [
    ...warnings(schedule, plan, fleet),
    takenAsNew(plan.tails, fleet),
    schedule.deferral && deferral(schedule.deferral),
    expectation && expectedTiles(expectation, "in this calendar"),
    !!expectation &&
      isPartial &&
      notice("Those figures leave out the flying that is not planned, so they are too low."),
    card(
      "Months",
      `From ${format.day(schedule.start_date)} to ${lastDayOf(schedule)}. Each visit is planned as if those before it found nothing.`,
      visits.length > 0
        ? monthGrid(schedule, plan, fleet)
        : empty(isPartial ? "No visit could be planned." : "Nothing is due in that time."),
      el("div", { class: "actions" }, button("Download iCalendar", save)),
    ),
    blockedVisits(schedule, plan, definition),
    visits.length > 0 && card("Visits", rulesWords(plan), visitTable(schedule, plan, fleet)),
    others.length > 0 &&
      card("Tails with no visit", "", ...dueTable("No visit", others, definition)),
  ];
}

/** @param {import("./app.js").Context} context */
export function calendarView(context) {
  const { fleet, route } = context;
  const { query } = route;
  const fields = [
    scopeField(fleet.definition, query),
    el(
      "div",
      { class: "columns" },
      field("From", el("input", { name: "from", type: "date", value: query.get("from") ?? "" })),
      field("Months", numberInput("months", query.get("months"), "whole", { placeholder: "12" })),
    ),
    hangarFields(fleet.definition, query),
    bookingFields(fleet.definition, query),
    intervalFields(fleet.definition, query),
    costFields(fleet.definition, query),
    el(
      "details",
      { open: query.has("defer") },
      el("summary", {}, "Weigh a deferral"),
      field(
        "Put off the first visit of",
        selectName("defer", ["", ...fleet.definition.tails], query.get("defer")),
      ),
      field(
        "By (days)",
        numberInput("defer-days", query.get("defer-days"), "whole", {
          placeholder: String(USUAL_DEFERRAL_DAYS),
        }),
      ),
    ),
    ...futureFields(fleet.definition, query, false),
  ];
  return questionView(context, "Calendar", fields, async (values, signal) => {
    const { definition } = fleet;
    // The calendar sets how far it looks, and a horizon would only cost time.
    const future = { ...futureOptions(definition, values), horizon_flights: 1 };
    const options = { ...future, planning: planningOf(values) };
    const days = numberOf(values["defer-days"]) ?? USUAL_DEFERRAL_DAYS;
    const scheduling = {
      start_date: timestampOf(values.from),
      months: numberOf(values.months),
      booked_checks: bookingsOf(values),
      deferral: values.defer ? { tail: values.defer, days } : undefined,
    };
    const tails = await tailsInScope(definition, values, signal);
    const request = { name: fleetName(fleet.id), tails, options, scheduling };
    const plan = await call("PlanInspections", request, signal);
    return plan.schedule && plan.tails.length > 0
      ? [scopeNotice(tails), ...calendarOf(plan.schedule, plan, definition)]
      : [nextSteps(fleet.id, false)];
  });
}
