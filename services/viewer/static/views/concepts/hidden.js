// @ts-check
/** The list of hidden edges, which restores each or all. */

import { html } from "../../parts/dom.js";
import { restoreAll, toggleHidden } from "./choices.js";
import { Rows } from "./rows.js";

export class HiddenEdges {
  #all = html("button", {}, "Restore all");
  #rows;

  /** @param {(focus?: import("./choices.js").Focus) => void} onPoint */
  constructor(onPoint) {
    this.#rows = new Rows(onPoint);
    this.#all.onclick = restoreAll;
    const header = html("header", {}, html("h3", {}, "Hidden edges"), this.#all);
    const attributes = { class: "hidden-edges", "aria-label": "Hidden edges" };
    this.element = html("section", attributes, header, this.#rows.element);
  }

  /** @param {import("./choices.js").EdgeName[]} edges */
  show(edges) {
    const focused = this.element.contains(document.activeElement) && document.activeElement;
    this.element.hidden = !edges.length;
    this.#rows.show(
      edges.map(([graph, a, b]) => ({
        key: JSON.stringify([graph, a, b]),
        name: `${a} and ${b}`,
        values: [`${graph} ↩`],
        graphs: [graph],
        label: `Restore the shared-${graph} edge of ${a} and ${b}`,
        focus: { concepts: [], pair: JSON.stringify([a, b]) },
        act: () => toggleHidden([graph, a, b]),
      })),
    );
    if (focused && !focused.getClientRects().length) {
      (edges.length ? this.#all : this.element.parentElement?.querySelector("h2"))?.focus();
    }
  }
}
