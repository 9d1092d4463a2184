// @ts-check
/** A row of buttons, of which one is pressed. */

import { html } from "./dom.js";

/**
 * @param {string} label
 * @param {Record<string, string>} choices Their texts, by value.
 * @param {(value: string) => void} choose
 */
export function segments(label, choices, choose) {
  const buttons = Object.entries(choices).map(([value, text]) => {
    const button = html("button", { value }, text);
    button.onclick = () => choose(value);
    return button;
  });
  return {
    element: html("div", { class: "segments", role: "group", "aria-label": label }, ...buttons),
    /** @param {string} value */
    show(value) {
      for (const button of buttons) {
        button.ariaPressed = String(button.getAttribute("value") === value);
      }
    },
  };
}
