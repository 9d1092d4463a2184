// @ts-check
/** Paints arrows and nodes. */

/**
 * @typedef {{x: number, y: number, r: number}} Spot In pixels.
 * @typedef {import("../../parts/canvas.js").Surface} Surface
 */

const HEADS_FROM = 14; // pixels of shaft; a head would swallow a shorter one
const MOST_HEADS = 1500;

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Surface} surface
 * @param {import("./figures.js").Arrow[]} arrows
 * @param {Spot[]} spots
 * @param {{most: number, token: string, alpha: number}} look `most` views make the thickest.
 */
export function paintArrows(pen, surface, arrows, spots, { most, token, alpha }) {
  const { width, height } = surface;
  const seen = arrows.filter(({ source, target }) => {
    const [a, b] = [spots[source], spots[target]];
    const beyond = Math.min(a.x, b.x) > width || Math.min(a.y, b.y) > height;
    return !beyond && Math.max(a.x, b.x) > 0 && Math.max(a.y, b.y) > 0;
  });
  const thinning = Math.min(1, (200 / seen.length) ** 0.6);
  pen.strokeStyle = pen.fillStyle = surface.colour(token);
  for (const { source, target, views } of seen) {
    const [a, b] = [spots[source], spots[target]];
    const apart = Math.hypot(b.x - a.x, b.y - a.y);
    const [dx, dy, length] = [(b.x - a.x) / apart, (b.y - a.y) / apart, apart - a.r - b.r - 2];
    if (length <= 0) continue;
    const strength = Math.sqrt(views / Math.max(most, 10));
    const thickness = 0.6 + 2.6 * strength;
    const head = length > HEADS_FROM && seen.length < MOST_HEADS ? 4 + 1.6 * thickness : 0;
    const [x, y] = [b.x - dx * (b.r + 2 + head), b.y - dy * (b.r + 2 + head)];
    pen.globalAlpha = Math.min(1, alpha * 0.35 * (thinning + strength * Math.max(thinning, strength)));
    pen.lineWidth = thickness;
    pen.beginPath();
    pen.moveTo(a.x + dx * a.r, a.y + dy * a.r);
    pen.lineTo(x, y);
    pen.stroke();
    if (!head) continue;
    pen.beginPath();
    pen.moveTo(x + dx * head, y + dy * head);
    pen.lineTo(x - 0.4 * dy * head, y + 0.4 * dx * head);
    pen.lineTo(x + 0.4 * dy * head, y - 0.4 * dx * head);
    pen.fill();
  }
  pen.globalAlpha = 1;
}

/**
 * A page is a disc, and a host a square: colour is not all that tells them apart.
 * @param {CanvasRenderingContext2D} pen @param {Spot} spot @param {boolean} isPage
 */
export function traceNode(pen, { x, y, r }, isPage, margin = 0) {
  const half = 0.9 * r + margin;
  pen.beginPath();
  if (isPage) pen.arc(x, y, r + margin, 0, 2 * Math.PI);
  else pen.roundRect(x - half, y - half, 2 * half, 2 * half, half / 4);
}

/**
 * @param {CanvasRenderingContext2D} pen @param {Surface} surface
 * @param {Spot} spot @param {boolean} isPage
 */
export function paintRing(pen, surface, spot, isPage) {
  pen.lineWidth = 2;
  pen.strokeStyle = surface.colour("--ink");
  traceNode(pen, spot, isPage, 3);
  pen.stroke();
}
