// @ts-check
/** The list of concepts, from which all that can be done to one is a key away. */

import { html, setText, sync } from "../../parts/dom.js";
import { counted } from "../../parts/format.js";
import { cleaned, isChanged, MAX_CONCEPTS, nameOf } from "./draft.js";

/**
 * @typedef {import("./draft.js").Entry} Entry
 * @typedef {Record<"add" | "accept" | "acceptAll" | "rename" | "openMerge" | "remove",
 *   () => void> & {choose: (id: number) => void}} Actions
 */

const HINTS = { A: "accept", Enter: "rename", M: "merge", Del: "drop" };

/** @param {Actions} actions @param {HTMLElement} suggest The button that asks for suggestions. */
export function conceptList(actions, suggest) {
  const items = html("ul", { "aria-describedby": "editor-keys" });
  const add = html("button", { type: "button" }, "Add a concept");
  add.onclick = actions.add;
  const hints = Object.entries(HINTS).map(([key, does]) =>
    html("span", {}, html("kbd", {}, key), ` ${does}`),
  );
  const keys = html("p", { class: "about keys", id: "editor-keys" }, ...hints);

  items.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const item = /** @type {Element} */ (event.target).closest("li");
    const moves = {
      ArrowUp: item?.previousElementSibling,
      ArrowDown: item?.nextElementSibling,
      Home: items.firstElementChild,
      End: items.lastElementChild,
    };
    const acts = {
      a: event.shiftKey ? actions.acceptAll : actions.accept,
      m: actions.openMerge,
      enter: actions.rename,
      delete: actions.remove,
      backspace: actions.remove,
    };
    const act = acts[/** @type {keyof typeof acts} */ (event.key.toLowerCase())];
    if (event.key in moves) {
      moves[/** @type {keyof typeof moves} */ (event.key)]?.querySelector("button")?.click();
    } else if (!act) return;
    else if (!event.repeat) act();
    event.preventDefault();
  };

  /** @param {Entry} entry */
  function item({ id }) {
    const button = html("button", { type: "button" }, html("span"), html("small"));
    button.onclick = () => actions.choose(id);
    return html("li", {}, button);
  }

  const current = () => /** @type {HTMLElement?} */ (items.querySelector("[aria-current=true]"));
  const footer = html("footer", {}, add, suggest, keys);
  return {
    element: html("section", { class: "card list", "aria-label": "Concepts" }, items, footer),
    focus: () => current()?.focus(),
    /** @param {Entry[]} entries @param {Entry} chosen @param {Map<Entry, unknown>} mistakes */
    show(entries, chosen, mistakes) {
      const [before, hadFocus] = [current(), items.contains(document.activeElement)];
      add.hidden = entries.filter((entry) => !entry.deleted).length >= MAX_CONCEPTS;
      hints[0].hidden = !entries.some((entry) => entry.suggested && !entry.deleted);
      sync(
        items,
        entries,
        ({ id }) => String(id),
        item,
        (element, entry) => {
          const button = element.getElementsByTagName("button")[0];
          const fate = mistakes.has(entry) ? "mistake" : fateOf(entry);
          element.dataset.fate = fate;
          element.classList.toggle("gone", !!entry.deleted);
          button.ariaCurrent = String(entry === chosen);
          button.tabIndex = entry === chosen ? 0 : -1;
          setText(button.children[0], (button.title = nameOf(entry)));
          setText(button.children[1], fate || counted(cleaned(entry).terms.length, "term"));
        },
      );
      if (hadFocus) current()?.focus();
      else if (current() !== before) reveal(items, current());
    },
  };
}

/** Scrolls the list, not the page. @param {HTMLElement} list @param {HTMLElement?} item */
function reveal(list, item) {
  if (!item) return;
  const [frame, box] = [list.getBoundingClientRect(), item.getBoundingClientRect()];
  list.scrollTop += Math.min(0, box.top - frame.top) + Math.max(0, box.bottom - frame.bottom);
}

/** @param {Entry} entry */
function fateOf(entry) {
  if (entry.deleted) return entry.deleted;
  if (entry.suggested) return "suggested";
  if (!entry.was) return "new";
  if (!isChanged(entry)) return "";
  return isChanged({ ...entry, suggested: entry.was.suggested }) ? "edited" : "accepted";
}
