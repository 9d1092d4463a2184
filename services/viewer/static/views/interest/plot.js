// @ts-check
/** One pair of axes, and the lines on it. */

import { svg } from "../../parts/dom.js";
import { figure } from "../../parts/format.js";
import { dayTicks } from "./scales.js";

/**
 * @typedef {import("./figures.js").Layout} Layout
 * @typedef {import("./figures.js").Series} Series
 * @typedef {{left: number, top: number, width: number, height: number}} Box
 * @typedef {{series: Series, plot: Plot, group: SVGElement}} Line
 */

const INSET = 6;
/** With less room than this for a day, its dot would only thicken the line. */
const DOTTED_PX = 16;

export class Plot {
  /** @param {Layout} layout @param {Box} box @param {import("./scales.js").Scale} scale */
  constructor(layout, box, scale) {
    this.layout = layout;
    this.box = box;
    this.scale = scale;
    this.step = (box.width - 2 * INSET) / Math.max(1, layout.days.length - 1);
    this.start = box.left + (layout.days.length > 1 ? INSET : box.width / 2);
  }

  /** @param {number} index */
  x(index) {
    return +(this.start + index * this.step).toFixed(1);
  }

  /** @param {number} value */
  y(value) {
    return +(this.box.top + (1 - this.scale.share(value)) * this.box.height).toFixed(1);
  }

  /** The nearest day. @param {number} x */
  indexAt(x) {
    const index = Math.round((x - this.start) / this.step);
    return Math.max(0, Math.min(this.layout.days.length - 1, index));
  }

  /** @param {number} marked The chosen day's index, or -1. */
  axes(marked) {
    const { left, top, width, height } = this.box;
    const values = this.scale.ticks.flatMap((tick) => [
      svg("path", { class: "grid", d: `M${left} ${Math.round(this.y(tick)) + 0.5}h${width}` }),
      svg("text", { class: "tick value", x: left - 6, y: this.y(tick) + 4 }, figure(tick)),
    ]);
    const days = dayTicks(this.layout.days, width - 2 * INSET).map(({ index, text }) =>
      svg("text", { class: "tick", x: this.x(index), y: top + height + 20 }, text),
    );
    const band = { class: "marked", x: this.x(marked) - INSET, y: top, width: 2 * INSET, height };
    return svg("g", {}, marked < 0 ? "" : svg("rect", band), ...values, ...days);
  }

  /** @param {Series} series @param {boolean} filled @returns {Line} */
  line(series, filled) {
    const { interest } = series;
    const today = this.layout.days.indexOf(this.layout.today);
    const foot = this.box.top + this.box.height;
    /** @param {number} index */
    const at = (index) => `${this.x(index)} ${this.y(interest[index] ?? 0)}`;
    const runs = runsOf(interest.map((value, index) => value !== null && index !== today));
    const dotted = runs.filter((run) => run.length === 1 || this.step >= DOTTED_PX).flat();
    const paths = runs.map((run) => `M${run.map(at).join("L")}`);
    const areas = runs.map((run, i) => `${paths[i]}V${foot}H${this.x(run[0])}z`);
    const group = svg(
      "g",
      { class: "series" },
      filled ? svg("path", { class: "area", d: areas.join("") }) : "",
      svg("path", { class: `trend${this.step < 4 ? " fine" : ""}`, d: paths.join("") }),
      svg("path", { class: "dots", d: dotted.map((index) => `M${at(index)}h0`).join("") }),
    );
    const soFar = interest[today];
    if (typeof soFar === "number") {
      const joined = typeof interest[today - 1] === "number";
      group.append(
        joined
          ? svg("path", { class: "trend unfinished", d: `M${at(today - 1)}L${at(today)}` })
          : "",
        svg("circle", { class: "so-far", cx: this.x(today), cy: this.y(soFar), r: 3 }),
      );
    }
    return { series, plot: this, group };
  }
}

/** The indexes of each unbroken stretch. @param {boolean[]} present */
function runsOf(present) {
  /** @type {number[][]} */
  const runs = [];
  present.forEach((is, index) => {
    if (is && !present[index - 1]) runs.push([]);
    if (is) runs.at(-1)?.push(index);
  });
  return runs;
}
