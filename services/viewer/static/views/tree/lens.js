// @ts-check
/** From the layout's coordinates to pixels: focus and context, rotation, and the camera. */

import { cameraOf } from "../../parts/camera.js";

const MARGIN = 30;
const PULL = 0.5; // of the way to the rim, that the lens's centre may lie
const LARGEST_MARKS = 1.5;

/**
 * The lens is a Möbius map of the disc onto itself: it widens the focus, and loses nothing.
 * @param {import("./figures.js").Layout} layout
 * @param {import("../../shell/state.js").State} state
 * @param {number} width
 * @param {number} height
 */
export function projection({ radius, nodes, scale: shrunk }, state, width, height) {
  const camera = cameraOf(state);
  const fit = Math.max(Math.min(width, height) / 2 - MARGIN, MARGIN) / radius;
  const scale = fit * camera.factor;
  const cx = width * (0.5 - camera.x * camera.factor);
  const cy = height * (0.5 - camera.y * camera.factor);
  const turn = ((Number(state.turn) || 0) * Math.PI) / 180;
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  const focus = state.lens ? nodes.find(({ page }) => page === state.page) : undefined;
  const pull = focus ? Math.min(1 / radius, PULL / Math.hypot(focus.x, focus.y)) : 0;
  const [a, b] = [(focus?.x ?? 0) * pull, (focus?.y ?? 0) * pull];

  /** The pixel, and the factor for a mark there. @param {number[]} point */
  return ([px, py]) => {
    const [u, v] = [px / radius, py / radius];
    const [re, im] = [1 - a * u - b * v, b * u - a * v];
    const norm = re * re + im * im;
    const x = (radius * ((u - a) * re + (v - b) * im)) / norm;
    const y = (radius * ((v - b) * re - (u - a) * im)) / norm;
    const stretch = (1 - a * a - b * b) / norm;
    // Marks grow more slowly than distances, so that zooming makes room for labels.
    const zoom = camera.factor * stretch;
    const marks = Math.min(fit * shrunk * Math.min(zoom, Math.sqrt(zoom)), LARGEST_MARKS);
    return [cx + scale * (x * cos - y * sin), cy + scale * (x * sin + y * cos), marks];
  };
}
