// @ts-check
/** What share of the views the concept figures rest on. */

import { html, setText } from "../../parts/dom.js";
import { counted } from "../../parts/format.js";

const LOW = 0.8;

export class Coverage {
  /** In the legend, while the share is high. */
  line = html("li", { class: "coverage" });
  /** Above the drawings, while it is low. */
  banner = html("p", { class: "coverage banner", role: "note" });

  constructor() {
    this.line.hidden = this.banner.hidden = true;
  }

  /** @param {import("../../shell/api.js").Day[]} days */
  show(days) {
    // A day that waits to be recomputed has no true count yet.
    if (days.some(({ stale }) => stale)) return;
    const views = days.reduce((sum, day) => sum + day.views, 0);
    const withText = days.reduce((sum, day) => sum + day.views_with_text, 0);
    const isLow = withText < LOW * views;
    this.line.hidden = isLow || !views;
    this.banner.hidden = !isLow;
    setText(isLow ? this.banner : this.line, sentence(withText, views));
  }
}

/** @param {number} withText @param {number} views */
function sentence(withText, views) {
  if (!withText) {
    return (
      "No viewed page has text, so concepts are found at most in the words of URLs. " +
      "Start Footfall with --docroot or --fetch, and check its warnings."
    );
  }
  // Rounded down, so that 100% means all.
  const share = Math.floor((100 * withText) / views) || "under 1";
  if (withText >= LOW * views) return `${share}% of views have text`;
  const known = `Page text is known for ${share}% of ${counted(views, "view")}.`;
  return (
    `${known} The rest count for no concept. Check that --docroot holds the whole site, ` +
    "or use --fetch for pages that are made on request."
  );
}
