// @ts-check
/** A list of buttons beside the drawings. Pointing at one lights its part of the graphs. */

import { html, setText, sync } from "../../parts/dom.js";

/**
 * @typedef {object} Row
 * @property {string} key
 * @property {string} name
 * @property {string[]} values
 * @property {string[]} [graphs] Whose colour each value takes.
 * @property {number[]} [bars] The lengths of a bar and of its track, from 0 to 1.
 * @property {string} [label] For screen readers, where the text does not say what the button does.
 * @property {import("./choices.js").Focus} focus
 * @property {() => void} act
 */

export class Rows {
  element = html("div", { class: "rows" });
  #onPoint;
  /** @type {HTMLElement | undefined} */
  #pointed;

  /** @param {(focus?: import("./choices.js").Focus) => void} onPoint */
  constructor(onPoint) {
    this.#onPoint = onPoint;
  }

  /** @param {Row[]} rows */
  show(rows) {
    const focused = document.activeElement;
    sync(
      this.element,
      rows,
      ({ key, values, bars }) => JSON.stringify([key, values.length, Boolean(bars)]),
      ({ values, graphs, bars }) =>
        html(
          "button",
          { class: bars ? "barred" : "" },
          html("span"),
          ...values.map((_, i) => html("span", graphs ? { "data-graph": graphs[i] } : {})),
        ),
      (button, { name, values, bars, label, focus, act }) => {
        [name, ...values].forEach((text, i) => setText(button.children[i], text));
        button.ariaLabel = label ?? null;
        button.title = name;
        bars?.forEach((part, i) => button.style.setProperty(`--bar-${i}`, `${100 * part}%`));
        button.onclick = act;
        button.onpointerenter = button.onfocus = () => this.#point(button, focus);
        button.onpointerleave = button.onblur = () => this.#point();
      },
    );
    if (this.#pointed && !this.#pointed.isConnected) this.#point();
    // A row that changes its place loses the focus.
    if (focused instanceof HTMLElement && this.element.contains(focused)) focused.focus();
  }

  /** @param {HTMLElement} [button] @param {import("./choices.js").Focus} [focus] */
  #point(button, focus) {
    this.#pointed = button;
    this.#onPoint(focus);
  }
}
