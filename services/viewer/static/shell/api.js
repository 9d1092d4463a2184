// @ts-check
/** The client of /api/v1. */

/**
 * @typedef {{name: string, url: string, timezone: string, concepts: number}} Site
 * @typedef {{day: string, views: number, visitors: number, sessions: number, version: number,
 *   updated: string, stale: boolean, layouts: string[]}} Day
 * @typedef {{view: string, period: string, drawn: string, layout: any}} CachedLayout
 */

const TIMEOUT_MS = 15000;
const REMEMBERED = 32;

/** @type {Map<string, {tag: string, content: any}>} */
const answers = new Map();

/**
 * An unchanged answer is the very same object as before, so `===` tells whether to redraw.
 * @param {string} path
 * @param {Record<string, string>} parameters
 */
export async function get(path, parameters = {}) {
  // Relative, so that the viewer also works under a proxy's prefix.
  const url = `api/v1/${path}?${new URLSearchParams(parameters)}`;
  const known = answers.get(url);
  const response = await fetch(url, {
    headers: known ? { "If-None-Match": known.tag } : {},
    cache: "no-store",
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => {
    throw new Error("the viewer does not answer");
  });
  if (known && response.status === 304) return known.content;

  const content = await response.json().catch(() => undefined);
  if (!response.ok || !content) {
    throw new Error(content?.message ?? `the server gave no data (status ${response.status})`);
  }
  answers.delete(url);
  answers.set(url, { tag: response.headers.get("ETag") ?? "", content });
  if (answers.size > REMEMBERED) answers.delete([...answers.keys()][0]);
  return content;
}
