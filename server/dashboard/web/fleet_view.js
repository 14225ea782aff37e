// A fleet's tails, most at risk first.

import { bandHeading, lifeBand, lifeScale } from "./band.js";
import { saveCsv } from "./csv.js";
import { button, el, refill, stacked, table } from "./dom.js";
import { badges, flagLabel, flagMeanings, isWarning } from "./flags.js";
import * as format from "./format.js";
import { empty, failure, loading, tiles } from "./panel.js";
import { remember, tailLink } from "./routes.js";
import { byName, byUrgency, flightsAt } from "./fleet_answers.js";

/** @import { Context } from "./app.js" */
/** @typedef {{ rank: number, life: api.Life, due?: api.Due, flags: string[] }} Row */

const PAGE = 50;

/** Each column's heading and its key, which ascends from the most urgent. */
const COLUMNS = /** @satisfies {Record<string, [string, (row: Row) => number | string]>} */ ({
  rank: ["Rank", (row) => row.rank],
  tail: ["Tail", (row) => row.life.tail],
  flown: ["Flown", (row) => -row.life.flights_flown],
  cautious: ["Cautious life", (row) => flightsAt(row.life, 0.05)],
  likely: ["Likely life", (row) => flightsAt(row.life, 0.5)],
  due: [
    "Inspection due",
    ({ due, life }) => (due ? format.flightsToDue(due, life.flights_flown) : Infinity),
  ],
  risk: ["Risk on next flight", ({ due }) => (due ? -(due.next_flight?.value ?? 1) : 0)],
  flags: ["Flags", (row) => -row.flags.filter(isWarning).length],
});

/** @typedef {keyof typeof COLUMNS} Column */

/** @param {Context["answers"]} answers @returns {Row[]} */
function ranked({ lives, dues }) {
  return [...lives.known.values()].sort(byUrgency).map((life, i) => {
    const due = dues.known.get(life.tail);
    const isBound = due?.flags.includes("UNRESOLVED");
    return { rank: i + 1, life, due, flags: [...life.flags, ...(isBound ? ["UNRESOLVED"] : [])] };
  });
}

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

/** @type {(rows: Row[], unsettled: number) => HTMLElement} */
function summary(rows, unsettled) {
  const isDue = (/** @type {Row} */ { due, life }) =>
    due?.next_flight && format.flightsToDue(due, life.flights_flown) <= 0;
  const due = rows.filter(isDue).length;
  const first = rows[0]?.life;
  return tiles([
    ["In service", format.count(rows.length, "tail")],
    [
      "Due for inspection now",
      unsettled > 0 && due === 0
        ? "none so far"
        : `${unsettled > 0 ? "at least " : ""}${format.count(due, "tail")}`,
      unsettled > 0 ? `${format.whole(unsettled)} not worked out yet` : "",
    ],
    ["Shortest cautious life", format.cautiousLife(first?.quantiles ?? []), first?.tail ?? ""],
    ["Flagged", format.count(rows.filter((row) => row.flags.some(isWarning)).length, "tail")],
  ]);
}

/** @type {(row: Row, context: Context, scale: number) => import("./dom.js").Child[][]} */
function cellsOf({ rank, life, due, flags }, { fleet, answers }, scale) {
  const cautious = format.at(life.quantiles, 0.05);
  const isOutdated = answers.dues.outdated.has(life.tail);
  const doubt = answers.lives.outdated.has(life.tail) && "outdated";
  const [when, after] = due ? format.dueIn(due, life.flights_flown) : ["…", ""];
  const tone = isOutdated ? "outdated" : when === "now" ? "urgent" : undefined;
  const hasPoints = fleet.definition.control_points.length > 1;
  return [
    [String(rank)],
    stacked(tailLink(fleet.id, life.tail), hasPoints && life.governing_control_point),
    [format.count(life.flights_flown, "flight")],
    stacked(el("b", { class: doubt }, format.life(cautious)), format.lifeAside(cautious)),
    [el("span", { class: doubt }, format.life(format.at(life.quantiles, 0.5)))],
    [lifeBand(life.quantiles, scale)],
    stacked(el("span", { class: tone }, when), isOutdated ? "working it out" : after),
    [el("span", { class: isOutdated && "outdated" }, due ? format.chance(due.next_flight) : "…")],
    badges(flags),
  ];
}

/** @type {(rows: Row[], context: Context) => void} */
function exportRows(rows, { fleet, answers }) {
  const header = `rank tail control_point flights_flown life_5_percent_flights life_50_percent_flights
    life_95_percent_flights censored inspect_after_flight next_flight_pof flags sequence`;
  const lines = rows.map(({ rank, life, due, flags }) => {
    const isSettled = !answers.dues.outdated.has(life.tail);
    return [
      ...[rank, life.tail, life.governing_control_point, life.flights_flown],
      ...[0, 1, 2].map((i) => life.quantiles[i] && Math.floor(life.quantiles[i].flights)),
      Number(life.quantiles.some((quantile) => quantile.censored)),
      ...(isSettled ? [due?.last_safe_flight, due?.next_flight?.value] : ["pending", "pending"]),
      flags.join(" ").toLowerCase(),
      Number(life.sequence),
    ];
  });
  saveCsv(fleet.id, [header.split(/\s+/), ...lines]);
}

const LEGEND = [
  ["Cautious life", "The flights that a tail lasts with 95% certainty. Tails are ranked by it."],
  ["Likely life", "It is as likely to last longer as not."],
  ["Range", "Nine tails in ten fail within their bar. Its tick is the likely life."],
  ["Inspection due", "The last flight before one flight's risk of failure passes 1 in 10 million."],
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
  const saving = button("Export CSV", () => exportRows(matching(), context));
  const everyDue = button("Work out every inspection", () => {
    answers.wantsAllDues = true;
    turnTo(page);
  });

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
    headings.splice(5, 0, bandHeading("Range", "0", format.count(scale, "flight")));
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
    const unsettled = all.filter((row) => answers.dues.outdated.has(row.life.tail)).length;
    const unranked = answers.lives.outdated.size;
    const isWhole = answers.lives.isWhole();
    refill(overview, trouble, isWhole && all.length > 0 && summary(all, unsettled));
    refill(
      progress,
      all.length > 0 &&
        unranked > 0 &&
        `${format.count(unranked, "tail")} still to rank, so the order may change.`,
    );
    saving.disabled = !isWhole;
    everyDue.hidden = answers.wantsAllDues;
    if (all.length === 0 && unranked > 0) {
      refill(list, !trouble && loading("Working out each tail's life…"));
    } else if (all.length === 0) {
      refill(
        list,
        empty("No tail is in service. Add some with ", el("code", {}, "fleettwin tail add"), "."),
      );
    } else {
      refill(
        list,
        rows.length > 0 ? listing(rows) : empty(`No tail or flag matches “${search.value}”.`),
      );
    }
  }

  const update = answers.keepCurrent(show, signal);
  show();
  return [
    el("h1", {}, fleet.id),
    overview,
    el(
      "section",
      { class: "card", "aria-label": "Tails" },
      el("div", { class: "actions" }, search, progress, everyDue, saving),
      list,
      el(
        "dl",
        { class: "legend" },
        LEGEND.flatMap(([term, text]) => [el("dt", {}, term), el("dd", {}, text)]),
      ),
    ),
  ];
}
