// @ts-check
/** The bar: site, day picker, the day's totals, and whether lines are arriving. */

import { byId, html, setText, sync } from "../parts/dom.js";
import { ago, count, dayName } from "../parts/format.js";
import { onKey } from "../parts/keys.js";
import { changeState } from "./state.js";

/** @typedef {import("./load.js").Scene} Scene */

const LIVE_SECONDS = 60;

const sitePicker = /** @type {HTMLSelectElement} */ (byId("site"));
const dayPicker = /** @type {HTMLSelectElement} */ (byId("day"));
/** @type {string[]} */
let days = [];
let latest = "";

export function mountHeader() {
  sitePicker.onchange = () => changeState({ site: sitePicker.value, day: undefined });
  dayPicker.onchange = () => changeState({ day: dayPicker.value || undefined });
  for (const [id, key, step] of /** @type {const} */ ([
    ["earlier", "[", -1],
    ["later", "]", 1],
  ])) {
    const move = () => {
      const day = neighbour(step);
      if (!day) return;
      dayPicker.value = day; // at once, so that quick presses add up
      changeState({ day });
    };
    byId(id).onclick = move;
    onKey(key, move);
  }
}

/** @param {Scene} scene @param {import("./state.js").State} state */
export function showHeader(scene, state) {
  showSites(scene);
  showDays(scene, state.day);
  byId("totals").hidden = !scene.day;
  for (const total of /** @type {const} */ (["views", "visitors", "sessions"])) {
    setText(byId(total), count(scene.day?.[total] ?? 0));
  }
  const [kind, text] = liveness(scene);
  byId("live").dataset.kind = kind;
  setText(byId("live"), text);
}

/** @param {Scene} scene */
function showSites({ sites, site }) {
  sitePicker.hidden = sites.length < 2;
  byId("site-name").hidden = !sitePicker.hidden;
  setText(byId("site-name"), site?.name ?? "");
  fill(
    sitePicker,
    sites.map(({ name }) => [name, name]),
    site?.name ?? "",
  );
}

/** @param {Scene} scene @param {string | undefined} chosen */
function showDays(scene, chosen) {
  days = scene.days.map(({ day }) => day);
  latest = (chosen ? undefined : scene.day?.day) ?? days.at(-1) ?? "";
  byId("days").hidden = !days.length;
  dayPicker.title = `Days are cut in ${scene.site?.timezone}`;

  const listed = [...new Set(chosen ? [...days, chosen] : days)].sort().reverse();
  const options = listed.map((day) => [day, dayName(day)]);
  fill(dayPicker, [["", `Latest · ${dayName(latest)}`], ...options], chosen ?? "");
  // Not `disabled`, which would drop the focus on reaching the last day.
  byId("earlier").ariaDisabled = String(!neighbour(-1));
  byId("later").ariaDisabled = String(!neighbour(1));
}

/** @param {-1 | 1} step */
function neighbour(step) {
  const current = dayPicker.value || latest;
  return step < 0 ? days.findLast((day) => day < current) : days.find((day) => day > current);
}

/**
 * Touches only what differs, so that a poll does not disturb an open list.
 * @param {HTMLSelectElement} select @param {string[][]} options @param {string} chosen
 */
function fill(select, options, chosen) {
  sync(
    select,
    options,
    ([value]) => value,
    ([value]) => html("option", { value }),
    (option, [, text]) => setText(option, text),
  );
  if (select.value !== chosen) select.value = chosen;
}

/** @param {Scene} scene */
function liveness({ days, failure }) {
  if (failure) return ["failed", "Reconnecting"];
  if (!days.length) return ["idle", "Waiting for lines"];
  const seconds = (Date.now() - Math.max(...days.map((day) => Date.parse(day.updated)))) / 1000;
  return seconds < LIVE_SECONDS ? ["live", "Live"] : ["idle", `Updated ${ago(seconds)}`];
}
