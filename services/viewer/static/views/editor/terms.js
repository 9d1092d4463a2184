// @ts-check
/** A concept's terms: a field for each, with its own count, and an empty one at the end. */

import { html, setText, svg } from "../../parts/dom.js";
import { counted } from "../../parts/format.js";

/** @typedef {import("./preview.js").TermMatches} TermMatches */

let lastId = 0;

/** @param {HTMLElement} field @param {HTMLElement} note @param {string} mistake */
export function showMistake(field, note, mistake) {
  field.ariaInvalid = String(!!mistake);
  setText(note, mistake);
}

/** @param {(terms: string[]) => void} onChange Gets the value of every field, in order. */
export function termFields(onChange) {
  const element = html("ul", { class: "terms", "aria-labelledby": "editor-terms" });
  const inputs = () => [...element.getElementsByTagName("input")];

  function changed() {
    if (inputs().at(-1)?.value !== "") element.append(row(""));
    onChange(inputs().map((input) => input.value));
  }

  /** @param {string} term */
  function row(term) {
    const id = `editor-term-${++lastId}`;
    const input = /** @type {HTMLInputElement} */ (
      html("input", { placeholder: "Add a term", autocapitalize: "off", dir: "auto" })
    );
    input.value = term;
    input.ariaLabel = "Term";
    input.setAttribute("aria-describedby", `${id}-count ${id}-mistake`);
    const cross = svg("path", { d: "m4 4 8 8m0-8-8 8" });
    const icon = svg("svg", { class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true" }, cross);
    const remove = html("button", { type: "button", class: "quiet" }, icon);
    const tally = html("span", { class: "tally", id: `${id}-count` });
    const mistake = html("p", { class: "mistake", id: `${id}-mistake` });
    const item = html("li", {}, input, tally, remove, mistake);

    /** @param {number} step */
    const neighbour = (step) => inputs()[inputs().indexOf(input) + step];
    /** @param {number} step Where the focus goes. */
    const drop = (step) => {
      (neighbour(step) ?? neighbour(-step))?.focus();
      item.remove();
      changed();
    };
    remove.onclick = () => drop(1);
    input.oninput = changed;
    input.onkeydown = (event) => {
      if (event.isComposing) return;
      if (event.key === "Enter" || event.key === "ArrowDown") neighbour(1)?.focus();
      else if (event.key === "ArrowUp") neighbour(-1)?.focus();
      else if (event.key === "Backspace" && !input.value && !event.repeat) drop(-1);
      else return;
      event.preventDefault();
    };
    input.onpaste = (event) => {
      const pasted = (event.clipboardData?.getData("text") ?? "").split(/[\r\n\t,;，、]/);
      const [first, ...rest] = pasted.map((text) => text.trim()).filter(Boolean);
      if (!rest.length) return;
      event.preventDefault();
      input.setRangeText(first);
      item.after(...rest.map(row));
      changed();
      neighbour(rest.length + 1)?.focus();
    };
    return item;
  }

  return {
    element,
    /** @param {string[]} terms */
    fill(terms) {
      element.replaceChildren(...[...terms, ...(terms.at(-1) === "" ? [] : [""])].map(row));
    },
    /** @param {string[]} mistakes @param {TermMatches[] | undefined} matches */
    annotate(mistakes, matches) {
      const byTerm = Map.groupBy(matches ?? [], ({ term }) => term);
      inputs().forEach((input, i) => {
        const [, tally, remove, note] = /** @type {HTMLElement[]} */ ([
          ...element.children[i].children,
        ]);
        const term = input.value.trim();
        showMistake(input, note, mistakes[i] ?? "");
        remove.ariaLabel = `Remove ${term || "this term"}`;
        const found = byTerm.get(term)?.shift();
        // While a count is on its way, the last one stays, so that typing does not flicker.
        if (found) showTally(tally, found);
        else if (!term || mistakes[i] || !matches) setText(tally, "");
      });
    },
  };
}

/** @param {HTMLElement} tally @param {TermMatches} found */
function showTally(tally, { pages, mentions, same_as }) {
  tally.dataset.kind = same_as !== null ? "alike" : mentions ? "found" : "dead";
  const counts = mentions ? `${counted(mentions, "time")} in ${counted(pages, "page")}` : "no match";
  setText(tally, (tally.title = same_as === null ? counts : `same as “${same_as}”`));
}
