// @ts-check
/** The page's one tooltip. */

import { byId, html } from "./dom.js";

/** @typedef {{title: string, sections: {heading?: string, rows: string[][]}[]}} Tip */

const GAP = 12;

/** @param {Tip} tip @param {DOMRect} beside In the window's coordinates. */
export function showTooltip({ title, sections }, beside) {
  const tooltip = byId("tooltip");
  tooltip.replaceChildren(html("strong", {}, title));
  for (const { heading, rows } of sections.filter(({ rows }) => rows.length)) {
    const terms = rows.flatMap(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]);
    tooltip.append(heading ? html("p", {}, heading) : "", html("dl", {}, ...terms));
  }
  tooltip.hidden = false;

  const { width, height } = tooltip.getBoundingClientRect();
  const { clientWidth, clientHeight } = document.documentElement;
  const fitsRight = beside.right + width + 2 * GAP <= clientWidth;
  const fitsBelow = beside.bottom + height + 2 * GAP <= clientHeight;
  const left = fitsRight ? beside.right + GAP : beside.left - GAP - width;
  const top = fitsBelow ? beside.bottom + GAP : beside.top - GAP - height;
  tooltip.style.left = `${Math.max(GAP, left)}px`;
  tooltip.style.top = `${Math.max(GAP, top)}px`;
}

export function hideTooltip() {
  byId("tooltip").hidden = true;
}
