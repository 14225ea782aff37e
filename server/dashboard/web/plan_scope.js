// Which tails a plan is for. It takes a good part of a second for each.

import { allPages, fleetName } from "./api.js";
import { field, select } from "./dom.js";
import { byConcern } from "./fleet_answers.js";
import { whole } from "./format.js";
import { notice } from "./panel.js";

/** A large fleet starts with this many. */
const SHORT_LIST = 20;

/** @param {api.Definition} definition */
const isLarge = ({ tails }) => tails.length > 3 * SHORT_LIST;

/** @type {(definition: api.Definition, query: URLSearchParams) => HTMLElement | false} */
export function scopeField(definition, query) {
  /** @type {[string, string][]} */
  const scopes = [
    ["", `The ${SHORT_LIST} of most concern`],
    ["all", `All ${whole(definition.tails.length)}, which takes minutes`],
  ];
  return isLarge(definition) && field("Plan for", select("scope", scopes, query.get("scope")));
}

/** None stands for all.
@type {(definition: api.Definition, values: Record<string, string>, signal: AbortSignal) => Promise<string[]>} */
export async function tailsInScope(definition, values, signal) {
  if (!isLarge(definition) || values.scope) {
    return [];
  }
  const parent = fleetName(definition.name);
  return (await allPages("ListRemainingLives", { parent }, signal))
    .flatMap((page) => page.lives)
    .sort(byConcern)
    .slice(0, SHORT_LIST)
    .map((life) => life.tail);
}

/** @param {string[]} tails */
export const scopeNotice = (tails) =>
  tails.length > 0 &&
  notice(
    `This plan leaves out all but the ${tails.length} tails that have a red flag or the shortest cautious lives. Others may be due too.`,
  );
