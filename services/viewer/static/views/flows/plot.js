// @ts-check
/** The diagram, with its pointer and keyboard handling. */

import { html, setAttributes, svg } from "../../parts/dom.js";
import { hideTooltip, showTooltip } from "../../parts/tooltip.js";
import { headsOf, nodeTip, ribbonTip } from "./figures.js";
import { frameOf, keyOf, paintBoxes, paintHeads, paintRibbons } from "./marks.js";

/**
 * @typedef {import("./figures.js").Node} Node
 * @typedef {{layout: import("./figures.js").Layout, diagram: import("./figures.js").Diagram,
 *   chosen?: string}} Showing
 */

const LOWEST = 240;
const KEYS = "Arrow keys move between the boxes, and Enter selects a concept.";
/** @type {Record<string, number[]>} Steps in columns, and within one. */
const MOVES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Plot {
  /** @type {Showing | undefined} */
  #showing;
  /** @type {{mark: SVGElement, at?: DOMRect} | undefined} What the tooltip describes. */
  #pointed;
  #heads = svg("g");
  #ribbons = svg("g", { "aria-hidden": "true" });
  #boxes = svg("g");
  picture = /** @type {SVGSVGElement} */ (
    svg("svg", { role: "group", "aria-label": `Flows. ${KEYS}` })
  );
  element = html("div", { class: "sankey" }, this.picture);

  /** @param {(concept: string | undefined) => void} choose */
  constructor(choose) {
    const { picture, element } = this;
    picture.append(this.#heads, this.#ribbons, this.#boxes);
    /** @param {Event} event */
    const toggle = (event) => {
      const node = this.#nodeOf(markOf(event));
      const name = (node?.kind === "concept" && node.name) || undefined;
      if (name || !markOf(event)) choose(name === this.#showing?.chosen ? undefined : name);
    };
    picture.onpointermove = picture.onpointerdown = (event) =>
      this.#point(markOf(event), new DOMRect(event.clientX, event.clientY));
    picture.onpointerleave = ({ pointerType }) => pointerType === "touch" || this.#point(undefined);
    picture.onclick = toggle;
    element.addEventListener("focusin", (event) => this.#point(markOf(event)));
    element.addEventListener("focusout", () => this.#point(undefined));
    element.onkeydown = (event) => {
      if (event.altKey || event.metaKey || event.ctrlKey) return;
      if (event.key === "Escape") choose(undefined);
      else if (event.key === "Enter" || event.key === " ") toggle(event);
      else if (Object.hasOwn(MOVES, event.key)) this.#move(markOf(event), MOVES[event.key]);
      else return;
      event.preventDefault();
    };
    new ResizeObserver(() => requestAnimationFrame(() => this.#paint())).observe(element);
  }

  /** @param {Showing} showing */
  show(showing) {
    this.#showing = showing;
    this.#paint();
  }

  #paint() {
    const { clientWidth: width, clientHeight } = this.element;
    if (!this.#showing || !width) return;
    const { layout, diagram } = this.#showing;
    const height = Math.max(LOWEST, clientHeight);
    const frame = frameOf(diagram, width, height);
    setAttributes(this.picture, { width, height });
    paintHeads(this.#heads, headsOf(layout, diagram === layout.diagrams.moves), frame);
    paintRibbons(this.#ribbons, layout, diagram, frame);
    paintBoxes(this.#boxes, layout, diagram, frame);
    if (!this.#boxes.querySelector("[tabindex='0']")) {
      this.#rove(diagram.nodes.find(({ column }) => column === "read"));
    }
    const { mark, at } = this.#pointed ?? {};
    const under = at ? document.elementFromPoint(at.x, at.y) : mark;
    this.#point(under?.isConnected ? markOf({ target: under }) : undefined, at);
  }

  /** @param {SVGElement | undefined} mark */
  #nodeOf(mark) {
    return this.#showing?.diagram.nodes.find((node) => keyOf(node) === mark?.dataset.key);
  }

  /** Makes its box the diagram's one stop for the Tab key. @param {Node | undefined} node */
  #rove(node) {
    const boxes = marksIn(this.#boxes);
    for (const box of boxes) box.tabIndex = node && box.dataset.key === keyOf(node) ? 0 : -1;
    return boxes.find((box) => box.tabIndex === 0);
  }

  /** @param {SVGElement | undefined} mark @param {number[]} steps */
  #move(mark, [across, down]) {
    const [from, nodes] = [this.#nodeOf(mark), this.#showing?.diagram.nodes ?? []];
    if (!from) return;
    const columns = [...new Set(nodes.map(({ column }) => column))];
    const column = columns[columns.indexOf(from.column) + across];
    /** @param {Node} node */
    const offset = (node) => node.y + node.height / 2 - (from.y + from.height / 2);
    const [nearest] = nodes
      .filter((node) => node.column === column && (across || offset(node) * down > 0))
      .sort((a, b) => Math.abs(offset(a)) - Math.abs(offset(b)));
    if (nearest) this.#rove(nearest)?.focus();
  }

  /** @param {SVGElement | undefined} mark @param {DOMRect} [at] */
  #point(mark, at) {
    if (!this.#showing) return;
    const { layout, diagram, chosen } = this.#showing;
    const [node, ribbon] = [this.#nodeOf(mark), diagram.ribbons[Number(mark?.dataset.index)]];
    const hadTip = !!this.#pointed;
    this.#pointed = mark && { mark, at };

    /** @param {Node} one */
    const isChosen = (one) => one.kind === "concept" && one.name === chosen;
    const lit = diagram.ribbons.map((each) => {
      const ends = [diagram.nodes[each.source], diagram.nodes[each.target]];
      return each === ribbon || ends.some((end) => end === node || isChosen(end));
    });
    this.picture.classList.toggle("choosing", !!node || diagram.nodes.some(isChosen));
    for (const path of marksIn(this.#ribbons)) {
      path.classList.toggle("lit", lit[Number(path.dataset.index)]);
    }
    for (const box of marksIn(this.#boxes)) {
      const its = this.#nodeOf(box);
      if (its?.kind === "concept") box.ariaPressed = String(isChosen(its));
    }

    const tip = node ? nodeTip(node, layout, diagram) : ribbon && ribbonTip(ribbon, layout, diagram);
    if (mark && tip) showTooltip(tip, at ?? mark.getBoundingClientRect());
    else if (hadTip) hideTooltip();
  }
}

/** @param {{target: EventTarget | null}} event */
function markOf({ target }) {
  const mark = target instanceof Element && target.closest(".sankey :is(.box, .ribbon)");
  return mark instanceof SVGElement ? mark : undefined;
}

/** @param {SVGElement} parent */
const marksIn = (parent) => /** @type {SVGElement[]} */ ([...parent.children]);
