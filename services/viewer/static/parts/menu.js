// @ts-check
/** A menu under its button. The browser closes it on Escape and on a click elsewhere. */

const GAP = 8;

/**
 * @param {HTMLElement} button
 * @param {HTMLElement} menu Of the class `menu`, and in the page.
 * @param {() => void} fill Called before each opening.
 */
export function attachMenu(button, menu, fill = () => {}) {
  menu.popover = "auto";
  /** @type {HTMLButtonElement} */ (button).popoverTargetElement = menu;
  menu.addEventListener("beforetoggle", (event) => {
    if (/** @type {ToggleEvent} */ (event).newState !== "open") return;
    fill();
    requestAnimationFrame(place); // by then it has a size, and has not been painted
  });
  for (const event of ["resize", "scroll"]) addEventListener(event, place);
  for (const element of [button, menu]) element.addEventListener("keydown", onKeyDown);

  function place() {
    if (!menu.matches(":popover-open")) return;
    const { left, bottom } = button.getBoundingClientRect();
    const furthest = document.documentElement.clientWidth - menu.offsetWidth - GAP;
    menu.style.left = `${Math.max(GAP, Math.min(left, furthest))}px`;
    menu.style.top = `${bottom + GAP / 2}px`;
    menu.style.maxHeight = `${innerHeight - bottom - 2 * GAP}px`;
  }

  /** @param {KeyboardEvent} event */
  function onKeyDown(event) {
    if (!menu.matches(":popover-open")) return;
    if (event.key === "Escape") event.stopPropagation(); // it closes the menu, and does no more
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || !(event.target instanceof HTMLButtonElement)) return;
    event.preventDefault();
    const items = [...menu.querySelectorAll("button")];
    const at = items.indexOf(event.target);
    items.at(at < 0 && step < 0 ? -1 : (at + step) % items.length)?.focus();
  }
}
