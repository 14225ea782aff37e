// The settings that plans, calendars and what-ifs share: the limit on risk, and how the tails will fly.

import { el, field, numberInput, select } from "./dom.js";
import { odds } from "./format.js";

const KINDS_OF_CYCLE = 3;

/** @param {api.Definition} definition */
const channelsOf = ({ control_points }) => [
  ...new Set(control_points.map((point) => point.stress?.channel || "stress")),
];

/** @type {(definition: api.Definition, query: URLSearchParams, hasHorizon: boolean) => import("./dom.js").Child[]} */
export function futureFields(definition, query, hasHorizon) {
  const limits = ["1e-9", "1e-8", "1e-7", "1e-6", "1e-5", "1e-4"];
  const limit = select(
    "limit",
    limits.map((value) => [value, odds(Number(value))]),
    query.get("limit") ?? "1e-7",
  );
  const horizon = numberInput("horizon", query.get("horizon"), "whole", {
    placeholder: "the cautious life",
  });
  const missions = channelsOf(definition).map((channel, i) => {
    const unit = channel !== "stress" ? "as measured" : definition.units === "US" ? "ksi" : "MPa";
    const headings = { count: "Cycles", low: `From (${unit})`, high: `To (${unit})` };
    const rows = Array.from({ length: KINDS_OF_CYCLE }, (_, row) =>
      Object.entries(headings).map(([part, label]) => {
        const name = `${part}-${i}-${row}`;
        return numberInput(name, query.get(name), "signed", {
          "aria-label": `${label}, ${channel}, row ${row + 1}`,
        });
      }),
    );
    const head = Object.values(headings).map((label) => el("small", {}, label));
    return el("fieldset", { class: "mission" }, el("legend", {}, channel), head, ...rows);
  });
  /** @type {[string, string][]} */
  const defined = definition.missions.map(({ name }) => [name, name]);
  const mission = select(
    "mission",
    [["", "As each tail has flown"], ...defined],
    query.get("mission"),
  );
  return [
    field("Limit on one flight's risk", limit),
    hasHorizon && field("Look ahead (flights)", horizon),
    defined.length > 0 && field("Future flying", mission),
    el(
      "details",
      { open: [...query.keys()].some((name) => name.startsWith("count-")) },
      el("summary", {}, "Fly other load cycles"),
      el("small", {}, "Give the load cycles of one flight. Left empty, each tail flies as it has."),
      missions,
    ),
  ];
}

/**
 * The RiskOptions that those fields stand for. Throws if a row of the mission is unfinished.
 * @type {(definition: api.Definition, values: Record<string, string>) => { limit: number, horizon_flights: number, spectrum: object[], mission_mix: object[] }}
 */
export function futureOptions(definition, values) {
  const channels = channelsOf(definition).flatMap((name, i) => {
    const rows = Array.from({ length: KINDS_OF_CYCLE }, (_, row) =>
      ["count", "low", "high"].map((part) => values[`${part}-${i}-${row}`] ?? ""),
    ).filter((row) => row.some(Boolean));
    if (!rows.flat().every(Boolean)) {
      throw new Error("each row of the mission needs its cycles and both of its loads");
    }
    const cycles = {
      counts: rows.map(([count]) => Number(count)),
      ranges: rows.map(([, low, high]) => Math.abs(Number(high) - Number(low))),
      means: rows.map(([, low, high]) => (Number(high) + Number(low)) / 2),
    };
    return rows.length > 0 ? [{ name, cycles }] : [];
  });
  if (values.mission && channels.length > 0) {
    throw new Error("choose a mission or give load cycles, but not both");
  }
  return {
    mission_mix: values.mission ? [{ mission: values.mission }] : [],
    limit: Number(values.limit),
    horizon_flights: Number(values.horizon ?? ""),
    spectrum: channels.length > 0 ? [{ channels }] : [],
  };
}
