// @ts-check
/** A site's concepts as the user has changed them, and what is wrong with them. */

import { History } from "./history.js";

/**
 * @typedef {{name: string, description: string, terms: string[], suggested?: boolean}} Concept
 * @typedef {Concept & {id: number, was?: Concept, deleted?: Fate}} Entry `was` is as stored.
 * @typedef {"deleted" | "dropped" | "merged" | "replaced"} Fate
 * @typedef {{counting: boolean, days: number, stale_days: number}} Progress
 * @typedef {{site: string, revision: string, concepts: Concept[], scanned: string | null,
 *   from_file: boolean, progress: Progress}} Stored
 * @typedef {{name: string, description: string, terms: string, each: string[]}} Mistakes
 */

// The server's limits, known here so that a mistake shows as it is typed.
export const MAX_CONCEPTS = 500;
export const MAX_TERMS = 1000;
export const MAX_PHRASE = 200;
const MAX_DESCRIPTION = 2000;

let lastId = 0;

/** @param {Concept} concept @returns {Concept} */
export function cleaned({ name, description, terms, suggested }) {
  terms = terms.map((term) => term.trim()).filter(Boolean);
  const concept = { name: name.trim(), description: description.trim(), terms };
  return suggested ? { ...concept, suggested } : concept;
}

/** @param {Concept | undefined} a @param {Concept | undefined} b */
const same = (a, b) => JSON.stringify(a && cleaned(a)) === JSON.stringify(b && cleaned(b));

/** @returns {Concept} */
const blank = () => ({ name: "", description: "", terms: [] });

/** @param {Concept} was @returns {Entry} */
const entryOf = (was, id = ++lastId) => ({ ...was, terms: [...was.terms], id, was });

/** @param {Entry} entry */
export const isChanged = (entry) => !!entry.deleted || !same(entry, entry.was ?? blank());

/** @param {string} text @param {number} most */
const tooLong = (text, most) => ([...text].length > most ? `Use at most ${most} characters.` : "");

/** @param {string} term */
export function termMistake(term) {
  term = term.trim();
  if (term && !/[\p{L}\p{N}]/u.test(term)) return "A term needs a letter or a digit.";
  return tooLong(term, MAX_PHRASE);
}

/** What the server can be asked about, however unfinished it is. @param {Concept} concept */
export function sketchOf(concept) {
  const terms = cleaned(concept).terms.filter((term) => !termMistake(term));
  return { terms: terms.slice(0, MAX_TERMS) };
}

/** @param {Concept} concept */
export const nameOf = (concept) => concept.name.trim() || "New concept";

export class Draft {
  history = new History(this);
  /** @type {Entry[]} */
  entries = [];
  revision = "";
  /** What someone else has saved while this draft had changes. @type {Stored | undefined} */
  theirs;

  get changes() {
    return this.entries.filter(isChanged);
  }

  /** The suggestions that wait for an answer. */
  get suggestions() {
    return this.entries.filter((entry) => entry.suggested && !entry.deleted);
  }

  /** The entries that a save would send. */
  get kept() {
    return this.entries.filter((entry) => !entry.deleted && (entry.was || isChanged(entry)));
  }

  /** @param {Stored} stored */
  follow(stored) {
    this.theirs = stored.revision === this.revision ? undefined : stored;
    if (!this.theirs) return;
    const kept = this.kept;
    const isMine =
      kept.length === stored.concepts.length && kept.every((e, i) => same(e, stored.concepts[i]));
    if (isMine) this.reset(stored);
    else if (!this.changes.length || this.#isFirstStart(stored)) this.combine(stored);
  }

  /** Footfall's own first suggestions are nobody's edit. @param {Stored} stored */
  #isFirstStart(stored) {
    return !this.entries.some(({ was }) => was) && stored.concepts.every((c) => c.suggested);
  }

  /** Drops every change. @param {Stored} stored */
  reset(stored) {
    const ids = new Map(this.entries.map((entry) => [entry.was?.name ?? entry.name, entry.id]));
    this.entries = stored.concepts.map((concept) => entryOf(concept, ids.get(concept.name)));
    this.revision = stored.revision;
    this.theirs = undefined;
  }

  /** Puts the changes on top of `stored`. Where both changed a concept, the draft's stands.
   * @param {Stored} stored */
  combine(stored) {
    const mine = new Map(this.entries.map((entry) => [entry.was?.name, entry]));
    // A suggestion gives way to a concept of its name that the draft has gained meanwhile.
    for (const { name, suggested } of stored.concepts) {
      const namesake = this.entries.find((entry) => !entry.was && entry.name.trim() === name);
      if (suggested && namesake && !mine.has(name)) mine.set(name, namesake);
    }
    const entries = stored.concepts.map((was) => {
      const entry = mine.get(was.name);
      if (entry && (isChanged(entry) || same(entry, was))) return Object.assign(entry, { was });
      return entryOf(was, entry?.id);
    });
    const added = this.entries.filter(
      (entry) => !entries.includes(entry) && !entry.deleted && (!entry.was || isChanged(entry)),
    );
    this.entries = [...entries, ...added.map((entry) => Object.assign(entry, { was: undefined }))];
    this.revision = stored.revision;
    this.theirs = undefined;
  }

  /** The names of the concepts that both sides changed. */
  get clashes() {
    const theirs = new Map(this.theirs?.concepts.map((concept) => [concept.name, concept]));
    return this.changes.flatMap(({ was }) =>
      was && !same(was, theirs.get(was.name)) ? [was.name] : [],
    );
  }

  /** What to send, and what to call once it is stored. Typing may go on meanwhile. */
  outgoing() {
    const sent = new Map(this.kept.map((entry) => [entry.id, cleaned(entry)]));
    /** @param {Stored} stored */
    const saved = (stored) => {
      this.history.clear();
      this.entries = this.entries.filter((entry) => sent.has(entry.id) || !entry.deleted);
      for (const entry of this.entries) entry.was = sent.get(entry.id);
      this.revision = stored.revision;
      this.theirs = undefined;
    };
    return { body: { revision: this.revision, concepts: [...sent.values()] }, saved };
  }

  /** @param {Concept} concept */
  add(concept = blank()) {
    const unused = this.entries.find((entry) => !entry.was && !isChanged(entry));
    if (unused) return this.rewrite(unused, concept);
    const entry = { ...concept, id: ++lastId };
    this.entries.push(entry);
    return entry;
  }

  /** As another object, which tells the form to write its fields again.
   * @param {Entry} entry @param {Partial<Entry>} values @returns {Entry} */
  rewrite(entry, values) {
    return (this.entries[this.entries.indexOf(entry)] = { ...entry, ...values });
  }

  /** A stored concept stays in the list until the save, so that it can be restored.
   * @param {Entry} entry @param {Fate} fate */
  delete(entry, fate) {
    if (entry.was) entry.deleted = fate;
    else this.entries = this.entries.filter((other) => other !== entry);
  }

  /** Of the entries that have any. What is only unfinished is no mistake until `complete`.
   * @param {boolean} complete @returns {Map<Entry, Mistakes>} */
  mistakes(complete) {
    const kept = this.kept;
    const named = Map.groupBy(kept, (entry) => entry.name.trim());
    const found = new Map();
    for (const entry of kept.filter(isChanged)) {
      const { name, description, terms } = cleaned(entry);
      const mistakes = {
        name: tooLong(name, MAX_PHRASE),
        description: tooLong(description, MAX_DESCRIPTION),
        terms: terms.length > MAX_TERMS ? `Use at most ${MAX_TERMS} terms.` : "",
        each: entry.terms.map(termMistake),
      };
      if (name && named.get(name)?.length !== 1) mistakes.name = "Another concept has this name.";
      if (complete && !name) mistakes.name = "Give the concept a name.";
      if (complete && !terms.length) mistakes.terms = "Give at least one term.";
      if (Object.values(mistakes).flat().some(Boolean)) found.set(entry, mistakes);
    }
    return found;
  }
}
