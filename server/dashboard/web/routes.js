// Every view has an address, such as #/fleets/demo/tails/A1?point=lug.

import { el } from "./dom.js";

/** @typedef {{ fleet: string, view: string, tail: string, query: URLSearchParams }} Route */

/** @returns {Route} */
export function currentRoute() {
  const [path = "", ...query] = location.hash.split("?");
  const [, , fleet = "", view = "", tail = ""] = path.split("/").map((part) => {
    try {
      return decodeURIComponent(part);
    } catch {
      return part;
    }
  });
  return { fleet, view, tail, query: new URLSearchParams(query.join("?")) };
}

/** @type {(fleet: string, path?: string[], query?: Record<string, string>) => string} */
export function address(fleet, path = [], query = {}) {
  const search = new URLSearchParams(Object.entries(query).filter(([, value]) => value)).toString();
  return `#/fleets/${[fleet, ...path].map(encodeURIComponent).join("/")}${search && "?"}${search}`;
}

/** Keeps a view's settings in its address, without opening it anew. */
export function remember(/** @type {Record<string, string>} */ query) {
  const { fleet, view, tail } = currentRoute();
  history.replaceState(null, "", address(fleet, [view, tail].filter(Boolean), query));
}

/** @type {(fleet: string, tail: string) => HTMLAnchorElement} */
export const tailLink = (fleet, tail) =>
  el(
    "a",
    { href: address(fleet, ["tails", tail]), class: "tail", "data-key": `tail ${tail}` },
    tail,
  );

/** @param {HTMLFormElement} form @returns {Record<string, string>} */
export const valuesOf = (form) =>
  Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value)]));
