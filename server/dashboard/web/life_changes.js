// Each tail's cautious life before and after a new record.

import { bandHeading, lifeBand, lifeScale } from "./band.js";
import { el, stacked, table } from "./dom.js";
import { badges, flagMeanings } from "./flags.js";
import * as format from "./format.js";
import { tailLink } from "./routes.js";

/**
 * The difference of the two lives as they are shown, so that a row adds up.
 * @type {(was: api.Life, life: api.Life) => { shift: number, words: string }}
 */
function changeOf(was, life) {
  const [before, after] = [was, life].map(({ quantiles }) => format.at(quantiles, 0.05));
  if (!before || !after || (before.censored && after.censored)) {
    return { shift: 0, words: "unknown" };
  }
  const shift = Math.floor(after.flights) - Math.floor(before.flights);
  const isBound = before.censored || after.censored;
  return { shift, words: `${format.change(shift)}${isBound ? " or more" : ""}` };
}

/** @type {(before: api.Life[], after: api.Life[], worked: string, fleet: string) => import("./dom.js").Child[]} */
export function lifeChanges(before, after, worked, fleet) {
  const earlier = new Map(before.map((life) => [life.tail, life]));
  const order = (/** @type {{ life: api.Life, shift: number }} */ { life, shift }) =>
    life.tail === worked ? Number.MAX_VALUE : Math.abs(shift);
  const moves = after
    .map((life) => {
      const was = earlier.get(life.tail) ?? life;
      return { life, was, flown: life.now.flights - was.now.flights, ...changeOf(was, life) };
    })
    .sort((a, b) => order(b) - order(a));
  const scale = lifeScale(moves.flatMap(({ life, was }) => [life.quantiles, was.quantiles]));
  const others = moves.filter(({ life }) => life.tail !== worked);
  const moved = others.filter(({ shift }) => shift !== 0);
  return [
    el(
      "p",
      {},
      `${format.whole(moved.length)} of the ${format.count(others.length, "other tail")} shown here moved.`,
    ),
    table(
      "Cautious lives before and after",
      [
        "Tail",
        "Before",
        "After",
        "Change",
        bandHeading("Range (grey is before)", "0", format.count(scale, "flight")),
        "Flags",
      ],
      moves.map(({ life, was, flown, shift, words }) => [
        tailLink(fleet, life.tail),
        format.cautiousLife(was.quantiles),
        el("b", {}, format.cautiousLife(life.quantiles)),
        stacked(
          el("span", { class: shift < 0 && "urgent" }, words),
          flown > 0 && `with ${format.whole(flown)} more flown`,
        ),
        [lifeBand(was.quantiles, scale, "earlier"), lifeBand(life.quantiles, scale)],
        badges(life.flags),
      ]),
    ),
    flagMeanings(moves.flatMap(({ life }) => life.flags)),
  ];
}
