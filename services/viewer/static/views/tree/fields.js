// @ts-check
/** The pieces that the tree's menus are made of. */

import { html } from "../../parts/dom.js";
import { attachMenu } from "../../parts/menu.js";

/**
 * A button and its menu, which is filled as it opens.
 * @param {string} name
 * @param {(close: () => void) => (Node | string)[]} content
 */
export function opener(name, content) {
  const button = html("button", { class: "opener", type: "button" }, name);
  const menu = html("div", { class: "menu tree-menu", role: "group", "aria-label": name });
  attachMenu(button, menu, () => menu.replaceChildren(...content(() => menu.hidePopover())));
  return [button, menu];
}

/** @param {(Node | string)[]} children */
export function form(...children) {
  const element = html("form", {}, ...children);
  element.onsubmit = (event) => event.preventDefault();
  return element;
}

/**
 * @param {string} label
 * @param {Record<string, string>} options Their texts, by value.
 * @param {string} value
 * @param {(value: string) => void} choose
 */
export function choice(label, options, value, choose) {
  const items = Object.entries(options).map(([value, text]) => html("option", { value }, text));
  const select = /** @type {HTMLSelectElement} */ (
    html("select", { "aria-label": label }, ...items)
  );
  select.value = value;
  select.onchange = () => choose(select.value);
  return html("label", {}, html("span", {}, label), select);
}

/**
 * @param {import("../../parts/dom.js").Attributes} attributes
 * @param {(input: HTMLInputElement) => void} change Not called for what the field refuses.
 */
export function input(attributes, change) {
  const element = /** @type {HTMLInputElement} */ (html("input", attributes));
  element.onchange = () => element.reportValidity() && change(element);
  return element;
}

/** @param {Node | string} content @param {() => void} act */
export function button(content, act, attributes = {}) {
  const element = html("button", { type: "button", ...attributes }, content);
  element.onclick = act;
  return element;
}

/** A menu's entry of two lines. @param {string} title @param {string} about @param {() => void} act */
export function entry(title, about, act) {
  return button(html("span", {}, html("span", {}, title), html("small", {}, about)), act);
}
