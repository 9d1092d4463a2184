// @ts-check
/** More terms for the concept that is being edited. */

import { html, setText } from "../../parts/dom.js";
import { Asking } from "./asking.js";
import { wordChips } from "./chips.js";
import { nameOf, sketchOf } from "./draft.js";
import { newAmong } from "./edits.js";

/** @typedef {import("./draft.js").Entry} Entry */

const REST_MS = 400;

/** @param {() => void} onAnswer @param {(term: string) => void} onAdd */
export function termProposals(onAnswer, onAdd) {
  const about = html("p", { class: "about", tabindex: -1 });
  const chips = wordChips(onAdd, () => about.focus());
  const heading = html("span", { class: "label" }, "More terms");
  const element = html("div", { class: "proposals" }, heading, about, chips.element);
  /** @type {Asking<{terms: string[]}>} */
  const asking = new Asking("concepts/terms", element, onAnswer, REST_MS);

  return {
    element,
    /** @param {import("./draft.js").Stored} stored @param {Entry} entry @param {Entry[]} kept */
    show({ site, scanned }, entry, kept) {
      // Until it has a term, its name is the best guess at one.
      const own = sketchOf(entry);
      const concept = own.terms.length ? own : sketchOf({ ...entry, terms: [entry.name] });
      element.hidden = !concept.terms.length || !!entry.deleted;
      if (element.hidden) return;
      const others = kept.filter((other) => other !== entry).map(sketchOf);
      asking.want({ site, version: scanned, entry: entry.id, body: { concept, others } });

      const found = asking.answer?.question.entry === entry.id && asking.answer.content.terms;
      const guess = found && found.length && !own.terms.length ? concept.terms : [];
      const terms = newAmong(entry.terms, [...guess, ...(found || [])]);
      chips.show(terms, nameOf(entry));
      if (asking.failure) setText(about, `None for now. Trying again: ${asking.failure}`);
      else if (!found) setText(about, "Reading the pages that match.");
      else if (terms.length) setText(about, "Words that stand out in the pages that match.");
      else setText(about, "No other word stands out in the pages that match.");
    },
  };
}
