// @ts-check
/** Undo and redo, of everything that was done to a draft since it was saved. */

/**
 * @typedef {import("./draft.js").Draft} Draft
 * @typedef {{label: string, chosen: number, revision: string,
 *   entries: import("./draft.js").Entry[]}} Step
 */

const MAX_STEPS = 200;

export class History {
  /** @type {Step[]} */
  undo = [];
  /** @type {Step[]} */
  redo = [];
  #run = "";
  #draft;

  /** @param {Draft} draft */
  constructor(draft) {
    this.#draft = draft;
  }

  /**
   * To be called before a change.
   * @param {string} label What it is, as in "Undo merging Cups".
   * @param {number} chosen The entry to show again.
   * @param {string} run Changes in a row that name the same run are one step, as keystrokes are.
   */
  note(label, chosen, run = "") {
    if (!run || run !== this.#run) this.undo.push(this.#now(label, chosen));
    if (this.undo.length > MAX_STEPS) this.undo.shift();
    [this.redo, this.#run] = [[], run];
  }

  /** @param {"undo" | "redo"} way @param {number} chosen */
  go(way, chosen) {
    const step = this[way].pop();
    if (!step) return undefined;
    this[way === "undo" ? "redo" : "undo"].push(this.#now(step.label, chosen));
    Object.assign(this.#draft, { entries: step.entries, revision: step.revision });
    this.#run = "";
    return step;
  }

  get isInRun() {
    return !!this.#run;
  }

  clear() {
    [this.undo, this.redo, this.#run] = [[], [], ""];
  }

  /** Lists of terms are replaced and never changed, so steps can share them.
   * @param {string} label @param {number} chosen @returns {Step} */
  #now(label, chosen) {
    const { entries, revision } = this.#draft;
    return { label, chosen, revision, entries: entries.map((entry) => ({ ...entry })) };
  }
}
