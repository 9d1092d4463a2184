// @ts-check
/** The list of concepts, and the invitation that stands in for it while there are none. */

import { html, setText, sync } from "../../parts/dom.js";
import { counted } from "../../parts/format.js";
import { cleaned, isChanged, MAX_CONCEPTS } from "./draft.js";

/** @typedef {import("./draft.js").Entry} Entry */

/** @param {(id: number) => void} onChoose @param {() => void} onAdd */
export function conceptList(onChoose, onAdd) {
  const items = html("ul");
  const add = html("button", { type: "button" }, "Add a concept");
  add.onclick = onAdd;

  /** @param {Entry} entry */
  function item({ id }) {
    const button = html("button", { type: "button" }, html("span"), html("small"));
    button.onclick = () => onChoose(id);
    button.onkeydown = (event) => {
      const { previousElementSibling: above, nextElementSibling: below } = element;
      const next = { ArrowUp: above, ArrowDown: below }[event.key]?.querySelector("button");
      if (!next) return;
      event.preventDefault();
      next.focus();
      next.click();
    };
    const element = html("li", {}, button);
    return element;
  }

  return {
    element: html("section", { class: "card list", "aria-label": "Concepts" }, items, add),
    /** @param {Entry[]} entries @param {Entry} chosen @param {Map<Entry, unknown>} mistakes */
    show(entries, chosen, mistakes) {
      add.hidden = entries.filter((entry) => !entry.deleted).length >= MAX_CONCEPTS;
      sync(
        items,
        entries,
        ({ id }) => String(id),
        item,
        (element, entry) => {
          const button = element.getElementsByTagName("button")[0];
          const fate = mistakes.has(entry) ? "mistake" : fateOf(entry);
          element.dataset.fate = fate;
          button.ariaCurrent = String(entry === chosen);
          button.tabIndex = entry === chosen ? 0 : -1;
          setText(button.children[0], (button.title = entry.name.trim() || "New concept"));
          setText(button.children[1], fate || counted(cleaned(entry).terms.length, "term"));
        },
      );
    },
  };
}

/** @param {Entry} entry */
function fateOf(entry) {
  if (entry.deleted) return "deleted";
  if (!entry.was) return "new";
  return isChanged(entry) ? "edited" : "";
}

/** @param {() => void} onAdd */
export function invitation(onAdd) {
  const add = html("button", { type: "button", class: "primary" }, "Add the first concept");
  add.onclick = onAdd;
  return html(
    "div",
    { class: "notice" },
    html("h2", {}, "What is this site about?"),
    html(
      "p",
      {},
      "Name a topic and a few words that signal it, such as Baking: bread, oven, sourdough. ",
      "You see the pages that match as you type, and every past day is counted once you save.",
    ),
    add,
    html("p", {}, "Or bring a file: ", html("code", {}, "footfall concepts import concepts.toml")),
  );
}
