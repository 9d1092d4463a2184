// @ts-check
/** The diagram's boxes, ribbons and headings, stretched to the room that there is. */

import { setAttributes, svg, sync } from "../../parts/dom.js";
import { count } from "../../parts/format.js";
import { shortened, widthOf } from "../../parts/text.js";
import { labelOf } from "./figures.js";

/**
 * @typedef {import("./figures.js").Node} Node
 * @typedef {import("./figures.js").Layout} Layout
 * @typedef {import("./figures.js").Diagram} Diagram
 * @typedef {ReturnType<typeof frameOf>} Frame
 */

const HEAD = 40;
const [NARROWEST_BOX, WIDEST_BOX] = [88, 200];
const [EDGE, PADDING] = [4, 5];
const HUES = 5;
/** Their ribbons step back, behind the entries and the moves between concepts. */
const QUIET = new Set(["moved", "none", "exit"]);

/** @param {Node} node */
export const keyOf = ({ column, kind, name }) => JSON.stringify([column, kind, name]);

/** @param {Diagram} diagram @param {number} width @param {number} height */
export function frameOf(diagram, width, height) {
  const columns = [...new Set(diagram.nodes.map(({ column }) => column))];
  const box = Math.max(NARROWEST_BOX, Math.min(WIDEST_BOX, width / (columns.length + 2.4)));
  const stretch = (height - HEAD) / diagram.height;
  return {
    ...{ columns, box, width, stretch },
    /** The layout leaves room for a label of 12 pixels at two thirds of its height. */
    font: Math.min(box > NARROWEST_BOX ? 12 : 11, 18 * stretch),
    x: (/** @type {Node["column"]} */ column) =>
      (columns.indexOf(column) * (width - box)) / (columns.length - 1),
    y: (/** @type {number} */ y) => HEAD + y * stretch,
  };
}

/** Neighbours in the middle column differ. @param {Node} node @param {Layout} layout */
function hueOf({ kind, name }, { diagrams }) {
  const { nodes } = diagrams.sessions;
  if (kind === "origin") return `var(--origin-${name})`;
  if (kind !== "concept") return `var(--flow-${kind})`;
  const names = new Set(nodes.filter((node) => node.kind === kind).map((node) => node.name));
  return `var(--topic-${[...names].indexOf(name) % HUES})`;
}

/** @param {SVGElement} parent @param {Record<string, string[]>} heads @param {Frame} frame */
export function paintHeads(parent, heads, { columns, box, width, x }) {
  const fit = columns.every((column) => widthOf(heads[column][1]) < width / columns.length - EDGE);
  const marks = columns.flatMap((column, i) => {
    const part = i / (columns.length - 1);
    const at = { x: x(column) + box * part, "text-anchor": ["start", "middle", "end"][2 * part] };
    const [title, sum, short] = heads[column];
    return [
      svg("text", { ...at, y: 13, class: "head" }, title),
      svg("text", { ...at, y: 29, class: "sum" }, fit ? sum : short),
    ];
  });
  parent.replaceChildren(...marks);
}

/** @param {SVGElement} parent @param {Layout} layout @param {Diagram} diagram @param {Frame} frame */
export function paintBoxes(parent, layout, diagram, { columns, box, stretch, font, x, y }) {
  // By key, not by height: a box that moved in the document would lose the focus.
  const steady = diagram.nodes.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  /** @param {Node} node */
  const create = ({ kind }) =>
    svg("g", { class: `box ${kind}`, role: kind === "concept" ? "button" : "img", tabindex: -1 });
  sync(parent, steady, keyOf, create, (group, node) => {
    const [label, number] = [labelOf(node, layout), count(node.count)];
    const height = node.height * stretch;
    const thickness = Math.max(1, node.thickness * stretch);
    const edges = [
      ...(node.column === columns[0] ? [] : [0]),
      ...(node.column === columns.at(-1) ? [] : [box - EDGE]),
    ].map((at) => ({ class: "edge", x: at, y: (height - thickness) / 2, width: EDGE }));
    const side = { from: "From", read: "Read", next: "Next" }[node.column];
    group.style.setProperty("--hue", hueOf(node, layout));
    setAttributes(group, {
      transform: `translate(${x(node.column)} ${y(node.y)})`,
      "font-size": font,
      "aria-label": `${side}: ${label}, ${number}`,
    });
    group.replaceChildren(
      svg("rect", { class: "ground", width: box, height, rx: 2 }),
      ...edges.map((edge) => svg("rect", { ...edge, height: thickness })),
      ...wordsOf(label, number, box, height, font),
    );
  });
}

/**
 * The name comes first: it takes a second line if there is one, and the number what is left.
 * @param {string} label @param {string} number
 * @param {number} width @param {number} height @param {number} font
 */
function wordsOf(label, number, width, height, font) {
  const [inset, leading] = [EDGE + PADDING, 1.2 * font];
  const [room, rows] = [width - 2 * inset, Math.floor(height / leading)];
  const words = label.split(" ");
  /** @param {number} n */
  const first = (n) => words.slice(0, n).join(" ");
  const cut = words.findLastIndex((_, i) => widthOf(first(i + 1), font, 500) <= room) + 1;
  const wraps = rows > 1 && cut > 0 && cut < words.length;
  const lines = wraps ? [first(cut), words.slice(cut).join(" ")] : [label];
  const isBeside = !wraps && widthOf(label, font, 500) + PADDING + widthOf(number, font) <= room;
  const isBelow = !isBeside && rows > lines.length && widthOf(number, font) <= room;
  const top = (height - leading * (lines.length - (isBelow ? 0 : 1))) / 2 + 0.35 * font;
  const place = isBeside
    ? { x: width - inset, y: top, "text-anchor": "end" }
    : { x: inset, y: top + leading * lines.length };
  return [
    ...lines.map((line, i) =>
      svg("text", { x: inset, y: top + leading * i }, shortened(line, room, font, 500)),
    ),
    isBeside || isBelow ? svg("text", { class: "sum", ...place }, number) : "",
  ];
}

/** @param {SVGElement} parent @param {Layout} layout @param {Diagram} diagram @param {Frame} frame */
export function paintRibbons(parent, layout, diagram, { box, stretch, x, y }) {
  const { nodes, ribbons } = diagram;
  const paths = ribbons.map((ribbon, index) => {
    const [source, target] = [nodes[ribbon.source], nodes[ribbon.target]];
    const [left, right] = [x(source.column) + box, x(target.column)];
    const [from, to, middle] = [y(ribbon.source_y), y(ribbon.target_y), (left + right) / 2];
    const thickness = Math.max(0.5, ribbon.thickness * stretch);
    const d =
      `M${left} ${from}C${middle} ${from} ${middle} ${to} ${right} ${to}v${thickness}` +
      `C${middle} ${to + thickness} ${middle} ${from + thickness} ${left} ${from + thickness}z`;
    const isQuiet = source.kind !== "origin" && [source, target].some(({ kind }) => QUIET.has(kind));
    const weight = isQuiet ? "quiet" : thickness < 1.5 ? "fine" : "";
    const path = svg("path", { d, class: `ribbon ${weight}`, "data-index": index });
    path.style.setProperty("--hue", hueOf(target.kind === "exit" ? target : source, layout));
    return { path, rank: isQuiet ? Infinity : ribbon.count };
  });
  // The thin ones on top, where they can be pointed at.
  parent.replaceChildren(...paths.sort((a, b) => b.rank - a.rank || 0).map(({ path }) => path));
}
