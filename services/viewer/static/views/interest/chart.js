// @ts-check
/** The chart's surface, and the point that the pointer or the keyboard is on. */

import { html, setAttributes, setText, svg } from "../../parts/dom.js";
import { hideTooltip, showTooltip } from "../../parts/tooltip.js";
import { measureOf, tipOf } from "./figures.js";

/**
 * @typedef {import("./figures.js").Layout} Layout
 * @typedef {import("./plot.js").Line} Line
 * @typedef {{width: number, height: number, marked: number, log: boolean}} Frame
 * @typedef {(layout: Layout, frame: Frame) => {height: number, lines: Line[], axes: SVGElement[]}}
 *   Arrangement
 * @typedef {{name: string, day: string}} Point
 */

/** @type {Record<string, number[]>} Steps in concepts, and in days. */
const MOVES = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  Home: [0, -Infinity],
  End: [0, Infinity],
};
/** How far outside a plot the pointer still counts. */
const REACH = 24;
const KEYS = "Arrow keys move between days and concepts, and Enter opens the day.";

export class Chart {
  /** @type {Line[]} */
  #lines = [];
  /** @type {Point | undefined} */
  #point;
  #marked = -1;
  #cursor = svg("g", { class: "cursor" });
  #spoken = html("output", { class: "spoken" });
  surface = /** @type {SVGSVGElement} */ (svg("svg", { tabindex: 0, role: "application" }));
  element = html("div", { class: "chart" }, this.surface, this.#spoken);

  /** @param {(day: string) => void} open */
  constructor(open) {
    const { surface } = this;
    const choose = () =>
      this.#point && surface.classList.contains("opens") && open(this.#point.day);
    surface.onpointermove = surface.onpointerdown = (event) => this.#show(this.#pointAt(event));
    surface.onpointerleave = ({ pointerType }) => pointerType === "touch" || this.#show(undefined);
    surface.onclick = choose;
    surface.onfocus = () => surface.matches(":focus-visible") && this.#move([0, 0]);
    surface.onblur = () => this.#show(undefined);
    surface.onkeydown = (event) => {
      if (event.key === "Enter") choose();
      if (event.key === "Escape") this.#show(undefined);
      if (!Object.hasOwn(MOVES, event.key) || event.altKey || event.metaKey) return;
      event.preventDefault();
      this.#move(MOVES[event.key]);
    };
  }

  /** @param {Layout} layout @param {Arrangement} arrangement @param {Frame} frame */
  paint(layout, arrangement, frame) {
    const { height, lines, axes } = arrangement(layout, frame);
    const label = `${measureOf(layout)} by day. ${KEYS}`;
    setAttributes(this.surface, { width: frame.width, height, "aria-label": label });
    this.surface.classList.toggle("together", axes.length < lines.length);
    this.surface.replaceChildren(
      ...axes,
      ...lines.map(({ group }) => group).reverse(),
      this.#cursor,
    );
    this.element.style.minHeight = height > frame.height ? `${height}px` : "";
    this.#lines = lines;
    this.#marked = frame.marked;
    if (this.#point) this.#show(this.surface.matches(":hover, :focus") ? this.#point : undefined);
  }

  /** @param {PointerEvent} event @returns {Point | undefined} */
  #pointAt({ clientX, clientY, target }) {
    const { left, top } = this.surface.getBoundingClientRect();
    const [x, y] = [clientX - left, clientY - top];
    const name = target instanceof Element && target.closest(".name");
    const named = this.#lines.find(({ group }) => name && group.contains(name));
    if (named) return { name: named.series.name, day: named.plot.layout.days[this.#home(named)] };

    const under = this.#lines.filter(({ plot: { box } }) => {
      const [across, down] = [x - box.left, y - box.top];
      return Math.max(-across, across - box.width, -down, down - box.height) <= REACH;
    });
    if (!under.length) return undefined;
    const { plot } = under[0];
    const index = plot.indexAt(x);
    /** @param {Line} line */
    const distance = ({ series: { interest } }) =>
      interest[index] === null ? Infinity : Math.abs(plot.y(interest[index]) - y);
    const nearest = under.reduce((best, line) => (distance(line) < distance(best) ? line : best));
    return { name: nearest.series.name, day: plot.layout.days[index] };
  }

  /** Where to begin on a line: the chosen day, or its last. @param {Line} line */
  #home({ series: { interest } }) {
    if (this.#marked >= 0) return this.#marked;
    return Math.max(
      0,
      interest.findLastIndex((value) => value !== null),
    );
  }

  /** @param {number[]} steps */
  #move([concepts, days]) {
    /** @template T @param {T[]} items @param {number} index */
    const nearest = (items, index) => items[Math.max(0, Math.min(items.length - 1, index))];
    const from = this.#lines.findIndex(({ series }) => series.name === this.#point?.name);
    const line = nearest(this.#lines, from + concepts);
    if (!line) return;
    const all = line.plot.layout.days;
    const index = this.#point ? all.indexOf(this.#point.day) : this.#home(line);
    const point = { name: line.series.name, day: nearest(all, index + days) };
    this.#show(point);
    this.#cursor.lastElementChild?.scrollIntoView({ block: "nearest" });
    const tip = this.#show(point); // again, as the page may have scrolled
    const [{ heading, rows }] = tip?.sections ?? [{ heading: "", rows: [[]] }];
    setText(this.#spoken, [point.name, heading, ...rows[0]].join(", "));
  }

  /** @param {Point | undefined} point */
  #show(point) {
    const line = this.#lines.find(({ series }) => series.name === point?.name);
    const index = line?.plot.layout.days.indexOf(point?.day ?? "") ?? -1;
    const value = line?.series.interest[index];
    this.#point = index < 0 ? undefined : point;
    this.surface.classList.toggle("pointing", index >= 0);
    this.surface.classList.toggle("opens", typeof value === "number");
    for (const { group } of this.#lines) group.classList.toggle("lit", group === line?.group);
    if (!line || index < 0) {
      this.#cursor.replaceChildren();
      return void hideTooltip();
    }
    // The day is ruled in every plot, so that concepts can be compared on it.
    const rules = [...new Set(this.#lines.map(({ plot }) => plot))].map(
      (plot) => `M${plot.x(index)} ${plot.box.top}v${plot.box.height}`,
    );
    const r = value === null ? 0.1 : 4.5;
    const dot = svg("circle", { cx: line.plot.x(index), cy: line.plot.y(value ?? 0), r });
    dot.style.fill = getComputedStyle(line.group).color;
    this.#cursor.replaceChildren(svg("path", { d: rules.join("") }), dot);
    const tip = tipOf(line.plot.layout, line.series, index);
    showTooltip(tip, dot.getBoundingClientRect());
    return tip;
  }
}
