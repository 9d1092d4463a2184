// @ts-check
/** The space under the bar. It holds a view's drawing, its tables, or a notice. */

import { byId, html, setText } from "../parts/dom.js";
import { dayName } from "../parts/format.js";
import { onKey } from "../parts/keys.js";
import { showTables } from "../parts/tables.js";
import { hideTooltip } from "../parts/tooltip.js";
import { bannerFor, noticeFor } from "./notices.js";
import { changeState, readState } from "./state.js";

/** @typedef {import("../views/index.js").View} View */

/** Each view is mounted once, and kept. @type {Map<View, ReturnType<View["mount"]>>} */
const mounted = new Map();
/** @type {View | undefined} */
let shownView;
/** What the stage was last made from: a poll that changes nothing touches nothing. */
let lastInputs = /** @type {unknown[]} */ ([]);

export function mountStage() {
  byId("as-drawing").onclick = () => changeState({ as: undefined });
  byId("as-table").onclick = () => changeState({ as: "table" });
  onKey("t", () => changeState({ as: readState().as === "table" ? undefined : "table" }));
}

/**
 * @param {import("./load.js").Scene} scene
 * @param {import("./state.js").State} state
 * @param {View} view
 */
export function showStage(scene, state, view) {
  const drawing = mounted.get(view) ?? view.mount();
  mounted.set(view, drawing);
  if (shownView !== view) {
    shownView = view;
    setText(byId("title"), view.title);
    setText(byId("sentence"), view.sentence);
    byId("drawing").replaceChildren(drawing.element);
    byId("legend").replaceChildren(...view.legend());
  }
  const names = [scene.day && dayName(scene.day.day), scene.site?.name, "Footfall"];
  document.title = names.filter(Boolean).join(" · ");

  // For a moment after a change of view, the scene is still the last view's.
  if (scene.cached && scene.cached.view !== view.id) return;
  const notice = noticeFor(scene, state, view);
  const mode = notice ? "notice" : state.as === "table" ? "tables" : "drawing";
  for (const id of ["notice", "tables", "drawing"]) byId(id).hidden = id !== mode;
  byId("legend").hidden = mode !== "drawing";
  byId("modes").hidden = mode === "notice";
  byId("as-drawing").ariaPressed = String(mode === "drawing");
  byId("as-table").ariaPressed = String(mode === "tables");
  setText(byId("banner"), bannerFor(scene));

  const layout = scene.cached?.layout;
  if (mode !== "drawing") hideTooltip();
  if (notice) showNotice(notice);
  else if (!isNew(mode, layout, JSON.stringify(state))) return;
  else if (mode === "tables") showTables(byId("tables"), view.tables(layout));
  else drawing.update(layout, state);
}

/** @param {unknown[]} inputs */
function isNew(...inputs) {
  const same = inputs.every((input, i) => input === lastInputs[i]);
  lastInputs = inputs;
  return !same;
}

/** @param {import("./notices.js").Notice} notice */
function showNotice(notice) {
  if (!isNew(JSON.stringify(notice))) return;
  const { kind, title, text, code, link } = notice;
  byId("notice").dataset.kind = kind;
  byId("notice").replaceChildren(
    html("h2", {}, title),
    html("p", {}, text),
    code ? html("pre", {}, code) : "",
    link ? html("a", { href: link.href }, link.text) : "",
  );
}
