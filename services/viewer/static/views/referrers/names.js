// @ts-check
/** Labels among thousands of nodes. A grid of taken cells keeps each frame quick. */

import { widthOf } from "../../parts/text.js";

/** @typedef {import("./marks.js").Spot} Spot */

const CELL = 4;
const HEIGHT = 14;
const GAP = 5;
const LONGEST = 30; // characters
const PIXELS_PER_LABEL = 26000;
const FOREMOST = 3; // labels that matter more than the small nodes which they may cover
const [NODE, LABEL] = [1, 255];
const MOST_TRIES = 300;
const COVERABLE = 3.5; // pixels of radius; among thousands of dots there is no other room

/** Pages differ at their ends, and hosts at their starts. @param {string} id */
function textOf(id) {
  const letters = [...id];
  if (letters.length <= LONGEST) return id;
  if (!id.startsWith("/")) return `${letters.slice(0, LONGEST - 1).join("")}…`;
  const tail = letters.slice(1 - LONGEST).join("");
  if (tail.includes("/")) return `…${tail.slice(tail.indexOf("/"))}`;
  if (id.includes("?")) return `…${tail}`;
  return `…${[...id.slice(id.lastIndexOf("/"))].slice(0, LONGEST - 2).join("")}…`;
}

/**
 * Labels that cover neither each other nor a node that stands out.
 * @param {{id: string, spot: Spot}[]} wanted The most important first.
 * @param {Spot[]} obstacles
 * @param {{width: number, height: number}} frame
 */
export function placeNames(wanted, obstacles, { width, height }) {
  const columns = Math.ceil(width / CELL) + 1;
  const taken = new Uint8Array(columns * (Math.ceil(height / CELL) + 1));
  /** Each row of cells under a box. @param {number[]} box */
  const under = ([x, y, across, down]) => {
    const [left, right] = [x, x + across].map((v) => Math.max(0, Math.min(v, width)) / CELL);
    const rows = [];
    for (let row = Math.max(0, Math.floor(y / CELL)); row * CELL < y + down; row++) {
      rows.push(taken.subarray(row * columns + Math.floor(left), row * columns + Math.ceil(right)));
    }
    return rows;
  };
  /** @param {number[]} box @param {number} by */
  const take = (box, by) => under(box).forEach((row) => row.fill(by));
  /** @param {number[]} box */
  const cost = (box) => under(box).reduce((sum, row) => row.reduce((a, b) => a + b, sum), 0);
  const inside = (/** @type {Spot} */ { x, y }) => x > 0 && y > 0 && x < width && y < height;
  const crowd = obstacles.filter(inside);
  const least = crowd.length > MOST_TRIES ? COVERABLE : 0;
  // The more dots, the farther apart the labels, or they would hide what they name.
  const air = Math.min(4 * HEIGHT, 2 + crowd.length / 40);
  for (const { x, y, r } of crowd.filter((spot) => spot.r > least)) {
    take([x - 0.8 * r, y - 0.8 * r, 1.6 * r, 1.6 * r], NODE);
  }

  const labels = [];
  for (const { id, spot } of wanted.filter(({ spot }) => inside(spot)).slice(0, MOST_TRIES)) {
    if (labels.length > 4 + (width * height) / PIXELS_PER_LABEL) break;
    const text = textOf(id);
    const [across, reach] = [widthOf(text, 12, 500), spot.r + GAP];
    const [left, right] = [spot.x - reach - across, spot.x + reach];
    const [above, below] = [spot.y - reach - HEIGHT, spot.y + reach];
    const sides = spot.x < width / 2 ? [left, right] : [right, left];
    const places = [
      ...sides.map((x) => [x, spot.y - HEIGHT / 2]),
      ...[above, below].map((y) => [spot.x - across / 2, y]),
    ].filter(([x, y]) => x > GAP && y > 0 && x + across < width - GAP && y + HEIGHT < height);
    const costs = places.map((place) => cost([...place, across, HEIGHT]));
    const lowest = Math.min(...costs);
    if (lowest >= (labels.length < FOREMOST ? LABEL : NODE)) continue;
    const place = places[costs.indexOf(lowest)];
    const clear = labels.length < FOREMOST ? 2 : air;
    const [x, y] = [place[0] - GAP - clear, place[1] - clear / 2];
    take([x, y, across + 2 * (GAP + clear), HEIGHT + clear], LABEL);
    labels.push({ text, x: place[0], y: place[1], width: across, height: HEIGHT });
  }
  return labels;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {import("./marks.js").Surface} surface
 * @param {ReturnType<typeof placeNames>} labels
 */
export function paintNames(pen, surface, labels) {
  pen.font = `500 12px ${getComputedStyle(surface.element).fontFamily}`;
  pen.textBaseline = "middle";
  pen.lineJoin = "round";
  pen.lineWidth = 4;
  pen.strokeStyle = surface.colour("--surface");
  pen.fillStyle = surface.colour("--ink");
  for (const { text, x, y, height } of labels) {
    pen.strokeText(text, x, y + height / 2);
    pen.fillText(text, x, y + height / 2);
  }
}
