// @ts-check
/** The pages that a concept's terms match, fetched as they are typed. */

import { html, setText } from "../../parts/dom.js";
import { count, counted } from "../../parts/format.js";
import { Asking } from "./asking.js";

/**
 * @typedef {{term: string, pages: number, mentions: number, same_as: string | null}} TermMatches
 * @typedef {{page: string, title: string, frequency: number, snippet: string[]}} PageMatches
 * @typedef {{source: "text" | "urls", searched: number, pages: number, mentions: number,
 *   terms: TermMatches[], top: PageMatches[]}} Preview
 */

/** @param {() => void} onAnswer */
export function previewPanel(onAnswer) {
  const summary = html("h2", { role: "status" });
  const about = html("p", { class: "about" });
  const list = html("ol", { tabindex: 0, "aria-label": "Top pages" });
  const header = html("header", {}, summary, about);
  const element = html("section", { class: "preview", "aria-label": "Preview" }, header, list);
  /** @type {Asking<Preview>} */
  const asking = new Asking("concepts/preview", element, onAnswer);
  /** @type {Preview | undefined} */
  let shown;

  /** @returns {[string, string]} */
  function standIn() {
    if (asking.failure) return ["No preview", `Trying again: ${asking.failure}`];
    return ["Searching the pages", "The first search of a large site takes a moment."];
  }

  return {
    element,
    /** Gives the terms' latest counts, if they are of this entry.
     * @param {import("./asking.js").Question} question */
    show(question) {
      asking.want(question);
      const preview = asking.answer?.content;
      const [title, text] = preview ? wording(preview) : standIn();
      setText(summary, title);
      setText(about, text);
      if (preview !== shown) list.replaceChildren(...(preview?.top ?? []).map(pageItem));
      shown = preview;
      list.hidden = !list.children.length;
      return asking.answer?.question.entry === question.entry ? preview?.terms : undefined;
    },
  };
}

/** @param {Preview} preview @returns {[string, string]} */
function wording({ source, searched, pages, mentions, terms, top }) {
  const urls = source === "urls" ? " Only the words of URLs are known; --docroot gives text." : "";
  const all = counted(searched, "page");
  if (!searched) return ["No pages yet", "Matches appear once a log or the site's text is read."];
  if (!terms.length) return ["Type a term", `See at once which of ${all} it matches.${urls}`];
  if (!pages) return ["No page matches", `None of ${all} holds these terms.${urls}`];
  const shown = pages > top.length ? `The top ${top.length} pages` : "Every page that matches";
  const title = `${counted(mentions, "mention")} in ${count(pages)} of ${all}`;
  return [title, `${shown}, by number of mentions.${urls}`];
}

/** @param {PageMatches} found */
function pageItem({ page, title, frequency, snippet }) {
  const pieces = snippet.map((text, i) => (i % 2 ? html("mark", {}, text) : text));
  const isOwnSnippet = !title && snippet.join("") === page;
  return html(
    "li",
    {},
    html("strong", { dir: "auto" }, ...(isOwnSnippet ? pieces : [title || page])),
    html("span", { class: "tally" }, counted(frequency, "mention")),
    title ? html("small", {}, page) : "",
    isOwnSnippet ? "" : html("p", { dir: "auto" }, ...pieces),
  );
}
