// @ts-check
/** Paints a picture: edges, discs and labels, each in its own layer. */

import { setAttributes, setText, svg, sync } from "../../parts/dom.js";
import { figure } from "../../parts/format.js";
import { pathOf } from "./curves.js";
import { isNet } from "./graphs.js";

/** @typedef {import("./picture.js").Picture} Picture */

/** @param {{key: string}} mark */
const keyOf = ({ key }) => key;

export class Marks {
  edges = svg("g");
  outlines = svg("g", { "aria-hidden": "true" });
  nodes = svg("g");
  weights = svg("g", { "aria-hidden": "true" });
  labels = svg("g", { "aria-hidden": "true" });
  layers = [this.edges, this.outlines, this.nodes, this.weights, this.labels];

  /** @param {Picture} picture */
  paint({ discs, lines, names, weights }) {
    this.#paintEdges(lines);
    this.#paintNodes(discs);
    this.#paintNames(names);
    this.#paintWeights(weights);
  }

  /** @param {Picture["lines"]} lines */
  #paintEdges(lines) {
    const create = () =>
      svg(
        "g",
        { class: "edge", role: "button", tabindex: -1 },
        svg("path", { class: "reach" }),
        svg("path", { class: "line" }),
      );
    // In an order that weights do not change, since an element that moves loses the focus.
    const steady = [...lines].sort((a, b) => (a.key < b.key ? -1 : 1));
    sync(this.edges, steady, keyOf, create, (element, { at, size, ink, name, text, pair }) => {
      const d = pathOf(at);
      setAttributes(element, { "aria-label": `${name}, weight ${text}` });
      setAttributes(element.children[0], { d });
      setAttributes(element.children[1], { d, "stroke-width": size[0].toFixed(2) });
      element.style.setProperty("--ink-level", ink.toFixed(2));
      element.classList.toggle("spent", isNet(pair) && !pair.net_users);
    });
  }

  /** @param {Picture["discs"]} discs */
  #paintNodes(discs) {
    const create = () => svg("circle", { class: "node", role: "button", tabindex: -1 });
    sync(this.nodes, discs, keyOf, create, (element, { at: [[cx, cy]], size: [r], concept }) => {
      const kind = concept.without.length ? "net" : "gross";
      const name = `${concept.id}, ${kind} interest ${figure(concept.interest)}`;
      setAttributes(element, { cx, cy, r, "aria-label": name });
      element.classList.toggle("unread", !concept.interest);
    });
    sync(
      this.outlines,
      discs.filter(({ size: [r, gross] }) => r < gross),
      keyOf,
      () => svg("circle", { class: "outline" }),
      (element, { at: [[cx, cy]], size: [, r] }) => setAttributes(element, { cx, cy, r }),
    );
  }

  /** @param {Picture["names"]} names */
  #paintNames(names) {
    const create = () =>
      svg("text", { class: "label" }, svg("tspan"), svg("tspan", { class: "figure" }));
    sync(this.labels, names, keyOf, create, (element, { at: [[x, y]], name, value }) => {
      setAttributes(element, { x, y });
      setText(element.children[0], name);
      setText(element.children[1], value);
    });
  }

  /** @param {Picture["weights"]} weights */
  #paintWeights(weights) {
    const create = () => svg("g", { class: "weight" }, svg("rect"), svg("text"));
    sync(this.weights, weights, keyOf, create, (element, { at: [[x, y]], size, text, pair }) => {
      const [width, height] = size;
      const box = { x: x - width / 2, y: y - height / 2, width, height, rx: height / 2 };
      setAttributes(element.children[0], box);
      setText(setAttributes(element.children[1], { x, y }), text);
      element.classList.toggle("net", isNet(pair));
    });
  }
}
