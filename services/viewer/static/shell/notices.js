// @ts-check
/** What the page says when it has nothing to draw, or when the drawing is not current. */

import { dayName } from "../parts/format.js";

/**
 * @typedef {import("./load.js").Scene} Scene
 * @typedef {object} Notice
 * @property {"loading" | "empty" | "failed"} kind
 * @property {string} title
 * @property {string} text What to do about it.
 * @property {string} [code] Something to type.
 * @property {{text: string, href: string}} [link]
 */

const BEHIND_MS = 20000;

/** The drawing that was last seen to be older than its day, and since when. */
let behind = { cached: /** @type {unknown} */ (undefined), since: 0 };

/**
 * @param {Scene} scene
 * @param {import("./state.js").State} state
 * @param {import("../views/index.js").View} view
 * @returns {Notice | undefined} Undefined when there is something to draw.
 */
export function noticeFor({ sites, site, days, day, cached, failure }, state, view) {
  if (site && cached) return view.empty(cached.layout, site);
  if (failure) {
    const text = `${sentence(failure)} This page keeps trying.`;
    return { kind: "failed", title: "The figures cannot be loaded", text };
  }
  if (!site && sites.length) {
    const link = { text: `Open ${sites[0].name}`, href: "./" };
    return { kind: "empty", title: "No such site", text: `${state.site} is not here.`, link };
  }
  if (!site || !days.length) {
    return {
      kind: "empty",
      title: "No data yet",
      text: "No page request has been read. Give Footfall a log, and this page fills in by itself.",
      code: `footfall import access.log --site ${site?.url ?? "https://example.org"}`,
    };
  }
  if (!day) {
    return {
      kind: "empty",
      title: "Nothing on this day",
      text: `${site.name} has no requests for ${dayName(state.day ?? "")}.`,
      link: { text: "Go to the latest day", href: `?${new URLSearchParams({ site: site.name })}` },
    };
  }
  return {
    kind: "loading",
    title: "Drawing this day",
    text: "It takes a few seconds. If nothing appears, start the layout worker.",
    code: "footfall layout",
  };
}

/** A line above a drawing that is not current, or else nothing. @param {Scene} scene */
export function bannerFor({ day, cached, failure }) {
  if (!day || !cached) return "";
  if (failure) return `${sentence(failure)} These are the last figures received.`;
  if (day.stale) return "This day is being recomputed after a change to concepts, text or rules.";
  if (cached.layout.version >= day.version) return "";
  if (behind.cached !== cached) behind = { cached, since: Date.now() };
  if (Date.now() - behind.since < BEHIND_MS) return "";
  return "The drawing is behind the totals. Check that the layout worker is running.";
}

/** @param {string} message */
function sentence(message) {
  return message.charAt(0).toUpperCase() + message.slice(1).replace(/\.?$/, ".");
}
