// @ts-check
/** A canvas that fills its element, is sharp on any screen, and follows the theme. */

import { html } from "./dom.js";

export class Surface {
  canvas = /** @type {HTMLCanvasElement} */ (html("canvas"));
  /** The view's style sheet gives it its size. */
  element = html("div", { class: "canvas-surface" }, this.canvas);
  #draw;
  #frame = 0;
  #size = { width: 0, height: 0 };
  /** @type {Map<string, string>} */
  #colours = new Map();

  /**
   * @param {(context: CanvasRenderingContext2D, surface: Surface) => void} draw
   *   Gets a cleared canvas in its first state, measured in CSS pixels.
   */
  constructor(draw) {
    this.#draw = draw;
    new ResizeObserver(([{ contentRect }]) => {
      this.#size = { width: Math.round(contentRect.width), height: Math.round(contentRect.height) };
      this.#paint(); // in this frame, or the old picture would be seen stretched
    }).observe(this.element);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
      this.#colours.clear();
      this.repaint();
    });
    this.canvas.addEventListener("contextrestored", () => this.repaint());
    this.#watchPixels();
  }

  /** In CSS pixels, and 0 while it is not on the screen. */
  get width() {
    return this.#size.width || this.element.clientWidth;
  }

  get height() {
    return this.#size.height || this.element.clientHeight;
  }

  /** Draws before the next frame, once however often it is called. */
  repaint() {
    this.#frame ||= requestAnimationFrame(() => this.#paint());
  }

  /** A token's colour in the present theme, as `rgb(…)`. @param {string} token Such as "--ink". */
  colour(token) {
    let colour = this.#colours.get(token);
    if (!colour) {
      // A token's own value is `light-dark(…)`, which a canvas cannot read.
      const probe = html("span");
      probe.style.color = `var(${token})`;
      (this.element.isConnected ? this.element : document.body).append(probe);
      colour = getComputedStyle(probe).color;
      probe.remove();
      this.#colours.set(token, colour);
    }
    return colour;
  }

  #paint() {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    const { canvas, width, height } = this;
    const context = canvas.getContext("2d");
    if (!context || !width || !height) return;
    const [across, down] = [width, height].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width === across && canvas.height === down) context.reset();
    else Object.assign(canvas, { width: across, height: down });
    context.scale(across / width, down / height);
    this.#draw(context, this);
  }

  /** The window may be zoomed, or moved to another screen. */
  #watchPixels() {
    const changed = () => {
      this.repaint();
      this.#watchPixels();
    };
    const ratio = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
    ratio.addEventListener("change", changed, { once: true });
  }
}
