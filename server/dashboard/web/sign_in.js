// On a server that needs a token: the form that asks for it, and the way out.

import { SECRET, call } from "./api.js";
import { button, el, field, submitForm } from "./dom.js";
import { card, failure } from "./panel.js";
import { valuesOf } from "./routes.js";

/** The page starts afresh, so that nothing of one token's view is left for the next. */
function use(/** @type {string | undefined} */ secret) {
  sessionStorage.setItem(SECRET, secret?.trim() ?? "");
  location.reload();
}

export function signInView() {
  const secret = el("input", {
    name: "token",
    type: "password",
    required: true,
    pattern: "\\s*[!-~]+\\s*",
  });
  const form = submitForm(
    "Sign in",
    () => use(valuesOf(form).token),
    field("Token", secret, "An administrator can create one. It is kept until this tab closes."),
  );
  const refusal = !!sessionStorage.getItem(SECRET) && failure("that token is unknown or revoked");
  return el("div", { class: "beside" }, card("Sign in", "", refusal, form));
}

/** Who is signed in, if anyone must be. */
export async function account() {
  const { caller } = await call("GetServerStatus", {}, new AbortController().signal);
  return caller
    ? [`${caller.name} (${caller.role.toLowerCase()}) `, button("Sign out", () => use(""))]
    : [];
}
