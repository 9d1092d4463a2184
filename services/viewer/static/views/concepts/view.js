// @ts-check
/** The concept view: both graphs side by side, linked. Its state is `concept` and `zoom`. */

import { cameraOf, zoomButtons } from "../../parts/camera.js";
import { html, svg } from "../../parts/dom.js";
import { onKey } from "../../parts/keys.js";
import { legendEntry, legendHint } from "../../parts/legend.js";
import { changeState, readState } from "../../shell/state.js";
import { GRAPHS, tables } from "./figures.js";
import { Panel } from "./panel.js";

/** @typedef {import("./figures.js").Layout} Layout */

/** @type {import("../index.js").View} */
export const concepts = {
  id: "concepts",
  title: "Concept graphs",
  sentence: "Which topics drew interest on this day, and which of them went together.",
  empty,
  tables,
  legend,
  mount,
};

function mount() {
  /** @type {Layout | undefined} */
  let layout;
  /** @type {import("./panel.js").Target} */
  let pointed = {};

  /** @type {import("./panel.js").Listener} */
  const listener = {
    point(target) {
      pointed = target;
      light();
    },
    choose: (name) => changeState({ concept: name === readState().concept ? undefined : name }),
  };
  const panels = GRAPHS.map((graph) => new Panel(graph, listener));
  const figures = panels.map((panel) => panel.element);
  const element = html("div", { class: "concepts" }, zoomButtons(), ...figures);

  function light() {
    const { concept } = readState();
    const target = pointed.concept || pointed.pair ? pointed : { concept };
    for (const panel of panels) panel.light(target, concept);
  }

  function paint() {
    if (!layout) return;
    for (const panel of panels) panel.paint(layout, cameraOf(readState()));
    light();
  }

  const resizes = new ResizeObserver(() => requestAnimationFrame(paint));
  for (const panel of panels) resizes.observe(panel.plot);
  onKey("Escape", () => changeState({ concept: undefined }), element);

  /** @param {Layout} drawn */
  const update = (drawn) => {
    layout = drawn;
    paint();
  };
  return { element, update };
}

/**
 * @param {Layout} layout
 * @param {import("../../shell/api.js").Site} site
 * @returns {import("../../shell/notices.js").Notice | undefined}
 */
function empty(layout, site) {
  if (layout.nodes.length) return undefined;
  if (site.concepts) {
    const text = "This day's figures are being computed, and will appear by themselves.";
    return { kind: "loading", title: "Counting the concepts", text };
  }
  return {
    kind: "empty",
    title: "No concepts yet",
    text:
      "A concept is a topic, named by a few terms. List yours in a file like this one, and start " +
      "Footfall with --concepts concepts.toml. The days already read are counted too.",
    code: '[[concepts]]\nname = "Cups"\nterms = ["cup", "trophy"]',
  };
}

function legend() {
  /** @param {number} cx @param {number} r */
  const disc = (cx, r, kind = "") => svg("circle", { class: `node ${kind}`, cx, cy: 8, r });
  /** @param {string} graph */
  const lines = (graph) => [
    svg("path", { class: "line", "data-graph": graph, d: "M3 4h26", opacity: 0.4 }),
    svg("path", { class: "line", "data-graph": graph, d: "M4 11h24", "stroke-width": 4 }),
  ];
  return [
    legendEntry("Area and number: gross interest, or views per mention", disc(7, 3.5), disc(22, 7)),
    legendEntry("Not read", disc(26, 4, "unread")),
    ...GRAPHS.map(({ id, unit }) => legendEntry(`Thicker: more ${unit}s in common`, ...lines(id))),
    legendHint("Select a concept to see only its ties"),
  ];
}
