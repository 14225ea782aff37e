// How far the fleet's records can be trusted, and those that wait for a review.

import { allPages, call, fleetName } from "./api.js";
import { button, el, refill, table } from "./dom.js";
import { reasons } from "./doubts.js";
import { badges } from "./flags.js";
import { flightReview } from "./flight_review.js";
import * as format from "./format.js";
import { throttled } from "./live_fleet.js";
import { Panel, card, empty, failure, tiles } from "./panel.js";
import { tailLink } from "./routes.js";

/** @import { Context } from "./app.js" */

const MOST_TAILS = 50;

/** @param {api.DataQuality} quality */
function overview({ tails, plausibility }) {
  const total = (/** @type {(tail: api.TailQuality) => number | boolean} */ of) =>
    tails.reduce((sum, tail) => sum + Number(of(tail)), 0);
  const flown = total((tail) => tail.flights_flown);
  const [flights, inspections, silent] = [
    total((tail) => tail.quarantined_flights),
    total((tail) => tail.quarantined_inspections),
    total((tail) => tail.recorder_silent),
  ];
  const valid = flown > 0 ? total((tail) => tail.used_flights) / flown : undefined;
  return [
    tiles([
      ["Valid data", format.share(valid), `of ${format.count(flown, "flight")} flown`],
      ["Flights in quarantine", format.whole(flights)],
      ["Inspections in quarantine", format.whole(inspections)],
      ["Silent recorders", format.whole(silent)],
    ]),
    ...(plausibility?.warnings ?? []).map((warning) => failure(warning)),
  ];
}

/** Silent recorders first, and then the least valid. @type {(tails: api.TailQuality[], fleet: string) => import("./dom.js").Child[]} */
function byTail(tails, fleet) {
  const rank = (/** @type {api.TailQuality} */ tail) =>
    tail.recorder_silent ? -1 : (tail.valid_share ?? 2);
  const shown = tails.toSorted((a, b) => rank(a) - rank(b)).slice(0, MOST_TAILS);
  return [
    table(
      "Valid data by tail",
      ["Tail", "Valid", "Flown", "Used", "Quarantined", "Voided", "Missing", "Last flight"],
      shown.map((tail) => [
        tailLink(fleet, tail.tail),
        el("b", {}, format.share(tail.valid_share)),
        ...[
          tail.flights_flown,
          tail.used_flights,
          tail.quarantined_flights,
          tail.voided_flights,
          tail.missing_flights,
        ].map(format.whole),
        [
          tail.last_flight_time?.slice(0, 10),
          " ",
          ...badges(tail.recorder_silent ? ["RECORDER_SILENT"] : []),
        ],
      ]),
    ),
    tails.length > shown.length &&
      empty(
        `These are the worst ${MOST_TAILS}. `,
        el("code", {}, "fleettwin quality"),
        " has all.",
      ),
  ];
}

/** @param {Context} context */
export function dataView(context) {
  const { fleet, signal } = context;
  const parent = fleetName(fleet.id);
  const panel = () => new Panel(signal);
  const parts = { head: panel(), tails: panel(), inspections: panel() };
  const flights = flightReview(context);
  const outcome = el("div", { role: "status" });

  /** @param {api.Inspection} inspection */
  function inspectionRow({ doubts, ...inspection }) {
    /** @type {(method: "CorrectInspection" | "WithdrawInspection", done: string) => () => void} */
    const decide = (method, done) => () => {
      const what = `The inspection of ${inspection.tail} after flight ${format.whole(inspection.after_flight)}`;
      const request = { parent, inspection: { ...inspection, released: true } };
      call(method, request, new AbortController().signal).then(
        () => refill(outcome, el("p", { class: "state success" }, `${what} is ${done}.`)),
        (error) => refill(outcome, failure(error)),
      );
    };
    return [
      tailLink(fleet.id, inspection.tail),
      inspection.control_point,
      format.whole(inspection.after_flight),
      format.finding(inspection, { name: "", unit: "" }),
      reasons(doubts),
      [
        button("Release it", decide("CorrectInspection", "released")),
        " ",
        button("Withdraw it", decide("WithdrawInspection", "withdrawn")),
      ],
    ];
  }

  async function refresh() {
    const quality = call("GetDataQuality", { name: parent }, signal);
    await Promise.all([
      parts.head.fill(async () => overview(await quality)),
      parts.tails.fill(async () => byTail((await quality).tails, fleet.id)),
      flights.refresh(),
      parts.inspections.fill(async () => {
        const isAny = (await quality).tails.some((tail) => tail.quarantined_inspections > 0);
        const rows = (isAny ? await allPages("ListInspections", { parent }, signal) : [])
          .flatMap((page) => page.inspections)
          .filter(({ doubts, released }) => doubts.length > 0 && !released)
          .map(inspectionRow);
        const headings = ["Tail", "Location", "After flight", "Finding", "Why", "Review"];
        return rows.length > 0
          ? table("Inspections in quarantine", headings, rows)
          : empty("None.");
      }),
    ]);
  }

  const update = throttled(refresh, signal);
  fleet.onChange(update, signal);
  update();
  return [
    el("h1", {}, "Data quality"),
    parts.head.element,
    card(
      "Flights",
      "In quarantine, a flight counts as the worse of its record and a missing flight. Release it if its record is true, void it if that is worthless, or correct it.",
      flights.element,
    ),
    card(
      "Inspections in quarantine",
      "These teach the fleet nothing, and can only make their own crack longer.",
      outcome,
      parts.inspections.element,
    ),
    card(
      "Valid data by tail",
      "The share of its flights that count as recorded.",
      parts.tails.element,
    ),
  ];
}
