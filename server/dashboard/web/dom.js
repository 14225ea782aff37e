// Builds elements. A string always becomes text, so no name can ever be taken for markup.

/** @typedef {Node | string | false | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | undefined | ((event: Event) => void)>} attributes
 *   A function listens for the event of that name. One that is false or undefined is left out.
 * @param {(Child | Child[])[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") {
      element.addEventListener(name, value);
    } else if (value !== false && value !== undefined) {
      element.setAttribute(name, value === true ? "" : String(value));
    }
  }
  element.append(...present(children));
  return element;
}

/** @param {(Child | Child[])[]} children */
const present = (children) =>
  children.flat().filter((child) => child !== false && child !== undefined);

/**
 * Replaces what an element holds. The keyboard's focus moves to the new element of the same key.
 * @type {(parent: Element, ...children: (Child | Child[])[]) => void}
 */
export function refill(parent, ...children) {
  const key = parent.contains(document.activeElement)
    ? document.activeElement?.getAttribute("data-key")
    : null;
  parent.replaceChildren(...present(children));
  const successor = key && parent.querySelector(`[data-key="${CSS.escape(key)}"]`);
  if (successor instanceof HTMLElement) {
    successor.focus({ preventScroll: true });
  }
}

/** @type {(label: string, click: () => void, kind?: string) => HTMLButtonElement} */
export const button = (label, click, kind) =>
  el("button", { type: "button", class: kind, "data-key": label, click }, label);

/**
 * A form that ends with its button, which calls `onSubmit` and sends nothing itself.
 * @type {(label: string, onSubmit: () => void, ...fields: Child[]) => HTMLFormElement}
 */
export function submitForm(label, onSubmit, ...fields) {
  const submit = (/** @type {Event} */ event) => {
    event.preventDefault();
    onSubmit();
  };
  return el("form", { submit }, fields, el("button", { type: "submit", class: "primary" }, label));
}

/** A number over a line that explains it. @type {(main: Child, aside?: Child) => Child[]} */
export const stacked = (main, aside) => [el("span", {}, main), !!aside && el("small", {}, aside)];

/**
 * @param {string} caption For screen readers.
 * @param {(string | HTMLElement)[]} headings An element must be a `th`.
 * @param {(Child | Child[])[][]} rows
 */
export function table(caption, headings, rows) {
  const head = headings.map((it) => (typeof it === "string" ? el("th", { scope: "col" }, it) : it));
  // On a narrow screen, a wide table's rows become blocks whose cells carry their headings.
  const labels = head.map((heading) => heading.firstChild?.textContent ?? "");
  const body = rows.map((row) =>
    el("tr", {}, ...row.map((cell, i) => el("td", { "data-label": labels[i] }, cell))),
  );
  return el(
    "div",
    { class: "scrolls" },
    el(
      "table",
      { "aria-label": caption, class: headings.length > 3 && "many-columns" },
      el("thead", {}, el("tr", {}, head)),
      el("tbody", {}, body),
    ),
  );
}

/** Text in a cell that may run over several lines. @param {Child[]} children */
export const prose = (...children) => el("p", { class: "prose" }, children);

/** @type {(name: string, label: string, checked: boolean) => HTMLLabelElement} */
export const checkbox = (name, label, checked) =>
  el("label", { class: "choice" }, el("input", { type: "checkbox", name, checked }), label);

/** @type {(label: Child, control: HTMLElement, hint?: Child) => HTMLLabelElement} */
export const field = (label, control, hint) =>
  el("label", { class: "field" }, el("span", {}, label), control, !!hint && el("small", {}, hint));

/**
 * @param {string} name
 * @param {[value: string, label: string][]} options
 * @param {string | null} [chosen]
 */
export const select = (name, options, chosen) =>
  el(
    "select",
    { name },
    options.map(([value, label]) => el("option", { value, selected: value === chosen }, label)),
  );

/** @type {(name: string, names: string[], chosen?: string | null) => HTMLSelectElement} */
export const selectName = (name, names, chosen) =>
  select(
    name,
    names.map((value) => [value, value]),
    chosen,
  );

const NUMBERS = {
  whole: ["[0-9]+", "A whole number, in digits alone"],
  size: ["[0-9]*[.]?[0-9]+", "A number with a decimal point, such as 2.4"],
  signed: ["-?[0-9]*[.]?[0-9]+", "A number with a decimal point, such as -2.4"],
};

/**
 * It is not of the type "number", as browsers drop a comma from those and make 24 of 2,4.
 * @type {(name: string, value: string | null, kind: keyof typeof NUMBERS, more?: Record<string, string | boolean>) => HTMLInputElement}
 */
export function numberInput(name, value, kind, more) {
  const [pattern, title] = NUMBERS[kind];
  const inputmode = kind === "whole" && "numeric";
  return el("input", {
    name,
    value: value ?? "",
    pattern,
    title,
    inputmode,
    autocomplete: "off",
    ...more,
  });
}
