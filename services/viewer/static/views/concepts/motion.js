// @ts-check
/** Carries one picture into the next, so that the eye can follow each concept. */

import { resampled } from "./curves.js";

/**
 * @typedef {import("./picture.js").Picture} Picture
 * @typedef {import("./picture.js").Mark} Mark
 */

const DURATION_MS = 450;
const MOST_LINES = 400; // more would stutter
const stillness = matchMedia("(prefers-reduced-motion: reduce)");

export class Motion {
  /** @type {Picture | undefined} */
  #shown;
  #frame = 0;
  #paint;

  /** @param {(picture: Picture) => void} paint */
  constructor(paint) {
    this.#paint = paint;
  }

  /** @param {Picture} target @param {boolean} smoothly */
  show(target, smoothly) {
    cancelAnimationFrame(this.#frame);
    const from = this.#shown;
    const moves = from && smoothly && !stillness.matches && target.lines.length <= MOST_LINES;
    const began = performance.now();
    const step = () => {
      const time = (performance.now() - began) / DURATION_MS;
      const going = moves && time < 1;
      this.#shown = going ? between(from, target, time * time * (3 - 2 * time)) : target;
      this.#paint(this.#shown);
      if (going) this.#frame = requestAnimationFrame(step);
    };
    step();
  }
}

/** @param {Picture} from @param {Picture} to @param {number} part @returns {Picture} */
function between(from, to, part) {
  const discs = blend(from.discs, to.discs, part);
  const centres = new Map(discs.map(({ key, at }) => [key, at[0]]));
  const lines = blend(from.lines, to.lines, part).map((line) => {
    const [start, end] = [line.pair.source, line.pair.target].map((id) => centres.get(id));
    return start && end ? { ...line, at: pinned(line.at, start, end) } : line;
  });
  const names = blend(from.names, to.names, part);
  return { discs, lines, names, weights: blend(from.weights, to.weights, part) };
}

/**
 * A new mark is in its place at once.
 * @template {Mark} M
 * @param {M[]} from
 * @param {M[]} to
 * @param {number} part
 */
function blend(from, to, part) {
  const before = new Map(from.map((mark) => [mark.key, mark]));
  /** @param {number[]} a @param {number[]} b */
  const mix = (a, b) => b.map((value, i) => a[i] + (value - a[i]) * part);
  return to.map((mark) => {
    const old = before.get(mark.key);
    if (!old) return mark;
    const at = resampled(old.at, mark.at.length).map((point, i) => mix(point, mark.at[i]));
    return { ...mark, at, size: mix(old.size, mark.size) };
  });
}

/**
 * The curve, with its ends drawn to two points.
 * @param {number[][]} curve
 * @param {number[]} start
 * @param {number[]} end
 */
function pinned(curve, start, end) {
  const last = curve.length - 1;
  return curve.map((point, k) =>
    point.map(
      (value, i) =>
        value + ((start[i] - curve[0][i]) * (last - k) + (end[i] - curve[last][i]) * k) / last,
    ),
  );
}
