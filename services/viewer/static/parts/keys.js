// @ts-check
/** Keyboard shortcuts. */

const TYPED_IN = "textarea, select, input:not([type=range], [type=checkbox], [type=radio])";

/**
 * Acts on a plain key, unless the user is typing or choosing from a list.
 * @param {string} key
 * @param {(event: KeyboardEvent) => void} action
 * @param {HTMLElement} owner The key works only while this is on the screen.
 */
export function onKey(key, action, owner = document.body) {
  addEventListener("keydown", (event) => {
    // Many layouts need AltGr for brackets, and Windows reports that as Ctrl and Alt.
    const command = event.metaKey || (event.ctrlKey && !event.altKey);
    const typing = event.target instanceof Element && event.target.matches(TYPED_IN);
    if (event.key.toLowerCase() !== key.toLowerCase() || command || typing) return;
    if (owner.getClientRects().length) action(event);
  });
}
