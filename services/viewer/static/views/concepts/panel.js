// @ts-check
/** One of the two graphs, with its pointer and keyboard handling. */

import { makePannable, projection, reveal } from "../../parts/camera.js";
import { html, setText, svg } from "../../parts/dom.js";
import { count, counted } from "../../parts/format.js";
import { hideTooltip, showTooltip } from "../../parts/tooltip.js";
import { byInterest, conceptTip, edgesOf, keyOf, pairTip, touches } from "./figures.js";
import { paintEdges, paintLabels, paintNodes } from "./marks.js";

/**
 * @typedef {{concept?: string, pair?: string}} Target A concept's name, or a pair's key.
 * @typedef {{point: (target: Target) => void, choose: (concept?: string) => void}} Listener
 */

const MOST_EDGES = 500;
/** @type {Record<string, number>} */
const STEPS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

export class Panel {
  /** @type {import("./figures.js").Concept[]} */
  #concepts = [];
  /** @type {import("./figures.js").Pair[]} Heaviest first. */
  #pairs = [];
  /** @type {{mark: SVGElement, at?: DOMRect} | undefined} What the tooltip describes. */
  #pointed;
  #edges = svg("g", { "aria-hidden": "true" });
  #nodes = svg("g");
  #labels = svg("g", { "aria-hidden": "true" });
  #note = html("p", { class: "note" });
  #graph;
  #listener;

  /** @param {import("./figures.js").Graph} graph @param {Listener} listener */
  constructor(graph, listener) {
    this.#graph = graph;
    this.#listener = listener;
    const name = `${graph.title}. Arrow keys move between concepts, and Enter selects one.`;
    const layers = [this.#edges, this.#nodes, this.#labels];
    const picture = svg("svg", { role: "group", "aria-label": name }, ...layers);
    const caption = html(
      "figcaption",
      {},
      html("h2", {}, graph.title),
      html("p", {}, graph.sentence),
    );
    this.plot = html("div", { class: "plot" }, picture);
    const attributes = { class: "panel card", "data-graph": graph.id };
    this.element = html("figure", attributes, caption, this.plot, this.#note);

    makePannable(this.plot);
    picture.onpointermove = (event) =>
      this.#point(markOf(event), new DOMRect(event.clientX, event.clientY));
    picture.onpointerleave = () => this.#point(undefined);
    picture.onclick = (event) => listener.choose(targetOf(markOf(event)).concept);
    // On the plot, since Chromium makes an SVG element with a focus listener a tab stop.
    this.plot.addEventListener("focusin", (event) => this.#point(markOf(event)));
    this.plot.addEventListener("focusout", () => this.#point(undefined));
    this.plot.onkeydown = (event) => this.#press(event);
  }

  /** @param {import("./figures.js").Layout} layout @param {import("../../parts/camera.js").Camera} camera */
  paint(layout, camera) {
    const frame = { width: this.plot.clientWidth, height: this.plot.clientHeight };
    if (!frame.width) return;
    this.#concepts = layout.nodes;
    this.#pairs = edgesOf(layout, this.#graph);
    const projected = projection(layout.nodes, frame, camera);
    paintEdges(this.#edges, this.#pairs.slice(0, MOST_EDGES), this.#graph, projected);
    paintNodes(this.#nodes, layout.nodes, projected);
    const unnamed = paintLabels(this.#labels, layout, projected, frame);
    this.plot.classList.toggle("zoomed", camera.factor > 1);
    const more =
      unnamed && camera.factor === 1 ? ` Zoom in for ${counted(unnamed, "more name")}.` : "";
    setText(this.#note, this.#summary() + more);
    if (!this.#nodes.querySelector("[tabindex='0']")) this.#inOrder()[0].tabIndex = 0;
    if (this.#pointed) this.#point(this.#pointed.mark, this.#pointed.at);
  }

  /** Dims all but a target and its neighbours. @param {Target} target @param {string} [chosen] */
  light({ concept, pair }, chosen) {
    const lit = this.#pairs.filter((edge) =>
      pair ? keyOf(edge) === pair : touches(edge, concept),
    );
    const keys = new Set(lit.map(keyOf));
    const names = new Set(pair ? JSON.parse(pair) : [concept]);
    for (const edge of lit) names.add(edge.source).add(edge.target);
    this.plot.classList.toggle(
      "narrowed",
      this.#concepts.some(({ id }) => names.has(id)),
    );
    for (const mark of marksIn(this.#edges)) {
      mark.classList.toggle("lit", keys.has(mark.dataset.key ?? ""));
    }
    for (const mark of [...marksIn(this.#nodes), ...marksIn(this.#labels)]) {
      mark.classList.toggle("lit", names.has(mark.dataset.key));
    }
    for (const mark of marksIn(this.#nodes)) {
      mark.ariaPressed = String(mark.classList.toggle("chosen", mark.dataset.key === chosen));
    }
  }

  #summary() {
    const { unit, weight } = this.#graph;
    const pairs = this.#pairs;
    if (!pairs.length) return `No two concepts share a ${unit} on this day.`;
    const cut = pairs.length > MOST_EDGES ? `The strongest ${count(MOST_EDGES)} of ` : "";
    const thickest = counted(pairs[0][weight], unit);
    return `${cut}${counted(pairs.length, "pair")}. The thickest line is ${thickest}.`;
  }

  /** @param {SVGElement | undefined} mark @param {DOMRect} [at] Where the pointer is. */
  #point(mark, at) {
    if (!mark?.isConnected) mark = undefined;
    const target = targetOf(mark);
    if (mark !== this.#pointed?.mark) this.#listener.point(target);
    this.#pointed = mark && { mark, at };
    const concept = this.#concepts.find(({ id }) => id === target.concept);
    const pair = target.pair && this.#pairs.find((edge) => keyOf(edge) === target.pair);
    if (mark && concept) {
      showTooltip(conceptTip(concept, this.#pairs, this.#graph), mark.getBoundingClientRect());
    } else if (pair && at) showTooltip(pairTip(pair), at);
    else hideTooltip();
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const mark = markOf(event);
    if (!mark || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Escape") this.#point(undefined);
    else if (event.key === "Enter" || event.key === " ") this.#listener.choose(mark.dataset.key);
    else if (event.key in STEPS) {
      const order = this.#inOrder();
      const next = order[(order.indexOf(mark) + STEPS[event.key] + order.length) % order.length];
      for (const node of order) node.tabIndex = node === next ? 0 : -1;
      reveal(this.plot, next);
      next.focus();
    } else return;
    event.preventDefault();
  }

  /** The discs, the most interesting first. */
  #inOrder() {
    const marks = marksIn(this.#nodes);
    return byInterest(this.#concepts).map((concept) => marks[this.#concepts.indexOf(concept)]);
  }
}

/** @param {SVGElement} layer */
function marksIn(layer) {
  return /** @type {SVGElement[]} */ ([...layer.children]);
}

/** @param {Event} event */
function markOf(event) {
  const mark = /** @type {Element} */ (event.target).closest(".node, .edge");
  return mark instanceof SVGElement ? mark : undefined;
}

/** @param {SVGElement | undefined} mark @returns {Target} */
function targetOf(mark) {
  if (!mark) return {};
  return mark.matches(".node") ? { concept: mark.dataset.key } : { pair: mark.dataset.key };
}
