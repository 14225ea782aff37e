// What a tail's answers rest on: what its records taught, and what the fleet added.

import { band, bandHeading, lifeBand, lifeScale } from "./band.js";
import { valueAt } from "./damage_chart.js";
import { el, stacked, table } from "./dom.js";
import { serviceFigure } from "./due.js";
import * as format from "./format.js";
import { empty } from "./panel.js";
import { address, tailLink } from "./routes.js";

/** @typedef {[label: string, unit: string, shown?: (value: number) => number]} Wording */

/** @type {(name: string, damage: api.Damage, isUs: boolean) => Wording} */
function wordingOf(name, damage, isUs) {
  const unit = format.unit(damage);
  const stress = isUs ? "ksi" : "MPa";
  const percent = (/** @type {number} */ share) => 100 * share;
  /** @type {Record<string, Wording>} */
  const known = {
    initial_size: ["Size before service", unit],
    critical_size: ["Size at failure", unit],
    initial_density: ["Density before service", unit],
    critical_density: ["Density at failure", unit],
    log10_rate: ["Growth rate", `${unit} per 1,000 cycles`, (value) => 1000 * 10 ** value],
    log10_factor: ["Growth against the table", "times", (value) => 10 ** value],
    exponent: ["How steeply load speeds growth", "(exponent)"],
    toughness: ["Toughness", `${stress}√${isUs ? "in" : "m"}`],
    fibre_modulus: ["Stiffness along the fibres", stress],
    transverse_modulus: ["Stiffness across the fibres", stress],
    shear_modulus: ["Stiffness in shear", stress],
    ply_thickness: ["Ply thickness", isUs ? "in" : "mm"],
    size_drift: ["Growth of the size", `${unit} a flight`],
    strain_drift: ["Growth of the strain", "microstrain a flight"],
    strain: ["Strain", "microstrain"],
    failure_strain: ["Strain at failure", "microstrain"],
    "failure_strain.b": ["Strain that fails an undamaged part", "microstrain"],
    plastic_factor: ["Growth factor in the plastic zone", "times"],
    elastic_factor: ["Growth factor before the plastic zone", "times"],
    plastic_zone: ["Tip is in the plastic zone", "0 is no, and 1 is yes"],
    bolt_loose: ["Bolt is loose", "0 is no, and 1 is yes"],
    closure: ["Change in the growth rate", "times"],
    map_correction: ["Correction of the sensor's map", "times"],
    map_scale: ["Error of the sensor's map", "(logarithm)"],
    map_stretch: ["Error of that map's slope", "(logarithm)"],
    stiffness: ["Stiffness left", "%", percent],
  };
  return Object.hasOwn(known, name) && known[name]
    ? known[name]
    : [name.replaceAll("_", " "), "in the definition's unit"];
}

/** @type {(twin: api.PointTwin, isUs: boolean) => HTMLElement} */
export function priorAndPosterior({ parameters, damage = { name: "", unit: "" } }, isUs) {
  const rows = parameters.flatMap(({ name, prior, distribution }) => {
    const [label, unit, shown = (/** @type {number} */ value) => value] = wordingOf(
      name,
      damage,
      isUs,
    );
    const [before = [], now = []] = [prior, distribution].map((spread) =>
      [0.05, 0.5, 0.95].map((level) => shown(valueAt(spread, level))),
    );
    const [least, most] = [Math.min(...before, ...now), Math.max(...before, ...now)];
    const range = (/** @type {number[]} */ [low = 0, , high = 0]) =>
      `${format.brief(low)} to ${format.brief(high)}`;
    const bands = [
      band(before, [least, most], `Assumed: ${range(before)} ${unit}`, "earlier"),
      band(now, [least, most], `Now: ${range(now)} ${unit}`),
    ];
    return least < most
      ? [[stacked(format.capital(label), unit), range(before), range(now), bands]]
      : [];
  });
  return rows.length === 0
    ? empty("The definition fixes every quantity, so there is nothing to learn.")
    : table(
        "Prior against posterior",
        ["Quantity", "Assumed", "Now", bandHeading("Grey is assumed", "", "")],
        rows,
      );
}

/** @type {(point: api.PointExplanation, fleet: string) => HTMLElement[]} */
export function ownAndFleet(
  { own_life, coupled_life, influences, informing_tails, damage },
  fleet,
) {
  if (coupled_life.length === 0) {
    return [empty("There is no life to explain yet.")];
  }
  const scale = lifeScale([own_life, coupled_life]);
  /** @type {(label: string, life: api.LifeQuantile[], kind?: string) => import("./dom.js").Child[]} */
  const row = (label, life, kind) => [
    label,
    format.cautiousLife(life),
    lifeBand(life, scale, kind),
  ];
  const lives = table(
    "Own evidence against the fleet's",
    ["Judged by", "Cautious life", bandHeading("Range", "0", format.count(scale, "flight"))],
    [
      row("This tail alone", own_life, "earlier"),
      row(
        informing_tails > 0
          ? `With ${format.count(informing_tails, "other tail")}`
          : "The fleet adds nothing",
        coupled_life,
      ),
    ],
  );
  const effects = influences.map((influence) => [
    tailLink(fleet, influence.tail),
    stacked(serviceFigure(influence.at)[0], format.day(influence.at.date)),
    format.finding(influence, damage),
    format.change(influence.early_life_change),
  ]);
  return effects.length === 0
    ? [lives, empty("No inspection bears on this tail yet.")]
    : [
        lives,
        el("h3", {}, "The inspections that matter most"),
        table("Influences", ["Tail", "When", "Finding", "Effect on cautious life"], effects),
      ];
}

/** @type {(quality: api.TailQuality, fleet: string) => HTMLElement | false} */
export function validData({ tail, ...quality }, fleet) {
  const status = quality.quarantined_flights > 0 ? "" : "STATUS_UNSPECIFIED";
  return (
    quality.flights_flown > 0 &&
    el(
      "p",
      {},
      `Valid data: ${format.share(quality.valid_share)} of its recorded flights, with ${format.whole(quality.quarantined_flights)} in quarantine, ${format.whole(quality.voided_flights)} voided and ${format.whole(quality.missing_flights)} missing. `,
      el("a", { href: address(fleet, ["data"], { tail, status }) }, "See its flights"),
    )
  );
}
