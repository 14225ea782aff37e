// Inputs that take a number with a unit, such as "0.12 in" or "90 min".

import { el } from "./dom.js";

/** How many of the base unit each unit is. @typedef {Record<string, number>} Units */

/** @type {(names: string, factor: number) => Units} */
const named = (names, factor) => Object.fromEntries(names.split("|").map((it) => [it, factor]));

const LENGTHS = {
  ...named("mm", 1),
  ...named("cm", 10),
  ...named("um|µm|μm", 0.001),
  ...named('in|inch|inches|"', 25.4),
  ...named("thou", 0.0254),
};
const DENSITIES = { ...named("per mm|/mm", 1), ...named("per in|/in", 1 / 25.4) };
const DURATIONS = { ...named("h|hr|hrs|hour|hours", 1), ...named("min|minute|minutes", 1 / 60) };

/** A comma is taken only where a decimal point shows that it parts thousands. */
const QUANTITY = /^([1-9]\d{0,2}(?:,\d{3})+\.\d+|\d*\.?\d+)\s*([^\d,.][^\d,]*)?$/;

/**
 * Throws if the text is no quantity of that kind.
 * @param {string} text
 * @param {string} unit The one to convert to, which a bare number is in.
 */
export function parseQuantity(text, unit) {
  const match = QUANTITY.exec(text.trim());
  if (!match?.[1]) {
    throw new Error(
      text.includes(",")
        ? "a comma could mean decimals or thousands; write 2.4 or 2400"
        : `“${text}” is not a number with a unit, such as 2.4 ${unit}`,
    );
  }
  const value = Number(match[1].replaceAll(",", ""));
  const given = match[2]?.toLowerCase().replace(/\.$/, "") ?? unit;
  if (given === unit) {
    return value;
  }
  /** @type {Units} */
  const units = [LENGTHS, DENSITIES, DURATIONS].find((kind) => Object.hasOwn(kind, unit)) ?? {};
  const [from, to] = [given, unit].map((it) => (Object.hasOwn(units, it) ? units[it] : undefined));
  if (!from || !to) {
    throw new Error(`“${given}” cannot be converted to ${unit || "the fleet's unit"}`);
  }
  // Without the error of the binary fractions, so that 0.12 in is the record of 3.048 mm.
  return Number(((value * from) / to).toPrecision(12));
}

/** Nothing if the text is empty. @type {(text: string | undefined, unit: string) => number | undefined} */
export const quantityOf = (text, unit) => (text?.trim() ? parseQuantity(text, unit) : undefined);

/** @param {string | undefined} text */
export const numberOf = (text) => (text ? Number(text) : undefined);

/** Midnight UTC, which stands for the day. @param {string | undefined} day */
export const timestampOf = (day) => (day ? `${day}T00:00:00Z` : undefined);

/**
 * The browser refuses its form while it holds no such quantity. A "change" checks it again.
 * @type {(name: string, unit: () => string, more?: Record<string, string | boolean>) => HTMLInputElement}
 */
export function quantityInput(name, unit, more) {
  const input = el("input", { name, autocomplete: "off", ...more });
  input.oninput = input.onchange = () => {
    try {
      quantityOf(input.value, unit());
      input.setCustomValidity("");
    } catch (error) {
      input.setCustomValidity(error instanceof Error ? error.message : String(error));
    }
  };
  return input;
}

/** @type {(name: string, more?: Record<string, string | boolean>) => HTMLInputElement} */
export const hoursInput = (name, more) => quantityInput(name, () => "h", more);
