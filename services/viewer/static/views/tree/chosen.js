// @ts-check
/** What has been chosen: chips that undo each choice, and the page panel's actions. */

import { html, sync } from "../../parts/dom.js";
import { counted } from "../../parts/format.js";
import { changeState } from "../../shell/state.js";
import { changeList, compare, layerName, layersOf, listOf } from "./choices.js";
import { rangeOf, reorderOf, reroot } from "./choices.js";
import { button, choice } from "./fields.js";

/** @typedef {import("../../shell/state.js").State} State */

/** @param {HTMLElement} list @param {State} state */
export function showChips(list, state) {
  /** @type {Map<string, () => void>} */
  const chips = new Map();
  /** @param {string} key @param {string} text */
  const whole = (key, text) =>
    state[key] && chips.set(text, () => changeState({ [key]: undefined }));
  /** @param {string} key @param {(item: string) => string} textOf */
  const each = (key, textOf) =>
    listOf(state, key).forEach((item) =>
      chips.set(textOf(item), () => changeList(key, (items) => items.filter((it) => it !== item))),
    );
  /** @param {string} layer */
  const orderName = (layer) => (layer === "none" ? "Address" : layerName(layer));

  whole("root", `Root: ${state.root}`);
  whole("depth", `Depth: ${state.depth}`);
  if (state.collapse === "breadth") whole("collapse", "Breadth-first");
  whole("expression", "Expression");
  whole("tube", "Time tube");
  whole("pattern", `Pattern: ${state.pattern}`);
  whole("polygon", "Polygons");
  whole("order", `Order: ${orderName(state.order ?? "")}`);
  whole("open", `${counted(new Set(listOf(state, "open")).size, "fold")} opened`);
  whole("compare", `Comparing ${counted(listOf(state, "compare").length, "page")}`);
  each("range", (text) => {
    const { layer, low, high } = rangeOf(text);
    return `${layerName(layer)} ${low && high ? `${low} to ${high}` : low ? `≥ ${low}` : `≤ ${high}`}`;
  });
  each(
    "reorder",
    (text) => `Order under ${reorderOf(text).page}: ${orderName(reorderOf(text).layer)}`,
  );
  sync(
    list,
    [...chips],
    ([text]) => text,
    ([text, undo]) =>
      html("li", { class: "chip" }, text, button("×", undo, { "aria-label": `Remove ${text}` })),
    () => {},
  );
}

/** @param {HTMLElement} aside @param {string[]} concepts @param {State} state */
export function showActions(aside, concepts, state) {
  const { page = "" } = state;
  /** @param {string} layer */
  const reorder = (layer) =>
    changeList("reorder", (orders) => [
      ...orders.filter((text) => reorderOf(text).page !== page),
      ...(layer ? [`${layer}@${page}`] : []),
    ]);
  const orders = { "": "As above it", none: "Address", ...layersOf(concepts) };
  const create = () =>
    html(
      "div",
      { class: "tree-actions" },
      button("Make it the root", () => reroot(page)),
      button("Compare", () => compare(page), { class: "compare" }),
      choice("Order its subtree", orders, "", reorder),
    );
  sync(
    aside,
    [page],
    () => JSON.stringify([page, concepts]),
    create,
    (actions) => {
      const own = listOf(state, "reorder")
        .map(reorderOf)
        .find((order) => order.page === page);
      actions.getElementsByTagName("select")[0].value = own?.layer ?? "";
      actions.children[1].ariaPressed = String(listOf(state, "compare").includes(page));
    },
  );
}
