// @ts-check
/** Undo, redo, discard and save, with their keys. */

import { html, setText } from "../../parts/dom.js";
import { counted } from "../../parts/format.js";

/**
 * @param {Record<"undo" | "redo" | "discard" | "save", () => void>} actions
 * @param {HTMLElement} owner The keys work only while this is in the page.
 */
export function editorToolbar(actions, owner) {
  const unsaved = html("span", { role: "status" });
  const [undo, redo, discard] = ["Undo", "Redo", "Discard"].map((label) =>
    html("button", { type: "button" }, label),
  );
  const save = html("button", { type: "button", class: "primary", title: "Save (Ctrl+S)" });
  for (const [name, button] of Object.entries({ undo, redo, discard, save })) {
    button.onclick = actions[/** @type {keyof typeof actions} */ (name)];
  }
  let wasTyping = false;
  addEventListener("keydown", (event) => {
    const isCommand = (event.ctrlKey || event.metaKey) && !event.altKey;
    if (!isCommand || !owner.isConnected || document.querySelector(":modal")) return;
    const key = event.key.toLowerCase();
    // Typing has the browser's own undo, which goes in finer steps.
    const field = event.target instanceof Element && event.target.closest("input, textarea");
    if (key === "s") actions.save();
    else if (field && (wasTyping || !owner.contains(field))) return;
    else if (key === "z") actions[event.shiftKey ? "redo" : "undo"]();
    else if (key === "y" && event.ctrlKey) actions.redo();
    else return;
    event.preventDefault();
  });

  return {
    element: html("div", { class: "editor-actions" }, unsaved, undo, redo, discard, save),
    /** @param {import("./draft.js").Draft} draft @param {boolean} isSaving */
    show({ changes, entries, history }, isSaving) {
      wasTyping = history.isInRun;
      setText(unsaved, changes.length ? counted(changes.length, "unsaved change") : "");
      setText(save, isSaving ? "Saving" : "Save");
      save.ariaDisabled = String(!changes.length || isSaving);
      save.hidden = !entries.length;
      discard.hidden = !changes.length || isSaving;
      for (const [button, steps, keys] of /** @type {const} */ ([
        [undo, history.undo, "Ctrl+Z"],
        [redo, history.redo, "Ctrl+Shift+Z"],
      ])) {
        button.hidden = !history.undo.length && !history.redo.length;
        button.ariaDisabled = String(!steps.length || isSaving);
        button.title = steps.length ? `${button.textContent} ${steps.at(-1)?.label} (${keys})` : "";
      }
    },
  };
}
