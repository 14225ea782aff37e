// What to do about a fleet that lacks tails, flights or its tails' past.

import { el } from "./dom.js";
import { count } from "./format.js";
import { card, notice } from "./panel.js";
import { address } from "./routes.js";

/** @type {(fleet: string, kind: string, label: string) => HTMLElement} */
const importLink = (fleet, kind, label) =>
  el("a", { href: address(fleet, ["import"], { kind }) }, label);

/** @type {(fleet: string, hasTails: boolean) => HTMLElement} */
export const nextSteps = (fleet, hasTails) =>
  card(
    "What to do next",
    hasTails ? "No tail has any flying on record yet." : "No tail is in service.",
    el(
      "ol",
      { class: "steps" },
      el(
        "li",
        {},
        importLink(fleet, "tails", "Import the tails"),
        " with the hours that each flew before its first record, as ",
        el("code", {}, "tail,prior_hours"),
        ".",
      ),
      el(
        "li",
        {},
        "Import their flying, from ",
        importLink(fleet, "logbook", "a logbook"),
        ", ",
        importLink(fleet, "recorder", "recorder logs"),
        " or both.",
      ),
      el(
        "li",
        {},
        importLink(fleet, "inspections", "Import past inspections"),
        ", those that found nothing too.",
      ),
    ),
  );

/** @type {(answers: { tail: string, taken_as_new: boolean }[], fleet: string) => HTMLElement | false} */
export function takenAsNew(answers, fleet) {
  const tails = answers.filter((answer) => answer.taken_as_new);
  const who = tails.length === 1 ? `${tails[0]?.tail} is` : `${count(tails.length, "tail")} are`;
  return (
    tails.length > 0 &&
    notice(
      `${who} taken as new, as no prior service is stated. A used aircraft has less life than is shown. `,
      importLink(fleet, "tails", "Import prior hours"),
      ", with 0 for one that was new.",
    )
  );
}
