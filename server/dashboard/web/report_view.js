// The server's one-page reports, of one tail or of all, to print and sign.

import { call, fleetName } from "./api.js";
import { button, el, refill } from "./dom.js";
import { saveFile } from "./download.js";
import { count } from "./format.js";
import { Panel, empty, notice, warning } from "./panel.js";

const NARROW_RULES = `@media screen and (max-width: 760px) {
  article { padding: 12px; }
  article table { display: block; overflow-x: auto; white-space: nowrap; }
}`;

/**
 * The report's pages under its own styles, which a shadow root keeps apart from the dashboard's.
 * The content security policy forbids a style element, even in a document that is only parsed.
 * @param {string} html
 */
function pagesOf(html) {
  const [element = "", rules = ""] = /<style>(.*?)<\/style>/s.exec(html) ?? [];
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(rules + NARROW_RULES);
  const report = new DOMParser().parseFromString(html.replace(element, ""), "text/html");
  const host = el("div", { id: "report", class: "scrolls" });
  const shadow = host.attachShadow({ mode: "open" });
  shadow.adoptedStyleSheets = [sheet];
  shadow.append(...report.querySelectorAll("article"));
  return host;
}

/** @param {import("./app.js").Context} context */
export function reportView({ fleet, route, signal }) {
  const tail = route.query.get("tail");
  const pages = new Panel(signal);
  const outOfDate = el("div", { role: "status" });
  let html = "";
  const name = `${tail ?? fleet.id} report.html`;
  const actions = [
    button("Print", () => print(), "primary"),
    button("Download", () => saveFile(name, "text/html", html)),
  ];
  const enable = (/** @type {boolean} */ on) => actions.forEach((it) => (it.disabled = !on));

  function write() {
    refill(outOfDate);
    enable(false);
    const size = count(tail ? 1 : fleet.definition.tails.length, "tail");
    pages.fill(async (request) => {
      const tails = tail ? [tail] : [];
      const report = await call("GetReport", { name: fleetName(fleet.id), tails }, request);
      if (report.pages === 0) {
        return empty(tail ? "A retired tail has no report." : "No tail is in service.");
      }
      html = report.html;
      enable(true);
      return [
        report.stale &&
          warning("The server is cut off from its journal, so this may lack records."),
        pagesOf(html),
      ];
    }, `Writing the report of ${size}…`);
  }

  fleet.onChange(({ whole_fleet, changed_tails }) => {
    if (!outOfDate.hasChildNodes() && (!tail || whole_fleet || changed_tails.includes(tail))) {
      refill(outOfDate, notice("New records have arrived.", button("Update", write)));
    }
  }, signal);
  write();
  const title = tail ? `Report of ${tail}` : `Reports of fleet ${fleet.id}`;
  return [
    el(
      "div",
      { class: "screen-only" },
      el("div", { class: "actions" }, el("h1", {}, title), actions),
      outOfDate,
    ),
    pages.element,
  ];
}
