// A form for some work on a tail, beside what recording it did to every tail.

import { ApiError, call, fleetName, tailName } from "./api.js";
import { button, el, refill, submitForm } from "./dom.js";
import { dueFigure } from "./due.js";
import { byUrgency, fetchDues, fetchLives } from "./fleet_answers.js";
import * as format from "./format.js";
import { lifeChanges } from "./life_changes.js";
import { nextSteps } from "./next_steps.js";
import { Panel, card, empty, failure, tiles, warning } from "./panel.js";
import { address, valuesOf } from "./routes.js";

/** @import { Context } from "./app.js" */
/** @import { Child } from "./dom.js" */
/** A record, and what it says. @typedef {{ record: api.Place & { tail: string }, words: () => string }} Entry */
/**
 * One kind of work.
 * @typedef {object} Kind
 * @property {string} noun The API's name for one record.
 * @property {string} title
 * @property {["RecordInspections" | "RecordRepairs" | "RecordPartChanges", keyof api.Responses]} calls
 *   They record it and withdraw it.
 * @property {string} conflict Ends the sentence that says that another record has its identity.
 * @property {Child[]} fields
 * @property {(values: Record<string, string>) => Entry} read
 * @property {(lives: api.Life[]) => void} [learnFrom] Is given the lives from before a change.
 */

/** Every tail moves, but a large fleet takes long to say how far. */
const MOST_COMPARED = 50;

const FORMS = { record: "Inspection", repair: "Repair", part: "Part change" };

/** @param {string} text */
const caution = (text) => el("b", { class: "urgent" }, ` ${text}`);

/** @type {(record: api.Place, lastFlight: number, now?: api.Moment) => Child} */
function beyondRecords({ after_flight = 0, airframe_hours = 0 }, lastFlight, now) {
  if (after_flight > lastFlight) {
    const flights = format.count(after_flight - lastFlight, "flight");
    return caution(`That counts ${flights} with no record as flown.`);
  }
  const hours = airframe_hours - (now?.hours ?? Infinity);
  return hours >= 1 && caution(`That is ${format.hours(hours)} beyond its flying on record.`);
}

/** @type {(context: Context, kind: Kind) => HTMLElement[]} */
export function recordView({ fleet, answers, route, signal }, kind) {
  if (fleet.definition.tails.length === 0) {
    return [el("h1", {}, kind.title), nextSteps(fleet.id, false)];
  }
  const parent = fleetName(fleet.id);
  const noun = kind.noun.replace("_", " ");
  const outcome = el("div", { role: "status" });
  const [nextDue, effect] = [new Panel(signal), new Panel(signal)];
  const form = submitForm("Record", () => store(kind.read(valuesOf(form)), false), ...kind.fields);
  const controls = el("fieldset", {}, form, outcome);
  effect.element.append(empty(`Record the ${noun} to see what it does to each tail's life.`));

  /** @type {(tail: string, tails: string[], before: api.Life[]) => void} */
  function showEffect(tail, tails, before) {
    const compared = effect.fill(
      async () => lifeChanges(before, await fetchLives(fleet.id, tails, signal), tail, fleet.id),
      "Updating every tail…",
    );
    nextDue.fill(async (request) => {
      await compared;
      const [due] = await fetchDues(fleet.id, [tail], request);
      return due && tiles([[`Next inspection of ${tail}`, ...dueFigure(due)]]);
    }, `Working out when ${tail} is due…`);
  }

  /**
   * Makes a change, which leaving the page does not cancel, and then shows what it moved.
   * @param {string} tail
   * @param {(lasting: AbortSignal, before?: api.Life) => Promise<Child[]>} write
   * @param {(error: unknown) => Child} onFault
   */
  async function change(tail, write, onFault) {
    const lasting = new AbortController().signal;
    const focused = document.activeElement;
    controls.disabled = true;
    refill(outcome, empty("Saving…"));
    try {
      const urgent = [...answers.lives.known.values()].sort(byUrgency).map((life) => life.tail);
      const tails = [...new Set([tail, ...urgent, ...fleet.definition.tails])].slice(
        0,
        MOST_COMPARED,
      );
      const before = await fetchLives(fleet.id, tails, lasting);
      kind.learnFrom?.(before);
      const own = before.find((life) => life.tail === tail);
      refill(outcome, el("p", { class: "state success" }, await write(lasting, own)));
      showEffect(tail, tails, before);
    } catch (error) {
      refill(outcome, onFault(error));
    }
    controls.disabled = false;
    const next =
      form.querySelector("[aria-invalid]") ?? (focused?.isConnected ? focused : form.elements[0]);
    if (next instanceof HTMLElement) {
      next.focus();
    }
    outcome.scrollIntoView({ block: "nearest" });
  }

  /** Names the field at fault, if the form has it. @param {unknown} error */
  function refusal(error) {
    const control =
      error instanceof ApiError && form.elements.namedItem(error.field.replace(/.*\./, ""));
    if (control instanceof HTMLElement && error instanceof Error) {
      control.setAttribute("aria-invalid", "true");
      return failure(`${control.previousElementSibling?.textContent}: ${error.message}`);
    }
    return failure(error);
  }

  /** @type {(entry: Entry, correction: boolean) => Promise<void>} */
  function store(entry, correction) {
    const { record } = entry;
    const [recordCall, withdrawCall] = kind.calls;
    const what = `The ${noun} of ${record.tail} ${format.place(record)}`;
    const replace = (/** @type {string} */ label) => button(label, () => store(entry, true));
    const withdraw = async (/** @type {AbortSignal} */ lasting) => {
      await call(withdrawCall, { parent, [kind.noun]: record }, lasting);
      return [`${what} is withdrawn.`];
    };
    /** @type {(lasting: AbortSignal, before?: api.Life) => Promise<Child[]>} */
    const write = async (lasting, before) => {
      const request = { parent, [`${kind.noun}s`]: [record], correction };
      const { receipt } = await call(recordCall, request, lasting);
      if (receipt.superseded !== "0") {
        return [`${what} was withdrawn or corrected, and stays so.`, replace("Restore this one")];
      }
      const verb =
        receipt.added !== "0"
          ? "is recorded"
          : receipt.corrected !== "0"
            ? `is ${correction ? "replaced" : "completed"}`
            : "was recorded already";
      const name = tailName(fleet.id, record.tail);
      const { last_flight } = await call("GetTail", { name }, lasting);
      return [
        `${what} ${verb}: ${entry.words()}.`,
        beyondRecords(record, last_flight, before?.now),
        ...receipt.quarantined
          .flatMap(({ doubts }) => doubts)
          .map(({ reason }) => caution(`It is in quarantine: ${reason.replace(/[^.?]$/, "$&.")}`)),
        button("Withdraw it", () => change(record.tail, withdraw, failure)),
      ];
    };
    form.querySelector("[aria-invalid]")?.removeAttribute("aria-invalid");
    return change(record.tail, write, (error) =>
      error instanceof ApiError && error.code === "ALREADY_EXISTS"
        ? warning(`${what} ${kind.conflict}.`, replace("Replace it"))
        : refusal(error),
    );
  }

  const links = el("nav", { class: "choices", "aria-label": "Kinds of work" });
  function linkForms() {
    const { tail = "", control_point: point = "" } = valuesOf(form);
    refill(
      links,
      Object.entries(FORMS).map(([view, label]) =>
        el(
          "a",
          {
            href: address(fleet.id, [view], { tail, point }),
            "aria-current": view === route.view && "true",
          },
          label,
        ),
      ),
    );
  }
  // Only a choice moves them: a text field changes as it loses the focus, which a click takes.
  form.addEventListener(
    "change",
    ({ target }) => target instanceof HTMLSelectElement && linkForms(),
  );
  linkForms();
  return [
    el("h1", {}, kind.title),
    links,
    el(
      "div",
      { class: "beside" },
      card(format.capital(noun), "", controls),
      el(
        "div",
        {},
        nextDue.element,
        card(
          "What it moved",
          "Each tail's cautious life: the flights that it lasts with 95% certainty.",
          effect.element,
        ),
      ),
    ),
  ];
}
