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

/** The same life in hours. It has no date, which would read as a clearance until then. */
export const lifeHours = (/** @type {api.LifeQuantile | undefined} */ quantile) =>
  quantile?.hours === undefined || quantile.censored ? "" : `${whole(quantile.hours)} h`;

/** @type {(value: number, decimals: number) => string} */
export const fixed = (value, decimals) =>
  written(value, { minimumFractionDigits: decimals, maximumFractionDigits: decimals });

/** Rounded down to a tenth, and empty if there are none. @param {number | undefined} value */
export const hours = (value) =>
  value === undefined ? "" : `${fixed(Math.floor(10 * value + 1e-6) / 10, 1)} h`;

/** @param {string | undefined} timestamp */
export const day = (timestamp) => timestamp?.slice(0, 10) ?? "";

/** Such as "a, b or c", without those that are empty. @param {(string | false)[]} texts */
export function either(...texts) {
  const given = texts.filter(Boolean);
  return [given.slice(0, -1).join(", "), given.at(-1)].filter(Boolean).join(" or ");
}

/** Such as "4,210 flights, 5,530.2 h or 2026-03-04". @param {api.Moment} at */
export const moment = (at) => either(count(at.flights, "flight"), hours(at.hours), day(at.date));

/** Where a record says that it lies, such as "at 5,512.0 h on 2026-03-04". @param {api.Place} place */
export const place = ({ after_flight, airframe_hours, date }) =>
  [
    after_flight !== undefined && `after flight ${whole(after_flight)}`,
    airframe_hours !== undefined && `at ${hours(airframe_hours)}`,
    date && `on ${day(date)}`,
  ]
    .filter(Boolean)
    .join(" ") || "from new";

/** @param {api.Definition} definition */
export const lengthUnit = ({ units }) => (units === "US" ? "in" : "mm");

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

/** The chance of a finding. It is no risk, so it is rounded to the nearest.
@param {api.Probability | undefined} probability */
export function percent(probability) {
  if (!probability) {
    return "unknown";
  }
  const { value, upper_bound } = probability;
  if (upper_bound || value < 0.01) {
    return `below ${Math.max(1, Math.ceil(100 * value))}%`;
  }
  return value > 0.99 ? "over 99%" : `${Math.round(100 * value)}%`;
}

/** @param {api.Damage} damage */
export const unit = (damage) => damage.unit.replace("1/", "per ");

/** @type {(value: number, damage: api.Damage) => string} */
export const size = (value, damage) => `${brief(value)} ${unit(damage)}`.trimEnd();

/** @type {Record<string, string>} */
const BOUNDS = { LESS_THAN: "under ", GREATER_THAN: "over " };

/** @type {(found: api.Finding, damage?: api.Damage) => string} */
export function finding({ unsized, size_bound = "", crack_size = 0 }, damage) {
  if (unsized === "NOTHING_FOUND") {
    return "nothing found";
  }
  const measured = written(crack_size, { maximumSignificantDigits: 4 });
  return unsized === "CRACK_FOUND"
    ? "found, not measured"
    : `${BOUNDS[size_bound] ?? ""}${measured} ${damage ? unit(damage) : ""}`.trimEnd();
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
