// A chart that can be redrawn in place, with its numbers in a table for those who cannot see it.

import { el, refill, table } from "./dom.js";
import { colourOf } from "./theme.js";

/** @typedef {{ x: number, y: number }} Point */
/** @typedef {import("chart.js").ChartDataset<"scatter", Point[]>} Series */
/** @typedef {import("chart.js").ScaleOptions<"linear" | "logarithmic">} Axis */

/** Colours by their names in colours.css, as the theme may change while a chart is shown. */
export const INK = {
  blue: "--blue",
  red: "--red",
  grey: "--grey",
  green: "--green",
  strong: "--ink",
  shade: "--shade",
  lightShade: "--light-shade",
};

/** @type {(label: string, data: Point[], colour: string, more?: Partial<Series>) => Series} */
export const line = (label, data, colour, more) => ({
  label,
  data,
  showLine: true,
  borderColor: colour,
  backgroundColor: colour,
  borderWidth: 2,
  pointRadius: 0,
  pointStyle: "line",
  ...more,
});

/** @type {(label: string, data: Point[], colour: string, style: import("chart.js").PointStyle) => Series} */
export const marks = (label, data, colour, style) =>
  line(label, data, colour, { showLine: false, pointRadius: 5, pointStyle: style, order: -1 });

/** The area between two lines. @type {(label: string, low: Point[], high: Point[], fill: string) => Series[]} */
export const area = (label, low, high, fill) => [
  line("", low, fill, { borderWidth: 0 }),
  line(label, high, fill, { borderWidth: 0, fill: "-1", pointStyle: "rect" }),
];

/** @type {(label: string, y: number, span: number[]) => Series} */
export const limitLine = (label, y, span) =>
  line(
    label,
    span.map((x) => ({ x, y })),
    INK.red,
    { borderDash: [6, 4] },
  );

/** @type {(title: string, more?: Axis) => Axis} */
export const axis = (title, more) => ({ title: { display: true, text: title }, ...more });

/**
 * It is labelled at powers of ten.
 * @type {(title: string, min: number, max: number, label: (value: number) => string) => Axis}
 */
export function logAxis(title, min, max, label) {
  const isPower = (/** @type {number} */ value) =>
    Math.abs(Math.log10(value) - Math.round(Math.log10(value))) < 1e-6;
  return axis(title, {
    type: "logarithmic",
    min,
    max,
    ticks: { callback: (value) => (isPower(Number(value)) ? label(Number(value)) : null) },
  });
}

/** @param {Axis} plain @returns {Axis} */
const themed = (plain) => ({
  ...plain,
  title: { ...plain.title, color: colourOf("--faint") },
  ticks: { ...plain.ticks, color: colourOf("--faint") },
  grid: { color: colourOf("--rule"), borderColor: colourOf("--rule") },
});

/**
 * @typedef {object} Content
 * @property {string} label Says what it shows.
 * @property {Series[]} series
 * @property {{ x: Axis, y: Axis }} axes
 * @property {(point: Point) => string} describe
 * @property {string[][]} numbers Its first row is the header.
 * @property {string} [note] Says what it leaves out.
 */

export class Figure {
  #canvas = el("canvas", { role: "img" });
  #numbers = el("div");
  /** @type {import("chart.js").Chart<"scatter", Point[]> | undefined} */
  #chart;
  #note = el("small");
  /** @type {Content | undefined} */
  #content;

  element = el(
    "figure",
    {},
    el("div", { class: "plot" }, this.#canvas),
    this.#note,
    el("details", {}, el("summary", { "data-key": "numbers" }, "Show the numbers"), this.#numbers),
  );

  /** @param {AbortSignal} signal Ends with the view. */
  constructor(signal) {
    signal.addEventListener("abort", () => this.#chart?.destroy());
    addEventListener("themechange", () => this.#content && this.#paint(this.#content), { signal });
    // Paper has another width, and the browser does not wait for a redraw.
    addEventListener("beforeprint", () => this.#chart?.resize(680, 230), { signal });
    addEventListener("afterprint", () => this.#chart?.resize(), { signal });
  }

  /** @param {Content} content */
  draw(content) {
    const [header = [], ...rows] = content.numbers;
    this.#content = content;
    this.#canvas.setAttribute("aria-label", content.label);
    this.#note.textContent = content.note ?? "";
    refill(this.#numbers, table(content.label, header, rows));
    this.#paint(content);
    return this.element;
  }

  /** @param {Content} content */
  #paint({ series, axes, describe }) {
    this.#chart ??= new Chart(this.#canvas, { type: "scatter", data: { datasets: [] } });
    this.#chart.data.datasets = series
      .filter((one) => one.data.length > 0)
      .map((one) => ({
        ...one,
        borderColor: colourOf(String(one.borderColor)),
        backgroundColor: colourOf(String(one.backgroundColor)),
      }));
    this.#chart.options = {
      animation: false,
      maintainAspectRatio: false,
      locale: "en",
      interaction: { mode: "nearest", intersect: false },
      scales: { x: themed(axes.x), y: themed(axes.y) },
      plugins: {
        legend: {
          position: "bottom",
          onClick: () => {},
          labels: {
            color: colourOf("--faint"),
            usePointStyle: true,
            boxWidth: 8,
            boxHeight: 8,
            padding: 14,
            filter: (item) => item.text !== "",
          },
        },
        tooltip: {
          displayColors: false,
          callbacks: {
            title: ([item]) => item?.dataset.label ?? "",
            label: (item) => describe(item.parsed),
          },
        },
      },
    };
    this.#chart.update();
  }
}
