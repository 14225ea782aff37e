// The API's flags, in a planner's words.

import { el } from "./dom.js";

/** @type {Record<string, [label: string, tone: string, meaning: string]>} */
const FLAGS = {
  FAILED: ["No answer", "alarm", "The calculation failed. Do not take that as good news."],
  OPEN_CRACK: ["Open crack", "alarm crack", "A crack was found, and no repair has followed."],
  UNKNOWN_PART: [
    "Unknown part",
    "alarm",
    "The fitted part's past is not on record, or it is on two tails. It is due at once.",
  ],
  INTERVAL_UNCHECKED: [
    "Interval unchecked",
    "alarm",
    "Its records lack the hours or the dates to apply the longest interval, so it may be due sooner.",
  ],
  OUTLIVED: ["Outlived", "alarm", "By the model, it should have failed by now. Inspect it."],
  IMPACT: ["Impact", "alarm", "Sensors saw a sudden rise in the damage, and no repair followed."],
  ROGUE: ["Rogue", "alarm", "Its inspections contradict the fleet's, so it is judged by its own."],
  UNCONFIRMED: ["Measure again", "alarm", "The last measurement is too short to explain."],
  QUARANTINED_INSPECTION: [
    "Doubtful finding",
    "alarm",
    "An inspection is in quarantine until someone reviews it.",
  ],
  QUARANTINED_WORK: [
    "Doubtful work",
    "alarm",
    "A repair or a part change is in quarantine, and has no effect until it is corrected.",
  ],
  QUARANTINED_FLIGHTS: [
    "Doubtful flights",
    "caution",
    "Some flights are in quarantine. Each counts as the worse of its record and a missing flight.",
  ],
  RECORDER_SILENT: [
    "Silent recorder",
    "caution",
    "Its last flight is much older than the others'. If it has flown since, its life is shorter.",
  ],
  SURPRISE: ["Surprise", "caution", "A finding was far from what was forecast. It is counted."],
  MISSING_FLIGHTS: [
    "Missing flights",
    "caution",
    "Some flights have no loads. They are estimated.",
  ],
  RESTARTED: ["Restarted", "caution", "The forecast starts afresh from a measurement."],
  NO_USAGE: ["No flights yet", "caution", "No loads are recorded, so there is no life to give."],
  DEGENERATE: ["Rough", "caution", "The calculation did not settle. Ranges may be too narrow."],
  UNRESOLVED: ["Bound only", "caution", "A figure is only a bound, on the safe side."],
  OUTSIDE_TRAINING: ["Unusual loads", "caution", "Some loads lie beyond the stress model's range."],
  UNUSED_INSPECTION: ["Unused finding", "caution", "An inspection lacks the loads that led to it."],
  SHORT_HISTORY: ["Few flights", "plain", "Its way of flying is known from under ten flights."],
  FLEET_USAGE: ["Fleet's flying", "plain", "It has too few flights, so the fleet's stand in."],
  LOADS_IGNORED: ["Loads ignored", "plain", "This damage grows by flights, whatever their loads."],
  RETIRED: ["Retired", "plain", "It is out of service."],
  TAKEN_AS_NEW: [
    "Taken as new",
    "plain",
    "No prior service is stated. If it flew before its first record, import its prior hours.",
  ],
};

/**
 * An answer's flags. The API has `taken_as_new` as a field, and pages show it as one more flag.
 * @param {{ flags: string[], taken_as_new: boolean }} answer
 */
export const flagsOf = ({ flags, taken_as_new }) =>
  taken_as_new ? [...flags, "TAKEN_AS_NEW"] : flags;

/** @param {string} flag */
const describe = (flag) => FLAGS[flag] ?? [flag, "caution", "This page does not know this flag."];
/** @param {string} flag */
export const flagLabel = (flag) => describe(flag)[0];
/** @param {string} flag */
export const isWarning = (flag) => describe(flag)[1] !== "plain";
/** @param {string} flag */
export const isAlarm = (flag) => describe(flag)[1].startsWith("alarm");

/** The gravest first, and each once. @param {string[]} flags */
function inOrder(flags) {
  const order = Object.keys(FLAGS);
  return [...new Set(flags)].sort((a, b) => order.indexOf(a) - order.indexOf(b));
}

/** @param {string[]} flags */
export const badges = (flags) =>
  inOrder(flags).map((flag) => {
    const [label, tone, meaning] = describe(flag);
    return el("span", { class: `badge ${tone}`, title: meaning }, label);
  });

/** For a list that has no room for the other flags. @param {string[]} flags */
export const crackBadge = (flags = []) => badges(flags.filter((flag) => flag === "OPEN_CRACK"));

/** @param {string[]} flags */
export const flagMeanings = (flags) =>
  flags.length > 0 &&
  el(
    "ul",
    { class: "meanings" },
    inOrder(flags).map((flag) => el("li", {}, badges([flag]), " ", describe(flag)[2])),
  );
