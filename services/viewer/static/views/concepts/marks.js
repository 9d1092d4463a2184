// @ts-check
/** Paints one concept graph: edges, discs and labels, each in its own layer. */

import { setAttributes, setText, svg, sync } from "../../parts/dom.js";
import { figure } from "../../parts/format.js";
import { placeLabels, textWidth } from "../../parts/labels.js";
import { GRAPHS, byInterest, edgesOf, keyOf } from "./figures.js";

/**
 * @typedef {import("./figures.js").Concept} Concept
 * @typedef {ReturnType<typeof import("../../parts/camera.js").projection>} Projection
 */

const THINNEST = 1;
const THICKEST = 7;
const LEGIBLE_EDGES = 14; // more than this at full ink make a hairball
const DOTS_PER_EDGE = 32;
const LONGEST_NAME = 28;

/**
 * @param {SVGElement} layer
 * @param {import("./figures.js").Pair[]} edges Heaviest first.
 * @param {import("./figures.js").Graph} graph
 * @param {Projection} projection
 */
export function paintEdges(layer, edges, { weight }, { point, discScale }) {
  // Ink goes by rank, so that the strongest stand out even where all weights are alike. Equal
  // weights get equal ink: that of their middle rank.
  const weights = edges.map((pair) => pair[weight]);
  const thickest = THICKEST * Math.max(0.6, Math.min(discScale, 1));
  const create = () =>
    svg("g", { class: "edge" }, svg("path", { class: "line" }), svg("path", { class: "reach" }));
  sync(layer, [...edges].reverse(), keyOf, create, (element, pair) => {
    const [start, ...rest] = pair.curve.map(([x, y]) => point(x, y).map((v) => v.toFixed(1)));
    const d = `M${start}C${rest.join(" ")}`;
    const share = pair[weight] / weights[0];
    const rank = (weights.indexOf(pair[weight]) + weights.lastIndexOf(pair[weight])) / 2;
    const ink = (0.5 + 0.5 * share) / (1 + (rank / LEGIBLE_EDGES) ** 3);
    const width = Math.max(THINNEST, thickest * share);
    setAttributes(element.children[0], { d, "stroke-width": width.toFixed(2) });
    setAttributes(element.children[1], { d });
    element.style.setProperty("--ink-level", (0.08 + 0.72 * ink).toFixed(2));
  });
}

/** @param {SVGElement} layer @param {Concept[]} concepts @param {Projection} projection */
export function paintNodes(layer, concepts, projection) {
  const create = () => svg("circle", { class: "node", role: "button", tabindex: -1 });
  sync(
    layer,
    concepts,
    ({ id }) => id,
    create,
    (element, concept) => {
      const { x, y, r } = discOf(concept, projection);
      const name = `${concept.id}, gross interest ${figure(concept.gross_interest)}`;
      setAttributes(element, { cx: x, cy: y, r, "aria-label": name });
      element.classList.toggle("unread", !concept.gross_interest);
    },
  );
}

/**
 * @param {SVGElement} layer
 * @param {import("./figures.js").Layout} layout
 * @param {Projection} projection
 * @param {{width: number, height: number}} frame
 * @returns {number} How many found no room.
 */
export function paintLabels(layer, layout, projection, frame) {
  const { fontFamily, fontSize } = getComputedStyle(layer);
  const labels = byInterest(layout.nodes).map((concept) => {
    const name = shortened(concept.id);
    const value = ` ${figure(concept.gross_interest)}`;
    const width =
      textWidth(name, `600 ${fontSize} ${fontFamily}`) +
      textWidth(value, `${fontSize} ${fontFamily}`);
    const height = 1.35 * parseFloat(fontSize);
    return { id: concept.id, name, value, width, height, ...discOf(concept, projection) };
  });
  const boxes = placeLabels(labels, frame, projection.middle, inkOf(layout, projection));
  const placed = labels.flatMap((label, i) => (boxes[i] ? [{ ...label, ...boxes[i] }] : []));
  const create = () =>
    svg("text", { class: "label" }, svg("tspan"), svg("tspan", { class: "figure" }));
  sync(
    layer,
    placed,
    ({ id }) => id,
    create,
    (element, { x, y, height, name, value }) => {
      setAttributes(element, { x, y: y + height / 2 });
      setText(element.children[0], name);
      setText(element.children[1], value);
    },
  );
  return labels.length - placed.length;
}

/**
 * Dots along the strong edges of both graphs, so that a label takes the same side in each.
 * @param {import("./figures.js").Layout} layout @param {Projection} projection
 */
function inkOf(layout, { point }) {
  return GRAPHS.flatMap((graph) => {
    const strong = edgesOf(layout, graph).slice(0, LEGIBLE_EDGES);
    return strong.flatMap((pair) =>
      Array.from({ length: DOTS_PER_EDGE }, (_, i) => {
        const [x, y] = point(...along(pair.curve, i / DOTS_PER_EDGE));
        return { x, y, r: 0, weight: pair[graph.weight] / strong[0][graph.weight] };
      }),
    );
  });
}

/** @param {number[][]} curve @param {number} part From 0 up to 1. @returns {[number, number]} */
function along(curve, part) {
  const position = (part * (curve.length - 1)) / 3;
  const [a, b, c, d] = curve.slice(3 * Math.floor(position));
  const [t, u] = [position % 1, 1 - (position % 1)];
  /** @param {number} i */
  const at = (i) => u ** 3 * a[i] + 3 * u * t * (u * b[i] + t * c[i]) + t ** 3 * d[i];
  return [at(0), at(1)];
}

/** @param {Concept} concept @param {Projection} projection */
function discOf(concept, { point, discScale }) {
  const [x, y] = point(concept.x, concept.y);
  return { x, y, r: concept.r * discScale };
}

/** @param {string} name */
function shortened(name) {
  const letters = [...name.replace(/\s+/g, " ")];
  const cut = letters.length > LONGEST_NAME;
  return (cut ? [...letters.slice(0, LONGEST_NAME - 1), "…"] : letters).join("");
}
