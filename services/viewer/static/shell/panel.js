// @ts-check
/** The page panel: what is known about the selected page, beside any view that shows pages. */

import { byId, setText } from "../parts/dom.js";
import { changeState } from "./state.js";

export function mountPanel() {
  byId("page-close").onclick = () => changeState({ page: undefined });
}

/**
 * @param {import("./load.js").Scene} scene
 * @param {import("./state.js").State} state
 * @param {import("../views/index.js").View} view
 */
export function showPanel(scene, state, view) {
  byId("page-panel").hidden = !(view.pages && state.page && scene.chosen.length);
  setText(byId("page-title"), state.page ?? "");
}
