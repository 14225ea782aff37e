import { call, fleetName } from "./api.js";
import { isAlarm } from "./flags.js";
import { at } from "./format.js";
import { throttled } from "./live_fleet.js";

/** @import { LiveFleet } from "./live_fleet.js" */

/** In a larger fleet, inspections are worked out only for the tails on screen, unless asked. */
const SMALL_FLEET = 100;
const FIRST_BATCH = 8;
const BATCH_MILLISECONDS = 600;

export const byName = new Intl.Collator("en", { numeric: true }).compare;

/** A tail with no answer comes before all others. @type {(life: api.Life, level: number) => number} */
export const flightsAt = (life, level) => at(life.quantiles, level)?.flights ?? -1;

/** The server's order. @type {(a: api.Life, b: api.Life) => number} */
export const byUrgency = (a, b) =>
  flightsAt(a, 0.05) - flightsAt(b, 0.05) ||
  flightsAt(a, 0.5) - flightsAt(b, 0.5) ||
  byName(a.tail, b.tail);

/**
 * Which tails to work out first, where not all can be: an open crack or a doubtful record may be
 * due long before the life ends.
 * @type {(a: api.Life, b: api.Life) => number}
 */
export const byConcern = (a, b) =>
  Number(b.flags.some(isAlarm)) - Number(a.flags.some(isAlarm)) || byUrgency(a, b);

/** The first 1,000 by urgency, among all if `tails` is empty.
@type {(fleet: string, tails: string[], signal: AbortSignal) => Promise<api.Life[]>} */
export async function fetchLives(fleet, tails, signal) {
  const request = { parent: fleetName(fleet), tails, page_size: 1000 };
  return (await call("ListRemainingLives", request, signal)).lives;
}

/** @type {(fleet: string, tails: string[], signal: AbortSignal) => Promise<api.Due[]>} */
export async function fetchDues(fleet, tails, signal) {
  // No horizon is needed, and the usual one would depend on which tails are asked for together.
  const request = { name: fleetName(fleet), tails, options: { horizon_flights: 1 } };
  return (await call("PlanInspections", request, signal)).tails;
}

/**
 * An answer for each tail in service, fetched in batches that are sized to BATCH_MILLISECONDS.
 * @template {{ tail: string }} Answer
 */
class BatchedAnswers {
  /** @type {Map<string, Answer>} */
  known = new Map();
  /** Tails to ask for again, in order of waiting. @type {Set<string>} */
  stale = new Set();
  /** Those of them whose answer is missing, or rests on evidence that has changed. @type {Set<string>} */
  outdated = new Set();
  #batch = FIRST_BATCH;
  #fetch;

  /** @param {(tails: string[], signal: AbortSignal) => Promise<Answer[]>} fetch */
  constructor(fetch) {
    this.#fetch = fetch;
  }

  /** Whether every tail has an answer, however old. */
  isWhole() {
    return [...this.outdated].every((tail) => this.known.has(tail));
  }

  /** @type {(tails: string[], isOutdated: boolean) => void} */
  expire(tails, isOutdated) {
    // New evidence makes each answer far slower than the last ones were.
    this.#batch = isOutdated ? FIRST_BATCH : this.#batch;
    for (const tail of tails) {
      this.stale.add(tail);
      if (isOutdated || !this.known.has(tail)) {
        this.outdated.add(tail);
      }
    }
  }

  /**
   * Fetches the first stale ones among some tails, and returns whether there were any.
   * @type {(wanted: Iterable<string>, signal: AbortSignal) => Promise<boolean>}
   */
  async refresh(wanted, signal) {
    const tails = [...wanted].filter((tail) => this.stale.has(tail)).slice(0, this.#batch);
    if (tails.length === 0) {
      return false;
    }
    // What changes during the request is marked again.
    tails.forEach((tail) => this.stale.delete(tail));
    const start = performance.now();
    const answers = await this.#fetch(tails, signal).catch((error) => {
      this.expire(tails, false);
      throw error;
    });
    const affordable = (tails.length * BATCH_MILLISECONDS) / (performance.now() - start + 1);
    this.#batch = Math.round(Math.min(Math.max(affordable, 4), 4 * this.#batch, 1000));
    for (const tail of tails) {
      this.known.delete(tail); // A retired one does not come back.
      if (!this.stale.has(tail)) {
        this.outdated.delete(tail);
      }
    }
    answers.forEach((answer) => this.known.set(answer.tail, answer));
    return true;
  }
}

/** Each tail's life and next inspection, kept up to date while a view shows them. */
export class FleetAnswers {
  /** They are served first. @type {string[]} */
  onScreen = [];
  /** @type {unknown} */
  error;
  #fleet;

  /** @param {LiveFleet} fleet @param {AbortSignal} signal Ends with the fleet. */
  constructor(fleet, signal) {
    this.#fleet = fleet;
    this.wantsAllDues = fleet.definition.tails.length <= SMALL_FLEET;
    this.lives = new BatchedAnswers((tails, request) => fetchLives(fleet.id, tails, request));
    this.dues = new BatchedAnswers((tails, request) => fetchDues(fleet.id, tails, request));
    this.#expire(fleet.definition.tails, true);
    fleet.onChange(({ whole_fleet, changed_tails }) => {
      const followers = [...this.lives.known.values()]
        .filter(({ flags }) => flags.includes("FLEET_USAGE") || flags.includes("NO_USAGE"))
        .map(({ tail }) => tail); // They move with the others' flights.
      this.#expire(
        whole_fleet ? fleet.definition.tails : [...changed_tails, ...followers],
        whole_fleet,
      );
    }, signal);
  }

  /** @type {(tails: string[], isOutdated: boolean) => void} */
  #expire(tails, isOutdated) {
    const present = new Set(this.#fleet.definition.tails);
    for (const answers of [this.lives, this.dues]) {
      answers.expire(tails, isOutdated);
      // A fleet that was deleted and made anew may lack some.
      for (const tail of [...answers.known.keys(), ...answers.stale].filter(
        (it) => !present.has(it),
      )) {
        [answers.known, answers.stale, answers.outdated].forEach((all) => all.delete(tail));
      }
    }
  }

  /** One that is known holds a place in the order, so it follows its tail's new flights. */
  #otherDues() {
    const { stale, outdated } = this.dues;
    return [...stale].filter((tail) => this.wantsAllDues || !outdated.has(tail));
  }

  /**
   * Calls `show` after each batch, until the signal ends it. Returns what asks for an update.
   * @type {(show: () => void, signal: AbortSignal) => () => void}
   */
  keepCurrent(show, signal) {
    const { lives, dues } = this;
    const steps = [
      () => lives.refresh(this.onScreen, signal),
      () => lives.refresh(lives.stale, signal),
      // Until the order is known, the tails on screen may not stay there.
      () => dues.refresh(lives.isWhole() ? this.onScreen : [], signal),
      () => dues.refresh(lives.outdated.size === 0 ? this.#otherDues() : [], signal),
    ];
    const update = throttled(async () => {
      try {
        for (let hasMoved = true; hasMoved;) {
          hasMoved = false;
          for (const step of steps) {
            if (await step()) {
              hasMoved = true;
              this.error = undefined;
              show();
            }
          }
        }
      } catch (error) {
        this.error = signal.aborted ? undefined : error;
        show();
      }
    }, signal);
    this.#fleet.onChange(update, signal);
    update();
    return update;
  }
}
