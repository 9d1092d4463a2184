// @ts-check
/** Places labels so that none overlaps. This needs the reader's fonts, so it is done here. */

/**
 * @typedef {{x: number, y: number, r: number}} Disc
 * @typedef {{x: number, y: number, width: number, height: number}} Box
 */

const GAP = 4;
const SIDES = [
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
  [1, 1],
  [-1, 1],
  [1, -1],
  [-1, -1],
];
const NUDGE = 0.3; // of its width, that a label may slide to stay within the frame

const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);

/** @param {string} text @param {string} font As CSS's `font`. */
export function textWidth(text, font) {
  ruler.font = font;
  return ruler.measureText(text).width;
}

/**
 * A box beside each disc, clear of all discs and other boxes; undefined where there is no room.
 * @param {(Disc & {width: number, height: number, needed?: boolean})[]} discs With their labels'
 *   sizes, the most important first. A `needed` label covers discs sooner than be left out.
 * @param {{width: number, height: number}} frame
 * @param {{x: number, y: number}} middle Labels turn away from it, since edges crowd there.
 * @param {(Disc & {weight: number})[]} ink Dots along lines. Labels cover as little as they can.
 */
export function placeLabels(discs, frame, middle, ink) {
  /** @type {Box[]} */
  const taken = [];
  return discs.map((disc) => {
    /** @param {number[]} side */
    const appeal = ([dx, dy]) => {
      const outward = dx * (disc.x - middle.x) + dy * (disc.y - middle.y);
      return dx && dy ? outward / 2 : outward;
    };
    const open = [...SIDES]
      .sort((a, b) => appeal(b) - appeal(a))
      .map((side) => boxBeside(disc, side, frame.width))
      .filter((box) => within(box, frame) && !taken.some((other) => overlap(box, other)));
    const covered = open.map((box) => discs.filter((other) => covers(box, other)).length);
    const allowed = disc.needed ? Math.min(...covered) : 0;
    const free = open.filter((_, i) => covered[i] === allowed);
    // Rounded, so that a slight change in the lines does not send a label to another side.
    const hidden = free.map((box) =>
      Math.round(ink.reduce((sum, dot) => sum + (covers(box, dot) ? dot.weight : 0), 0)),
    );
    const box = /** @type {Box | undefined} */ (free[hidden.indexOf(Math.min(...hidden))]);
    if (box) taken.push(box);
    return box;
  });
}

/**
 * A box on each line, clear of all else; undefined where there is no room.
 * @param {{spots: number[][], width: number, height: number, ink: Disc[]}[]} lines The most
 *   important first. `spots` are the centres to try, the best first; `ink` dots the whole line.
 * @param {{width: number, height: number}} frame
 * @param {Disc[]} discs
 * @param {Box[]} boxes Labels that are placed already.
 */
export function placeOnLines(lines, frame, discs, boxes) {
  const taken = [...boxes];
  return lines.map((line) => {
    const { spots, width, height } = line;
    const free = spots
      .map(([x, y]) => ({ x: x - width / 2, y: y - height / 2, width, height }))
      .filter(
        (box) =>
          within(box, frame) &&
          !taken.some((other) => overlap(box, other)) &&
          !discs.some((disc) => covers(box, disc)),
      );
    // On a crossing, a label could belong to either line.
    const crossed = free.map(
      (box) =>
        lines.filter((other) => other !== line && other.ink.some((dot) => covers(box, dot))).length,
    );
    const box = /** @type {Box | undefined} */ (free[crossed.indexOf(Math.min(...crossed))]);
    if (box) taken.push(box);
    return box;
  });
}

/** @param {Disc & Box} disc @param {number[]} side @param {number} limit @returns {Box} */
function boxBeside({ x, y, r, width, height }, [dx, dy], limit) {
  const reach = (r + GAP) / Math.hypot(dx, dy);
  const left = x + dx * reach + ((dx - 1) * width) / 2;
  const slide = Math.max(GAP, Math.min(left, limit - GAP - width)) - left;
  return {
    x: left + (!dx && Math.abs(slide) < NUDGE * width ? slide : 0),
    y: y + dy * reach + ((dy - 1) * height) / 2,
    width,
    height,
  };
}

/** @param {Box} box @param {{width: number, height: number}} frame */
function within({ x, y, width, height }, frame) {
  return x >= GAP && y >= 0 && x + width <= frame.width - GAP + 0.01 && y + height <= frame.height;
}

/** @param {Box} a @param {Box} b */
function overlap(a, b) {
  const sideways = a.x < b.x + b.width + 2 * GAP && b.x < a.x + a.width + 2 * GAP;
  return sideways && a.y < b.y + b.height && b.y < a.y + a.height;
}

/** @param {Box} box @param {Disc} disc */
function covers(box, { x, y, r }) {
  const dx = Math.max(box.x - x, 0, x - box.x - box.width);
  const dy = Math.max(box.y - y, 0, y - box.y - box.height);
  return dx * dx + dy * dy < (r + GAP / 2) ** 2;
}
