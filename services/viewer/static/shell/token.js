// @ts-check
/** Where the page keeps its token. Not in a cookie: no other site can make the browser send it. */

/** Viewers under one proxy's prefixes share an origin. */
const KEY = `footfall.token ${location.pathname}`;

/** @type {("sessionStorage" | "localStorage")[]} */
const STORES = ["sessionStorage", "localStorage"];

let held = STORES.map((name) => inStore(name, (store) => store.getItem(KEY))).find(Boolean) ?? "";

export const heldToken = () => held;

/** @param {string} token */
export const fitsInHeader = (token) => /^[!-~]+$/.test(token);

/** @param {string} token Empty to forget it. @param {boolean} lasting Beyond this tab. */
export function keepToken(token, lasting = false) {
  held = token;
  inStore("sessionStorage", (store) => store.removeItem(KEY));
  if (!token) STORES.forEach((name) => inStore(name, (store) => store.removeItem(KEY)));
  else inStore(lasting ? "localStorage" : "sessionStorage", (store) => store.setItem(KEY, token));
}

/** Takes `#token=…` out of the address. A fragment is never sent to a server. */
export function takeFromAddress() {
  const given = /^#token=(.*)/.exec(location.hash)?.[1];
  if (given === undefined) return false;
  history.replaceState(null, "", location.pathname + location.search);
  // Not as a query is read, where the + of base64 would become a space.
  const token = given.replace(/%([2-7][0-9a-f])/gi, (escape) => decodeURIComponent(escape));
  if (fitsInHeader(token)) keepToken(token);
  return true;
}

/**
 * A frame on another site may be denied storage. Its token then lasts until it is loaded again.
 * @template T @param {(typeof STORES)[number]} name @param {(store: Storage) => T} use
 */
function inStore(name, use) {
  try {
    return use(window[name]);
  } catch {
    return undefined;
  }
}
