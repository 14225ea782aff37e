// The first page: a list of the fleets.

import { allPages } from "./api.js";
import { el, table } from "./dom.js";
import { count } from "./format.js";
import { Panel, card, empty } from "./panel.js";
import { address } from "./routes.js";

/** @param {AbortSignal} signal */
async function listFleets(signal) {
  const pages = await allPages("ListFleets", {}, signal);
  const fleets = pages.flatMap((page) => page.fleets);
  const elsewhere = pages.flatMap((page) => page.fleets_elsewhere);
  const isStale = pages.some((page) => page.stale);
  if (fleets.length + elsewhere.length === 0 && !isStale) {
    return empty(
      "There is no fleet yet. Write a definition with ",
      el("code", {}, "fleettwin fleet init fleet.toml"),
      ", and send it with ",
      el("code", {}, "fleettwin fleet apply fleet.toml"),
      ".",
    );
  }
  const rows = fleets.map(({ definition }) => [
    el("a", { href: address(definition.name), class: "tail" }, definition.name),
    count(definition.tails.length, "tail"),
    definition.control_points.map((point) => point.name).join(", "),
    definition.units === "US" ? "inches and ksi" : "mm and MPa",
  ]);
  return el(
    "div",
    {},
    isStale &&
      el("p", {}, "The server is cut off from its journal, so this list may be out of date."),
    table("Fleets", ["Fleet", "Size", "Monitored locations", "Units"], rows),
    elsewhere.length > 0 &&
      el("p", {}, `Other servers of the cluster have these fleets: ${elsewhere.join(", ")}.`),
  );
}

/** @param {AbortSignal} signal */
export function fleetsView(signal) {
  const list = new Panel(signal);
  list.fill(listFleets, "Loading the fleets…");
  return [el("h1", {}, "Fleets"), card("Choose one", "", list.element)];
}
