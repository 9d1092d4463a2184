// @ts-check
/** The concept editor. Changes stay in a draft until they are saved, all together. */

import { html, setText } from "../../parts/dom.js";
import { counted } from "../../parts/format.js";
import { get, send } from "../../shell/api.js";
import { changeState, refresh } from "../../shell/state.js";
import { cleaned, Draft, MAX_TERMS, termMistake } from "./draft.js";
import { conceptForm } from "./form.js";
import { conceptList, invitation } from "./list.js";
import { previewPanel } from "./preview.js";
import { problemLine, progressLine } from "./status.js";

/** @type {import("../index.js").View} */
export const editor = {
  id: "editor",
  tab: "Edit concepts",
  periodless: true,
  title: "Edit concepts",
  sentence: "A concept is a topic, found in pages by its terms. Saving recomputes every past day.",
  request: () => ({ path: "views/editor" }),
  mount,
};

function mount() {
  /** By site, so that looking at another site or view loses nothing. @type {Map<string, Draft>} */
  const drafts = new Map();
  let draft = new Draft();
  /** @type {import("./draft.js").Stored} */
  let stored;
  /** @type {{layout?: unknown, name?: string}} What the shell last gave. */
  const seen = {};
  let chosenId = 0;
  let failure = "";
  let [isSaving, triedToSave, wasSaved] = [false, false, false];

  const chosen = () => draft.entries.find(({ id }) => id === chosenId) ?? draft.entries[0];
  const list = conceptList(choose, add);
  const form = conceptForm(render, (entry) => {
    draft.delete(entry);
    render();
  });
  const preview = previewPanel(render);
  const progress = progressLine();
  const problem = problemLine({ combine: () => settle("combine"), discard: () => settle("reset") });
  const empty = invitation(add);
  const panes = html("div", { class: "panes" }, list.element, form.element, preview.element);
  const element = html("div", { class: "editor" }, problem.element, progress.element, empty, panes);

  const unsaved = html("span", { role: "status" });
  const discard = html("button", { type: "button" }, "Discard");
  const submit = html("button", { type: "button", class: "primary", title: "Save (Ctrl+S)" });
  const toolbar = html("div", { class: "editor-actions" }, unsaved, discard, submit);
  discard.onclick = () => confirm(`Discard ${unsaved.textContent}?`) && settle("reset");
  submit.onclick = save;
  addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey) || !element.isConnected) return;
    event.preventDefault();
    save();
  });
  addEventListener("beforeunload", (event) => {
    if ([...drafts.values()].some(({ changes }) => changes.length)) event.preventDefault();
  });

  function render() {
    const [entry, changes] = [chosen(), draft.changes.length];
    setText(unsaved, changes ? counted(changes, "unsaved change") : "");
    setText(submit, isSaving ? "Saving" : "Save");
    submit.ariaDisabled = String(!changes || isSaving);
    discard.hidden = !changes || isSaving;
    wasSaved &&= !changes;
    problem.show(draft, failure);
    progress.show(stored, wasSaved);
    empty.hidden = !!entry;
    panes.hidden = submit.hidden = !entry;
    if (!entry) return;

    const mistakes = draft.mistakes(triedToSave);
    const terms = cleaned(entry).terms.filter((term) => !termMistake(term));
    const question = { site: stored.site, scanned: stored.scanned, entry: entry.id };
    const counts = preview.show({ ...question, terms: terms.slice(0, MAX_TERMS) });
    list.show(draft.entries, entry, mistakes);
    form.show(entry, mistakes.get(entry), counts);
  }

  /** @param {number} id */
  function choose(id, gesture = false) {
    chosenId = id;
    seen.name = chosen()?.was?.name;
    changeState({ edit: seen.name }, { gesture });
    render();
  }

  function add() {
    choose(draft.add().id);
    form.focus();
  }

  /** @param {"combine" | "reset"} how */
  function settle(how) {
    draft[how](stored);
    [failure, triedToSave] = ["", false];
    render();
  }

  async function save() {
    if (isSaving || !draft.changes.length) return;
    const [mistaken] = draft.mistakes((triedToSave = true)).keys();
    if (mistaken) {
      choose(mistaken.id);
      return form.focus();
    }
    const [{ site }, { body, saved }] = [stored, draft.outgoing()];
    [isSaving, failure] = [true, ""];
    render();
    try {
      const answer = await send("PUT", `concepts?${new URLSearchParams({ site })}`, body);
      saved(answer);
      if (stored.site === site) [stored, wasSaved, triedToSave] = [answer, true, false];
    } catch (error) {
      const { code, message } = /** @type {import("../../shell/api.js").ApiError} */ (error);
      failure = `Not saved: ${message}`;
      const theirs = code === "conflict" && (await get("concepts", { site }).catch(() => false));
      if (theirs && stored.site === site) stored = theirs;
    }
    isSaving = false;
    if (failure) draft.follow(stored);
    if (element.isConnected) choose(chosen()?.id, true); // its name may be new
    else render();
    refresh();
  }

  /** @param {import("./draft.js").Stored} layout @param {import("../index.js").State} state */
  function update(layout, state) {
    if (layout !== seen.layout) {
      if (layout.site !== stored?.site) [failure, wasSaved, seen.name] = ["", false, undefined];
      stored = seen.layout = layout;
      drafts.set(layout.site, (draft = drafts.get(layout.site) ?? new Draft()));
      // A poll may show the save that is under way, which is not someone else's.
      if (!isSaving || !draft.revision) draft.follow(layout);
    }
    if (state.edit !== seen.name) {
      seen.name = state.edit;
      chosenId = draft.entries.find(({ was }) => was?.name === state.edit)?.id ?? 0;
    }
    render();
  }

  return { element, toolbar, update };
}
