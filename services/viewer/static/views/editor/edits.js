// @ts-check
/** What can be done to a draft. Each edit can be undone, and tells in a sentence what it did. */

import { counted } from "../../parts/format.js";
import { cleaned, MAX_CONCEPTS, nameOf } from "./draft.js";

/**
 * @typedef {import("./draft.js").Concept} Concept
 * @typedef {import("./draft.js").Draft} Draft
 * @typedef {import("./draft.js").Entry} Entry
 * @typedef {{said: string, next?: Entry}} Outcome `next` is the entry to show.
 * @typedef {{source: "text" | "urls", concepts: Concept[], repeats: number}} Suggestions
 */

const FIRST_WORDS = 3;

/** @param {Entry} entry */
const quoted = (entry) => `“${nameOf(entry)}”`;

/** @param {string[]} terms @param {string[]} more */
export function newAmong(terms, more) {
  const seen = new Set(terms.map((term) => term.trim().toLowerCase()));
  return more.filter((term) => !seen.has(term.toLowerCase()) && seen.add(term.toLowerCase()));
}

/** @param {Entry} entry @param {string[]} more */
function united(entry, more) {
  const { terms } = cleaned(entry);
  return [...terms, ...newAmong(terms, more)];
}

/** The suggestion to look at after this entry. @param {Draft} draft @param {Entry} entry */
function nextSuggestion(draft, entry) {
  const waiting = draft.suggestions.filter((other) => other !== entry);
  const at = draft.entries.indexOf(entry);
  return waiting.find((other) => draft.entries.indexOf(other) > at) ?? waiting[0];
}

/** @param {Draft} draft @param {Entry} entry @returns {Outcome} */
export function accept(draft, entry) {
  draft.history.note(`accepting ${quoted(entry)}`, entry.id);
  entry.suggested = false;
  return { said: `Accepted ${quoted(entry)}.`, next: nextSuggestion(draft, entry) };
}

/** @param {Draft} draft @param {Entry} chosen @returns {Outcome} */
export function acceptAll(draft, chosen) {
  const { suggestions } = draft;
  draft.history.note("accepting all", chosen.id);
  for (const entry of suggestions) entry.suggested = false;
  return { said: `Accepted ${counted(suggestions.length, "suggestion")}.` };
}

/** @param {Draft} draft @param {Entry} entry @returns {Outcome} */
export function remove(draft, entry) {
  const at = draft.entries.indexOf(entry);
  const neighbour = entry.was ? entry : (draft.entries[at + 1] ?? draft.entries[at - 1]);
  const next = (entry.suggested && nextSuggestion(draft, entry)) || neighbour;
  draft.history.note(`${entry.suggested ? "dropping" : "deleting"} ${quoted(entry)}`, entry.id);
  draft.delete(entry, entry.suggested ? "dropped" : "deleted");
  return { said: `${entry.suggested ? "Dropped" : "Deleted"} ${quoted(entry)}.`, next };
}

/** @param {Draft} draft @param {Entry} entry @returns {Outcome} */
export function restore(draft, entry) {
  draft.history.note(`restoring ${quoted(entry)}`, entry.id);
  entry.deleted = undefined;
  return { said: `Restored ${quoted(entry)}.` };
}

/** @param {Draft} draft @param {Entry} entry @param {Entry} into @returns {Outcome} */
export function merge(draft, entry, into) {
  draft.history.note(`merging ${quoted(entry)}`, entry.id);
  const next = draft.rewrite(into, {
    name: into.name.trim() || entry.name,
    description: into.description.trim() || (entry.suggested ? "" : entry.description),
    terms: united(into, cleaned(entry).terms),
    suggested: false,
  });
  draft.delete(entry, "merged");
  return { said: `Merged ${quoted(entry)} into ${quoted(next)}.`, next };
}

/** @param {Draft} draft @param {Entry} entry @param {string} term @returns {Outcome} */
export function addTerm(draft, entry, term) {
  draft.history.note(`adding “${term}”`, entry.id);
  draft.rewrite(entry, { terms: united(entry, [term]), suggested: false });
  return { said: `Added “${term}” to ${quoted(entry)}.` };
}

/** @param {Draft} draft @param {Entry} chosen @param {string[]} words @returns {Outcome} */
export function startFrom(draft, chosen, words) {
  draft.history.note("starting a concept", chosen.id);
  const name = words[0].replace(/^./u, (first) => first.toUpperCase());
  const next = draft.add({ name, description: "", terms: words.slice(0, FIRST_WORDS) });
  return { said: `Started ${quoted(next)}.`, next };
}

/**
 * Puts fresh suggestions in the place of those that wait. With none, those stay.
 * @param {Draft} draft @param {Entry | undefined} chosen @param {Suggestions} answer
 * @returns {Outcome}
 */
export function takeSuggestions(draft, chosen, { concepts, repeats, source }) {
  if (!concepts.length && !repeats) {
    const why =
      source === "urls"
        ? "the URLs that were viewed say too little. --docroot or --fetch gives page text."
        : "the site has too little text to find topics in.";
    return { said: `Nothing to suggest: ${why}` };
  }
  const waiting = draft.suggestions;
  const fresh = concepts.slice(0, MAX_CONCEPTS - draft.kept.length + waiting.length);
  const known = new Set(waiting.map((entry) => JSON.stringify(cleaned(entry))));
  const isNew = (/** @type {Concept} */ concept) => !known.has(JSON.stringify(cleaned(concept)));
  const news = fresh.filter(isNew);
  const gone = waiting.filter((entry) => !fresh.some(({ name }) => name === entry.name));
  if (news.length || gone.length) draft.history.note("suggesting", chosen?.id ?? 0);
  for (const entry of gone) draft.delete(entry, "replaced");
  for (const concept of news) {
    const namesake = draft.entries.find((entry) => entry.suggested && entry.name === concept.name);
    if (namesake) draft.rewrite(namesake, { ...concept, deleted: undefined });
    else draft.add(concept);
  }
  const said = [
    news.length ? `${counted(news.length, "new suggestion")}.` : "No new suggestions.",
    gone.length ? `Took out ${counted(gone.length, "old one")}.` : "",
    repeats ? `Your concepts cover ${counted(repeats, "topic")} that the site suggests.` : "",
  ];
  return { said: said.filter(Boolean).join(" "), next: draft.suggestions.find(isNew) };
}
