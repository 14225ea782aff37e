// A range drawn as a bar, with a tick at its middle.

import { el } from "./dom.js";
import { at, life } from "./format.js";

/** The least of 1, 2, 2.5, 4, 5 and 8 times a power of ten that reaches the value. */
function roundUp(/** @type {number} */ value) {
  const unit = 10 ** Math.floor(Math.log10(value));
  return unit * ([1, 2, 2.5, 4, 5, 8].find((step) => step * unit >= value) ?? 10);
}

/**
 * @param {number[]} values The low end, the middle and the high end.
 * @param {[number, number]} scale
 * @param {string} label For screen readers, and under the pointer.
 * @param {string} [kind] "earlier" draws it in grey.
 */
export function band(values, [least, most], label, kind = "") {
  const isCut = values.some((value) => value > most);
  const bar = el("span", { class: `band ${kind}${isCut ? " cut" : ""}`, role: "img" });
  bar.title = label;
  for (const [i, name] of ["--low", "--middle", "--high"].entries()) {
    const share = ((values[i] ?? least) - least) / (most - least);
    bar.style.setProperty(name, `${100 * Math.min(Math.max(share, 0), 1)}%`);
  }
  return bar;
}

/** A scale for some lives, which the few longest may overrun. @param {api.LifeQuantile[][]} lives */
export function lifeScale(lives) {
  const ends = lives.map((quantiles) => at(quantiles, 0.95)?.flights ?? 0).sort((a, b) => a - b);
  return roundUp(Math.max(10, ends[Math.ceil(0.9 * (ends.length - 1))] ?? 0));
}

/** @type {(quantiles: api.LifeQuantile[], scale: number, kind?: string) => HTMLElement | string} */
export function lifeBand(quantiles, scale, kind) {
  const ends = [0.05, 0.5, 0.95].map((level) => at(quantiles, level));
  const [low, middle, high] = ends.map(life);
  const flights = ends.map((end) => end?.flights ?? 0);
  const label = `From ${low} to ${high}, and likely ${middle}`;
  return quantiles.length === 0 ? "" : band(flights, [0, scale], label, kind);
}

/** @type {(title: string, least: string, most: string) => HTMLTableCellElement} */
export const bandHeading = (title, least, most) =>
  el(
    "th",
    { scope: "col", class: "wide" },
    title,
    el("span", { class: "axis" }, el("span", {}, least), el("span", {}, most)),
  );
