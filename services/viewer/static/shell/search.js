// @ts-check
/** The page search: a combo box that finds pages by path or title, and selects one. */

import { byId, html, setText } from "../parts/dom.js";
import { count, counted } from "../parts/format.js";
import { onKey } from "../parts/keys.js";
import { get } from "./api.js";
import { changeState } from "./state.js";

/** @typedef {{page: string, title: string, views: number}} Found */

const input = /** @type {HTMLInputElement} */ (byId("search-text"));
const [popup, list, note] = ["search-popup", "search-list", "search-note"].map(byId);

let [site, period] = ["", ""];
/** @type {Found[]} */
let found = [];
let active = 0;
/** The page that the arrow keys went to. An answer that comes late does not take it away. */
let steered = "";
/** Only one question is under way, however fast one types. @type {Promise<void> | undefined} */
let asking;

export function mountSearch() {
  onKey("/", focus, input);
  input.oninput = input.onclick = open;
  input.onblur = close;
  input.onkeydown = press;
  popup.onmousedown = (event) => event.preventDefault(); // the focus stays in the field
}

/** @param {import("./load.js").Scene} scene @param {import("../views/index.js").View} view */
export function showSearch(scene, view) {
  if (scene.failure && !scene.days.length) return;
  byId("search").hidden = !(view.pages && scene.chosen.length);
  [site, period] = [scene.site?.name ?? "", scene.period];
}

/** @param {KeyboardEvent} event */
function focus(event) {
  event.preventDefault();
  input.focus();
  input.select();
  open();
}

function open() {
  steered = "";
  popup.hidden = false;
  input.ariaExpanded = "true";
  if (!found.length && !note.textContent) setText(note, "Searching");
  asking ??= ask().finally(() => (asking = undefined));
}

function close() {
  popup.hidden = true;
  input.ariaExpanded = "false";
  offer([], "");
}

async function ask() {
  let q;
  while (q !== input.value && !popup.hidden) {
    q = input.value;
    try {
      const { pages, matches } = await get(`pages/${period}`, { site, q });
      if (!popup.hidden) offer(pages, summary(pages.length, matches));
    } catch (error) {
      if (!popup.hidden) offer([], `Cannot search: ${/** @type {Error} */ (error).message}.`);
    }
  }
}

/** @param {number} shown @param {number} matches */
function summary(shown, matches) {
  if (!matches) return "No page has that in its path or title.";
  const all = counted(matches, "page");
  return shown < matches ? `The ${shown} most viewed of ${all}` : `${all}, by views`;
}

/** @param {Found[]} pages @param {string} text */
function offer(pages, text) {
  found = pages;
  const options = pages.map(({ page, title, views }, i) => {
    const name = html("span", {}, title || page, title ? html("small", {}, page) : "");
    const attributes = { id: `found-${i}`, class: "page-row", role: "option", title: page };
    const option = html("li", attributes, name, html("span", {}, count(views)));
    option.onclick = () => choose(page);
    option.onpointermove = () => activate(i);
    return option;
  });
  list.replaceChildren(...options);
  setText(note, text);
  activate(Math.max(0, pages.findIndex(({ page }) => page === steered)));
}

/** @param {number} index */
function activate(index) {
  active = index;
  [...list.children].forEach((option, i) => (option.ariaSelected = String(i === index)));
  if (found.length) input.setAttribute("aria-activedescendant", `found-${index}`);
  else input.removeAttribute("aria-activedescendant");
}

/** @param {KeyboardEvent} event */
async function press(event) {
  if (event.isComposing) return;
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    if (popup.hidden || !found.length) return open();
    activate((active + step + found.length) % found.length);
    steered = found[active].page;
    list.children[active].scrollIntoView({ block: "nearest" });
  } else if (event.key === "Enter") {
    await asking; // the list may still be that of an earlier keystroke
    if (found[active]) choose(found[active].page);
  } else if (event.key === "Escape") {
    input.value = "";
    input.blur();
  }
}

/** @param {string} page */
function choose(page) {
  input.value = "";
  changeState({ page });
  byId("page-title").focus();
  input.blur();
}
