// @ts-check
/** Beside the diagram: the most common moves, or where one concept's readers came from and went. */

import { html, setText, sync } from "../../parts/dom.js";
import { count, counted, figure, share } from "../../parts/format.js";
import { LEFT, NONE, betweenConcepts, originName } from "./figures.js";

/**
 * @typedef {import("./figures.js").Layout} Layout
 * @typedef {{text: string, count: number, concept?: string | null, hue?: string}} Way
 * @typedef {{title: string, ways: Way[], whole: number}} Section
 */

const MOST_WAYS = 7;
const MOST_MOVES = 10;

/** @param {(concept: string | undefined) => void} choose */
export function panel(choose) {
  const [title, about] = [html("h2", { tabindex: -1 }), html("p", { "aria-live": "polite" })];
  const [close, lists] = [html("button", { class: "quiet" }, "Show all"), html("div")];
  /** The button that was pressed goes away. @param {string | undefined} concept */
  const go = (concept) => (choose(concept), title.focus({ preventScroll: true }));
  close.onclick = () => go(undefined);

  /** @param {Way} way */
  function row({ text, concept }) {
    const name = html(concept ? "button" : "span", { class: "name" }, text);
    if (concept) name.onclick = () => go(concept);
    return html("li", {}, name, html("span"), html("span", { class: "share" }), html("i"));
  }

  /** @param {HTMLElement} element @param {Section} section */
  function fill(element, { ways, whole }) {
    const most = Math.max(...ways.map((way) => way.count));
    /** @param {Way} way */
    const key = ({ text, concept }) => JSON.stringify([text, concept]);
    sync(element.children[1], ways, key, row, (item, way) => {
      setText(item.children[1], count(way.count));
      setText(item.children[2], share(way.count, whole));
      item.style.setProperty("--part", `${(100 * way.count) / most}%`);
      item.style.setProperty("--hue", `var(${way.hue ?? "--series-1"})`);
    });
  }

  /** @param {Layout} layout @param {string | undefined} chosen */
  function update(layout, chosen) {
    const { text, sections } = chosen ? aboutConcept(layout, chosen) : aboutAll(layout);
    setText(title, chosen ?? "Most common moves");
    setText(about, text);
    close.hidden = !chosen;
    /** @param {Section} section */
    const create = (section) =>
      html("section", {}, html("h3", {}, section.title), html("ol", { class: "ways" }));
    sync(lists, sections, (section) => section.title, create, fill);
  }

  const header = html("header", {}, title, close);
  const element = html("aside", { class: "side", "aria-label": "Details" }, header, about, lists);
  return { element, update };
}

/** @param {Layout} layout @returns {{text: string, sections: Section[]}} */
function aboutAll(layout) {
  const { moves, stays } = layout.totals;
  const ways = betweenConcepts(layout)
    .slice(0, MOST_MOVES)
    .map((move) => ({ ...move, text: `${move.source} → ${move.target}`, concept: move.source }));
  return {
    text: `${share(moves, stays)} of stays ended in a move.`,
    sections: ways.length ? [{ title: "Between concepts, of all moves", ways, whole: moves }] : [],
  };
}

/** @param {Layout} layout @param {string} name @returns {{text: string, sections: Section[]}} */
function aboutConcept({ concepts, entries, moves }, name) {
  const concept = concepts.find((each) => each.name === name);
  if (!concept) return { text: "No page that was viewed has it as its main concept.", sections: [] };
  const { stays, views, exits } = concept;
  /** @param {"source" | "target"} own @param {"source" | "target"} other */
  const ways = (own, other) =>
    moves
      .filter((move) => move[own] === name)
      .map((move) => ({
        ...{ text: move[other] ?? NONE, count: move.count, concept: move[other] },
        hue: move[other] ? undefined : "--flow-none",
      }));
  const entered = entries
    .filter((entry) => entry.concept === name)
    .map(({ origin, count }) => ({ text: originName(origin), count, hue: `--origin-${origin}` }));
  const left = exits ? [{ text: LEFT, count: exits, hue: "--flow-exit" }] : [];
  const each = stays > 1 ? `, ${figure(views / stays)} each on average` : "";
  return {
    text: `${counted(stays, "stay")} with ${counted(views, "view")}${each}.`,
    sections: [
      section("Its readers came from", [...entered, ...ways("target", "source")], stays),
      section("They went on to", [...left, ...ways("source", "target")], stays),
    ],
  };
}

/**
 * The largest, and the rest as one.
 * @param {string} title @param {Way[]} all @param {number} whole
 */
function section(title, all, whole) {
  const ways = all.toSorted((a, b) => b.count - a.count).slice(0, MOST_WAYS);
  const rest = whole - ways.reduce((sum, way) => sum + way.count, 0);
  if (rest > 0) ways.push({ text: "All others", count: rest, hue: "--flow-folded" });
  return { title, ways, whole };
}
