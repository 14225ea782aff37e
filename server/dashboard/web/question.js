import { button, el, refill, submitForm } from "./dom.js";
import { Panel, card, notice } from "./panel.js";
import { remember, valuesOf } from "./routes.js";

/** @import { Context } from "./app.js" */
/** @import { Child } from "./dom.js" */

/** Then the form stands above its answer, as page.css has it. */
const isNarrow = () => !matchMedia("(min-width: 1100px)").matches;

/**
 * A form beside its answer. The form's values are kept in the address. Such answers are slow, so
 * a change in the fleet marks one as out of date, and does not compute it again.
 * @param {Context} context
 * @param {string} title
 * @param {Child[]} fields
 * @param {(values: Record<string, string>, signal: AbortSignal) => Promise<Child[]>} answer
 */
export function questionView({ fleet, signal }, title, fields, answer) {
  const result = new Panel(signal);
  const outOfDate = el("div", { role: "status" });
  const submit = () => {
    remember(valuesOf(form));
    ask();
    if (isNarrow()) {
      outOfDate.scrollIntoView();
    }
  };
  const form = submitForm("Work it out", submit, ...fields);

  function ask() {
    const values = valuesOf(form);
    refill(outOfDate);
    result.fill((request) => answer(values, request), "Working it out…");
  }

  fleet.onChange(() => {
    if (!outOfDate.hasChildNodes()) {
      refill(outOfDate, notice("New records have arrived.", button("Update", ask)));
    }
  }, signal);
  ask();
  return [
    el("h1", {}, title),
    el(
      "div",
      { class: "beside" },
      card(
        "Assume",
        "This changes no record.",
        isNarrow() ? el("details", {}, el("summary", {}, "Change the assumptions"), form) : form,
      ),
      el("div", {}, outOfDate, result.element),
    ),
  ];
}
