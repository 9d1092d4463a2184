// @ts-check
/** What stands above the editor: a refused save, someone else's edit, or the recomputing. */

import { html, setText } from "../../parts/dom.js";
import { count, counted } from "../../parts/format.js";

const STALLED_MS = 15000;

/** The recomputing of history. It is silent until there has been some. */
export function progressLine() {
  const text = html("span");
  const bar = html("progress", { "aria-label": "Recomputing history" });
  const stalled = html(
    "p",
    { class: "stalled", hidden: "" },
    `Nothing has moved for ${STALLED_MS / 1000} seconds, so no metrics worker seems to be running. `,
    "Unless the site is very large, start one with ",
    html("code", {}, "footfall metrics"),
    ". Your concepts are saved.",
  );
  const element = html("div", { class: "card news", role: "status" }, text, bar, stalled);
  let step = "";
  let timer = 0;

  return {
    element,
    /** @param {import("./draft.js").Stored} stored @param {boolean} wasSaved */
    show({ site, progress: { counting, days, stale_days } }, wasSaved) {
      const isBusy = counting || stale_days > 0;
      if (step !== (step = JSON.stringify([site, counting, stale_days]))) {
        clearTimeout(timer);
        stalled.hidden = true;
        if (isBusy) timer = setTimeout(() => (stalled.hidden = false), STALLED_MS);
      }
      element.hidden = !isBusy && !wasSaved;
      element.dataset.kind = isBusy ? "busy" : "done";
      bar.hidden = !isBusy;
      if (counting) bar.removeAttribute("value");
      else bar.setAttribute("value", String(days && 1 - stale_days / days));
      const done = `${count(days - stale_days)} of ${counted(days, "day")}`;
      const doing = counting ? "Counting the terms in every page" : `Recomputing history: ${done}`;
      setText(text, isBusy ? doing : "Saved. Every day's figures follow these concepts.");
    },
  };
}

/** @param {{combine: () => void, discard: () => void}} actions */
export function problemLine({ combine, discard }) {
  const text = html("span");
  const choices = html("div", { class: "choices" });
  for (const [label, action] of /** @type {const} */ ([
    ["Keep both", combine],
    ["Discard mine", discard],
  ])) {
    choices.appendChild(html("button", { type: "button" }, label)).onclick = action;
  }
  const element = html("div", { class: "card news", role: "alert" }, text, choices);
  element.dataset.kind = "problem";

  return {
    element,
    /** @param {import("./draft.js").Draft} draft @param {string} failure */
    show({ theirs, clashes }, failure) {
      element.hidden = !theirs && !failure;
      choices.hidden = !theirs;
      const names = new Intl.ListFormat("en").format(clashes.map((name) => `“${name}”`));
      const overlap = clashes.length
        ? `You both changed ${names}: keeping both keeps your version of that.`
        : "Your changes are to other concepts, so both can be kept.";
      setText(text, theirs ? `Someone else has changed the concepts. ${overlap}` : failure);
    },
  };
}

/** Under the editor, where it moves nothing: what the last edit did, and what a file means. */
export function remarkLine() {
  const said = html("p", { role: "status" });
  const file = html(
    "p",
    { class: "about" },
    "Concepts came from a file. What you save stands until that file changes; ",
    html("code", {}, "footfall concepts export"),
    " keeps it in step.",
  );
  return {
    element: html("div", { class: "remarks" }, said, file),
    /** @param {string} text @param {import("./draft.js").Stored} stored */
    show(text, { from_file }) {
      setText(said, text);
      file.hidden = !from_file;
    },
  };
}
