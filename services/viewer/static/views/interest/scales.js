// @ts-check
/** From days and values to pixels, with ticks that fit. */

import { figure, shortDay } from "../../parts/format.js";
import { widthOf } from "../../parts/text.js";

/**
 * @typedef {{share: (value: number) => number, ticks: number[]}} Scale
 *   `share` is 0 at the foot of a plot and 1 at its head.
 */

const MOST_DECADES = 6;
/** A logarithm has no zero, so zero gets this much of the height to itself. */
const ZERO_ROOM = 0.07;

const months = new Intl.DateTimeFormat("en-GB", { month: "short", timeZone: "UTC" });

/** @param {number} peak @param {number} steps At most. @returns {Scale} */
export function linearScale(peak, steps) {
  if (!peak) return { share: () => 0, ticks: [0] };
  const unit = 10 ** Math.floor(Math.log10(peak / steps));
  const sizes = steps > 1 ? [1, 2, 2.5, 5, 10] : [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10];
  const step = unit * (sizes.find((size) => size * unit * steps >= peak) ?? 10);
  const count = Math.ceil(peak / step - 1e-9);
  const ticks = Array.from({ length: count + 1 }, (_, i) => i * step);
  return { share: (value) => value / (count * step), ticks };
}

/** @param {(number | null)[]} values @returns {Scale} */
export function logScale(values) {
  const positive = /** @type {number[]} */ (values.filter(Boolean));
  if (!positive.length) return linearScale(0, 1);
  const high = Math.log10(positive.reduce((a, b) => Math.max(a, b))) + 0.05;
  const least = Math.log10(positive.reduce((a, b) => Math.min(a, b))) - 0.05;
  const low = Math.max(least, high - MOST_DECADES);
  const foot = values.includes(0) ? ZERO_ROOM : 0;
  const ticks = [];
  for (let power = Math.floor(low); power <= high; power++) {
    const sizes =
      high - low > 3.5 ? [1] : high - low > 1 ? [1, 2, 5] : [1, 1.2, 1.5, 2, 3, 4, 5, 6, 8];
    ticks.push(...sizes.map((size) => size * 10 ** power));
  }
  /** @param {number} value */
  const along = (value) => (Math.log10(value) - low) / (high - low);
  return {
    share: (value) => value && foot + (1 - foot) * Math.max(0, along(value)),
    ticks: [...(foot ? [0] : []), ...ticks.filter((tick) => along(tick) >= 0 && along(tick) <= 1)],
  };
}

/** The room that the scales' numbers need. @param {Scale[]} scales */
export function tickRoom(scales) {
  const widths = scales.flatMap(({ ticks }) => ticks.map((tick) => widthOf(figure(tick))));
  return Math.ceil(Math.max(...widths)) + 10;
}

/** Days, Mondays or firsts of months: the finest that fit. @param {string[]} days @param {number} width */
export function dayTicks(days, width) {
  const perDay = width / Math.max(1, days.length - 1);
  const all = days.map((day, index) => ({ index, text: shortDay(day), date: new Date(day) }));
  const stride = Math.ceil(56 / perDay);
  if (stride <= 3 || days.length < 14) return all.filter(({ index }) => index % stride === 0);
  if (stride <= 14 || days.length < 70) {
    const mondays = all.filter(({ date }) => date.getUTCDay() === 1);
    return mondays.filter((_, i) => i % Math.ceil(stride / 7) === 0);
  }
  const apart = [1, 2, 3, 4, 6].find((count) => count * 30 * perDay >= 40) ?? 12;
  return all
    .filter(({ date }) => date.getUTCDate() === 1 && date.getUTCMonth() % apart === 0)
    .map(({ index, date }) => {
      const text = date.getUTCMonth() ? months.format(date) : String(date.getUTCFullYear());
      return { index, text };
    });
}

/**
 * Moves places as little as it can, until they are `gap` apart and between the bounds.
 * @param {number[]} wanted Ascending. @param {number} gap @param {number} low @param {number} high
 */
export function spread(wanted, gap, low, high) {
  // Less their gaps, the places need only be in order: pool the adjacent violators.
  /** @type {{sum: number, size: number}[]} */
  const pools = [];
  wanted.forEach((place, i) => {
    const pool = { sum: place - i * gap, size: 1 };
    for (
      let last;
      (last = pools.at(-1)) && last.sum / last.size > pool.sum / pool.size;
      pools.pop()
    ) {
      pool.sum += last.sum;
      pool.size += last.size;
    }
    pools.push(pool);
  });
  const highest = high - (wanted.length - 1) * gap;
  return pools
    .flatMap(({ sum, size }) => Array(size).fill(Math.max(low, Math.min(highest, sum / size))))
    .map((place, i) => place + i * gap);
}
