// Inspections, repairs and part changes in quarantine, and the buttons that settle them.

import { call, fleetName } from "./api.js";
import { button, el, prose, refill, stacked, table } from "./dom.js";
import { reasons } from "./doubts.js";
import * as format from "./format.js";
import { empty, failure } from "./panel.js";
import { tailLink } from "./routes.js";
import { subjectOf, workName } from "./work.js";

/** @typedef {api.Inspection | api.Repair | api.PartChange} Stored */

/** Says what became of each decision. */
export class WorkReview {
  outcome = el("div", { role: "status" });
  #fleet;

  /** @param {string} fleet */
  constructor(fleet) {
    this.#fleet = fleet;
  }

  /** @type {(title: string, records: Stored[]) => HTMLElement} */
  table(title, records) {
    const rows = records.map((record) => [
      tailLink(this.#fleet, record.tail),
      subjectOf(record),
      prose(format.place(record)),
      "method" in record ? stacked(format.finding(record), record.method) : workName(record),
      reasons(record.doubts),
      this.#buttons(record),
    ]);
    return rows.length > 0
      ? table(title, ["Tail", "Location", "When", "Record", "Why", "Review"], rows)
      : empty("None.");
  }

  /** @param {Stored} record */
  #buttons(record) {
    /**
     * The record goes back as it was listed, and its `sequence` picks it among those of one place.
     * @type {(label: string, method: keyof api.Responses, noun: string, done: string, more?: object) => HTMLElement}
     */
    const decision = (label, method, noun, done, more) =>
      button(label, () => {
        const what = `The ${noun.replace("_", " ")} of ${record.tail} ${format.place(record)}`;
        const body = { ...record, doubts: undefined, ...more };
        const request = { parent: fleetName(this.#fleet), [noun]: body };
        call(method, request, new AbortController().signal).then(
          () => refill(this.outcome, el("p", { class: "state success" }, `${what} is ${done}.`)),
          (error) => refill(this.outcome, failure(error)),
        );
      });
    if ("method" in record) {
      return [
        decision("Release it", "CorrectInspection", "inspection", "released", { released: true }),
        " ",
        decision("Withdraw it", "WithdrawInspection", "inspection", "withdrawn"),
      ];
    }
    return "serial" in record
      ? decision("Withdraw it", "WithdrawPartChange", "part_change", "withdrawn")
      : decision("Withdraw it", "WithdrawRepair", "repair", "withdrawn");
  }
}
