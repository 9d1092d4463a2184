// @ts-check
/** What can be done with a concept as a whole: accept, merge, drop or restore it. */

import { html, setText } from "../../parts/dom.js";
import { attachMenu } from "../../parts/menu.js";
import { cleaned, nameOf } from "./draft.js";

/** @typedef {import("./draft.js").Entry} Entry */

const FATES = {
  deleted: "It goes when you save.",
  dropped: "It goes when you save.",
  merged: "Merged. It goes when you save.",
  replaced: "No longer suggested. It goes when you save.",
};

/** @param {{accept: () => void, remove: () => void, merge: (into: Entry) => void}} actions */
export function verdictBar(actions) {
  const state = html("p");
  const accept = html("button", { type: "button", class: "primary" }, "Accept");
  const merge = html("button", { type: "button", class: "opener" }, "Merge into");
  const remove = html("button", { type: "button" });
  const menu = html("div", { class: "menu", role: "group", "aria-label": "Merge into" });
  accept.onclick = actions.accept;
  remove.onclick = actions.remove;
  /** @type {Entry[]} */
  let others = [];

  /** @param {Entry} into @param {number} at */
  function choice(into, at) {
    const terms = html("small", {}, cleaned(into).terms.slice(0, 3).join(", "));
    const button = html("button", { type: "button" }, html("span", {}, nameOf(into)), terms);
    button.autofocus = !at;
    button.onclick = () => {
      menu.hidePopover();
      actions.merge(into);
    };
    return button;
  }
  attachMenu(merge, menu, () => {
    const about = html("p", {}, "The one that you pick keeps its name, and gains these terms.");
    menu.replaceChildren(about, ...others.map(choice));
  });

  return {
    element: html("header", { class: "verdicts" }, state, accept, merge, menu, remove),
    openMerge: () => merge.hidden || menu.showPopover(),
    /** @param {Entry} entry @param {Entry[]} kept */
    show(entry, kept) {
      others = kept.filter((other) => other !== entry);
      const waits = !!entry.suggested && !entry.deleted;
      state.className = waits ? "badge" : "about";
      setText(state, entry.deleted ? FATES[entry.deleted] : waits ? "Suggested" : "");
      accept.hidden = !waits;
      merge.hidden = !!entry.deleted || !others.length;
      setText(remove, entry.deleted ? "Restore concept" : waits ? "Drop" : "Delete concept");
    },
  };
}
