// How far the fleet's records can be trusted, and those that wait for a review.

import { call, fleetName } from "./api.js";
import { el, table } from "./dom.js";
import { badges, crackBadge } from "./flags.js";
import { flightReview } from "./flight_review.js";
import * as format from "./format.js";
import { throttled } from "./live_fleet.js";
import { Panel, card, empty, failure, tiles } from "./panel.js";
import { tailLink } from "./routes.js";
import { listInspections, listRepairsAndParts } from "./work.js";
import { WorkReview } from "./work_review.js";

/** @import { Context } from "./app.js" */

const MOST_TAILS = 50;

/** @type {(quality: api.DataQuality, doubtfulWork: number) => HTMLElement[]} */
function overview({ tails, plausibility }, doubtfulWork) {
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
      ["Valid data", format.share(valid), `of ${format.count(flown, "numbered flight")}`],
      ["Flights in quarantine", format.whole(flights)],
      ["Inspections in quarantine", format.whole(inspections)],
      ["Repairs and parts in quarantine", format.whole(doubtfulWork)],
      ["Silent recorders", format.whole(silent)],
    ]),
    ...(plausibility?.warnings ?? []).map((warning) => failure(warning)),
  ];
}

/** Silent recorders first, and then the least valid. @type {(tails: api.TailQuality[], fleet: string, signal: AbortSignal) => Promise<import("./dom.js").Child[]>} */
async function byTail(tails, fleet, signal) {
  const rank = (/** @type {api.TailQuality} */ tail) =>
    tail.recorder_silent ? -1 : (tail.valid_share ?? 2);
  const shown = tails.toSorted((a, b) => rank(a) - rank(b)).slice(0, MOST_TAILS);
  // Usage is the quickest answer that has the tails' flags.
  const request = { name: fleetName(fleet), tails: shown.map(({ tail }) => tail) };
  const usage = await call("GetUsage", request, signal);
  const flags = new Map(usage.tails.map((it) => [it.tail, it.flags]));
  return [
    table(
      "Valid data by tail",
      ["Tail", "Valid", "Numbered", "Used", "Quarantined", "Voided", "Missing", "Last flight"],
      shown.map((tail) => [
        [tailLink(fleet, tail.tail), " ", ...crackBadge(flags.get(tail.tail))],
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
  const parts = { head: panel(), tails: panel(), inspections: panel(), work: panel() };
  const flights = flightReview(context);
  const reviews = { inspections: new WorkReview(fleet.id), work: new WorkReview(fleet.id) };

  async function refresh() {
    const quality = call("GetDataQuality", { name: parent }, signal);
    const work = listRepairsAndParts({ parent }, signal).then((all) =>
      all.filter(({ doubts }) => doubts.length > 0),
    );
    await Promise.all([
      parts.head.fill(async () => overview(await quality, (await work).length)),
      parts.tails.fill(async () => byTail((await quality).tails, fleet.id, signal)),
      flights.refresh(),
      parts.inspections.fill(async () => {
        const isAny = (await quality).tails.some((tail) => tail.quarantined_inspections > 0);
        const all = isAny ? await listInspections({ parent }, signal) : [];
        const held = all.filter(({ doubts, released }) => doubts.length > 0 && !released);
        return reviews.inspections.table("Inspections in quarantine", held);
      }),
      parts.work.fill(async () => reviews.work.table("Work in quarantine", await work)),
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
      reviews.inspections.outcome,
      parts.inspections.element,
    ),
    card(
      "Repairs and part changes in quarantine",
      "These have no effect. Record one again to correct it, or import the flying that leads up to it.",
      reviews.work.outcome,
      parts.work.element,
    ),
    card(
      "Valid data by tail",
      "The share of its numbered flights that count as recorded. Prior service and the logbook are not among them.",
      parts.tails.element,
    ),
  ];
}
