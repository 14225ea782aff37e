import { allPages, call, fleetName } from "./api.js";
import { paced } from "./live_fleet.js";

/** @import { LiveFleet } from "./live_fleet.js" */

/** How many tails' inspections one request plans. */
const BATCH = 50;

/** @param {string} fleet @param {string[]} tails All if empty. @param {AbortSignal} signal */
export async function fetchLives(fleet, tails, signal) {
  const pages = await allPages("ListRemainingLives", { parent: fleetName(fleet), tails }, signal);
  return pages.flatMap((page) => page.lives);
}

/**
 * The life and the next inspection of each tail in service, kept up to date while a view shows them.
 * Only tails that have changed are asked for again. Inspections take far longer to work out than
 * lives, so those on screen come first and the rest follow in batches.
 */
export class Standings {
  /** Undefined until they first arrive. @type {Map<string, api.Life> | undefined} */
  lives;
  /** @type {Map<string, api.Due>} */
  dues = new Map();
  /** Tails whose inspection was worked out before the fleet's evidence last changed. */
  outdated = new Set();
  /** @type {string[]} */
  onScreen = [];
  /** @type {unknown} */
  error;

  #areAllStale = true;
  /** @type {Set<string>} */
  #staleLives = new Set();
  /** In order of waiting. @type {Set<string>} */
  #staleDues = new Set();
  #fleet;

  /** @param {LiveFleet} fleet @param {AbortSignal} signal Ends with the fleet. */
  constructor(fleet, signal) {
    this.#fleet = fleet;
    fleet.onChange((changes) => {
      this.#areAllStale ||= changes.whole_fleet;
      changes.changed_tails.forEach((tail) => this.#staleLives.add(tail));
      for (const [tail, life] of this.lives ?? []) {
        if (life.flags.includes("FLEET_USAGE") || life.flags.includes("NO_USAGE")) {
          this.#staleLives.add(tail); // It moves with the others' flights.
        }
      }
    }, signal);
  }

  /**
   * Calls `show` after each update, until the signal ends it. Returns what asks for one.
   * @type {(show: () => void, signal: AbortSignal) => () => void}
   */
  keepUp(show, signal) {
    const update = paced(async () => {
      try {
        await this.#updateLives(signal);
        this.error = undefined;
        show();
        await this.#updateDues(this.onScreen, signal);
        show();
        await this.#updateDues([...this.#staleDues], signal);
        if (this.#staleDues.size > 0) {
          update();
        }
      } catch (error) {
        this.error = signal.aborted ? undefined : error;
      }
      show();
    }, signal);
    this.#fleet.onChange(update, signal);
    update();
    return update;
  }

  /** @param {AbortSignal} signal */
  async #updateLives(signal) {
    const areAll = this.#areAllStale;
    const tails = areAll ? [] : [...this.#staleLives];
    if (!areAll && tails.length === 0) {
      return;
    }
    // What changes during the request is marked again.
    this.#areAllStale = false;
    this.#staleLives.clear();
    const fresh = await fetchLives(this.#fleet.id, tails, signal).catch((error) => {
      this.#areAllStale = true;
      throw error;
    });
    const lives = areAll || !this.lives ? new Map() : this.lives;
    tails.forEach((tail) => lives.delete(tail)); // Retired ones do not come back.
    for (const life of fresh) {
      lives.set(life.tail, life);
      this.#staleDues.add(life.tail);
    }
    this.lives = lives;
    this.outdated = areAll ? new Set(lives.keys()) : this.outdated;
    for (const tail of [...this.#staleDues].filter((stale) => !lives.has(stale))) {
      this.#staleDues.delete(tail);
    }
  }

  /** @type {(wanted: string[], signal: AbortSignal) => Promise<void>} */
  async #updateDues(wanted, signal) {
    const tails = wanted.filter((tail) => this.#staleDues.has(tail)).slice(0, BATCH);
    if (tails.length === 0) {
      return;
    }
    const plan = await call("PlanInspections", { name: fleetName(this.#fleet.id), tails }, signal);
    plan.tails.forEach((due) => this.dues.set(due.tail, due));
    for (const tail of tails) {
      this.#staleDues.delete(tail);
      this.outdated.delete(tail);
    }
  }
}
