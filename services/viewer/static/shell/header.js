// @ts-check
/** The bar: site, the period's totals, and whether lines are arriving. */

import { byId, html, setText, sync } from "../parts/dom.js";
import { ago, count } from "../parts/format.js";
import { changeState } from "./state.js";

/** @typedef {import("./load.js").Scene} Scene */

const LIVE_SECONDS = 60;

const sitePicker = /** @type {HTMLSelectElement} */ (byId("site"));

export function mountHeader() {
  sitePicker.onchange = () =>
    changeState({ site: sitePicker.value, day: undefined, page: undefined });
}

/** @param {Scene} scene */
export function showHeader(scene) {
  showSites(scene);
  showTotals(scene);
  showFrozen(scene);
  const [kind, text] = liveness(scene);
  byId("live").dataset.kind = kind;
  setText(byId("live"), text);
}

/** Touches only what differs, so that a poll does not disturb an open list. @param {Scene} scene */
function showSites({ sites, site }) {
  const chosen = site?.name ?? "";
  sitePicker.hidden = sites.length < 2;
  byId("site-name").hidden = !sitePicker.hidden;
  setText(byId("site-name"), chosen);
  sync(
    sitePicker,
    sites.map(({ name }) => name),
    (name) => name,
    (name) => html("option", { value: name }),
    setText,
  );
  if (sitePicker.value !== chosen) sitePicker.value = chosen;
}

/** @param {Scene} scene */
function showTotals({ chosen, day }) {
  byId("totals").hidden = !chosen.length;
  for (const total of /** @type {const} */ (["views", "visitors", "sessions"])) {
    setText(byId(total), count(chosen.reduce((sum, one) => sum + one[total], 0)));
  }
  setText(byId("visitors-name"), day ? "Visitors" : "Daily visitors, summed");
  byId("visitors-name").title = day ? "" : "Someone who came on two days counts twice.";
}

/** @param {Scene} scene */
function showFrozen({ chosen, day }) {
  const frozen = chosen.filter((one) => "frozen" in one && one.frozen).length;
  const which = day ? "This day is" : `${count(frozen)} of these days ${frozen > 1 ? "are" : "is"}`;
  const [its, it] = frozen > 1 ? ["their", "them"] : ["its", "it"];
  const why = `${its} trails were deleted, so concept edits and drill-downs do not reach ${it}`;
  byId("frozen").hidden = !frozen;
  setText(byId("frozen"), frozen ? `${which} frozen: ${why}.` : "");
}

/** @param {Scene} scene */
export function liveness({ view, days, failure }) {
  if (failure) return ["failed", "Reconnecting"];
  if (!days.length) return ["idle", view ? "Waiting for lines" : "Connecting"];
  const seconds = (Date.now() - Math.max(...days.map((day) => Date.parse(day.updated)))) / 1000;
  return seconds < LIVE_SECONDS ? ["live", "Live"] : ["idle", `Updated ${ago(seconds)}`];
}
