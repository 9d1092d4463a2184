// @ts-check
/** Pan and zoom, kept in the URL as `zoom=factor,x,y`. A second drawing takes another key. */

import { changeState, readState } from "../shell/state.js";
import { html, svg } from "./dom.js";
import { onKey } from "./keys.js";

/**
 * At factor 1 the drawing fits its frame. `x` and `y` move the centre, in parts of the frame.
 * @typedef {{factor: number, x: number, y: number}} Camera
 */

const WHOLE = { factor: 1, x: 0, y: 0 };
const CLOSEST = 16;
const STEP = 1.5;
const DRAG_PIXELS = 4;
const SLACK = 0.4; // of the frame, that a drawing can be pushed past its edge
const PAN_STEP = 0.1;
const LARGEST_FIT = 1.5; // two nodes should not fill the screen

/** @param {import("../shell/state.js").State} state @returns {Camera} */
export function cameraOf(state, key = "zoom") {
  const [factor, x, y] = (state[key] ?? "").split(",").map(Number);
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
export function makePannable(surface, key = "zoom") {
  surface.classList.add("pannable");
  surface.addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // a plain wheel scrolls the page
      event.preventDefault();
      const by = Math.exp(-Math.max(-30, Math.min(event.deltaY, 30)) / 100);
      zoom(key, by, ...offsetIn(surface, event.clientX, event.clientY));
    },
    { passive: false },
  );
  surface.onpointerdown = (down) => {
    const start = cameraOf(readState(), key);
    // Until it is zoomed, a finger on the drawing scrolls the page.
    if (down.button || (down.pointerType === "touch" && start.factor === 1)) return;
    surface.onpointermove = (event) => {
      const [dx, dy] = [event.clientX - down.clientX, event.clientY - down.clientY];
      if (!event.buttons) surface.onpointermove = null;
      else if (surface.hasPointerCapture(event.pointerId) || Math.hypot(dx, dy) > DRAG_PIXELS) {
        surface.setPointerCapture(event.pointerId);
        const x = start.x - dx / surface.clientWidth / start.factor;
        move(key, { ...start, x, y: start.y - dy / surface.clientHeight / start.factor });
      }
    };
    surface.onpointerup = () => (surface.onpointermove = null);
  };
}

/**
 * Pans to an element that lies outside the frame.
 * @param {HTMLElement} surface
 * @param {Element} element
 */
export function reveal(surface, element, key = "zoom") {
  const { x, y, width, height } = element.getBoundingClientRect();
  const [dx, dy] = offsetIn(surface, x + width / 2, y + height / 2);
  if (Math.max(Math.abs(dx), Math.abs(dy)) < 0.45) return;
  shift(key, dx, dy);
}

/** One step the way of an arrow key. @param {string} arrow As `KeyboardEvent.key` names it. */
export function pan(arrow, key = "zoom") {
  const dx = Number(arrow === "ArrowRight") - Number(arrow === "ArrowLeft");
  const dy = Number(arrow === "ArrowDown") - Number(arrow === "ArrowUp");
  shift(key, dx * PAN_STEP, dy * PAN_STEP);
}

/** @param {string} key @param {number} dx @param {number} dy In parts of the frame. */
function shift(key, dx, dy) {
  const { factor, x, y } = cameraOf(readState(), key);
  move(key, { factor, x: x + dx / factor, y: y + dy / factor });
}

/** Three buttons, whose keys work while they are on the screen. They work all the cameras given. */
export function zoomButtons(cameras = ["zoom"]) {
  const group = html("div", { class: "zoom", role: "group", "aria-label": "Zoom" });
  for (const [name, key, by, d] of /** @type {const} */ ([
    ["Zoom out", "-", 1 / STEP, "M3 8h10"],
    ["Zoom in", "+", STEP, "M3 8h10M8 3v10"],
    ["Show all", "0", 0, "M3 6V3h3M10 3h3v3M13 10v3h-3M6 13H3v-3"],
  ])) {
    const icon = svg("svg", { class: "icon", viewBox: "0 0 16 16" }, svg("path", { d }));
    const button = html("button", { "aria-label": name, title: `${name} ( ${key} )` }, icon);
    const act = () => cameras.forEach((each) => (by ? zoom(each, by, 0, 0) : move(each, WHOLE)));
    button.onclick = act;
    onKey(key, act, group);
    group.append(button);
  }
  return group;
}

/**
 * From the frame's centre, in parts of it.
 * @param {Element} surface
 * @param {number} x
 * @param {number} y
 */
function offsetIn(surface, x, y) {
  const { left, top, width, height } = surface.getBoundingClientRect();
  return /** @type {const} */ ([(x - left) / width - 0.5, (y - top) / height - 0.5]);
}

/**
 * The point at that offset stays where it is.
 * @param {string} key @param {number} by @param {number} dx @param {number} dy
 */
function zoom(key, by, dx, dy) {
  const camera = cameraOf(readState(), key);
  const { factor } = bounded({ ...camera, factor: camera.factor * by });
  const drift = 1 / camera.factor - 1 / factor;
  move(key, { factor, x: camera.x + dx * drift, y: camera.y + dy * drift });
}

/** @param {string} key @param {Camera} camera */
function move(key, camera) {
  const { factor, x, y } = bounded(camera);
  const text = [factor, x, y].map((value) => +value.toFixed(4)).join();
  changeState({ [key]: text === "1,0,0" ? undefined : text }, { gesture: true });
}

/** The drawing cannot be lost off the edge. @param {Camera} camera @returns {Camera} */
function bounded(camera) {
  const factor = Math.max(1, Math.min(camera.factor, CLOSEST));
  const limit = 0.5 - (0.5 - SLACK) / factor;
  const [x, y] = [camera.x, camera.y].map((value) => Math.max(-limit, Math.min(value, limit)));
  return { factor, x, y };
}
