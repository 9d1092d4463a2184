// @ts-check
/** The legend, which follows the layers that are chosen. */

import { html, svg } from "../../parts/dom.js";
import { count } from "../../parts/format.js";
import { legendEntry, legendHint } from "../../parts/legend.js";
import { layerName } from "./choices.js";
import { valueText } from "./figures.js";
import * as marks from "./marks.js";

/** @param {number} x @param {number} r @param {string} colour */
function dot(x, r, colour = "var(--muted)", shape = 0) {
  const attributes = { d: marks.outline(shape, r), transform: `translate(${x} 8)` };
  return marks.coloured(svg("path", { ...attributes, class: "solid" }), colour);
}

/** @param {string} d @param {number} width @param {string} colour */
function stroke(d, width, colour = "var(--muted)", kind = "") {
  return marks.coloured(svg("path", { d, "stroke-width": width, class: `stroke ${kind}` }), colour);
}

/** @type {Record<string, (tones: number[]) => SVGElement[]>} */
const SAMPLES = {
  size: () => [dot(6, 2.5), dot(21, 7)],
  colour: (tones) => tones.map((tone, i) => dot(5 + 11 * i, 5, marks.pageColour(tone))),
  shape: () => [0, 1, 2].map((shape) => dot(5 + 11 * shape, 5, undefined, shape)),
  thickness: () => [stroke("M1 8h14", 1), stroke("M17 8h14", 5)],
  edge_colour: (tones) =>
    tones.map((t, i) => stroke(`M${1 + 10 * i} 8h10`, 3, marks.linkColour(t))),
};

/** @param {import("./figures.js").Layout} layout */
export function legendOf({ scales, slices, pattern, nodes }) {
  const entries = Object.entries(scales).map(([cue, { layer, low, high, steps }]) => {
    const [from, to, first, second] = [low, high, ...steps].map((value) => valueText(layer, value));
    const span =
      cue === "shape" ? `square from ${first}, triangle from ${second}` : `${from} to ${to}`;
    const tones = low < 0 ? [-1, 0, 1] : [0, 0.5, 1];
    return legendEntry(`${layerName(layer)}: ${span}`, ...SAMPLES[cue](tones));
  });
  [...new Set(slices[0].polygons.map(({ layer }) => layer))].forEach((layer, i) => {
    const sample = stroke("M3 13L10 2l19 3-6 9Z", 1.5, marks.polygonColour(i));
    entries.push(legendEntry(`Polygon: ${layerName(layer)}`, sample));
  });
  pattern?.groups.forEach(({ name, about }, i) => {
    entries.push(legendEntry(`${name}: ${about}`, dot(16, 5, marks.groupColour(i))));
  });
  if (pattern?.kind === "clusters") {
    const text = pattern.found ? "In a smaller cluster, or none" : "No clusters were found";
    entries.push(legendEntry(text, dot(16, 5, marks.groupColour(undefined))));
  }
  if (pattern?.kind === "rules") {
    const text =
      `${count(pattern.rules.length)} of ${count(pattern.found)} rules. ` +
      "Thicker: support. Larger head: confidence. Stronger colour: lift";
    entries.push(legendEntry(text, stroke("M1 12Q16 0 31 12", 2, marks.ruleColour(16))));
  }
  if (nodes.some((node, i) => i && !node.linked && !node.folded)) {
    entries.push(
      legendEntry("No link: filed by address", stroke("M1 8h30", 1, undefined, "unlinked")),
    );
  }
  if (slices[0].period || nodes.some(({ kept }) => !kept)) {
    const text = slices[0].period ? "Not viewed then, or filtered out" : "Filtered out";
    entries.push(legendEntry(text, stroke("M13 8a3 3 0 1 0 6 0a3 3 0 1 0-6 0", 1)));
  }
  if (nodes.some(({ folded }) => folded)) {
    const fold = stroke("M11 8a5 5 0 1 0 10 0a5 5 0 1 0-10 0M13.5 8h5M16 5.5v5", 1);
    entries.push(legendEntry("More pages: click to open", fold));
  }
  const hint = legendHint("Double-click a page to centre it. Hold Shift and click to compare.");
  return html("ul", { class: "legend", "aria-label": "Legend" }, ...entries, hint);
}
