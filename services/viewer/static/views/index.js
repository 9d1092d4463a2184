// @ts-check
/** The views. To add one, write a `View` and list it here. */

import { concepts } from "./concepts/view.js";
import { editor } from "./editor/view.js";
import { exploration } from "./exploration/view.js";
import { interest } from "./interest/view.js";

/**
 * @typedef {import("../shell/state.js").State} State
 *
 * @typedef {object} View
 * @property {string} id Its name in the URL and in the API.
 * @property {string} title
 * @property {string} sentence What it shows, in one plain sentence.
 * @property {(layout: any, site: import("../shell/api.js").Site) =>
 *   import("../shell/notices.js").Notice | undefined} empty Why there is nothing to draw, if so.
 * @property {(layout: any) => import("../parts/tables.js").Table[]} tables
 * @property {() => HTMLElement[]} legend
 * @property {() => {element: HTMLElement, update: (layout: any, state: State) => void}} mount
 *   Called once. `update` follows every change to the layout or the state, and keeps the focus.
 */

/** @type {View[]} */
const VIEWS = [concepts, exploration, interest, editor].filter(Boolean);

/** @param {State} state */
export function viewOf(state) {
  return VIEWS.find(({ id }) => id === state.view) ?? VIEWS[0];
}
