// One tail: its damage, its life, its risk, its usage and the records that they rest on.

import { allPages, call, fleetName, tailName } from "./api.js";
import { saveCsv } from "./csv.js";
import { damageChart, valueAt } from "./damage_chart.js";
import { button, el, stacked, table } from "./dom.js";
import { ownAndFleet, priorAndPosterior, validData } from "./evidence.js";
import { drawExceedances } from "./exceedance_chart.js";
import { Figure, INK } from "./figure.js";
import { fetchDues } from "./fleet_answers.js";
import * as format from "./format.js";
import { lifeChart } from "./life_chart.js";
import { throttled } from "./live_fleet.js";
import { Panel, card, empty } from "./panel.js";
import { riskChart } from "./risk_chart.js";
import { address, remember } from "./routes.js";
import { momentOfFlight, scaleSelect } from "./service_axis.js";
import { tailHead } from "./tail_head.js";
import { Logbook, priorService } from "./tail_history.js";
import { recordTable } from "./tail_records.js";
import { USAGE_HEADINGS, baselineWords, usageCells } from "./usage_view.js";
import { listInspections, listRepairsAndParts } from "./work.js";

/** @import { Context } from "./app.js" */
/** @import { Content } from "./figure.js" */

const FAN = [0.05, 0.25, 0.5, 0.75, 0.95];
const LEVELS = [0.01, 0.02, ...Array.from({ length: 19 }, (_, i) => (i + 1) / 20), 0.98];
const NO_LIFE = "There is no forecast until loads have been recorded.";
const NO_DAMAGE = { name: "size", unit: "" };

/**
 * @template {api.PointAnswer} Point
 * @param {{ control_points: Point[] }} answer
 * @param {string} name
 * @returns {Point}
 */
function pointIn({ control_points }, name) {
  const point = control_points.find(({ control_point }) => control_point === name);
  if (!point || point.error) {
    throw new Error(
      point ? `the calculation failed: ${point.error}` : `there is no location “${name}”`,
    );
  }
  return point;
}

/** @type {(tail: string, twin: api.PointTwin & api.PointAnswer, forecast: api.CrackSizeAt[]) => void} */
function exportDamage(tail, twin, forecast) {
  const rows = (/** @type {string} */ kind, /** @type {api.CrackSizeAt[]} */ band) =>
    band.map(({ flight, at, crack_size }) => [
      ...[tail, twin.control_point, kind, flight, at.flights, at.hours, format.day(at.date)],
      twin.damage?.unit,
      ...FAN.map((level) => valueAt(crack_size, level)),
    ]);
  const header = "tail control_point kind after_flight flights_since_new hours date unit";
  saveCsv(`${tail} ${twin.control_point}`, [
    [...header.split(" "), ...FAN.map((level) => `size_${100 * level}_percent`)],
    ...rows("history", twin.history),
    ...rows("forecast", forecast),
  ]);
}

/** What a sensor of the damage itself has read, as "density" is of a "crack density".
@type {(filter: object, twin: api.PointTwin & api.PointAnswer, signal: AbortSignal) => Promise<import("./damage_chart.js").Mark[]>} */
async function sensedSizes(filter, { control_point, damage, sensors, history }, signal) {
  const pages = sensors.length > 0 ? await allPages("ListReadings", filter, signal) : [];
  return pages
    .flatMap((page) => page.readings)
    .filter((reading) => reading.control_point === control_point)
    .flatMap(({ after_flight, components }) =>
      components
        .filter((part) => damage?.name.split(" ").at(-1) === part.name)
        .map(({ value }) => ({ at: momentOfFlight(after_flight, history), y: value })),
    );
}

/** @type {(usage: api.FleetUsage, chart: HTMLElement) => HTMLElement[]} */
function usageOf(usage, chart) {
  const [own] = usage.tails;
  if (!own) {
    return [empty("A retired tail's usage is not worked out.")];
  }
  const rows = own.control_points.map((point) => [
    stacked(point.control_point, point.serial),
    ...usageCells(point),
  ]);
  return [
    el("p", { class: "caption" }, baselineWords(usage)),
    table("Usage", ["Location", ...USAGE_HEADINGS], rows),
    el("h3", {}, "Exceedances, beside the fleet's"),
    chart,
  ];
}

/** @param {Context} context */
export function tailView({ fleet, route: { tail, query }, signal }) {
  if (!fleet.definition.tails.includes(tail)) {
    const back = el("a", { href: address(fleet.id) }, "See its tails");
    return [el("h1", {}, tail), empty(`There is no such tail in fleet ${fleet.id}. `, back, ".")];
  }
  const name = tailName(fleet.id, tail);
  const parent = fleetName(fleet.id);
  const panel = () => new Panel(signal);
  const parts = {
    head: panel(),
    damage: panel(),
    life: panel(),
    risk: panel(),
    usage: panel(),
    history: panel(),
    fleet: panel(),
    prior: panel(),
    records: panel(),
    quality: panel(),
  };
  const figure = () => new Figure(signal);
  const figures = { damage: figure(), life: figure(), risk: figure(), usage: figure() };
  const logbook = new Logbook();
  const locations = fleet.definition.control_points.map((point) => point.name);
  let chosen = query.get("point") ?? "";
  /** @type {api.Due | string} */
  let lastDue = "working it out…";
  let save = () => {};

  /** What each chart shows on a scale, so that another scale needs no new answer. */
  const charts = /** @type {Map<Figure, (scale: string) => Content>} */ (new Map());
  const scale = scaleSelect(query.get("axis"));
  scale.onchange = () => {
    remember({ point: query.get("point") ?? "", axis: scale.selectedIndex > 0 ? scale.value : "" });
    charts.forEach((content, drawn) => drawn.draw(content(scale.value)));
  };
  /** @type {(drawn: Figure, content: (scale: string) => Content) => HTMLElement} */
  function draw(drawn, content) {
    charts.set(drawn, content);
    return drawn.draw(content(scale.value));
  }

  /** @param {Promise<api.Twin>} twin */
  async function records(twin) {
    const filter = { parent, tail, show_withdrawn: true };
    const [answer, ...lists] = await Promise.all([
      twin,
      listInspections(filter, signal),
      listRepairsAndParts(filter, signal),
    ]);
    return recordTable(
      answer,
      lists.flat().filter((record) => record.withdrawn),
    );
  }

  async function history() {
    const [{ prior_service }, pages] = await Promise.all([
      call("GetTail", { name }, signal),
      allPages("ListLogbook", { parent, tail, show_withdrawn: true }, signal),
    ]);
    return [...priorService(prior_service), ...logbook.show(pages.flatMap((it) => it.entries))];
  }

  async function refresh() {
    const options = { quantiles: LEVELS, forecast_steps: 60 };
    const asked = call("GetRemainingLife", { name, options }, signal).then((life) => {
      chosen ||= life.governing_control_point || (locations[0] ?? "");
      return life;
    });
    // The records are shown even if there is no life.
    const twin = asked
      .catch(() => {})
      .then(() => call("GetTwin", { name, quantiles: FAN }, signal));
    const point = Promise.all([twin, asked]).then(([answer]) => pointIn(answer, chosen));
    const due = twin
      .catch(() => {})
      .then(async () => (await fetchDues(fleet.id, [tail], signal))[0] ?? "retired");
    const dueSettled = due.catch(() => {});
    await Promise.all([
      parts.head
        .fill(async () => tailHead(await asked, lastDue, fleet.id, chosen))
        .then(async () => {
          // An inspection can take long to work out, and the lives do not wait for it.
          await dueSettled;
          await parts.head.fill(async () =>
            tailHead(await asked, (lastDue = await due), fleet.id, chosen),
          );
        }),
      parts.damage.fill(async () => {
        const [twin, life] = await Promise.all([point, asked]);
        const sensed = await sensedSizes({ parent, tail }, twin, signal);
        const future = pointIn(life, chosen);
        save = () => exportDamage(tail, twin, future.forecast);
        const answers = { life, twin, future, sensed, damage: twin.damage ?? NO_DAMAGE };
        return draw(figures.damage, (on) => damageChart(answers, on));
      }),
      parts.life.fill(async () => {
        const { quantiles } = pointIn(await asked, chosen);
        return quantiles.length > 0
          ? draw(figures.life, (on) => lifeChart(quantiles, on))
          : empty(NO_LIFE);
      }),
      parts.risk.fill(async () => {
        await Promise.all([asked, dueSettled]);
        const request = { name, options: { control_point: chosen }, schedule: { steps: 40 } };
        const risk = await call("GetRisk", request, signal);
        const { profile } = pointIn(risk, chosen);
        return profile
          ? draw(figures.risk, (on) =>
              riskChart([["With no inspection", profile, INK.blue]], risk, on),
            )
          : empty(NO_LIFE);
      }),
      parts.usage.fill(async () => {
        await asked;
        const request = { name: parent, tails: [tail], with_exceedances: true };
        const location = fleet.definition.control_points.find((it) => it.name === chosen);
        const usage = await call("GetUsage", request, signal);
        return usageOf(usage, drawExceedances(usage, location, figures.usage));
      }),
      parts.fleet.fill(async () => {
        await Promise.all([asked, dueSettled]);
        return ownAndFleet(pointIn(await call("ExplainLife", { name }, signal), chosen), fleet.id);
      }),
      parts.prior.fill(async () => priorAndPosterior(await point, fleet.definition.units === "US")),
      parts.records.fill(() => records(twin)),
      parts.history.fill(history),
      parts.quality.fill(async () => {
        const { tails } = await call("GetDataQuality", { name: parent }, signal);
        return tails.filter((it) => it.tail === tail).map((it) => validData(it, fleet.id));
      }),
    ]);
  }

  const update = throttled(refresh, signal);
  fleet.onChange((changes) => {
    if (changes.whole_fleet) {
      // New evidence may have brought it forward, so it must not stand beside the new lives.
      lastDue = "working it out…";
    }
    if (changes.whole_fleet || changes.changed_tails.includes(tail)) {
      update();
    }
  }, signal);
  update();

  const open = (/** @type {string} */ view) => () => {
    location.hash = address(fleet.id, [view], { tail, point: locations.length > 1 ? chosen : "" });
  };
  return [
    el(
      "div",
      { class: "actions" },
      el("h1", {}, tail),
      button("Record an inspection", open("record"), "primary"),
      button("What if…", open("what-if")),
      button("Export CSV", () => save()),
      button("Report", open("report")),
    ),
    parts.head.element,
    card(
      "Damage",
      "How it has grown, and how it will grow if the tail flies as it has.",
      el("label", { class: "choice screen-only" }, "Charts run on", scale),
      parts.damage.element,
    ),
    card("Records", "Every stored inspection, repair and part change.", parts.records.element),
    el(
      "div",
      { class: "pair" },
      card(
        "Remaining life",
        "The chance that it has failed here, after so much more flying.",
        parts.life.element,
      ),
      card(
        "Risk on each flight",
        "The single-flight probability of failure (SFPOF). The axis is logarithmic.",
        parts.risk.element,
      ),
      card("Usage", "", parts.usage.element),
      card("Service history", "", parts.history.element, parts.quality.element),
      card(
        "This tail and the fleet",
        "Tails of one type age alike, so what is found on the others counts too.",
        parts.fleet.element,
      ),
      card(
        "What has been learned",
        "The ranges that were assumed at first (the prior), and those that the evidence leaves (the posterior).",
        parts.prior.element,
      ),
    ),
  ];
}
