// A form for an inspection, beside what the inspection did to every tail.

import { ApiError, call, fleetName, tailName } from "./api.js";
import { bandHeading, lifeBand, lifeScale } from "./band.js";
import {
  button,
  el,
  field,
  numberInput,
  refill,
  select,
  selectName,
  submitForm,
  table,
} from "./dom.js";
import { badges, flagMeanings } from "./flags.js";
import * as format from "./format.js";
import { Panel, card, empty, failure } from "./panel.js";
import { tailLink, valuesOf } from "./routes.js";
import { byUrgency, fetchLives } from "./fleet_answers.js";

/** @import { Context } from "./app.js" */

/** Every tail moves, but a large fleet takes long to say how far. */
const MOST_COMPARED = 50;

/** The findings that have a size, by their `size_bound`. */
const SIZED = new Map([
  ["SIZE_BOUND_UNSPECIFIED", "A measured crack"],
  ["GREATER_THAN", "A crack too large to measure"],
  ["LESS_THAN", "Nothing as large as a size"],
]);

/** The flight number at which the cautious life ends. Unlike the life, flying hardly moves it. */
const endOf = (/** @type {api.Life} */ life) =>
  life.flights_flown + (format.at(life.quantiles, 0.05)?.flights ?? NaN);

/** @type {(before: api.Life[], after: api.Life[], inspected: string, fleet: string) => import("./dom.js").Child[]} */
function movement(before, after, inspected, fleet) {
  const earlier = new Map(before.map((life) => [life.tail, life]));
  const moves = after.map((life) => {
    const was = earlier.get(life.tail) ?? life;
    return { life, was, shift: endOf(life) - endOf(was) || 0 };
  });
  const order = (/** @type {typeof moves[0]} */ { life, shift }) =>
    life.tail === inspected ? Number.MAX_VALUE : Math.abs(shift);
  const shown = moves.sort((a, b) => order(b) - order(a));
  const scale = lifeScale(shown.flatMap(({ life, was }) => [life.quantiles, was.quantiles]));
  const others = moves.filter(
    ({ life, shift }) => life.tail !== inspected && Math.abs(shift) >= 0.5,
  );
  return [
    el(
      "p",
      {},
      `${format.whole(others.length)} of the ${format.count(moves.length - 1, "other tail")} shown here moved.`,
    ),
    table(
      "Cautious lives before and after",
      [
        "Tail",
        "Before",
        "After",
        "Change",
        bandHeading("Range (grey is before)", "0", format.count(scale, "flight")),
        "Flags",
      ],
      shown.map(({ life, was, shift }) => [
        tailLink(fleet, life.tail),
        format.cautiousLife(was.quantiles),
        el("b", {}, format.cautiousLife(life.quantiles)),
        el("span", { class: shift <= -0.5 && "urgent" }, format.change(shift)),
        [lifeBand(was.quantiles, scale, "earlier"), lifeBand(life.quantiles, scale)],
        badges(life.flags),
      ]),
    ),
    flagMeanings(shown.flatMap(({ life }) => life.flags)),
  ];
}

/** What each control point's inspections measure. Only the server's answers say so. */
class Measures {
  /** @type {Map<string, api.Damage>} */
  #known = new Map();
  onChange = () => {};

  /** @param {api.Life[]} lives */
  learnFrom(lives) {
    for (const { control_point, damage } of lives.flatMap((life) => life.control_points)) {
      if (damage) {
        this.#known.set(control_point, damage);
      }
    }
    this.onChange();
  }

  /** @param {string} [point] */
  at(point = "") {
    return this.#known.get(point) ?? { name: "size", unit: "in the fleet's units" };
  }
}

/** @param {Record<string, string>} values */
function inspectionOf({ tail, control_point, after_flight, finding = "", crack_size, sd, method }) {
  const found = SIZED.has(finding)
    ? { crack_size: Number(crack_size), sd: Number(sd), size_bound: finding }
    : { unsized: finding };
  return { tail, control_point, after_flight: Number(after_flight), method, ...found };
}

/** @type {(context: Context, measures: Measures, submit: () => void) => HTMLFormElement} */
function inspectionForm({ fleet, route: { query }, signal }, measures, submit) {
  const { tails, control_points, inspection_methods: methods } = fleet.definition;
  const namesOf = (/** @type {{ name: string }[]} */ all) => all.map(({ name }) => name);
  const tail = selectName("tail", ["", ...tails], query.get("tail"));
  tail.required = true;
  const point = selectName("control_point", namesOf(control_points), query.get("point"));
  const method = selectName("method", namesOf(methods));
  const afterFlight = numberInput("after_flight", "", "whole", { required: true });
  const lastFlight = el("span");
  /** @type {[string, string][]} */
  const unsized = [
    ["NOTHING_FOUND", "Nothing found"],
    ["CRACK_FOUND", "A crack, not measured"],
  ];
  // A finding without a size means nothing without a method.
  const finding = select("finding", [...SIZED, ...(methods.length > 0 ? unsized : [])]);
  const size = numberInput("crack_size", "", "size", { required: true });
  const sd = numberInput("sd", "", "size");
  const [sizeLabel, sdLabel] = [new Text(), new Text()];
  const measurement = el(
    "fieldset",
    {},
    field(sizeLabel, size),
    field(sdLabel, sd, "One standard deviation."),
  );

  function adapt() {
    const damage = measures.at(point.value);
    const unit = format.unit(damage);
    sizeLabel.data = `${damage.name.endsWith("size") ? "Size" : format.capital(damage.name)} (${unit})`;
    sdLabel.data = `Measuring error (${unit})`;
    const usual = methods[method.selectedIndex]?.sd;
    sd.required = usual === undefined;
    sd.placeholder = usual === undefined ? "" : `${usual}, as usual for this method`;
    measurement.hidden = measurement.disabled = !SIZED.has(finding.value);
  }

  async function offerLastFlight() {
    const asked = tail.value;
    const { last_flight } = await call("GetTail", { name: tailName(fleet.id, asked) }, signal);
    if (tail.value === asked) {
      lastFlight.textContent = `Its last recorded flight is ${format.whole(last_flight)}.`;
      afterFlight.defaultValue = String(last_flight); // What was typed stays.
    }
  }

  // The suggestion is a courtesy: if the server is away, recording will say so.
  tail.onchange = () => offerLastFlight().catch(() => lastFlight.replaceChildren());
  tail.dispatchEvent(new Event("change"));
  point.onchange = method.onchange = finding.onchange = measures.onChange = adapt;
  adapt();
  return submitForm(
    "Record",
    submit,
    field("Tail", tail),
    field("Location", point),
    field("Inspected after flight", afterFlight, lastFlight),
    methods.length > 0 && field("Method", method),
    field("Finding", finding),
    measurement,
  );
}

/** @param {Context} context */
export function recordView(context) {
  const { fleet, answers, signal } = context;
  const parent = fleetName(fleet.id);
  const outcome = el("div", { role: "status" });
  const effect = new Panel(signal);
  const measures = new Measures();
  // The quickest question whose answer has them. If it fails, those asked on recording serve.
  const options = { allow_stale: true, by_expectation: true, horizon_flights: 1 };
  const name = tailName(fleet.id, fleet.definition.tails[0] ?? "");
  call("GetRemainingLife", { name, options }, signal).then(
    (life) => measures.learnFrom([life]),
    () => {},
  );
  const form = inspectionForm(context, measures, () => record(inspectionOf(valuesOf(form)), false));
  const controls = el("fieldset", {}, form, outcome);
  effect.element.append(empty("Record an inspection to see what it does to each tail's life."));

  /**
   * Makes a change, which leaving the page does not cancel, and then shows what it moved.
   * @type {(tail: string, write: (lasting: AbortSignal) => Promise<import("./dom.js").Child[]>, onFault: (error: unknown) => import("./dom.js").Child) => Promise<void>}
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
      measures.learnFrom(before);
      refill(outcome, el("p", { class: "state success" }, await write(lasting)));
      const compare = async () =>
        movement(before, await fetchLives(fleet.id, tails, signal), tail, fleet.id);
      effect.fill(compare, "Updating every tail…");
    } catch (error) {
      refill(outcome, onFault(error));
    }
    controls.disabled = false;
    const next =
      form.querySelector("[aria-invalid]") ?? (focused?.isConnected ? focused : form.elements[0]);
    if (next instanceof HTMLElement) {
      next.focus();
    }
  }

  /** @type {(inspection: ReturnType<typeof inspectionOf>, correction: boolean) => Promise<void>} */
  function record(inspection, correction) {
    const { tail = "", after_flight } = inspection;
    const what = `The inspection of ${tail} after flight ${format.whole(after_flight)}`;
    const replace = (/** @type {string} */ label) => button(label, () => record(inspection, true));
    const withdraw = async (/** @type {AbortSignal} */ lasting) => {
      await call("WithdrawInspection", { parent, inspection }, lasting);
      return [`${what} is withdrawn.`];
    };
    const write = async (/** @type {AbortSignal} */ lasting) => {
      const request = { parent, inspections: [inspection], correction };
      const { receipt } = await call("RecordInspections", request, lasting);
      if (receipt.superseded !== "0") {
        return [
          `${what} was withdrawn or corrected, and stays so.`,
          replace("Restore this finding"),
        ];
      }
      const verb =
        receipt.added !== "0"
          ? "is recorded"
          : receipt.corrected !== "0"
            ? "is replaced"
            : "was recorded already";
      const { last_flight } = await call("GetTail", { name: tailName(fleet.id, tail) }, lasting);
      const unrecorded = format.count(after_flight - last_flight, "flight");
      const damage = measures.at(inspection.control_point);
      const found = format.finding(
        { crack_size: 0, unsized: "", size_bound: "", ...inspection },
        damage,
      );
      return [
        `${what} ${verb}: ${found}.`,
        after_flight > last_flight &&
          el("b", { class: "urgent" }, ` That counts ${unrecorded} with no record as flown.`),
        ...receipt.quarantined.map(({ doubts }) =>
          el(
            "b",
            { class: "urgent" },
            ` It is in quarantine, as ${doubts.map(({ reason }) => reason).join(" Also, ")}`,
          ),
        ),
        button("Withdraw it", () => change(tail, withdraw, failure)),
      ];
    };
    form.querySelector("[aria-invalid]")?.removeAttribute("aria-invalid");
    return change(tail, write, (error) => {
      if (error instanceof ApiError && error.code === "ALREADY_EXISTS") {
        return el(
          "p",
          { class: "state failure" },
          `${what} has another finding on record.`,
          replace("Replace it"),
        );
      }
      const control =
        error instanceof ApiError && form.elements.namedItem(error.field.replace(/.*\./, ""));
      if (control instanceof HTMLElement && error instanceof Error) {
        control.setAttribute("aria-invalid", "true");
        return failure(`${control.previousElementSibling?.textContent}: ${error.message}`);
      }
      return failure(error);
    });
  }

  return [
    el("h1", {}, "Record an inspection"),
    el(
      "div",
      { class: "beside" },
      card("Finding", "", controls),
      card(
        "What it moved",
        "Each tail's cautious life: the flights that it lasts with 95% certainty.",
        effect.element,
      ),
    ),
  ];
}
