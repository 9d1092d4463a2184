// @ts-check
/** The much-viewed pages that no concept of the draft matches, and ways to cover them. */

import { html, setText, sync } from "../../parts/dom.js";
import { count, counted, periodName, share } from "../../parts/format.js";
import { Asking } from "./asking.js";
import { wordChips } from "./chips.js";
import { nameOf } from "./draft.js";
import { newAmong } from "./edits.js";

/**
 * @typedef {{page: string, title: string, views: number, has_text: boolean,
 *   words: string[]}} UncoveredPage
 * @typedef {{source: "text" | "urls", period: string | null, views: number,
 *   uncovered_views: number, views_without_text: number, uncovered_pages: number,
 *   top: UncoveredPage[]}} Coverage
 */

const REST_MS = 600;
const PARTS = { matched: "Covered", unmatched: "No term matches", textless: "No text" };

/**
 * @param {() => void} onAnswer
 * @param {{addTerm: (word: string) => void, startFrom: (words: string[]) => void}} actions
 */
export function uncoveredPanel(onAnswer, { addTerm, startFrom }) {
  const summary = html("h2", { role: "status", tabindex: -1 });
  const about = html("p", { class: "about" });
  const meter = shareMeter();
  const list = html("ol", { tabindex: 0, "aria-label": "Uncovered pages" });
  const header = html("header", {}, summary, meter.element, about);
  const element = html("section", { class: "uncovered", "aria-label": "Coverage" }, header, list);
  /** @type {Asking<Coverage>} */
  const asking = new Asking("concepts/coverage", element, onAnswer, REST_MS);
  /** @type {WeakMap<Element, ReturnType<typeof pageRow>>} */
  const rows = new WeakMap();

  function addRow() {
    const row = pageRow(addTerm, startFrom);
    rows.set(row.element, row);
    return row.element;
  }

  return {
    element,
    /**
     * Gives the uncovered share, once it is known.
     * @param {import("./asking.js").Question} question @param {import("./draft.js").Entry} entry
     */
    show(question, entry) {
      asking.want(question);
      const coverage = asking.answer?.content;
      const [title, text] = wording(coverage, asking.failure, entry);
      setText(summary, title);
      setText(about, text);
      meter.show(coverage);
      const [top, hadFocus] = [coverage?.top ?? [], list.contains(document.activeElement)];
      sync(
        list,
        top,
        ({ page }) => page,
        addRow,
        (row, found) => rows.get(row)?.show(found, entry),
      );
      list.hidden = !top.length;
      if (hadFocus && !list.contains(document.activeElement)) (top.length ? list : summary).focus();
      return coverage?.views ? share(coverage.uncovered_views, coverage.views) : "";
    },
  };
}

/**
 * @param {Coverage | undefined} coverage @param {string} failure
 * @param {import("./draft.js").Entry} entry @returns {[string, string]}
 */
function wording(coverage, failure, entry) {
  if (failure) return ["No figures", `Trying again: ${failure}`];
  if (!coverage) return ["Checking the pages", "The first check of a large site takes a moment."];
  const { period, views, uncovered_views, uncovered_pages, source, top } = coverage;
  if (!period || !views) return ["No views yet", "Uncovered pages appear once a log is read."];
  const all = `${counted(views, "view")}, ${periodName(period)}.`;
  if (!uncovered_views) return ["Every view is covered", `Of ${all}`];
  const hints = [
    `${counted(uncovered_pages, "page")} with ${count(uncovered_views)} of ${all}`,
    source === "urls" ? "Only the words of URLs are known; --docroot or --fetch gives text." : "",
    top[0]?.has_text && !top.at(-1)?.has_text ? "Those without text come last." : "",
    !entry.deleted && top.some(({ words }) => words.length)
      ? `A word that you pick goes to “${nameOf(entry)}”.`
      : "",
  ];
  return [`${share(uncovered_views, views)} of views count for no concept`, hints.join(" ")];
}

function shareMeter() {
  /** @param {string} tag */
  const parts = (tag) => Object.keys(PARTS).map((part) => html(tag, { class: part }));
  const bar = html("div", { "aria-hidden": "true" }, ...parts("i"));
  const key = html("p", { class: "about" }, ...parts("span"));
  const element = html("div", { class: "meter" }, bar, key);
  return {
    element,
    /** @param {Coverage | undefined} coverage */
    show(coverage) {
      element.hidden = !coverage?.views;
      if (!coverage?.views) return;
      const { views, uncovered_views: missed, views_without_text: textless } = coverage;
      [views - missed, missed - textless, textless].forEach((part, i) => {
        const [piece, label] = /** @type {HTMLElement[]} */ ([bar.children[i], key.children[i]]);
        piece.style.flexGrow = String(part);
        piece.hidden = label.hidden = !part;
        setText(label, `${Object.values(PARTS)[i]} ${share(part, views)}`);
      });
    },
  };
}

/** @param {(word: string) => void} addTerm @param {(words: string[]) => void} startFrom */
function pageRow(addTerm, startFrom) {
  const [title, path] = [html("strong", { dir: "auto" }), html("small")];
  const [tally, note] = [html("span", { class: "tally" }), html("p", { class: "about" })];
  const start = html("button", { type: "button", class: "start" }, "Start a concept");
  const chips = wordChips(addTerm, () => start.focus());
  const ways = html("div", { class: "ways" }, chips.element, start);
  return {
    element: html("li", {}, title, tally, path, note, ways),
    /** @param {UncoveredPage} found @param {import("./draft.js").Entry} entry */
    show(found, entry) {
      const { page, views, has_text, words } = found;
      setText(title, found.title || page);
      setText(path, found.title ? page : "");
      setText(tally, counted(views, "view"));
      const why = has_text
        ? "No word sets this page apart."
        : "Its text is not known, so no term can match it. Check --docroot, or use --fetch.";
      setText(note, words.length ? "" : why);
      ways.hidden = !words.length;
      chips.show(newAmong(entry.terms, words), entry.deleted ? undefined : nameOf(entry));
      start.ariaLabel = `Start a concept from ${found.title || page}`;
      start.onclick = () => startFrom(words);
    },
  };
}
