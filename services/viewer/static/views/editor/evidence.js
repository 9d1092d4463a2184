// @ts-check
/** The pane beside the form: the pages that a concept matches, or those that none does. */

import { html, setText } from "../../parts/dom.js";
import { segments } from "../../parts/segments.js";
import { changeState, readState } from "../../shell/state.js";
import { sketchOf } from "./draft.js";
import { previewPanel } from "./preview.js";
import { uncoveredPanel } from "./uncovered.js";

/** @typedef {import("./draft.js").Entry} Entry */

const PANES = { matching: "Matching pages", uncovered: "Uncovered pages" };
/** Coverage is asked for again when the views have grown by this factor, and not on every poll. */
const GROWTH = 1.25;

/** @param {() => void} onAnswer @param {Parameters<typeof uncoveredPanel>[1]} actions */
export function evidencePane(onAnswer, actions) {
  const [preview, uncovered] = [previewPanel(onAnswer), uncoveredPanel(onAnswer, actions)];
  const choice = segments("Pages", PANES, (pane) => {
    changeState({ pages: pane === "uncovered" ? pane : undefined });
  });
  const share = html("small");
  choice.element.lastElementChild?.append(share);
  const parts = [choice.element, preview.element, uncovered.element];

  return {
    element: html("div", { class: "card evidence" }, ...parts),
    /**
     * Gives the latest counts of the entry's terms.
     * @param {import("./draft.js").Stored} stored @param {Entry} entry @param {Entry[]} kept
     * @param {import("../../shell/api.js").Day[]} days
     */
    show({ site, scanned }, entry, kept, days) {
      const pane = readState().pages === "uncovered" ? "uncovered" : "matching";
      choice.show(pane);
      preview.element.hidden = pane !== "matching";
      uncovered.element.hidden = pane !== "uncovered";

      const views = days.slice(-30).reduce((sum, day) => sum + day.views, 0);
      const version = [scanned, days.length, Math.ceil(Math.log1p(views) / Math.log(GROWTH))];
      const concepts = kept.map(sketchOf).filter(({ terms }) => terms.length);
      setText(share, uncovered.show({ site, version, body: { concepts } }, entry));
      return preview.show({ site, version: scanned, entry: entry.id, body: sketchOf(entry) });
    },
  };
}
