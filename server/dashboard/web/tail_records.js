// Every inspection, repair, part change and sensor event of a tail, used or not.

import { el, prose, stacked, table } from "./dom.js";
import { reasons } from "./doubts.js";
import { badges } from "./flags.js";
import * as format from "./format.js";
import { empty } from "./panel.js";
import { momentOfFlight } from "./service_axis.js";
import { subjectOf, workName } from "./work.js";

/** @import { Child } from "./dom.js" */
/**
 * @typedef {object} Entry
 * @property {Partial<api.Moment>} at
 * @property {api.Work} [record]
 * @property {string} name
 * @property {string} subject
 * @property {Child[]} finding
 * @property {Child[]} use
 */

/** @type {Record<string, [label: string, why: string]>} */
const USES = {
  USED: ["Used", ""],
  REPEATED: ["No more credit", "Another inspection by the same method stands for it."],
  NO_LOADS: ["Not used", "It found nothing, and too few loads up to it are known."],
  QUARANTINED: ["In quarantine", "It can only make this crack longer."],
  PART_REMOVED: ["Not used here", "It was made on a part that has since come off."],
  NO_EFFECT: ["In quarantine", "It has no effect."],
  NO_ANSWER: ["Stored", "The calculation failed, so there is no forecast."],
  WITHDRAWN: ["Withdrawn", "It has no effect."],
};

/** @param {string} use */
function useWords(use) {
  const [label, why] = USES[use] ?? [use, ""];
  return stacked(el("span", { class: label === "In quarantine" && "urgent" }, label), why);
}

/** @param {api.Inspection} inspection */
const inspectionName = ({ method, repeat }) =>
  ["Inspection", method, repeat > 0 && `repeat ${repeat}`].filter(Boolean).join(", ");

/** @param {api.Repair | api.PartChange} work */
function priorServiceOf(work) {
  const { hours, flights } = ("serial" in work && work.prior_service) || {};
  const flown = flights === undefined ? "" : format.count(flights, "flight");
  const service = [format.hours(hours), flown].filter(Boolean).join(", ");
  return service ? [`came with ${service}`] : [];
}

/** @type {(point: api.Twin["control_points"][0]) => Entry[]} */
function entriesOf({ control_point, inspections, work, events, history, damage, error }) {
  const used = error ? "NO_ANSWER" : "USED";
  const expected = (/** @type {api.Assessment} */ { forecast: [low, , high] }) =>
    low && high && damage
      ? `size forecast: ${format.brief(low.value)} to ${format.size(high.value, damage)}`
      : "";
  return [
    ...events.map(({ after_flight, kind }) => ({
      at: momentOfFlight(after_flight, history),
      name: "Sensor event",
      subject: control_point,
      finding: [],
      use: badges([kind]),
    })),
    ...inspections.map((assessed) => {
      const { at, record, use, flags } = assessed;
      return {
        at,
        record,
        name: inspectionName(record),
        subject: control_point,
        finding: stacked(format.finding(record, damage), expected(assessed)),
        use: [
          ...useWords(use === "USED" ? used : use),
          ...reasons(record.released ? [] : record.doubts),
          " ",
          ...badges(flags.filter((flag) => flag !== "QUARANTINED_INSPECTION")),
        ],
      };
    }),
    ...work.flatMap(({ repair, part_change, at }) => {
      const record = repair ?? part_change;
      if (!record) {
        return [];
      }
      const use = record.doubts.length > 0 ? "NO_EFFECT" : used;
      return {
        at,
        record,
        name: workName(record),
        subject: subjectOf(record),
        finding: priorServiceOf(record),
        use: [...useWords(use), ...reasons(record.doubts)],
      };
    }),
  ];
}

/** @type {(record: api.Inspection | api.Repair | api.PartChange, twin: api.Twin) => Entry} */
function withdrawnEntry(record, twin) {
  const point = twin.control_points.find((it) => it.control_point === subjectOf(record));
  const isInspection = "method" in record;
  return {
    at: { hours: record.airframe_hours, date: record.date },
    record,
    name: isInspection ? inspectionName(record) : workName(record),
    subject: subjectOf(record),
    finding: isInspection ? [format.finding(record, point?.damage)] : priorServiceOf(record),
    use: useWords("WITHDRAWN"),
  };
}

/** @type {(entry: Entry, twin: api.Twin) => (Child | Child[])[]} */
function cellsOf({ at, record, name, subject, finding, use }, { tail, control_points }) {
  const service = [
    format.hours(at.hours),
    at.flights !== undefined && format.count(at.flights, "flight"),
    at.flights === undefined &&
      record?.after_flight !== undefined &&
      `after flight ${format.whole(record.after_flight)}`,
  ].filter(Boolean);
  const where = [
    control_points.length > 1 && subject,
    record && record.tail !== tail && `while on ${record.tail}`,
  ];
  // The server's date for a record that states none follows from the flights around it.
  const isEstimated = !!at.date && !record?.date;
  return [
    at.date
      ? stacked(format.day(at.date), isEstimated && "from its flights")
      : record && ("serial" in record ? "from new" : "not stated"),
    stacked(service[0], service[1]),
    stacked(name, where.filter(Boolean).join(", ")),
    finding,
    record?.inspector || record?.work_order ? stacked(record.inspector, record.work_order) : [],
    !!record?.remarks && prose(record.remarks),
    el("div", { class: "prose" }, use),
  ];
}

/**
 * The newest first, then those from a part's time on other tails, and then the withdrawn.
 * @type {(twin: api.Twin, withdrawn: (api.Inspection | api.Repair | api.PartChange)[]) => HTMLElement}
 */
export function recordTable(twin, withdrawn) {
  // A part change is listed at each location of its part.
  const once = new Map(
    twin.control_points.flatMap(entriesOf).map((entry) => [entry.record?.sequence ?? entry, entry]),
  );
  const isOwn = (/** @type {Entry} */ { record }) => Number(!record || record.tail === twin.tail);
  const entries = [...once.values()]
    .sort(
      (a, b) =>
        isOwn(a) - isOwn(b) ||
        (a.at.flights ?? 0) - (b.at.flights ?? 0) ||
        format.day(a.at.date).localeCompare(format.day(b.at.date)),
    )
    .reverse()
    .concat(withdrawn.map((record) => withdrawnEntry(record, twin)));
  return entries.length === 0
    ? empty("No inspection, repair or part change is on record.")
    : table(
        "Records",
        ["Date", "Since new", "Work", "Finding", "By", "Remarks", "In the forecast"],
        entries.map((entry) => cellsOf(entry, twin)),
      );
}
