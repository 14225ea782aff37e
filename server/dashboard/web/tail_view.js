// One tail: its damage, its life, its risk and the evidence for them. Printed, it is the report.

import { allPages, call, fleetName, tailName } from "./api.js";
import { damageChart, lifeChart, riskChart, valueAt } from "./charts.js";
import { saveCsv } from "./csv.js";
import { button, el } from "./dom.js";
import { ownAndFleet, priorAndPosterior, records, validData } from "./evidence.js";
import { Figure, INK } from "./figure.js";
import { flagMeanings } from "./flags.js";
import * as format from "./format.js";
import { throttled } from "./live_fleet.js";
import { Panel, card, empty, tiles } from "./panel.js";
import { address } from "./routes.js";
import { fetchDues } from "./fleet_answers.js";

/** @import { Context } from "./app.js" */

const FAN = [0.05, 0.25, 0.5, 0.75, 0.95];
const LEVELS = [0.01, 0.02, ...Array.from({ length: 19 }, (_, i) => (i + 1) / 20), 0.98];
const NO_LIFE = "There is no forecast until loads have been recorded.";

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

/** @type {(life: api.Life, due: api.Due | string) => HTMLElement} */
function keyFigures(life, due) {
  const [cautious, likely] = [0.05, 0.5].map((level) => format.at(life.quantiles, level));
  return tiles([
    ["Flown", format.count(life.flights_flown, "flight")],
    ["Cautious life (95% sure)", format.life(cautious), format.lifeAside(cautious)],
    ["Likely life", format.life(likely), format.lifeAside(likely)],
    ["Inspection due", ...(typeof due === "string" ? [due] : format.dueIn(due))],
    ["Risk on next flight", typeof due === "string" ? due : format.chance(due.next_flight)],
  ]);
}

/** @type {(tail: string, twin: api.PointTwin & api.PointAnswer, forecast: api.CrackSizeAt[]) => void} */
function exportDamage(tail, twin, forecast) {
  const rows = (/** @type {string} */ kind, /** @type {api.CrackSizeAt[]} */ band) =>
    band.map(({ flight, crack_size }) => [
      ...[tail, twin.control_point, kind, flight, twin.damage.unit],
      ...FAN.map((level) => valueAt(crack_size, level)),
    ]);
  const levels = FAN.map((level) => `size_${100 * level}_percent`);
  saveCsv(`${tail} ${twin.control_point}`, [
    ["tail", "control_point", "kind", "after_flight", "unit", ...levels],
    ...rows("history", twin.history),
    ...rows("forecast", forecast),
  ]);
}

/** @param {Context} context */
export function tailView({ fleet, route: { tail, query }, signal }) {
  const name = tailName(fleet.id, tail);
  const panel = () => new Panel(signal);
  const parts = {
    head: panel(),
    damage: panel(),
    life: panel(),
    risk: panel(),
    fleet: panel(),
    prior: panel(),
    records: panel(),
    quality: panel(),
  };
  const figures = {
    damage: new Figure(signal),
    life: new Figure(signal),
    risk: new Figure(signal),
  };
  const locations = fleet.definition.control_points.map((point) => point.name);
  let chosen = query.get("point") ?? "";
  /** @type {api.Due | string} */
  let lastDue = "working it out…";
  let save = () => {};

  const askLife = () =>
    call("GetRemainingLife", { name, options: { quantiles: LEVELS, forecast_steps: 60 } }, signal);

  /** @type {(life: api.Life, due: api.Due | string) => import("./dom.js").Child[]} */
  function head(life, due) {
    const link = (/** @type {string} */ point) =>
      el(
        "a",
        {
          href: address(fleet.id, ["tails", tail], { point }),
          "aria-current": point === chosen && "true",
          "data-key": point,
        },
        `${point}: ${format.cautiousLife(life.control_points.find((it) => it.control_point === point)?.quantiles ?? [])}`,
      );
    const stamp = `As of ${format.time(new Date().toISOString())} UTC, from the first ${format.count(Number(life.sequence), "record")} of fleet ${fleet.id}.`;
    return [
      keyFigures(life, due),
      flagMeanings([...life.flags, ...(typeof due === "string" ? [] : due.flags)]),
      el(
        "p",
        { class: "caption" },
        stamp,
        locations.length > 1 && " Those figures are for the whole tail.",
      ),
      el(
        "nav",
        { class: "locations", "aria-label": "Locations" },
        "Cautious life by location, with the one below marked:",
        locations.map(link),
      ),
    ];
  }

  /** What a sensor of the damage itself has read, as "density" is of a "crack density". */
  async function sensedSizes(/** @type {api.Damage} */ damage) {
    const pages = await allPages("ListReadings", { parent: fleetName(fleet.id), tail }, signal);
    return pages
      .flatMap((page) => page.readings)
      .filter((reading) => reading.control_point === chosen)
      .flatMap(({ after_flight, components }) =>
        components
          .filter((part) => damage.name.split(" ").at(-1) === part.name)
          .map(({ value }) => ({ x: after_flight, y: value })),
      );
  }

  async function refresh() {
    const asked = askLife().then((life) => {
      chosen ||= life.governing_control_point || (locations[0] ?? "");
      return life;
    });
    const twin = asked.then(async () =>
      pointIn(await call("GetTwin", { name, quantiles: FAN }, signal), chosen),
    );
    const due = twin
      .catch(() => {})
      .then(async () => (await fetchDues(fleet.id, [tail], signal))[0] ?? "retired");
    const dueSettled = due.catch(() => {});
    await Promise.all([
      parts.head
        .fill(async () => head(await asked, lastDue))
        .then(async () => {
          // An inspection can take long to work out, and the lives do not wait for it.
          await dueSettled;
          await parts.head.fill(async () => head(await asked, (lastDue = await due)));
        }),
      parts.damage.fill(async () => {
        const [point, life] = await Promise.all([twin, asked]);
        const sensed = point.sensors.length > 0 ? await sensedSizes(point.damage) : [];
        const future = pointIn(life, chosen);
        save = () => exportDamage(tail, point, future.forecast);
        return figures.damage.draw(damageChart(point, future, sensed, life.flights_flown));
      }),
      parts.life.fill(async () => {
        const { quantiles } = pointIn(await asked, chosen);
        return quantiles.length > 0 ? figures.life.draw(lifeChart(quantiles)) : empty(NO_LIFE);
      }),
      parts.risk.fill(async () => {
        await Promise.all([asked, dueSettled]);
        const request = { name, options: { control_point: chosen }, schedule: { steps: 40 } };
        const risk = await call("GetRisk", request, signal);
        const { profile } = pointIn(risk, chosen);
        return profile
          ? figures.risk.draw(riskChart([["With no inspection", profile, INK.blue]], risk))
          : empty(NO_LIFE);
      }),
      parts.fleet.fill(async () => {
        await Promise.all([asked, dueSettled]);
        return ownAndFleet(pointIn(await call("ExplainLife", { name }, signal), chosen), fleet.id);
      }),
      parts.prior.fill(async () => priorAndPosterior(await twin, fleet.definition.units === "US")),
      parts.records.fill(async () => records(await twin)),
      parts.quality.fill(async () => {
        const { tails } = await call("GetDataQuality", { name: fleetName(fleet.id) }, signal);
        return tails.filter((it) => it.tail === tail).map((it) => validData(it, fleet.id));
      }),
    ]);
  }

  if (!fleet.definition.tails.includes(tail)) {
    return [
      el("h1", {}, tail),
      empty(
        `There is no such tail in fleet ${fleet.id}. `,
        el("a", { href: address(fleet.id) }, "See its tails"),
        ".",
      ),
    ];
  }
  const update = throttled(refresh, signal);
  fleet.onChange(
    (changes) => (changes.whole_fleet || changes.changed_tails.includes(tail)) && update(),
    signal,
  );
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
      button("Print report", () => print()),
    ),
    parts.head.element,
    card(
      "Damage",
      "How it has grown, and how it will grow if the tail flies as it has.",
      parts.damage.element,
    ),
    el(
      "div",
      { class: "pair" },
      card(
        "Remaining life",
        "The chance that it has failed here, after so many more flights.",
        parts.life.element,
      ),
      card(
        "Risk on each flight",
        "The single-flight probability of failure (SFPOF). The axis is logarithmic.",
        parts.risk.element,
      ),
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
    card("Records", "", parts.quality.element, parts.records.element),
  ];
}
