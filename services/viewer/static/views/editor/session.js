// @ts-check
/** The editing of one site: its draft, what is stored, and the requests that change them. */

import { get, send } from "../../shell/api.js";
import { Draft } from "./draft.js";
import { takeSuggestions } from "./edits.js";
import { suggestionsFor } from "./suggesting.js";

/** @typedef {import("./draft.js").Stored} Stored */

export class Session {
  draft = new Draft();
  chosenId = 0;
  /** What the last edit did. */
  said = "";
  failure = "";
  isSaving = false;
  isSuggesting = false;
  triedToSave = false;
  wasSaved = false;

  /** @param {Stored} stored */
  constructor(stored) {
    this.stored = stored;
  }

  /** Undefined while there are no concepts. */
  get chosen() {
    return this.draft.entries.find(({ id }) => id === this.chosenId) ?? this.draft.entries[0];
  }

  /** @param {Stored} stored */
  follow(stored) {
    this.stored = stored;
    // A poll may show the save that is under way, which is not someone else's.
    if (!this.isSaving) this.draft.follow(stored);
  }

  /** @param {import("./edits.js").Outcome} outcome */
  did({ said, next }) {
    this.said = said;
    this.chosenId = next?.id ?? this.chosenId;
  }

  /** Editing a suggestion accepts it.
   * @param {import("./draft.js").Entry} entry @param {object} values Of one field. */
  type(entry, values) {
    this.draft.history.note("typing", entry.id, `${entry.id} ${Object.keys(values)}`);
    Object.assign(entry, values, { suggested: false });
    this.said = "";
  }

  /** @param {"undo" | "redo"} way */
  go(way) {
    const step = !this.isSaving && this.draft.history.go(way, this.chosen?.id);
    if (!step) return;
    this.said = `${way === "undo" ? "Undid" : "Redid"} ${step.label}.`;
    this.chosenId = step.chosen;
    this.draft.follow(this.stored);
  }

  /** @param {"combine" | "reset"} how */
  settle(how) {
    this.draft.history.note(how === "reset" ? "discarding" : "keeping both", this.chosen?.id);
    this.draft[how](this.stored);
    this.said = how === "reset" ? "Discarded your changes. Undo brings them back." : "";
    [this.failure, this.triedToSave] = ["", false];
  }

  async suggest() {
    [this.isSuggesting, this.failure, this.said] = [true, "", ""];
    const before = JSON.stringify(this.chosen);
    try {
      const answer = await suggestionsFor(this.stored.site, this.draft);
      const hasGoneOn = JSON.stringify(this.chosen) !== before;
      const { said, next } = takeSuggestions(this.draft, this.chosen, answer);
      // Someone who is typing must not find another concept under their hands.
      this.did({ said, next: hasGoneOn ? undefined : next });
    } catch (error) {
      this.failure = `No suggestions: ${/** @type {Error} */ (error).message}`;
    }
    this.isSuggesting = false;
  }

  async save() {
    const [{ site }, { body, saved }] = [this.stored, this.draft.outgoing()];
    [this.isSaving, this.failure, this.said] = [true, "", ""];
    try {
      this.stored = await send("PUT", `concepts?${new URLSearchParams({ site })}`, body);
      saved(this.stored);
      [this.wasSaved, this.triedToSave] = [true, false];
    } catch (error) {
      const { code, message } = /** @type {import("../../shell/api.js").ApiError} */ (error);
      this.failure = `Not saved: ${message}`;
      const theirs = code === "conflict" && (await get("concepts", { site }).catch(() => false));
      this.stored = theirs || this.stored;
    }
    this.isSaving = false;
    if (this.failure) this.draft.follow(this.stored);
  }
}
