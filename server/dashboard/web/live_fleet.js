import { ApiError, call, fleetName, watch } from "./api.js";

/** @typedef {"connecting" | "live" | "stale" | "paused" | "lost" | "gone"} Link */

/** @type {(milliseconds: number) => Promise<void>} */
const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

/**
 * Runs `task` one run at a time, however often it is asked for. It waits as long as a run took, so
 * that a busy fleet's dashboard leaves the server time for other work.
 * @type {(task: () => Promise<unknown>, signal: AbortSignal) => () => Promise<void>}
 */
export function throttled(task, signal) {
  let isWanted = false;
  let isRunning = false;
  return async () => {
    isWanted = true;
    while (isWanted && !isRunning && !signal.aborted) {
      isWanted = false;
      isRunning = true;
      const start = performance.now();
      await task();
      await pause(Math.max(250, performance.now() - start));
      isRunning = false;
    }
  };
}

/** One fleet's definition, and the stream of its changes. */
export class LiveFleet {
  /** @type {Set<(changes: api.Changes) => void>} */
  #listeners = new Set();

  /** @param {api.Definition} definition */
  constructor(definition) {
    this.definition = definition;
    this.id = definition.name;
  }

  /** @type {(listener: (changes: api.Changes) => void, signal: AbortSignal) => void} */
  onChange(listener, signal) {
    this.#listeners.add(listener);
    signal.addEventListener("abort", () => this.#listeners.delete(listener));
  }

  /**
   * Follows the fleet until the signal ends it. A browser has few connections for all its tabs, so
   * a hidden one lets go of its own.
   * @param {string} sequence The last fact that the views include.
   * @param {(link: Link) => void} show
   * @param {AbortSignal} signal
   */
  async follow(sequence, show, signal) {
    let hadBreak = false;
    for (show("connecting"); !signal.aborted; await pause(1000)) {
      const hidden = new AbortController();
      document.onvisibilitychange = () => document.hidden && hidden.abort();
      const open = AbortSignal.any([signal, hidden.signal]);
      try {
        for await (const changes of document.hidden ? [] : watch(this.id, sequence, open)) {
          // After a break, the fleet may even be another one of the same name.
          changes.whole_fleet ||= hadBreak;
          await this.#take(changes, open);
          sequence = changes.sequence;
          hadBreak = false;
          show(changes.stale ? "stale" : "live");
        }
        show(document.hidden ? "paused" : "lost");
      } catch (error) {
        const isGone = error instanceof ApiError && error.code === "NOT_FOUND";
        hadBreak ||= !open.aborted;
        if (!signal.aborted) {
          show(open.aborted ? "paused" : isGone ? "gone" : "lost");
        }
      }
    }
  }

  /** @type {(changes: api.Changes, signal: AbortSignal) => Promise<void>} */
  async #take(changes, signal) {
    const known = new Set(this.definition.tails);
    if (changes.whole_fleet || changes.changed_tails.some((tail) => !known.has(tail))) {
      this.definition = (await call("GetFleet", { name: fleetName(this.id) }, signal)).definition;
    }
    if (changes.whole_fleet || changes.changed_tails.length > 0) {
      this.#listeners.forEach((listener) => listener(changes));
    }
  }
}
