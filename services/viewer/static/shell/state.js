// @ts-check
/** All view state lives in the URL's query, so that back, forward and sharing work. */

/**
 * The shell reads `site`, `day` (absent: follow the latest), `view` and `as`. Views add their own.
 * @typedef {Record<string, string | undefined>} State
 */

const SETTLE_MS = 200;

/** @type {(() => void)[]} */
const listeners = [];
let query = new URLSearchParams(location.search);
let timer = 0;

/** @returns {State} */
export function readState() {
  return Object.fromEntries([...query].filter(([, value]) => value));
}

/**
 * @param {State} changes An undefined value removes its key.
 * @param {{gesture?: boolean}} options The many steps of a gesture add nothing to the history.
 */
export function changeState(changes, { gesture = false } = {}) {
  const before = address();
  for (const [key, value] of Object.entries(changes)) {
    if (value === undefined) query.delete(key);
    else query.set(key, value);
  }
  if (address() === before) return;
  clearTimeout(timer);
  if (gesture) {
    // Browsers refuse more than a few changes of address a second.
    timer = setTimeout(() => history.replaceState(null, "", address()), SETTLE_MS);
  } else {
    history.replaceState(null, "", before);
    history.pushState(null, "", address());
  }
  listeners.forEach((listener) => listener());
}

/** @param {() => void} listener */
export function onStateChange(listener) {
  listeners.push(listener);
}

function address() {
  return location.pathname + (query.size ? `?${query}` : "");
}

addEventListener("popstate", () => {
  clearTimeout(timer);
  query = new URLSearchParams(location.search);
  listeners.forEach((listener) => listener());
});
