// @ts-check
/** The pages that a concept's terms match, fetched as they are typed. */

import { html, setText } from "../../parts/dom.js";
import { count, counted } from "../../parts/format.js";
import { send } from "../../shell/api.js";

/**
 * @typedef {{term: string, pages: number, mentions: number, same_as: string | null}} TermMatches
 * @typedef {{page: string, title: string, frequency: number, snippet: string[]}} PageMatches
 * @typedef {{source: "text" | "urls", searched: number, pages: number, mentions: number,
 *   terms: TermMatches[], top: PageMatches[]}} Preview
 * @typedef {{site: string, entry: number, terms: string[], scanned: string | null}} Question
 */

const RETRY_MS = 3000;

/** @param {() => void} onAnswer */
export function previewPanel(onAnswer) {
  const summary = html("h2", { role: "status" });
  const about = html("p", { class: "about" });
  const list = html("ol", { tabindex: 0, "aria-label": "Top pages" });
  const header = html("header", {}, summary, about);
  const element = html("section", { class: "card preview", "aria-label": "Preview" }, header, list);

  /** @type {Question} */
  let wanted;
  /** @type {{question: Question, preview: Preview} | undefined} */
  let answer;
  let asked = "";
  let isWaiting = false;

  /** @param {string} title @param {string} text @param {PageMatches[]} pages */
  function say(title, text, pages = []) {
    setText(summary, title);
    setText(about, text);
    list.replaceChildren(...pages.map(pageItem));
    list.hidden = !pages.length;
  }

  /** One question at a time, and then the newest: a fast typist builds no queue. */
  async function ask() {
    const question = wanted;
    if (isWaiting || asked === JSON.stringify(question)) return;
    [asked, isWaiting, element.ariaBusy] = [JSON.stringify(question), true, "true"];
    if (!answer) say("Searching the pages", "The first search of a large site takes a moment.");
    try {
      const path = `concepts/preview?${new URLSearchParams({ site: question.site })}`;
      answer = { question, preview: await send("POST", path, { terms: question.terms }) };
      say(...wording(answer.preview), answer.preview.top);
    } catch (error) {
      answer = undefined;
      say("No preview", `Trying again: ${/** @type {Error} */ (error).message}`);
      setTimeout(() => element.isConnected && ((asked = ""), ask()), RETRY_MS);
    }
    [isWaiting, element.ariaBusy] = [false, "false"];
    onAnswer();
  }

  return {
    element,
    /** Gives the terms' latest counts, if they are of this entry. @param {Question} question */
    show(question) {
      wanted = question;
      ask();
      return answer?.question.entry === question.entry ? answer.preview.terms : undefined;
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
