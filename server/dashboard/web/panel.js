// The states that every part of a page can be in: loading, empty, failed or filled.

import { button, el, refill } from "./dom.js";
import { capital } from "./format.js";

/** @import { Child } from "./dom.js" */

/** @param {string} text */
export const loading = (text) => el("p", { class: "state loading", role: "status" }, text);

/** @param {Child[]} children */
export const empty = (...children) => el("p", { class: "state" }, children);

/** @param {Child[]} children */
export const notice = (...children) => el("p", { class: "state notice" }, children);

/** @param {Child[]} children */
export const warning = (...children) => el("p", { class: "state failure" }, children);

/** @type {(error: unknown, retry?: () => void) => HTMLElement} */
export function failure(error, retry) {
  const reason = error instanceof Error ? error.message : String(error);
  const sentence = /[.?]$/.test(reason) ? reason : `${reason}.`;
  // One that starts with a file's name keeps that as it is.
  const text = /^[^ ]*[.]\w/.test(sentence) ? sentence : capital(sentence);
  return el(
    "p",
    { class: "state failure", role: "alert" },
    text,
    retry && button("Try again", retry),
  );
}

/** @type {(title: string, caption: string, ...children: Child[]) => HTMLElement} */
export const card = (title, caption, ...children) =>
  el(
    "section",
    { class: "card", "aria-label": title },
    el("h2", {}, title),
    !!caption && el("p", { class: "caption" }, caption),
    children,
  );

/** Large figures, each with a label above it and a note below. @param {Child[][]} figures */
export const tiles = (figures) =>
  el(
    "dl",
    { class: "tiles" },
    figures.map(([label, value, note]) =>
      el("div", {}, el("dt", {}, label), el("dd", {}, value, el("small", {}, note))),
    ),
  );

/** A part of a page that is filled from the server. Only its latest request counts. */
export class Panel {
  element = el("div");
  #request = new AbortController();
  #isFilled = false;

  /** @param {AbortSignal} signal Ends with the view. */
  constructor(signal) {
    signal.addEventListener("abort", () => this.#request.abort());
  }

  /**
   * @param {(signal: AbortSignal) => Promise<Child | Child[]>} work
   * @param {string} [waiting] Shown meanwhile. Without it, what is there stays until it is replaced.
   */
  async fill(work, waiting) {
    this.#request.abort();
    const { signal } = (this.#request = new AbortController());
    if (waiting || !this.#isFilled) {
      refill(this.element, loading(waiting ?? "Working it out…"));
    }
    try {
      const content = await work(signal);
      signal.throwIfAborted();
      refill(this.element, content);
      this.#isFilled = true;
    } catch (error) {
      if (!signal.aborted) {
        refill(
          this.element,
          failure(error, () => this.fill(work, waiting)),
        );
        this.#isFilled = false;
      }
    }
  }
}
