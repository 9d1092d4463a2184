// @ts-check
/** The outlines and colours of the tree's marks. */

/** @param {number[][]} points */
export const line = (points) =>
  points.length ? `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}` : "";

/** A circle, a square or a triangle, within radius `r`. @param {number | null} shape @param {number} r */
export function outline(shape, r) {
  if (!shape) return `M${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
  const [corners, first] = shape === 1 ? [4, Math.PI / 4] : [3, -Math.PI / 2];
  const angles = Array.from({ length: corners }, (_, i) => first + (2 * Math.PI * i) / corners);
  return `${line(angles.map((angle) => [r * Math.cos(angle), r * Math.sin(angle)]))}Z`;
}

/** @param {number} tone From -1 to 1. @param {string} strong */
function mixed(tone, strong) {
  const end = tone < 0 ? "--red" : strong;
  return `color-mix(in oklab, var(${end}) ${Math.round(100 * Math.abs(tone))}%, var(--tree-weak))`;
}

/** @param {number | null} tone */
export const pageColour = (tone) => (tone === null ? "var(--tree-none)" : mixed(tone, "--blue"));

/** @param {number | null} tone */
export const linkColour = (tone) => mixed(tone ?? 0, "--tree-link");

/** @param {number | undefined} index */
export const groupColour = (index) =>
  index === undefined ? "var(--tree-none)" : `var(--series-${index + 1})`;

/** Far from the pages' blue first. @param {number} index */
export const polygonColour = (index) => `var(--series-${[2, 3, 7, 4][index]})`;

/** Grey at a lift of 1 or less, and full at 16. @param {number} lift */
export const ruleColour = (lift) =>
  mixed(Math.max(0, Math.min(1, 0.35 + Math.log2(lift) / 6)), "--series-7");

/**
 * A bowed arrow that stops short of its target.
 * @param {number[]} from @param {number[]} to @param {number} short @param {number} head Its length.
 */
export function bow([x0, y0], [x1, y1], short, head) {
  const [cx, cy] = [(x0 + x1) / 2 + (y1 - y0) / 4, (y0 + y1) / 2 - (x1 - x0) / 4];
  const length = Math.hypot(x1 - cx, y1 - cy) || 1;
  const [dx, dy] = [(x1 - cx) / length, (y1 - cy) / length];
  /** @param {number} back @param {number} aside */
  const at = (back, aside = 0) => [x1 - dx * back - dy * aside, y1 - dy * back + dx * aside];
  return {
    shaft: `M${x0} ${y0}Q${cx} ${cy} ${at(short + head).join(" ")}`,
    head: `${line([at(short), at(short + head, head / 2), at(short + head, -head / 2)])}Z`,
  };
}

/** @template {SVGElement} E @param {E} element @param {string} colour */
export function coloured(element, colour) {
  element.style.color = colour;
  return element;
}
