// @ts-check
/** The legend, which explains only the marks that are in the chart. */

import { svg } from "../../parts/dom.js";
import { legendEntry, legendHint } from "../../parts/legend.js";

/** @param {string} text @param {SVGElement[]} marks */
const entry = (text, ...marks) => legendEntry(text, svg("g", { class: "interest-key" }, ...marks));
/** @param {string} d */
const trend = (d, kind = "") => svg("path", { class: `trend ${kind}`, d });

const line = entry("Gross interest: views per mention", trend("M2 12l9-7 9 5 10-7"));
const gap = entry("A gap: no data", trend("M2 11l8-4M22 7l8 3"));
const soFar = svg("circle", { class: "so-far", cx: 27, cy: 8, r: 3 });
const unfinished = entry("Today, not over yet", trend("M2 8h22", "unfinished"), soFar);
const chosen = entry(
  "The chosen day",
  svg("rect", { class: "marked", x: 18, width: 12, height: 16 }),
);

export function legend() {
  return [line, gap, unfinished, chosen, legendHint("Select a point to open that day's graphs")];
}

/** @param {import("./figures.js").Layout} layout @param {number} marked */
export function fitLegend({ concepts, days, today, views }, marked) {
  gap.hidden = !concepts.some(({ interest }) => interest.includes(null));
  unfinished.hidden = typeof views[days.indexOf(today)] !== "number";
  chosen.hidden = marked < 0;
}
