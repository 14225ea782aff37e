// The page around the views: it opens the one that the address names, and follows its fleet.

import { call, fleetName } from "./api.js";
import { calendarView } from "./calendar_view.js";
import { dataView } from "./data_view.js";
import { el, refill } from "./dom.js";
import { fleetView } from "./fleet_view.js";
import { fleetsView } from "./fleets_view.js";
import { importView } from "./import_view.js";
import { inspectionView } from "./inspection_form.js";
import { LiveFleet } from "./live_fleet.js";
import { empty, failure, loading } from "./panel.js";
import { partView } from "./part_form.js";
import { planView } from "./plan_view.js";
import { repairView } from "./repair_form.js";
import { reportView } from "./report_view.js";
import { address, currentRoute } from "./routes.js";
import { account, signInView } from "./sign_in.js";
import { FleetAnswers } from "./fleet_answers.js";
import { tailView } from "./tail_view.js";
import { usageView } from "./usage_view.js";
import { whatIfView } from "./what_if_view.js";

/** @import { Route } from "./routes.js" */
/** @import { Link } from "./live_fleet.js" */
/**
 * What a view is given. The signal ends when another is opened.
 * @typedef {{ fleet: LiveFleet, answers: FleetAnswers, route: Route, signal: AbortSignal }} Context
 */

/** @type {Map<string, [tab: string, open: (context: Context) => HTMLElement[]]>} */
const VIEWS = new Map([
  ["", ["Tails", fleetView]],
  ["tails", ["", tailView]],
  ["report", ["", reportView]],
  ["plan", ["Plan", planView]],
  ["calendar", ["Calendar", calendarView]],
  ["what-if", ["What if", whatIfView]],
  ["usage", ["Usage", usageView]],
  ["record", ["Record work", inspectionView]],
  ["repair", ["", repairView]],
  ["part", ["", partView]],
  ["import", ["Import", importView]],
  ["data", ["Data quality", dataView]],
]);

/** The tab that is marked for a view that has none of its own. */
const PARENTS = new Map([
  ["tails", ""],
  ["report", ""],
  ["repair", "record"],
  ["part", "record"],
]);

/** @type {Record<Link, string>} */
const LINKS = {
  connecting: "Connecting…",
  live: "Live",
  stale: "The server is cut off from its journal: these figures may be out of date",
  paused: "Paused",
  lost: "Not connected: these figures may be out of date",
  gone: "This fleet has been deleted",
};

const part = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {Link} [link] */
function showLink(link) {
  if (document.body.dataset.link !== (link ?? "")) {
    document.body.dataset.link = link ?? "";
    part("link").textContent = link ? LINKS[link] : "";
  }
}

/** The fleet that is being followed. It outlives its views. */
let followed = /** @type {{ fleet: LiveFleet, answers: FleetAnswers } | undefined} */ (undefined);
let fleetLife = new AbortController();
let viewLife = new AbortController();

/** @type {(route: Route, signal: AbortSignal) => Promise<HTMLElement[]>} */
async function build(route, signal) {
  if (followed?.fleet.id !== route.fleet) {
    fleetLife.abort();
    followed = undefined;
    showLink();
  }
  if (!route.fleet) {
    return fleetsView(signal);
  }
  if (!followed) {
    const { definition, sequence } = await call(
      "GetFleet",
      { name: fleetName(route.fleet) },
      signal,
    );
    const fleet = new LiveFleet(definition);
    fleetLife = new AbortController();
    followed = { fleet, answers: new FleetAnswers(fleet, fleetLife.signal) };
    fleet.follow(sequence, showLink, fleetLife.signal);
  }
  return (
    VIEWS.get(route.view)?.[1]({ ...followed, route, signal }) ?? [empty("There is no such page.")]
  );
}

async function open() {
  viewLife.abort();
  const { signal } = (viewLife = new AbortController());
  const route = currentRoute();
  const tabs = [...VIEWS]
    .filter(([, [tab]]) => tab)
    .map(([view, [tab]]) =>
      el(
        "a",
        {
          href: address(route.fleet, view ? [view] : []),
          "aria-current": view === (PARENTS.get(route.view) ?? route.view) && "page",
        },
        tab,
      ),
    );
  refill(part("tabs"), route.fleet ? [el("b", {}, route.fleet), ...tabs] : []);
  document.title = [route.tail || VIEWS.get(route.view)?.[0], route.fleet, "fleettwin"]
    .slice(route.fleet ? 0 : 2)
    .filter(Boolean)
    .join(" · ");
  refill(part("view"), loading("Loading…"));
  const content = await build(route, signal).catch((error) => [failure(error, open)]);
  if (!signal.aborted) {
    refill(part("view"), content);
  }
}

addEventListener("hashchange", () => {
  scrollTo(0, 0);
  part("view").focus({ preventScroll: true });
  open();
});
addEventListener("keydown", (event) => {
  const search = document.getElementById("search");
  if (event.key === "/" && search && !(event.target instanceof HTMLInputElement)) {
    event.preventDefault();
    search.focus();
  }
});
addEventListener("unauthenticated", () => {
  viewLife.abort();
  fleetLife.abort();
  followed = undefined;
  showLink();
  refill(part("account"));
  refill(part("view"), signInView());
});
// If the server is away, the view says so.
account().then(
  (who) => refill(part("account"), who),
  () => {},
);
part("skip").onclick = () => part("view").focus();
Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
open();
