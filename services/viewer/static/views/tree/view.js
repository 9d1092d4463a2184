// @ts-check
/** The disk tree. Its state is that of choices.js, and `compare`, `zoom`, `turn` and `lens`. */

import { zoomButtons } from "../../parts/camera.js";
import { html, setText, svg } from "../../parts/dom.js";
import { onKey } from "../../parts/keys.js";
import { showTables } from "../../parts/tables.js";
import { changeState, readState } from "../../shell/state.js";
import { listOf, request } from "./choices.js";
import { showActions, showChips } from "./chosen.js";
import { Disc } from "./disc.js";
import { expressionBox } from "./expression.js";
import { button } from "./fields.js";
import { pageTable, summary, tables } from "./figures.js";
import { legendOf } from "./legend.js";
import { menus } from "./menus.js";

/** @typedef {import("./figures.js").Layout} Layout */

const TURN = 15; // degrees

/** @type {import("../index.js").Picture[]} */
let pictures = [];

/** @type {import("../index.js").View} */
export const tree = {
  id: "tree",
  tab: "Tree",
  pages: true,
  title: "Disk tree",
  sentence: "The site as a tree, each page under its main way in.",
  request,
  empty: (layout) =>
    layout.nodes?.length
      ? undefined
      : { kind: "empty", title: "No pages", text: "No page was viewed. Choose other days." },
  tables,
  pictures: () => pictures,
  mount,
};

function mount() {
  /** @type {import("./menus.js").Current} */
  const current = {};
  /** @type {Disc[]} */
  const discs = [];
  const [expression, tools] = [expressionBox(current), viewTools()];
  const [total, chips] = [html("p", { class: "total" }), html("ul", { class: "chips" })];
  const [tube, key] = [html("div", { class: "tube" }), html("div", { class: "key" })];
  const [comparison, aside] = [html("div", { class: "tables comparison" }), html("div")];
  const element = html(
    "figure",
    { class: "disk-tree card" },
    html("div", { class: "top" }, expression.element, tools.element),
    expression.mistake,
    html("div", { class: "body" }, html("div", { class: "caption" }, total, chips), tube, key),
    comparison,
  );

  /**
   * @param {Layout} layout
   * @param {import("../../shell/state.js").State} state
   * @param {import("../../shell/load.js").Scene} scene
   */
  function update(layout, state, scene) {
    const { slices } = layout;
    if (layout !== current.layout) key.replaceChildren(legendOf(layout));
    Object.assign(current, { layout, scene });
    expression.show(state.expression);
    tools.show(state);
    setText(total, summary(layout));
    showChips(chips, state);
    showActions(aside, layout.concepts, state);

    const compared = listOf(state, "compare");
    const table = pageTable(layout, ({ page, folded }) => !folded && compared.includes(page));
    showTables(
      comparison,
      compared.length ? [{ ...table, title: "Compared pages", note: "" }] : [],
    );

    discs.splice(slices.length).forEach((disc) => disc.element.remove());
    while (discs.length < slices.length) {
      discs.push(new Disc());
      tube.append(discs[discs.length - 1].element);
    }
    tube.dataset.discs = String(slices.length);
    slices.forEach((slice, i) => discs[i].show(layout, slice, state));
    pictures = slices.map(({ period }, i) => ({
      title: period ? `Disk tree, ${period}` : "Disk tree",
      svg: discs[i].picture,
    }));
  }
  return { element, toolbar: menus(current), aside, update };
}

/** Rotation, the lens and zoom. */
function viewTools() {
  const element = zoomButtons();
  /** @param {string} name @param {string} key @param {string} d @param {() => void} act */
  function tool(name, key, d, act) {
    onKey(key, act, element);
    const icon = svg("svg", { class: "icon", viewBox: "0 0 16 16" }, svg("path", { d }));
    return button(icon, act, { "aria-label": name, title: `${name} ( ${key} )` });
  }
  /** @param {number} by */
  const turn = (by) => () => {
    const degrees = ((Number(readState().turn) || 0) + by + 360) % 360;
    changeState({ turn: degrees ? String(degrees) : undefined });
  };
  const lens = tool(
    "Magnify around the selected page",
    "m",
    "M2 7a5 5 0 1 0 10 0A5 5 0 1 0 2 7M10.6 10.6L14 14M7 7h.01",
    () => changeState({ lens: readState().lens ? undefined : "on" }),
  );
  element.prepend(
    lens,
    tool("Turn left", "q", "M3 6a5.2 5.2 0 1 1 0 4M2.5 2.5V6H6", turn(-TURN)),
    tool("Turn right", "w", "M13 6a5.2 5.2 0 1 0 0 4M13.5 2.5V6H10", turn(TURN)),
  );
  return {
    element,
    /** @param {import("../../shell/state.js").State} state */
    show(state) {
      lens.ariaPressed = String(!!state.lens);
      lens.toggleAttribute("disabled", !state.page && !state.lens);
    },
  };
}
