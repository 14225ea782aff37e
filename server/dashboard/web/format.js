// Numbers in words. Lives are rounded down and risks up, so that rounding errs on the safe side.

/** @type {(value: number, options?: Intl.NumberFormatOptions) => string} */
const written = (value, options) => value.toLocaleString("en", options);

/** @param {number} value */
export const whole = (value) => written(Math.floor(value));
/** @param {number} value */
export const brief = (value) =>
  value !== 0 && Math.abs(value) < 1e-4
    ? value.toExponential(2)
    : written(value, { maximumSignificantDigits: 3 });

/** @type {(value: number, noun: string) => string} */
export const count = (value, noun) =>
  `${whole(value)} ${noun}${Math.floor(value) === 1 ? "" : "s"}`;

/** @param {number} flights */
export function change(flights) {
  const size = Math.round(Math.abs(flights));
  return size === 0 ? "no change" : `${flights < 0 ? "−" : "+"}${count(size, "flight")}`;
}

/** @param {api.LifeQuantile | undefined} quantile */
export function life(quantile) {
  if (!quantile) {
    return "unknown";
  }
  return `${quantile.censored ? "over " : ""}${count(quantile.flights, "flight")}`;
}

/** The flights that it lasts with 95% certainty. @param {api.LifeQuantile[]} quantiles */
export const cautiousLife = (quantiles) => life(at(quantiles, 0.05));

/** The same life in hours and as a date, if the flights have those. */
export function lifeAside(/** @type {api.LifeQuantile | undefined} */ quantile) {
  if (!quantile || quantile.censored) {
    return "";
  }
  const hours = quantile.hours === undefined ? "" : `${whole(quantile.hours)} h`;
  return [hours, quantile.end_time?.slice(0, 10)].filter(Boolean).join(", until ");
}

/** "1 in 3.2 million". @param {number} probability */
export function odds(probability) {
  if (probability > 0.1) {
    return probability > 0.99 && probability < 1 ? "over 99%" : `${Math.ceil(100 * probability)}%`;
  }
  if (probability < 0.999e-12) {
    return "below 1 in 1 trillion";
  }
  const against = (1 + 1e-12) / probability;
  const step = 10 ** (Math.floor(Math.log10(against)) - 1);
  /** @type {Intl.NumberFormatOptions} */
  const large = { notation: "compact", compactDisplay: "long" };
  return `1 in ${written(Math.floor(against / step) * step, against < 1e6 ? {} : large)}`;
}

/** @param {api.Probability | undefined} probability */
export function chance(probability) {
  if (!probability) {
    return "unknown";
  }
  const text = odds(probability.value);
  return probability.upper_bound && !text.startsWith("below") ? `below ${text}` : text;
}

/** @param {api.Damage} damage */
export const unit = (damage) => damage.unit.replace("1/", "per ");

/** @type {(value: number, damage: api.Damage) => string} */
export const size = (value, damage) => `${brief(value)} ${unit(damage)}`.trimEnd();

/** @type {Record<string, string>} */
const BOUNDS = { LESS_THAN: "under ", GREATER_THAN: "over " };

/** @type {(found: api.Finding, damage: api.Damage) => string} */
export function finding(found, damage) {
  if (found.unsized === "NOTHING_FOUND") {
    return "nothing found";
  }
  return found.unsized === "CRACK_FOUND"
    ? "found, not measured"
    : (BOUNDS[found.size_bound] ?? "") + size(found.crack_size, damage);
}

/** Rounded down, so that only a whole share reads as 100%. @param {number | undefined} value */
export const share = (value) =>
  value === undefined ? "none yet" : `${whole(100 * value + 1e-9)}%`;

/** To the minute. @param {string} timestamp */
export const time = (timestamp) => timestamp.slice(0, 16).replace("T", " ");

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * @template {{ level: number }} Quantile
 * @param {Quantile[]} quantiles
 * @param {number} level
 */
export const at = (quantiles, level) => quantiles.find((it) => Math.abs(it.level - level) < 1e-9);

/** Flights until an inspection is due: zero or less if it is now, and -Infinity if unknown. */
export function flightsToDue(/** @type {api.Due} */ due, flown = due.flights_flown) {
  return due.next_flight ? (due.last_safe_flight ?? Infinity) - flown : -Infinity;
}

/** @returns {[string, string]} What is due, and the flight that it follows. */
export function dueIn(/** @type {api.Due} */ due, flown = due.flights_flown) {
  const left = flightsToDue(due, flown);
  if (!Number.isFinite(left)) {
    return left < 0 ? ["unknown", ""] : ["none in sight", "for 100,000 flights"];
  }
  return left <= 0
    ? ["now", "before it flies again"]
    : [`in ${count(left, "flight")}`, `after flight ${whole(flown + left)}`];
}
