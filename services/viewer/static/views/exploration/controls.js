// @ts-check
/** The way back, the two concepts, and how much is drawn. */

import { html, setText, sync } from "../../parts/dom.js";
import { addressAfter, changeState } from "../../shell/state.js";

/** @typedef {import("../../shell/state.js").State} State */

const PAGE_STEPS = [10, 20, 40, 80, 120];
const USUAL_PAGES = 20;
const HIGH_DENSITY = "2";
const AFRESH = { page: undefined, zoom: undefined };
const LEAVING = {
  ...AFRESH,
  ...{ view: undefined, a: undefined, b: undefined, pages: undefined, density: undefined },
};

export function controls() {
  let pair = { a: "", b: "" };
  const back = html("a", { class: "back" }, "← Concept graphs");
  back.onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    changeState(LEAVING);
  };
  const [a, b] = [select("First concept"), select("Second concept")];
  // Choosing the other picker's concept swaps the two.
  a.onchange = () => changeState({ ...AFRESH, a: a.value, b: a.value === pair.b ? pair.a : pair.b });
  b.onchange = () => changeState({ ...AFRESH, a: b.value === pair.a ? pair.b : pair.a, b: b.value });
  const pages = select("Pages drawn");
  pages.onchange = () => changeState({ pages: pages.value, zoom: undefined });
  const more = html("button", {}, "More transitions");
  more.onclick = () => changeState({ density: more.ariaPressed === "true" ? undefined : HIGH_DENSITY });

  /** @param {import("./figures.js").Layout} layout @param {State} state */
  function update({ concepts, totals, nodes, edges, ...drawn }, state) {
    pair = { a: state.a ?? drawn.a, b: state.b ?? drawn.b };
    back.setAttribute("href", addressAfter(LEAVING));
    offer(a, concepts, pair.a);
    offer(b, concepts, pair.b);

    const asked = Number(state.pages) || USUAL_PAGES;
    const useful = PAGE_STEPS.filter((_, i) => (PAGE_STEPS[i - 1] ?? 0) < totals.pages);
    const steps = [...new Set([...useful.filter((n) => n < totals.pages || asked < totals.pages), asked])];
    /** @param {string} n */
    const name = (n) => (+n < totals.pages ? `Top ${n} pages` : "All pages");
    offer(pages, steps.sort((m, n) => m - n).map(String), String(asked), name);
    pages.hidden = steps.length < 2 && nodes.length === totals.pages;
    more.ariaPressed = String(state.density === HIGH_DENSITY);
    more.hidden = !state.density && edges.length === totals.transitions_among_drawn;
  }

  const both = html("span", { class: "pair" }, a, "and", b);
  return { element: html("div", { class: "exploring" }, back, both, pages, more), update };
}

/** @param {string} name */
function select(name) {
  return /** @type {HTMLSelectElement} */ (html("select", { "aria-label": name }));
}

/** @param {HTMLSelectElement} list @param {string[]} values @param {string} chosen */
function offer(list, values, chosen, nameOf = (/** @type {string} */ value) => value) {
  const create = (/** @type {string} */ value) => html("option", { value });
  sync(list, values, String, create, (option, value) => setText(option, nameOf(value)));
  if (list.value !== chosen) list.value = chosen;
}
