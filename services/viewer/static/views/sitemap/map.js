// @ts-check
/** The map on its canvas, for pointer and keyboard. */

import { cameraOf, makePannable, pan } from "../../parts/camera.js";
import { Surface } from "../../parts/canvas.js";
import { html, setAttributes, setText } from "../../parts/dom.js";
import { count, counted } from "../../parts/format.js";
import { hideTooltip, showTooltip } from "../../parts/tooltip.js";
import { changeState, readState } from "../../shell/state.js";
import { lensOf, markOf, meet, paint, SMALLEST_ICON } from "./painting.js";

/** @typedef {import("./painting.js").Mark} Mark */

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowUp: [0, -1], ArrowDown: [0, 1], ArrowLeft: [-1, 0], ArrowRight: [1, 0] };
const DRAG_PIXELS = 4;

export class SiteMap {
  surface = new Surface((pen) => this.#draw(pen));
  element = this.surface.element;
  /** @type {import("./relief.js").Relief | undefined} */
  #relief;
  /** @type {Mark[]} */
  #marks = [];
  /** The page that the keyboard is on. */
  #cursor = "";
  #spoken = html("span", { class: "spoken", "aria-live": "polite" });

  constructor() {
    const { element } = this;
    const label = "Sitemap. Arrows move between pages, N goes to the next most requested, Enter selects.";
    setAttributes(element, { tabindex: 0, role: "application", "aria-label": label });
    element.append(this.#spoken);
    makePannable(element);
    let down = { clientX: 0, clientY: 0 };
    element.addEventListener("pointerdown", (event) => (down = event));
    element.addEventListener("pointermove", (event) => {
      const mark = event.buttons ? undefined : this.#markAt(event);
      element.style.cursor = mark ? (mark.icon === undefined ? "zoom-in" : "pointer") : "";
      if (mark) this.#explain(mark, new DOMRect(event.clientX, event.clientY));
      else hideTooltip();
    });
    element.onpointerleave = hideTooltip;
    element.onclick = (event) => {
      const moved = Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY);
      if (moved <= DRAG_PIXELS) this.#activate(this.#markAt(event));
    };
    element.onkeydown = (event) => this.#onKey(event);
    element.onblur = () => {
      this.#cursor = "";
      hideTooltip();
      this.surface.repaint();
    };
  }

  /** @param {import("./relief.js").Relief} relief */
  show(relief) {
    this.#relief = relief;
    this.element.classList.toggle("zoomed", cameraOf(readState()).factor > 1);
    this.surface.repaint();
  }

  /** @param {import("./relief.js").Relief} relief */
  #lens(relief) {
    return lensOf(relief, this.surface, cameraOf(readState()));
  }

  /** @param {CanvasRenderingContext2D} pen */
  #draw(pen) {
    const relief = this.#relief;
    if (!relief) return;
    const marked = relief.indexOf.get(this.#cursor || (readState().page ?? ""));
    this.#marks = paint(pen, this.surface, relief, this.#lens(relief), marked);
  }

  /** @param {MouseEvent} event */
  #markAt({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    const point = { x: clientX - left - 1, y: clientY - top - 1, width: 2, height: 2 };
    return this.#marks.findLast((mark) => meet(mark, point));
  }

  /** @param {Mark} mark @param {DOMRect} beside */
  #explain({ icon, directory = 0 }, beside) {
    if (!this.#relief) return;
    const { icons, requests, directories, totals } = this.#relief;
    const { path, pages } = directories[directory];
    const rows = [["Requests", count(icon === undefined ? totals[directory] : requests[icon])]];
    if (icon === undefined) rows.unshift(["Pages", count(pages)]);
    showTooltip({ title: icon === undefined ? `${path}/` : icons.page[icon], sections: [{ rows }] }, beside);
  }

  /** Selects a page, or zooms to a directory. @param {Mark | undefined} mark */
  #activate(mark) {
    if (!this.#relief || !mark) return;
    this.#cursor = "";
    hideTooltip();
    if (mark.icon !== undefined) return changeState({ page: this.#relief.icons.page[mark.icon] });
    const by = 0.8 * Math.min(this.surface.width / mark.width, this.surface.height / mark.height);
    changeState({ zoom: this.#centredOn(mark, by) });
  }

  /** @param {Mark} mark @param {number} by How much closer. */
  #centredOn(mark, by) {
    const { factor, x, y } = cameraOf(readState());
    const dx = (mark.x + mark.width / 2) / this.surface.width - 0.5;
    const dy = (mark.y + mark.height / 2) / this.surface.height - 0.5;
    return [factor * by, x + dx / factor, y + dy / factor].map((n) => +n.toFixed(4)).join();
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const relief = this.#relief;
    const [arrow, key] = [ARROWS[event.key], event.key.toLowerCase()];
    if (!relief?.icons.page.length || event.ctrlKey || event.metaKey || event.altKey) return;
    if (!arrow && key !== "n" && key !== "enter") return;
    event.preventDefault();
    event.stopPropagation();
    if (arrow && event.shiftKey) return pan(event.key);
    const at = relief.indexOf.get(this.#cursor || (readState().page ?? ""));
    const { ranked, icons } = relief;
    let icon = at ?? ranked[0] ?? 0;
    if (key === "enter") return changeState({ page: icons.page[icon] });
    if (at !== undefined && arrow) icon = relief.neighbour(at, ...arrow);
    else if (at !== undefined) icon = ranked[(ranked.indexOf(at) + 1) % ranked.length] ?? at;
    this.#moveTo(relief, icon);
  }

  /** @param {import("./relief.js").Relief} relief @param {number} icon */
  #moveTo(relief, icon) {
    this.#cursor = relief.icons.page[icon];
    setText(this.#spoken, `${this.#cursor}: ${counted(relief.requests[icon], "request")}`);
    const lens = this.#lens(relief);
    const mark = markOf(relief, lens, icon);
    const inner = { x: 24, y: 24, width: this.surface.width - 48, height: this.surface.height - 48 };
    const by = lens.cell < SMALLEST_ICON ? (2 * SMALLEST_ICON) / lens.cell : 1;
    if (by > 1 || !meet(mark, inner)) changeState({ zoom: this.#centredOn(mark, by) }, { gesture: true });
    this.surface.repaint();
  }
}
