// The fields for an operator's rules. One that is left empty keeps the definition's value.

import { el, field, numberInput } from "./dom.js";
import * as format from "./format.js";
import { hoursInput, numberOf, parseQuantity, quantityOf } from "./quantity.js";

/** @typedef {(definition: api.Definition, query: URLSearchParams) => HTMLElement} Fields */

const OPEN_CRACK_SHARE = 0.25;
const SPARE_CHECKS = 2;
const COSTS = /** @type {const} */ ([
  ["inspection", "An inspection"],
  ["extra_visit", "Extra, outside a check"],
  ["repair", "A repair"],
  ["failure", "A failure"],
]);

/** @type {(query: URLSearchParams, name: string, kind: "whole" | "size" | "hours", usual: number | string) => HTMLElement} */
function override(query, name, kind, usual) {
  const placeholder = String(usual);
  return kind === "hours"
    ? hoursInput(name, { value: query.get(name) ?? "", placeholder })
    : numberInput(name, query.get(name), kind, { placeholder });
}

/** @type {(title: string, isOpen: boolean, ...fields: HTMLElement[]) => HTMLElement} */
const group = (title, isOpen, ...fields) =>
  el(
    "details",
    { open: isOpen },
    el("summary", {}, title),
    el("small", {}, "An empty field keeps the definition's value, which it shows in grey."),
    fields,
  );

/** @param {HTMLElement[]} fields */
const columns = (...fields) => el("div", { class: "columns" }, fields);

/** @type {(query: URLSearchParams, prefix: string) => boolean} */
const hasAny = (query, prefix) => [...query.keys()].some((name) => name.startsWith(prefix));

/** What sets the time of an inspection, besides the risk. @type {Fields} */
export function intervalFields({ planning = {} }, query) {
  const { flights = "none", hours = "none", months = "none" } = planning.longest_interval ?? {};
  const share = format.brief(100 * (planning.open_crack_share ?? OPEN_CRACK_SHARE));
  return group(
    "Intervals",
    hasAny(query, "rule-"),
    el(
      "fieldset",
      {},
      el("legend", {}, "Longest interval, in"),
      columns(
        field("Flights", override(query, "rule-flights", "whole", flights)),
        field("Hours", override(query, "rule-hours", "hours", hours)),
        field("Months", override(query, "rule-months", "whole", months)),
      ),
    ),
    field(
      "Open crack due within (%)",
      override(query, "rule-crack", "size", share),
      "Of the cautious life that it had when it was found.",
    ),
    field(
      "Hours flown in a year",
      override(query, "rule-yearly", "hours", planning.hours_per_year ?? "as each tail has"),
    ),
  );
}

/** @param {api.Check} check */
const periodOf = ({ every_hours, every_months = 0 }) =>
  every_hours === undefined ? format.count(every_months, "month") : `${every_hours} h`;

/** @type {Fields} */
export function hangarFields({ planning = {} }, query) {
  const { checks = [], hangar = {} } = planning;
  const rows = Array.from({ length: checks.length + SPARE_CHECKS }, (_, i) => {
    const check = hasAny(query, "check-") ? undefined : checks[i];
    return [
      ["name", "Name", check?.name],
      ["every", "Period", check && periodOf(check)],
    ].map(([part, label, defined]) =>
      el("input", {
        name: `check-${part}-${i}`,
        value: query.get(`check-${part}-${i}`) ?? defined,
        "aria-label": `${label} of check ${i + 1}`,
        autocomplete: "off",
      }),
    );
  });
  const head = ["Name", "Every"].map((label) => el("small", {}, label));
  return group(
    "Checks and hangar",
    true,
    el(
      "fieldset",
      { class: "field" },
      el("legend", {}, "Recurring checks"),
      el("div", { class: "checks" }, head, ...rows),
      el("small", {}, "Such as 100 h or 12 months. With none, the definition's apply."),
    ),
    columns(
      field("Tails at once", override(query, "capacity", "whole", hangar.capacity ?? "any")),
      field("Days for each", override(query, "days", "whole", hangar.days ?? 1)),
    ),
  );
}

/** @type {Fields} */
export const costFields = ({ planning }, query) =>
  group(
    "Costs",
    hasAny(query, "cost-"),
    ...COSTS.map(([name, label]) =>
      field(label, override(query, `cost-${name}`, "size", planning?.costs?.[name] ?? "none")),
    ),
  );

/** Throws if a row is unfinished. @type {(values: Record<string, string>) => api.Check[]} */
function checksOf(values) {
  return Object.keys(values)
    .filter((key) => key.startsWith("check-every-"))
    .map((key) => [values[key.replace("every", "name")]?.trim(), values[key]?.trim()])
    .filter((row) => row.some(Boolean))
    .map(([name = "", every = ""]) => {
      const months = /^(\d+)\s*(mo|months?)$/i.exec(every)?.[1];
      // A bare 12 could be either.
      if (!months && !/[a-z]$/i.test(every)) {
        throw new Error(`the check “${name || every}” needs a period such as 100 h or 12 months`);
      }
      const period = months
        ? { every_months: Number(months) }
        : { every_hours: parseQuantity(every, "h") };
      return { name: name || `${every} check`, ...period };
    });
}

/** The rules that the fields override. @type {(values: Record<string, string>) => api.Planning} */
export function planningOf(values) {
  // An empty group of costs would give every answer a cost of zero.
  const ifAny = (/** @type {Record<string, number | undefined>} */ given) =>
    Object.values(given).some((value) => value !== undefined) ? given : undefined;
  const percent = numberOf(values["rule-crack"]);
  if (percent !== undefined && !(percent > 0 && percent <= 100)) {
    throw new Error("an open crack's share of its life must be above 0% and at most 100%");
  }
  return {
    open_crack_share: percent && percent / 100,
    longest_interval: ifAny({
      flights: numberOf(values["rule-flights"]),
      hours: quantityOf(values["rule-hours"], "h"),
      months: numberOf(values["rule-months"]),
    }),
    hours_per_year: quantityOf(values["rule-yearly"], "h"),
    checks: checksOf(values),
    hangar: ifAny({ capacity: numberOf(values.capacity), days: numberOf(values.days) }),
    costs: ifAny(Object.fromEntries(COSTS.map(([it]) => [it, numberOf(values[`cost-${it}`])]))),
  };
}

/** The rules that set a plan's deadlines, in a sentence. @param {api.Plan} plan */
export function rulesWords({ limit, planning }) {
  const { flights, hours, months } = planning.longest_interval ?? {};
  const longest = format.either(
    !!flights && format.count(flights, "flight"),
    format.hours(hours),
    !!months && format.count(months, "month"),
  );
  const share = format.brief(100 * (planning.open_crack_share ?? OPEN_CRACK_SHARE));
  return `A tail is due before one flight's risk of failure passes ${format.odds(limit)}, and an open crack within ${share}% of its cautious life.${longest && ` No location goes longer than ${longest} without an inspection.`}`;
}
