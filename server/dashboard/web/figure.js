// A chart that can be redrawn in place, with its numbers in a table for those who cannot see it.

import { el, refill, table } from "./dom.js";

/** @typedef {{ x: number, y: number }} Point */
/** @typedef {import("chart.js").ChartDataset<"scatter", Point[]>} Series */
/** @typedef {import("chart.js").ScaleOptions<"linear" | "logarithmic">} Axis */

export const INK = {
  blue: "#1d5fa8",
  red: "#b3261e",
  grey: "#667085",
  green: "#1b7f5a",
  dark: "#182230",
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
export const axis = (title, more) => ({
  title: { display: true, text: title },
  grid: { color: "#eaecf0" },
  ...more,
});

export class Figure {
  #canvas = el("canvas", { role: "img" });
  #numbers = el("div");
  /** @type {import("chart.js").Chart<"scatter", Point[]> | undefined} */
  #chart;

  element = el(
    "figure",
    {},
    el("div", { class: "plot" }, this.#canvas),
    el("details", {}, el("summary", { "data-key": "numbers" }, "Show the numbers"), this.#numbers),
  );

  /** @param {AbortSignal} signal Ends with the view. */
  constructor(signal) {
    signal.addEventListener("abort", () => this.#chart?.destroy());
    // Paper has another width, and the browser does not wait for a redraw.
    addEventListener("beforeprint", () => this.#chart?.resize(680, 230), { signal });
    addEventListener("afterprint", () => this.#chart?.resize(), { signal });
  }

  /**
   * @param {object} content
   * @param {string} content.label Says what it shows.
   * @param {Series[]} content.series
   * @param {{ x: Axis, y: Axis }} content.axes
   * @param {(point: Point) => string} content.describe
   * @param {string[][]} content.numbers Its first row is the header.
   */
  draw({ label, series, axes, describe, numbers: [header = [], ...rows] }) {
    this.#canvas.setAttribute("aria-label", label);
    refill(this.#numbers, table(label, header, rows));
    this.#chart ??= new Chart(this.#canvas, { type: "scatter", data: { datasets: [] } });
    this.#chart.data.datasets = series.filter((one) => one.data.length > 0);
    this.#chart.options = {
      animation: false,
      maintainAspectRatio: false,
      locale: "en",
      interaction: { mode: "nearest", intersect: false },
      scales: axes,
      plugins: {
        legend: {
          position: "bottom",
          onClick: () => {},
          labels: { usePointStyle: true, filter: (item) => item.text !== "" },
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
    return this.element;
  }
}
