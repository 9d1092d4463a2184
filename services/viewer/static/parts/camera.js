// @ts-check
/** Pan and zoom, kept in the URL as `zoom=factor,x,y`. */

import { changeState, readState } from "../shell/state.js";
import { html, svg } from "./dom.js";
import { onKey } from "./keys.js";

/**
 * At factor 1 the drawing fits its frame. `x` and `y` move the centre, in parts of the frame.
 * @typedef {{factor: number, x: number, y: number}} Camera
 */

const CLOSEST = 16;
const STEP = 1.5;
const DRAG_PIXELS = 4;
const LARGEST_FIT = 1.5; // two nodes should not fill the screen

/** @param {import("../shell/state.js").State} state @returns {Camera} */
export function cameraOf(state) {
  const [factor, x, y] = (state.zoom ?? "").split(",").map(Number);
  return bounded({ factor: factor || 1, x: x || 0, y: y || 0 });
}

/**
 * From a drawing's coordinates to pixels.
 * @param {import("./labels.js").Disc[]} discs
 * @param {{width: number, height: number}} frame
 * @param {Camera} camera
 */
export function projection(discs, { width, height }, camera) {
  const [across, down] = /** @type {const} */ (["x", "y"]).map((axis) => {
    const low = Math.min(...discs.map((disc) => disc[axis] - disc.r));
    const high = Math.max(...discs.map((disc) => disc[axis] + disc.r));
    return { middle: (low + high) / 2, size: high - low };
  });
  // The margins leave room for the outermost labels.
  const fit = Math.min((0.8 * width) / across.size, (0.86 * height) / down.size, LARGEST_FIT);
  const scale = fit * camera.factor;
  const middle = {
    x: width * (0.5 - camera.x * camera.factor),
    y: height * (0.5 - camera.y * camera.factor),
  };
  /** @param {number} x @param {number} y */
  const point = (x, y) => [
    middle.x + (x - across.middle) * scale,
    middle.y + (y - down.middle) * scale,
  ];
  // Discs grow more slowly than distances, so that zooming makes room for labels.
  return { point, middle, discScale: fit * Math.sqrt(camera.factor) };
}

/** Drag to pan; pinch, or hold Ctrl and scroll, to zoom. @param {HTMLElement} surface */
export function makePannable(surface) {
  surface.classList.add("pannable");
  surface.addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // a plain wheel scrolls the page
      event.preventDefault();
      const by = Math.exp(-Math.max(-30, Math.min(event.deltaY, 30)) / 100);
      zoom(by, ...offsetIn(surface, event.clientX, event.clientY));
    },
    { passive: false },
  );
  surface.onpointerdown = (down) => {
    const start = cameraOf(readState());
    if (down.button || start.factor === 1) return;
    surface.onpointermove = (event) => {
      const [dx, dy] = [event.clientX - down.clientX, event.clientY - down.clientY];
      if (!event.buttons) surface.onpointermove = null;
      else if (surface.hasPointerCapture(event.pointerId) || Math.hypot(dx, dy) > DRAG_PIXELS) {
        surface.setPointerCapture(event.pointerId);
        const x = start.x - dx / surface.clientWidth / start.factor;
        move({ ...start, x, y: start.y - dy / surface.clientHeight / start.factor });
      }
    };
    surface.onpointerup = () => (surface.onpointermove = null);
  };
}

/** Pans to an element that lies outside the frame. @param {HTMLElement} surface @param {Element} element */
export function reveal(surface, element) {
  const { x, y, width, height } = element.getBoundingClientRect();
  const [dx, dy] = offsetIn(surface, x + width / 2, y + height / 2);
  if (Math.max(Math.abs(dx), Math.abs(dy)) < 0.45) return;
  const camera = cameraOf(readState());
  move({ ...camera, x: camera.x + dx / camera.factor, y: camera.y + dy / camera.factor });
}

/** Three buttons, whose keys work while they are on the screen. */
export function zoomButtons() {
  const group = html("div", { class: "zoom", role: "group", "aria-label": "Zoom" });
  for (const [name, key, by, d] of /** @type {const} */ ([
    ["Zoom out", "-", 1 / STEP, "M3 8h10"],
    ["Zoom in", "+", STEP, "M3 8h10M8 3v10"],
    ["Show all", "0", 1 / CLOSEST, "M3 6V3h3M10 3h3v3M13 10v3h-3M6 13H3v-3"],
  ])) {
    const icon = svg("svg", { class: "icon", viewBox: "0 0 16 16" }, svg("path", { d }));
    const button = html("button", { "aria-label": name, title: `${name} ( ${key} )` }, icon);
    button.onclick = () => zoom(by, 0, 0);
    onKey(key, () => zoom(by, 0, 0), group);
    group.append(button);
  }
  return group;
}

/** From the frame's centre, in parts of it. @param {Element} surface @param {number} x @param {number} y */
function offsetIn(surface, x, y) {
  const { left, top, width, height } = surface.getBoundingClientRect();
  return /** @type {const} */ ([(x - left) / width - 0.5, (y - top) / height - 0.5]);
}

/** The point at that offset stays where it is. @param {number} by @param {number} dx @param {number} dy */
function zoom(by, dx, dy) {
  const camera = cameraOf(readState());
  const { factor } = bounded({ ...camera, factor: camera.factor * by });
  const shift = 1 / camera.factor - 1 / factor;
  move({ factor, x: camera.x + dx * shift, y: camera.y + dy * shift });
}

/** @param {Camera} camera */
function move(camera) {
  const { factor, x, y } = bounded(camera);
  const text = [factor, x, y].map((value) => +value.toFixed(4)).join();
  changeState({ zoom: factor < 1.001 ? undefined : text }, { gesture: true });
}

/** The drawing cannot be lost off the edge. @param {Camera} camera @returns {Camera} */
function bounded(camera) {
  const factor = Math.max(1, Math.min(camera.factor, CLOSEST));
  const limit = 0.5 - 0.5 / factor;
  const [x, y] = [camera.x, camera.y].map((value) => Math.max(-limit, Math.min(value, limit)));
  return { factor, x, y };
}
