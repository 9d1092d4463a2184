// @ts-check
/** Cubic Bézier splines of 3k+1 points. */

/** @param {number[][]} curve @param {number} part From 0 to 1. */
export function along(curve, part) {
  const segments = (curve.length - 1) / 3;
  const segment = Math.min(Math.floor(part * segments), segments - 1);
  const [a, b, c, d] = curve.slice(3 * segment);
  const t = part * segments - segment;
  const u = 1 - t;
  return [0, 1].map((i) => u ** 3 * a[i] + 3 * u * t * (u * b[i] + t * c[i]) + t ** 3 * d[i]);
}

/** Nearly the same curve, in so many points. @param {number[][]} curve @param {number} length */
export function resampled(curve, length) {
  if (curve.length === length) return curve;
  return Array.from({ length }, (_, i) => along(curve, i / (length - 1)));
}

/** As an SVG path. @param {number[][]} curve */
export function pathOf(curve) {
  const [start, ...rest] = curve.map((point) => point.map((value) => value.toFixed(1)));
  return `M${start}C${rest.join(" ")}`;
}
