// @ts-check
/** The concept editor. Changes stay in a draft until they are saved, all together. */

import { html } from "../../parts/dom.js";
import { changeState, refresh } from "../../shell/state.js";
import * as edits from "./edits.js";
import { evidencePane } from "./evidence.js";
import { conceptForm } from "./form.js";
import { conceptList } from "./list.js";
import { termProposals } from "./proposals.js";
import { Session } from "./session.js";
import { problemLine, progressLine, remarkLine } from "./status.js";
import { suggestionControls } from "./suggesting.js";
import { editorToolbar } from "./toolbar.js";
import { verdictBar } from "./verdicts.js";

/** @typedef {import("./draft.js").Entry} Entry */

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
  /** By site, so that looking elsewhere loses nothing. @type {Map<string, Session>} */
  const sessions = new Map();
  /** @type {Session} */
  let session;
  /** What the shell last gave.
   * @type {{layout?: unknown, name?: string, days: import("../../shell/api.js").Day[]}} */
  const seen = { days: [] };
  const element = html("div", { class: "editor" });

  const actions = {
    choose,
    save,
    add() {
      choose(session.draft.add().id);
      form.focus();
    },
    /** @param {string[]} words */
    startFrom(words) {
      apply((draft, entry) => edits.startFrom(draft, entry, words));
      form.rename();
    },
    rename: () => form.rename(),
    openMerge: () => verdicts.openMerge(),
    accept: () => session.draft.suggestions.includes(session.chosen) && apply(edits.accept),
    acceptAll: () => session.draft.suggestions.length && apply(edits.acceptAll),
    remove: () => apply(session.chosen.deleted ? edits.restore : edits.remove),
    merge: (/** @type {Entry} */ into) => apply((draft, entry) => edits.merge(draft, entry, into)),
    addTerm: (/** @type {string} */ term) => apply((draft, it) => edits.addTerm(draft, it, term)),
    suggest: () => session.isSuggesting || during(session.suggest()),
    undo: () => change(() => session.go("undo")),
    redo: () => change(() => session.go("redo")),
    combine: () => change(() => session.settle("combine")),
    discard: () => change(() => session.settle("reset")),
  };
  const offers = suggestionControls(actions);
  const list = conceptList(actions, offers.again);
  const verdicts = verdictBar(actions);
  const proposals = termProposals(render, actions.addTerm);
  const form = conceptForm(type, { above: verdicts.element, underTerms: proposals.element });
  const evidence = evidencePane(render, actions);
  const [problem, progress, remark] = [problemLine(actions), progressLine(), remarkLine()];
  const toolbar = editorToolbar(actions, element);
  const panes = html("div", { class: "panes" }, list.element, form.element, evidence.element);
  element.append(problem.element, progress.element, offers.banner, offers.invitation, panes);
  element.append(remark.element);
  addEventListener("beforeunload", (event) => {
    if ([...sessions.values()].some(({ draft }) => draft.changes.length)) event.preventDefault();
  });

  function render() {
    const { draft, stored, chosen: entry } = session;
    const kept = draft.kept;
    session.wasSaved &&= !draft.changes.length;
    toolbar.show(draft, session.isSaving);
    problem.show(draft, session.failure);
    progress.show(stored, session.wasSaved);
    remark.show(entry ? session.said : "", stored);
    offers.show(session);
    panes.hidden = !entry;
    if (!entry) return;

    const mistakes = draft.mistakes(session.triedToSave);
    list.show(draft.entries, entry, mistakes);
    verdicts.show(entry, kept);
    proposals.show(stored, entry, kept);
    form.show(entry, mistakes.get(entry), evidence.show(stored, entry, kept, seen.days));
  }

  /** @param {number} id */
  function choose(id, gesture = false) {
    session.chosenId = id;
    seen.name = session.chosen?.was?.name;
    if (element.isConnected) changeState({ edit: seen.name }, { gesture });
    render();
  }

  /** @param {Entry} entry @param {Partial<Entry>} values */
  function type(entry, values) {
    session.type(entry, values);
    render();
  }

  /** Shows what `act` did. If the control that had the focus is gone, the list takes it. */
  function change(act = () => {}) {
    act();
    const focused = document.activeElement;
    choose(session.chosen?.id, true);
    if (focused && focused !== document.body && !focused.checkVisibility()) {
      if (session.chosen) list.focus();
      else offers.invitation.querySelector("button")?.focus();
    }
  }

  /** @param {(draft: import("./draft.js").Draft, chosen: Entry) => edits.Outcome} edit */
  function apply(edit) {
    change(() => session.did(edit(session.draft, session.chosen)));
  }

  /** @param {Promise<void>} request */
  async function during(request) {
    render();
    await request;
    change();
  }

  async function save() {
    if (session.isSaving || !session.draft.changes.length) return;
    const [mistaken] = session.draft.mistakes((session.triedToSave = true)).keys();
    if (mistaken) {
      choose(mistaken.id);
      return form.focus();
    }
    await during(session.save());
    refresh();
  }

  /**
   * @param {import("./draft.js").Stored} layout @param {import("../index.js").State} state
   * @param {import("../../shell/load.js").Scene} scene
   */
  function update(layout, state, scene) {
    if (layout !== seen.layout) {
      if (layout.site !== session?.stored.site) seen.name = undefined;
      sessions.set(layout.site, (session = sessions.get(layout.site) ?? new Session(layout)));
      session.follow((seen.layout = layout));
    }
    seen.days = scene.days;
    if (state.edit !== seen.name) {
      seen.name = state.edit;
      session.chosenId = session.draft.entries.find(({ was }) => was?.name === state.edit)?.id ?? 0;
    }
    render();
  }

  return { element, toolbar: toolbar.element, update };
}
