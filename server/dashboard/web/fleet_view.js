// A fleet's tails, in order of what is due.

import { bandHeading, lifeBand, lifeScale } from "./band.js";
import { button, el, refill, stacked, table } from "./dom.js";
import { dueFigure, serviceFigure } from "./due.js";
import { badges, flagLabel, flagMeanings, isWarning } from "./flags.js";
import { byName, flightsAt } from "./fleet_answers.js";
import { exportRows, ranked } from "./fleet_rows.js";
import { fleetSummary } from "./fleet_summary.js";
import * as format from "./format.js";
import { nextSteps, takenAsNew } from "./next_steps.js";
import { empty, failure, loading } from "./panel.js";
import { address, remember, tailLink } from "./routes.js";

/** @import { Context } from "./app.js" */
/** @import { Row } from "./fleet_rows.js" */

const PAGE = 50;

/** Each column's heading and its key, which ascends from the most urgent. */
const COLUMNS = /** @satisfies {Record<string, [string, (row: Row) => number | string]>} */ ({
  rank: ["Rank", (row) => row.rank],
  tail: ["Tail", (row) => row.life.tail],
  due: ["Inspection due", (row) => row.rank],
  flown: ["Since new", ({ life }) => -(life.now.hours ?? life.now.flights)],
  cautious: ["Cautious life", (row) => flightsAt(row.life, 0.05)],
  likely: ["Likely life", (row) => flightsAt(row.life, 0.5)],
  risk: ["Risk on next flight", ({ due }) => (due ? -(due.next_flight?.value ?? 1) : 0)],
  flags: ["Flags", (row) => -row.flags.filter(isWarning).length],
});

/** @typedef {keyof typeof COLUMNS} Column */

/** @type {(rows: Row[], column: Column, isReversed: boolean) => Row[]} */
function sorted(rows, column, isReversed) {
  const key = COLUMNS[column][1];
  return rows.toSorted((first, second) => {
    const [a, b] = isReversed ? [key(second), key(first)] : [key(first), key(second)];
    return typeof a === "number" && typeof b === "number"
      ? Number(a > b) - Number(a < b)
      : byName(String(a), String(b));
  });
}

/** @type {(row: Row, context: Context, scale: number) => import("./dom.js").Child[][]} */
function cellsOf({ rank, life, due, isSettled, flags }, { fleet, answers }, scale) {
  const [cautious, likely] = [0.05, 0.5].map((level) => format.at(life.quantiles, level));
  const doubt = answers.lives.outdated.has(life.tail) && "outdated";
  const [when, detail] = due ? dueFigure(due) : [el("span", {}, "…"), ""];
  if (!isSettled) {
    when.className = "due outdated";
  }
  const point = due?.control_point || life.governing_control_point;
  return [
    [String(rank)],
    stacked(tailLink(fleet.id, life.tail), fleet.definition.control_points.length > 1 && point),
    stacked(when, isSettled ? detail : "working it out"),
    stacked(...serviceFigure(life.now)),
    stacked(el("b", { class: doubt }, format.life(cautious)), format.lifeHours(cautious)),
    stacked(el("span", { class: doubt }, format.life(likely)), format.lifeHours(likely)),
    [lifeBand(life.quantiles, scale)],
    [el("span", { class: !isSettled && "outdated" }, due ? format.chance(due.next_flight) : "…")],
    badges(flags),
  ];
}

/** Why the order may be wrong, if it may. @type {(rows: Row[], unranked: number) => string} */
function unsettledOrder(rows, unranked) {
  const unsettled = rows.filter((row) => !row.isSettled).length;
  if (rows.length > 0 && unranked > 0) {
    return `${format.count(unranked, "tail")} still to rank, so the order may change.`;
  }
  return unsettled > 0
    ? `The order is not settled: what is due is not worked out for ${format.count(unsettled, "tail")}.`
    : "";
}

const LEGEND = [
  [
    "Inspection due",
    "At the flights, hours or date that come first. The date assumes that the tail flies as often as it has.",
  ],
  ["Risk limit", "One flight's risk of failure would pass 1 in 10 million."],
  ["Longest interval", "The operator's cap on the time between two inspections would pass."],
  [
    "Cautious life",
    "What a tail lasts with 95% certainty. It is not a clearance to fly that long.",
  ],
  ["Likely life", "It is as likely to last longer as not."],
  ["Range", "Nine tails in ten fail within their bar. Its tick is the likely life."],
];

/** @param {Context} context */
export function fleetView(context) {
  const { fleet, answers, route, signal } = context;
  const asked = route.query.get("sort") ?? "";
  let column = Object.hasOwn(COLUMNS, asked) ? /** @type {Column} */ (asked) : "rank";
  let isReversed = route.query.has("reverse");
  let page = Math.max(1, Math.floor(Number(route.query.get("page"))) || 1);
  const search = el("input", {
    id: "search",
    type: "search",
    value: route.query.get("search") ?? "",
    placeholder: "Search tails and flags  ( / )",
    "aria-label": "Search tails and flags",
    input: () => turnTo(1),
  });
  const overview = el("div");
  const list = el("div");
  const progress = el("span", { class: "urgent" });
  const saving = button("Export CSV", () => exportRows(matching(), fleet.id));
  const reports = button("Reports", () => (location.hash = address(fleet.id, ["report"])));
  const everyDue = button("Work out every inspection", () => {
    answers.wantsAllDues = true;
    turnTo(page);
  });
  const listCard = el(
    "section",
    { class: "card", "aria-label": "Tails" },
    el("div", { class: "actions" }, search, progress, everyDue, saving, reports),
    list,
    el(
      "dl",
      { class: "legend" },
      LEGEND.flatMap(([term, text]) => [el("dt", {}, term), el("dd", {}, text)]),
    ),
  );

  function matching(all = ranked(answers)) {
    const wanted = search.value.trim().toLowerCase();
    const matches = (/** @type {Row} */ { life, flags }) =>
      [life.tail, ...flags.map(flagLabel)].some((text) => text.toLowerCase().includes(wanted));
    return sorted(all.filter(matches), column, isReversed);
  }

  /** @param {number} number */
  function turnTo(number) {
    page = number;
    remember({
      search: search.value,
      sort: column === "rank" ? "" : column,
      reverse: isReversed ? "1" : "",
      page: page > 1 ? String(page) : "",
    });
    show();
    update();
  }

  /** @param {Column} name */
  function heading(name) {
    const order =
      isReversed === ["flown", "risk", "flags"].includes(name) ? "ascending" : "descending";
    const choose = () => {
      isReversed = name === column && !isReversed;
      column = name;
      turnTo(1);
    };
    return el(
      "th",
      { scope: "col", "aria-sort": name === column && order },
      button(COLUMNS[name][0], choose),
    );
  }

  /** @param {Row[]} rows */
  function listing(rows) {
    const pages = Math.ceil(rows.length / PAGE);
    const current = Math.min(page, pages);
    const shown = rows.slice((current - 1) * PAGE, current * PAGE);
    answers.onScreen = shown.map((row) => row.life.tail);
    const scale = lifeScale(shown.map((row) => row.life.quantiles));
    const headings = /** @type {Column[]} */ (Object.keys(COLUMNS)).map(heading);
    headings.splice(6, 0, bandHeading("Range", "0", format.count(scale, "flight")));
    return [
      table(
        "Tails",
        headings,
        shown.map((row) => cellsOf(row, context, scale)),
      ),
      pages > 1 &&
        el(
          "nav",
          { class: "actions pages", "aria-label": "Pages" },
          button("Previous", () => turnTo(Math.max(current - 1, 1))),
          `Page ${current} of ${pages}`,
          button("Next", () => turnTo(Math.min(current + 1, pages))),
        ),
      flagMeanings(shown.flatMap((row) => row.flags)),
    ];
  }

  function show() {
    answers.wantsAllDues ||= column === "due" || column === "risk";
    const all = ranked(answers);
    const rows = matching(all);
    const trouble = answers.error !== undefined && failure(answers.error, () => update());
    const unranked = answers.lives.outdated.size;
    const isWhole = answers.lives.isWhole();
    const lives = all.map((row) => row.life);
    const isUnflown = lives.every(
      (life) => life.now.flights === 0 || life.flags.includes("NO_USAGE"),
    );
    refill(
      overview,
      trouble,
      isWhole && all.length > 0 && fleetSummary(all),
      isWhole && (isUnflown ? nextSteps(fleet.id, all.length > 0) : takenAsNew(lives, fleet.id)),
    );
    refill(progress, unsettledOrder(all, unranked));
    listCard.hidden = isWhole && all.length === 0;
    saving.disabled = !isWhole;
    everyDue.hidden = answers.wantsAllDues;
    if (all.length === 0) {
      refill(list, !trouble && !isWhole && loading("Working out each tail's life…"));
    } else {
      refill(
        list,
        rows.length > 0 ? listing(rows) : empty(`No tail or flag matches “${search.value}”.`),
      );
    }
  }

  const update = answers.keepCurrent(show, signal);
  show();
  return [el("h1", {}, fleet.id), overview, listCard];
}
