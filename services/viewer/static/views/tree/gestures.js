// @ts-check
/** What the pointer and the keys do to a disc's marks. */

import { reveal } from "../../parts/camera.js";
import { hideTooltip, showTooltip } from "../../parts/tooltip.js";
import { changeState, readState } from "../../shell/state.js";
import { changeList, compare, reroot } from "./choices.js";

/** @typedef {import("./figures.js").Node} Node */

// Selecting opens the page panel, which moves the marks: so a second click is waited for.
const SECOND_CLICK_MS = 250;

/**
 * @template {SVGElement} E
 * @param {E} element
 * @param {() => import("../../parts/tooltip.js").Tip} tip
 */
export function withTip(element, tip) {
  element.onpointerenter = () => showTooltip(tip(), element.getBoundingClientRect());
  element.onpointerleave = hideTooltip;
  return element;
}

/** @param {HTMLElement} surface @param {() => {nodes: Node[], elements: SVGElement[]}} drawn */
export function attachGestures(surface, drawn) {
  /** @type {Node | undefined} */
  let clicked;
  let timer = 0;
  /** @param {Event} event */
  const indexAt = ({ target }) =>
    drawn().elements.findIndex((mark) => mark.contains(/** @type {Element} */ (target)));

  surface.onclick = (event) => {
    if (event.detail > 1) return;
    const node = (clicked = drawn().nodes[indexAt(event)]);
    clearTimeout(timer);
    if (!node) return;
    if (event.shiftKey || node.folded) act(node, event.shiftKey);
    else timer = setTimeout(() => act(node, false), SECOND_CLICK_MS);
  };
  surface.ondblclick = () => {
    clearTimeout(timer);
    hideTooltip();
    if (clicked && !clicked.folded) reroot(clicked.page);
  };
  surface.addEventListener("focusout", hideTooltip);
  surface.onkeydown = (event) => {
    const [{ nodes, elements }, index] = [drawn(), indexAt(event)];
    if (index < 0 || event.ctrlKey || event.metaKey || event.altKey) return;
    const next = elements[neighbour(nodes, index, event.key) ?? -1];
    if (next) {
      next.focus({ preventScroll: true });
      reveal(surface, next);
      next.dispatchEvent(new PointerEvent("pointerenter"));
    } else if (event.key === "Enter" || event.key === " ") act(nodes[index], event.shiftKey);
    else if (event.key === "r") reroot(nodes[index].page);
    else if (!event.key.startsWith("Arrow")) return;
    event.preventDefault();
    event.stopPropagation();
  };
}

/** @param {Node} node @param {boolean} comparing */
function act({ page, folded }, comparing) {
  hideTooltip();
  if (folded) changeList("open", (pages) => [...pages, page]);
  else if (comparing) compare(page);
  else changeState({ page: readState().page === page ? undefined : page });
}

/** Up is inwards, and down outwards. @param {Node[]} nodes @param {number} index @param {string} key */
function neighbour(nodes, index, key) {
  /** @param {number | null} parent */
  const childrenOf = (parent) => [...nodes.keys()].filter((i) => nodes[i].parent === parent);
  const siblings = childrenOf(nodes[index].parent);
  const at = siblings.indexOf(index);
  return {
    ArrowUp: nodes[index].parent,
    ArrowDown: childrenOf(index)[0],
    ArrowLeft: siblings.at(at - 1),
    ArrowRight: siblings[(at + 1) % siblings.length],
  }[key];
}
