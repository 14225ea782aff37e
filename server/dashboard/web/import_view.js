// A form for files of records, beside what importing them would do.

import { call, fleetName } from "./api.js";
import {
  button,
  checkbox,
  el,
  field,
  numberInput,
  select,
  selectName,
  submitForm,
  table,
} from "./dom.js";
import { quarantineTable } from "./doubts.js";
import * as format from "./format.js";
import { Panel, card, empty, failure } from "./panel.js";
import { address, valuesOf } from "./routes.js";
import { importRequest } from "./upload.js";

/** @import { Context } from "./app.js" */
/** @import { Child } from "./dom.js" */

const PLACE = "airframe_hours, date or after_flight";

/** By the word that `fleettwin import` has for each. */
const KINDS = /** @type {const} */ ({
  recorder: {
    method: "ImportRecorderLogs",
    label: "Recorder logs",
    noun: "flight",
    hint: "They may be many, in any order.",
  },
  tails: {
    method: "ImportTails",
    label: "Tails and their prior service",
    noun: "record",
    hint: "Columns: tail, and prior_hours, prior_flights or both.",
  },
  logbook: {
    method: "ImportLogbook",
    label: "A logbook",
    noun: "logbook line",
    hint: "Columns: tail, date and hours, and landings and mission if they are known.",
  },
  loads: {
    method: "ImportLoads",
    label: "A table of loads",
    noun: "flight",
    hint: "Numbered flights, as samples or as counted cycles.",
  },
  inspections: {
    method: "ImportInspections",
    label: "A table of inspections",
    noun: "inspection",
    hint: `Columns: tail, crack_size, and ${PLACE}.`,
  },
  repairs: {
    method: "ImportRepairs",
    label: "A table of repairs",
    noun: "repair",
    hint: `Columns: tail, and ${PLACE}.`,
  },
  parts: {
    method: "ImportPartChanges",
    label: "A table of part changes",
    noun: "part change",
    hint: "Columns: tail, serial and date, and prior_hours for a part from outside.",
  },
});

/** @param {string | undefined} name One of the form's choices. */
const kindOf = (name) => KINDS[/** @type {keyof typeof KINDS} */ (name)];

/** @type {Record<string, string>} */
const EFFECTS = { ADDED: "New", REPEATED: "Already on record", REPLACED: "Replaces its record" };

/** @type {(receipt: api.Receipt, noun: string) => string} */
function summary({ added, corrected, repeated, superseded }, noun) {
  /** @type {[string, string][]} */
  const others = [
    [corrected, "replacing what is on record"],
    [repeated, "already on record"],
    [superseded, "corrected or withdrawn since, and left so"],
  ];
  return [
    format.count(Number(added), `new ${noun}`),
    ...others.filter(([n]) => n !== "0").map(([n, what]) => `${format.whole(Number(n))} ${what}`),
  ].join(", ");
}

/** @type {(response: api.Import, noun: string, fleet: string, isPreview: boolean) => Child[]} */
function details({ receipt, placements, renumbered_flights, notes }, noun, fleet, isPreview) {
  const doubtful = receipt.quarantined;
  return [
    renumbered_flights > 0 &&
      el(
        "p",
        {},
        `Later flights take higher numbers to make room: ${format.whole(renumbered_flights)} of them. Inspections and repairs keep their places.`,
      ),
    ...(doubtful.length === 0
      ? []
      : [
          el("h3", {}, `In quarantine: ${format.count(doubtful.length, noun)}`),
          el(
            "p",
            {},
            `They ${isPreview ? "would be" : "are"} stored, but cannot lengthen a life until someone has reviewed them. `,
            !isPreview && el("a", { href: address(fleet, ["data"]) }, "Review them"),
          ),
          quarantineTable(doubtful, fleet),
        ]),
    placements.length > 0 && el("h3", {}, "Flights found"),
    placements.length > 0 &&
      table(
        "Flights found",
        ["Flight", "Take-off (UTC)", "Airborne hours", "Effect"],
        placements.map(({ number, start_time, hours, effect }) => [
          format.whole(number),
          format.time(start_time),
          hours.toFixed(2),
          EFFECTS[effect] ?? effect,
        ]),
      ),
    notes.length > 0 && el("h3", {}, "How it was read"),
    notes.length > 0 && el("ul", { class: "notes" }, ...notes.map((note) => el("li", {}, note))),
  ];
}

/** What a file seldom needs. @param {Child} forLogs */
function readingOptions(forLogs) {
  const lines = (/** @type {string} */ name, /** @type {string} */ placeholder) =>
    el("textarea", { name, placeholder, rows: 2 });
  const settled = "As the file shows";
  return el(
    "details",
    {},
    el("summary", {}, "How to read it"),
    field("Headings", lines("headings", "nz=Accel Z"), "One on a line, where they are unusual."),
    field("Units", lines("units", "nz=m/s2"), "One on a line, where the file does not say."),
    field(
      "Dates",
      select("dates", [
        ["DATE_ORDER_UNSPECIFIED", settled],
        ["DMY", "Day first"],
        ["MDY", "Month first"],
        ["YMD", "Year first"],
      ]),
    ),
    field(
      "Decimals",
      select("decimal", [
        ["DECIMAL_MARK_UNSPECIFIED", settled],
        ["POINT", "1.5"],
        ["COMMA", "1,5"],
      ]),
    ),
    field("Sheet of a workbook", el("input", { name: "sheet" })),
    forLogs,
  );
}

/** @type {(context: Context, files: HTMLInputElement, submit: () => void) => HTMLFormElement} */
function importForm({ fleet, route: { query }, signal }, files, submit) {
  const kind = select(
    "kind",
    Object.entries(KINDS).map(([name, { label }]) => [name, label]),
    query.get("kind"),
  );
  const tail = selectName("tail", ["", ...fleet.definition.tails], query.get("tail"));
  tail.required = true;
  // An import of tails adds some.
  fleet.onChange(() => {
    const listed = new Set([...tail.options].map((option) => option.value));
    tail.append(
      ...fleet.definition.tails.filter((it) => !listed.has(it)).map((it) => new Option(it, it)),
    );
  }, signal);
  const hint = new Text();
  const ofTail = el("fieldset", {}, field("Tail", tail));
  const ofLogs = el(
    "fieldset",
    {},
    field("Airborne above (kt)", numberInput("airborne_speed", "", "size", { placeholder: "50" })),
    field(
      "The log began (UTC)",
      el("input", { name: "start", type: "datetime-local" }),
      "Only if its times have no date.",
    ),
  );
  kind.onchange = () => {
    files.multiple = kind.value === "recorder";
    hint.data = `CSV or .xlsx. ${kindOf(kind.value).hint}`;
    files.value = "";
    [ofTail, ofLogs].forEach((part) => (part.hidden = part.disabled = !files.multiple));
  };
  kind.dispatchEvent(new Event("change"));
  return submitForm(
    "Preview",
    submit,
    field("Records", kind),
    ofTail,
    field("Files", files, hint),
    checkbox("correct", "Replace stored records that differ", query.has("correct")),
    readingOptions(ofLogs),
  );
}

/** @param {Context} context */
export function importView(context) {
  const { fleet, signal } = context;
  const outcome = new Panel(signal);
  const files = el("input", { id: "files", type: "file", multiple: true, required: true });
  const form = importForm(context, files, () => outcome.fill(preview, "Reading the files…"));
  // A preview must never stand beside a form that says something else.
  const clear = () => outcome.fill(async () => empty("Choose files, and preview their import."));
  form.addEventListener("input", clear);
  clear();

  /** @param {AbortSignal} signal */
  async function preview(signal) {
    const values = valuesOf(form);
    const { method, noun } = kindOf(values.kind);
    const request = {
      parent: fleetName(fleet.id),
      ...(await importRequest(values, [...(files.files ?? [])])),
    };
    const store = async (/** @type {AbortSignal} */ signal) => {
      // Leaving the page does not cancel it.
      const done = await call(method, request, new AbortController().signal);
      const { plausibility } = await call("GetDataQuality", { name: request.parent }, signal);
      return [
        el("p", { class: "state success" }, `Imported: ${summary(done.receipt, noun)}.`),
        ...(plausibility?.warnings ?? []).map((warning) => failure(warning)),
        ...details(done, noun, fleet.id, false),
      ];
    };
    const seen = await call(method, { ...request, validate_only: true }, signal);
    const changes = Number(seen.receipt.added) + Number(seen.receipt.corrected);
    return [
      empty(
        `${summary(seen.receipt, noun)}. ${changes > 0 ? "Nothing is stored yet" : "There is nothing to import"}.`,
        changes > 0 && button("Import them", () => outcome.fill(store, "Importing…"), "primary"),
      ),
      ...details(seen, noun, fleet.id, true),
    ];
  }

  return [
    el("h1", {}, "Import records"),
    el("div", { class: "beside" }, card("Files", "", form), card("Effect", "", outcome.element)),
  ];
}
