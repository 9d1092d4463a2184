// @ts-check
/** Boxes, arrows and the colour key, in the drawing's own coordinates. */

import { setAttributes, setText, svg, sync } from "../../parts/dom.js";
import { count } from "../../parts/format.js";
import { textWidth } from "../../parts/labels.js";
import { keyOf, spokenName } from "./figures.js";

/** @typedef {import("./figures.js").Layout} Layout */

const PAD = 8;
const BAR = 4;
const THINNEST = 1;
const THICKEST = 6;
const FULL_COUNT = 4; // a single transition is not drawn as a highway, even if it is the strongest
const CLEARANCE = 2; // between an arrow's tip and its box
const CROWD = 5; // lines at one side of a box, among which a head would be lost

/** @param {SVGElement} layer @param {Layout} layout @param {boolean} range */
export function paintPages(layer, layout, range) {
  const [bold, plain] = fontsOf(layer);
  const create = () =>
    svg(
      "g",
      { class: "page-box", role: "button", tabindex: -1 },
      ...["tint a", "tint b", "solid a", "solid b", "frame"].map((c) => svg("rect", { class: c })),
      svg("text", { class: "name", x: PAD, y: 17 }),
      svg("text", { class: "path", x: PAD, y: 33 }),
      svg("text", { class: "visitors", y: 33 }),
    );
  // By path: an order that a refresh leaves alone, and with it the focus.
  const pages = layout.nodes.toSorted((p, q) => (p.page < q.page ? -1 : 1));
  sync(layer, pages, ({ page }) => page, create, (mark, page) => {
    const { x, y, width, height, presence_a, presence_b } = page;
    const [tintA, tintB, solidA, solidB, frame, name, path, visitors] = mark.children;
    const split = (width * presence_a) / (presence_a + presence_b);
    const [a, b] = [{ width: split }, { x: split, width: Math.max(0, width - split) }];
    const bar = { y: height - BAR, height: BAR };
    setAttributes(tintA, { ...a, height });
    setAttributes(tintB, { ...b, height });
    setAttributes(solidA, { ...a, ...bar });
    setAttributes(solidB, { ...b, ...bar });
    setAttributes(frame, { width, height, rx: 1 });

    const room = width - 2 * PAD;
    const number = count(page.visitors);
    const named = page.label !== page.page;
    const pathRoom = room - textWidth(number, bold) - PAD;
    setText(name, shortened(page.label, room, bold, !named));
    setText(path, named ? shortened(page.page, pathRoom, plain, true) : "");
    setText(setAttributes(visitors, { x: width - PAD }), number);
    const label = spokenName(page, layout, range);
    setAttributes(mark, { transform: `translate(${x} ${y})`, "aria-label": label });
    mark.classList.toggle("shared", page.shared);
  });
}

/** @param {SVGElement} layer @param {Layout} layout */
export function paintTransitions(layer, { edges }) {
  const most = Math.max(FULL_COUNT, ...edges.map((edge) => edge.count));
  /** @param {string} page @param {number[]} point */
  const sideOf = (page, [x]) => `${x} ${page}`;
  const sides = edges.flatMap(({ source, target, points }) => [
    sideOf(source, points[0]),
    sideOf(target, points[points.length - 1]),
  ]);
  const create = () =>
    svg("g", { class: "way" }, ...["shaft", "head", "grip"].map((c) => svg("path", { class: c })));
  sync(layer, edges.toReversed(), keyOf, create, (mark, { target, points, count }) => {
    const [shaft, head, grip] = mark.children;
    const width = THINNEST + ((THICKEST - THINNEST) * (count - 1)) / (most - 1);
    const side = sideOf(target, points[points.length - 1]);
    const parts = arrow(points, width, sides.filter((other) => other === side).length >= CROWD);
    setAttributes(shaft, { d: parts.shaft, "stroke-width": width });
    setAttributes(head, { d: parts.head });
    setAttributes(grip, { d: `M${points.join("L")}` });
    mark.classList.toggle("faint", width < THICKEST / 3);
  });
}

/**
 * @param {number[][]} points @param {number} width
 * @param {boolean} early Puts the head half way along the last stretch, where lines lie apart.
 */
export function arrow(points, width, early = false) {
  const [[fromX, fromY], [toX, toY]] = points.slice(-2);
  const distance = Math.hypot(toX - fromX, toY - fromY);
  const [dx, dy] = [(toX - fromX) / distance, (toY - fromY) / distance];
  const [length, half] = [7 + width, 2.6 + 0.65 * width];
  const tip = early ? (distance - length) / 2 : CLEARANCE;
  /** @param {number} back @param {number} aside */
  const at = (back, aside) => [
    toX - dx * (tip + back) - dy * aside,
    toY - dy * (tip + back) + dx * aside,
  ];
  return {
    shaft: `M${(early ? points : [...points.slice(0, -1), at(length - 1, 0)]).join("L")}`,
    head: `M${at(0, 0)}L${at(length, half)}L${at(length, -half)}Z`,
  };
}

/**
 * In the picture itself, so that it is exported.
 * @param {SVGElement} layer @param {Layout} layout @param {number} room
 */
export function paintKey(layer, layout, room) {
  const [bold] = fontsOf(layer);
  let left = 0;
  const entries = /** @type {const} */ (["a", "b"]).flatMap((side) => {
    const [x, name] = [left, shortened(layout[side], room / 2 - 5 * PAD, bold, false)];
    left += textWidth(name, bold) + 5 * PAD;
    return [
      svg("rect", { class: `solid ${side}`, x, y: -10, width: 12, height: 12, rx: 2 }),
      svg("text", { class: "name", x: x + 18 }, name),
    ];
  });
  layer.replaceChildren(...entries);
}

/** @param {Element} element */
function fontsOf(element) {
  const { fontSize, fontFamily } = getComputedStyle(element);
  return [600, 400].map((weight) => `${weight} ${fontSize} ${fontFamily}`);
}

/**
 * @param {string} text @param {number} room @param {string} font
 * @param {boolean} keepEnd Paths differ at their ends, and titles at their beginnings.
 */
function shortened(text, room, font, keepEnd) {
  if (textWidth(text, font) <= room) return text;
  const letters = [...text];
  /** @param {number} n */
  const cut = (n) =>
    keepEnd ? `…${letters.slice(-n).join("")}` : `${letters.slice(0, n).join("").trimEnd()}…`;
  let [fits, fails] = [1, letters.length];
  while (fails - fits > 1) {
    const middle = (fits + fails) >> 1;
    if (textWidth(cut(middle), font) <= room) fits = middle;
    else fails = middle;
  }
  return cut(fits);
}
