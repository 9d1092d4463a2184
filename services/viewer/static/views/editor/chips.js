// @ts-check
/** Words that a click adds to a concept. */

import { html, sync } from "../../parts/dom.js";

const STEPS = /** @type {Record<string, number>} */ ({ ArrowLeft: -1, ArrowRight: 1 });

/**
 * The row is one stop for Tab, and the arrows move within it.
 * @param {(word: string) => void} onAdd
 * @param {() => void} onEmptied Moves the focus on, when the chip that had it was the last.
 */
export function wordChips(onAdd, onEmptied) {
  const element = html("div", { class: "chips", role: "toolbar", "aria-label": "Words to add" });
  const chips = () => [...element.getElementsByTagName("button")];
  element.onkeydown = ({ key, target }) => {
    const at = chips().indexOf(/** @type {HTMLButtonElement} */ (target));
    if (key in STEPS) chips()[at + STEPS[key]]?.focus();
  };

  /** @param {string} word */
  function chip(word) {
    const plus = html("span", { "aria-hidden": "true" }, "+");
    const button = html("button", { type: "button", class: "chip" }, plus, html("bdi", {}, word));
    button.onclick = () => onAdd(word);
    return /** @type {HTMLButtonElement} */ (button);
  }

  return {
    element,
    /** @param {string[]} words @param {string | undefined} concept Its name, if it takes words. */
    show(words, concept) {
      const focused = chips().indexOf(/** @type {HTMLButtonElement} */ (document.activeElement));
      sync(element, words, String, chip, (button, word) => {
        button.ariaLabel = button.title = concept ? `Add “${word}” to ${concept}` : word;
        button.disabled = !concept;
        button.tabIndex = word === words[0] ? 0 : -1;
      });
      if (focused < 0 || element.contains(document.activeElement)) return;
      if (words.length) chips()[Math.min(focused, words.length - 1)].focus();
      else onEmptied();
    },
  };
}
