// The server's JSON API.

const SERVICE = "fleettwin.v1.FleetTwinService";

/** Where the token is kept. Unlike a cookie, no other site can make the browser send it. */
export const SECRET = "fleettwin token";

export class ApiError extends Error {
  /** @param {{ code: string, message: string, field?: string }} status */
  constructor({ code, message, field = "" }) {
    const reason = field ? message.slice(field.length + 2) : message;
    super(field === "server" ? `this server ${reason}` : reason);
    this.code = code;
    /** The path of the request's field that is at fault, or nothing. */
    this.field = field;
  }
}

/** @param {string} id */
const escaped = (id) => id.replaceAll("%", "%25").replaceAll("/", "%2F");
/** @param {string} fleet */
export const fleetName = (fleet) => `fleets/${escaped(fleet)}`;
/** @type {(fleet: string, tail: string) => string} */
export const tailName = (fleet, tail) => `${fleetName(fleet)}/tails/${escaped(tail)}`;

/** @type {(method: string, request: object, signal: AbortSignal) => Promise<Response>} */
async function post(method, request, signal) {
  const unreachable = new ApiError({ code: "UNAVAILABLE", message: "the server does not answer" });
  const secret = sessionStorage.getItem(SECRET);
  const response = await fetch(`${SERVICE}/${method}`, {
    method: "POST",
    headers: {
      "Content-Type": "application/json",
      ...(secret && { Authorization: `Bearer ${secret}` }),
    },
    body: JSON.stringify(request),
    signal,
  }).catch((error) => Promise.reject(signal.aborted ? error : unreachable));
  if (response.status === 401) {
    dispatchEvent(new Event("unauthenticated"));
  }
  if (!response.ok) {
    throw await response.json().then(
      (status) => new ApiError(status),
      () => unreachable,
    );
  }
  return response;
}

/**
 * @template {keyof api.Responses} Method
 * @param {Method} method
 * @param {object} request
 * @param {AbortSignal} signal
 * @returns {Promise<api.Responses[Method]>}
 */
export async function call(method, request, signal) {
  return (await post(method, request, signal)).json();
}

/**
 * @template {"ListFleets" | "ListInspections" | "ListRepairs" | "ListPartChanges" | "ListLogbook" | "ListReadings" | "ListRemainingLives"} Method
 * @param {Method} method
 * @param {object} request
 * @param {AbortSignal} signal
 */
export async function allPages(method, request, signal) {
  /** @type {api.Responses[Method][]} */
  const pages = [];
  let token = "";
  do {
    const page = await call(method, { ...request, page_size: 1000, page_token: token }, signal);
    pages.push(page);
    token = page.next_page_token;
  } while (token);
  return pages;
}

/**
 * Yields a fleet's changes until the stream breaks. Unlike EventSource, this learns why it broke.
 * @param {string} fleet
 * @param {string} afterSequence
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<api.Changes>}
 */
export async function* watch(fleet, afterSequence, signal) {
  const request = { name: fleetName(fleet), after_sequence: afterSequence };
  const { body } = await post("WatchFleet", request, signal);
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let piece = await reader?.read(); piece && !piece.done; piece = await reader?.read()) {
    const events = (unfinished + piece.value).split("\n\n");
    unfinished = events.pop() ?? "";
    for (const event of events.filter((text) => !text.startsWith(":"))) {
      const data = JSON.parse(event.slice(event.indexOf("\ndata:") + "\ndata:".length));
      if (event.startsWith("event: failure")) {
        throw new ApiError(data);
      }
      yield data;
    }
  }
}
