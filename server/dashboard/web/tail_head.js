// The top of a tail's page: what is due, its service, its life and its flags.

import { el } from "./dom.js";
import { dueFigure, serviceFigure } from "./due.js";
import { flagMeanings } from "./flags.js";
import * as format from "./format.js";
import { takenAsNew } from "./next_steps.js";
import { tiles, warning } from "./panel.js";
import { address } from "./routes.js";

/** @type {(life: api.Life, due: api.Due | string) => HTMLElement} */
function keyFigures(life, due) {
  const [cautious, likely] = [0.05, 0.5].map((level) => format.at(life.quantiles, level));
  return tiles([
    ["Inspection due", ...(typeof due === "string" ? [due] : dueFigure(due))],
    ["Risk on next flight", typeof due === "string" ? due : format.chance(due.next_flight)],
    ["Since new", ...serviceFigure(life.now)],
    [
      "Cautious life",
      format.life(cautious),
      [format.lifeHours(cautious), "95% sure"].filter(Boolean).join(" · "),
    ],
    ["Likely life", format.life(likely), format.lifeHours(likely)],
  ]);
}

/**
 * @param {api.Life} life
 * @param {api.Due | string} due Or why there is none.
 * @param {string} fleet
 * @param {string} chosen The location whose charts are shown.
 */
export function tailHead(life, due, fleet, chosen) {
  const points = life.control_points;
  const cracked = points.filter(({ flags }) => flags.includes("OPEN_CRACK"));
  const links = points.map(({ control_point: point, quantiles }) =>
    el(
      "a",
      {
        href: address(fleet, ["tails", life.tail], { point }),
        "aria-current": point === chosen && "true",
        "data-key": point,
      },
      `${point}: ${format.cautiousLife(quantiles)}`,
    ),
  );
  const flags = [...life.flags, ...(typeof due === "string" ? [] : due.flags)];
  const stamp = `As of ${format.time(new Date().toISOString())} UTC, from the first ${format.count(Number(life.sequence), "record")} of fleet ${fleet}.`;
  return [
    ...cracked.map(({ control_point: point }) =>
      warning(
        el("b", {}, `Open crack at ${point}.`),
        " No repair has followed the finding. ",
        el(
          "a",
          { href: address(fleet, ["repair"], { tail: life.tail, point }) },
          "Record its repair",
        ),
      ),
    ),
    keyFigures(life, due),
    takenAsNew([life], fleet),
    flagMeanings(flags.filter((flag) => flag !== "OPEN_CRACK")),
    el(
      "p",
      { class: "caption" },
      stamp,
      !!life.now.date && ` Its flying is on record up to ${format.day(life.now.date)}.`,
      points.length > 1 && " Those figures are for the whole tail.",
    ),
    points.length > 1 &&
      el(
        "nav",
        { class: "choices", "aria-label": "Locations" },
        "Cautious life by location, with the one below marked:",
        links,
      ),
  ];
}
