// A list of flights with screening's verdicts, and the buttons that overrule those.

import { call, fleetName } from "./api.js";
import { button, el, refill, select, selectName, stacked, table } from "./dom.js";
import { reasons } from "./doubts.js";
import * as format from "./format.js";
import { Panel, empty, failure } from "./panel.js";
import { address, remember, tailLink } from "./routes.js";

/** @import { Context } from "./app.js" */
/** @import { Child } from "./dom.js" */

const PAGE = 100;

/** @type {[decision: string, label: string, done: string][]} */
const DECISIONS = [
  ["RELEASE", "Release", "released"],
  ["VOID", "Void", "voided"],
  ["REOPEN", "Undo review", "left to screening again"],
];

/** @param {api.FlightSummary} flight */
function statusOf({ status, review }) {
  const label = review?.decision === "RELEASE" ? "Released" : format.capital(status.toLowerCase());
  const tone = status === "QUARANTINED" ? "caution" : "plain";
  return [
    el("span", { class: `badge ${tone}` }, label),
    review && el("small", {}, [review.recorded_by, review.note].filter(Boolean).join(": ")),
  ];
}

/** @type {(flight: api.FlightSummary, fleet: string) => (Child | Child[])[]} */
const cellsOf = (flight, fleet) => [
  tailLink(fleet, flight.tail),
  format.whole(flight.number),
  stacked(
    flight.start_time?.slice(0, 10),
    flight.hours !== undefined && `${format.brief(flight.hours)} h`,
  ),
  flight.channels.map(({ channel, least, greatest }) =>
    el("div", {}, stacked(`${format.brief(least)} to ${format.brief(greatest)}`, channel)),
  ),
  statusOf(flight),
  reasons(flight.doubts),
];

/** @param {Context} context */
export function flightReview({ fleet, route: { query }, signal }) {
  const parent = fleetName(fleet.id);
  const list = new Panel(signal);
  const outcome = el("div", { role: "status" });
  const tail = selectName("tail", ["", ...fleet.definition.tails], query.get("tail"));
  tail.options[0]?.append("Every tail");
  tail.ariaLabel = "Tail";
  const status = select(
    "status",
    [
      ["QUARANTINED", "In quarantine"],
      ["VOIDED", "Voided"],
      ["STATUS_UNSPECIFIED", "All flights"],
    ],
    query.get("status"),
  );
  status.ariaLabel = "Status";
  const note = el("input", {
    name: "note",
    placeholder: "Why, for the record",
    "aria-label": "Why",
  });
  /** By sequence, so a flight that is corrected meanwhile is no longer chosen. */
  const chosen = /** @type {Map<string, api.FlightSummary>} */ (new Map());
  /** Those of the pages up to the one that is shown. */
  let tokens = [""];

  /** @param {api.FlightSummary[]} flights */
  function choosable(flights) {
    const boxes = flights.map((flight) => {
      const box = el("input", {
        type: "checkbox",
        checked: chosen.has(flight.sequence),
        "aria-label": `Flight ${flight.number} of ${flight.tail}`,
        "data-key": `flight ${flight.sequence}`,
      });
      box.onchange = () =>
        box.checked ? chosen.set(flight.sequence, flight) : chosen.delete(flight.sequence);
      return box;
    });
    const all = el("input", { type: "checkbox", "aria-label": "All on this page" });
    all.onchange = () => boxes.forEach((box) => box.checked !== all.checked && box.click());
    return table(
      "Flights",
      [el("th", { scope: "col" }, all), "Tail", "Flight", "Date", "Loads", "Status", "Why"],
      flights.map((flight, i) => [boxes[i], ...cellsOf(flight, fleet.id)]),
    );
  }

  /** @param {string[]} pages */
  function turnTo(pages) {
    tokens = pages;
    remember({ tail: tail.value, status: status.selectedIndex > 0 ? status.value : "" });
    refresh();
  }

  /** @type {(decision: string, done: string) => Promise<void>} */
  async function review(decision, done) {
    const reviews = [...chosen.values()].map(({ tail, number, sequence }) => ({
      tail,
      flight: number,
      decision,
      note: note.value,
      flight_sequence: sequence,
    }));
    if (reviews.length === 0) {
      return refill(outcome, failure("tick the flights first"));
    }
    try {
      await call("ReviewFlights", { parent, reviews }, new AbortController().signal);
      const what = format.count(reviews.length, "flight");
      refill(outcome, el("p", { class: "state success" }, `${what} ${done}.`));
      chosen.clear();
      note.value = "";
    } catch (error) {
      refill(outcome, failure(error));
    }
    await refresh();
  }

  const refresh = () =>
    list.fill(async (signal) => {
      const filter = { parent, tail: tail.value, status: status.value };
      const request = { ...filter, page_size: PAGE, page_token: tokens.at(-1) };
      const { flights, next_page_token: next } = await call("ListFlights", request, signal);
      // Only what is on screen can be reviewed.
      const shown = new Set(flights.map(({ sequence }) => sequence));
      chosen.forEach((_, sequence) => shown.has(sequence) || chosen.delete(sequence));
      return [
        flights.length > 0 ? choosable(flights) : empty("There is no such flight."),
        (tokens.length > 1 || !!next) &&
          el(
            "nav",
            { class: "actions pages", "aria-label": "Pages" },
            tokens.length > 1 && button("Previous", () => turnTo(tokens.slice(0, -1))),
            `Page ${tokens.length}`,
            !!next && button("Next", () => turnTo([...tokens, next])),
          ),
      ];
    });

  tail.onchange = status.onchange = () => turnTo([""]);
  const correct = () => {
    location.hash = address(fleet.id, ["import"], { tail: tail.value, correct: "1" });
  };
  const controls = el(
    "div",
    { class: "actions" },
    tail,
    status,
    note,
    DECISIONS.map(([decision, label, done]) => button(label, () => review(decision, done))),
    button("Correct…", correct),
  );
  return { element: el("div", {}, controls, outcome, list.element), refresh };
}
