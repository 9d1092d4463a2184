// @ts-check
/** Names beside the marks, pointing away from the centre. One that has no room is left out. */

import { svg } from "../../parts/dom.js";
import { textWidth } from "../../parts/labels.js";
import { nameOf } from "./figures.js";

/** @typedef {{x: number, y: number, r: number, node: import("./figures.js").Node}} Spot */

const HEIGHT = 15;
const GAP = 4;
const LONGEST = 26;
const PIXELS_A_LABEL = 22000;
const FEWEST = 8;

/** The end of a long address says most. @param {string} name */
function shortened(name) {
  if (name.length <= LONGEST) return name;
  const last = [...name.slice(name.lastIndexOf("/", name.length - 2))];
  return `…${last.length < LONGEST ? last.join("") : `${last.slice(0, LONGEST - 2).join("")}…`}`;
}

/**
 * @param {Spot[]} wanted The most important first.
 * @param {number} urgent How many of the first may cover marks.
 * @param {Spot[]} spots All, with the root first.
 * @param {{width: number, height: number, font: string}} frame
 */
export function labelsFor(wanted, urgent, spots, { width, height, font }) {
  const marks = spots.map(({ x, y, r }) => [x - r, y - r, x + r, y + r]);
  /** @type {number[][]} */
  const taken = [];
  const labels = [];
  for (const [rank, { x, y, r, node }] of wanted.entries()) {
    if (labels.length > Math.max(FEWEST, (width * height) / PIXELS_A_LABEL)) break;
    if (x < 0 || y < 0 || x > width || y > height) continue;
    const text = shortened(nameOf(node));
    const [w, away] = [textWidth(text, font) + 2, r + GAP];
    const outward = Math.atan2(y - spots[0].y, x - spots[0].x);
    const boxes = [0, 0.5, -0.5, 1, -1, 1.57, -1.57, 2.3, -2.3, Math.PI]
      .map((turn) => {
        const [dx, dy] = [Math.cos(outward + turn), Math.sin(outward + turn)];
        const [side, rise] = [dx, dy].map((d) => Math.max(-1, Math.min(1, 2 * d)));
        const left = x + dx * away + ((side - 1) * w) / 2;
        const top = y + dy * away + ((rise - 1) * HEIGHT) / 2;
        return [left, top, left + w, top + HEIGHT];
      })
      .filter((box) => box[0] > 0 && box[1] > 0 && box[2] < width && box[3] < height)
      .filter((box) => isClear(box, taken));
    const covered = boxes.map((box) => marks.filter((mark) => !isClear(box, [mark], 1)).length);
    const fewest = Math.min(...covered);
    const box = boxes[covered.indexOf(fewest)];
    if (!box || (fewest && rank >= urgent)) continue;
    taken.push([box[0] - GAP, box[1] - 1, box[2] + GAP, box[3] + 1]);
    const attributes = { x: box[0] + 1, y: box[3] - 3.5, class: node.folded ? "folded" : "" };
    labels.push(svg("text", attributes, text));
  }
  return labels;
}

/** @param {number[]} box @param {number[][]} others @param {number} slack */
function isClear([left, top, right, bottom], others, slack = 0) {
  return others.every(
    (o) =>
      o[0] + slack > right || o[2] - slack < left || o[1] + slack > bottom || o[3] - slack < top,
  );
}
