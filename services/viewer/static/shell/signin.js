// @ts-check
/** Asks for a token when the viewer wants one, and then carries on with the request. */

import { html, setText } from "../parts/dom.js";
import { fitsInHeader, heldToken, keepToken, takeFromAddress } from "./token.js";

/** @typedef {(token: string) => Promise<Response>} Attempt */

/** By the code of the refusal. */
const WORDS = {
  token_required: {
    title: "Sign in to Footfall",
    text: "These figures are private. Whoever runs this viewer can give you a token.",
    label: "Token",
    action: "Sign in",
  },
  write_token_required: {
    title: "Changes need the write token",
    text: "What you save here changes for everyone, so it takes a token of its own.",
    label: "Write token",
    action: "Continue",
  },
};

const signOut = html("button", { class: "quiet" }, "Sign out");
/** The open question. Requests that are refused meanwhile wait for it. @type {Promise<unknown> | undefined} */
let asking;

/** Gives the refusal itself only if the user declines. @param {Attempt} attempt */
export async function withToken(attempt) {
  for (;;) {
    const token = heldToken();
    const response = await attempt(token);
    const wanted = await wantedBy(response);
    if (!wanted) return response;
    if (asking) await asking;
    else if (token === heldToken()) {
      const answer = (asking = askFor(wanted, attempt).finally(() => (asking = undefined)));
      return (await answer) ?? response;
    }
  }
}

/** A proxy's own 401 is not ours to answer. @param {Response} response */
async function wantedBy(response) {
  if (response.status !== 401 && response.status !== 403) return undefined;
  const problem = await response.clone().json().catch(() => undefined);
  const code = problem?.error;
  return Object.hasOwn(WORDS, code) ? /** @type {keyof typeof WORDS} */ (code) : undefined;
}

/**
 * A token is tried on the request itself, so that a wrong one never replaces a good one.
 * @param {keyof typeof WORDS} wanted @param {Attempt} attempt
 * @returns {Promise<Response | undefined>}
 */
function askFor(wanted, attempt) {
  const isDoor = wanted === "token_required"; // there is nothing to go back to
  const { dialog, form, field, lasting, note, cancel, submit } = dialogFor(wanted, isDoor);
  if (isDoor && heldToken()) setText(note, "The token that this page had is not valid.");

  /** @param {string} message */
  function refuse(message) {
    setText(note, message);
    field.ariaInvalid = "true";
    field.select();
  }

  return new Promise((resolve) => {
    /** @param {Response} [response] */
    function finish(response) {
      dialog.onclose = null;
      dialog.close();
      dialog.remove();
      signOut.hidden = !heldToken();
      resolve(response);
    }

    cancel.onclick = () => dialog.close();
    dialog.onclose = () => {
      // A request that is on its way cannot be called back.
      if (isDoor || submit.disabled) dialog.showModal();
      else finish();
    };
    form.onsubmit = async (event) => {
      event.preventDefault();
      const token = field.value.trim();
      submit.disabled = true;
      try {
        const response = fitsInHeader(token) ? await attempt(token) : undefined;
        if (!response || (await wantedBy(response))) {
          return refuse(isDoor ? "That token is not valid." : "That is not the write token.");
        }
        keepToken(token, lasting.checked);
        finish(response);
      } catch {
        refuse("The viewer does not answer. Try again.");
      } finally {
        submit.disabled = false;
      }
    };
    // Inside an open menu, which a dialog elsewhere would close.
    ((!isDoor && document.querySelector(":popover-open")) || document.body).append(dialog);
    dialog.showModal();
  });
}

/** @param {keyof typeof WORDS} wanted @param {boolean} isDoor */
function dialogFor(wanted, isDoor) {
  const { title, text, label, action } = WORDS[wanted];
  const [field, lasting] = /** @type {HTMLInputElement[]} */ ([
    html("input", { type: "password", autocomplete: "current-password", required: "" }),
    html("input", { type: "checkbox" }),
  ]);
  const [cancel, submit] = /** @type {HTMLButtonElement[]} */ ([
    html("button", { type: "button" }, "Cancel"),
    html("button", { class: "primary" }, action),
  ]);
  const note = html("p", { role: "alert" });
  const form = html(
    "form",
    {},
    html("h2", {}, title),
    html("p", {}, text),
    html("label", { class: "field" }, label, field),
    note,
    html("label", { class: "check" }, lasting, "Remember on this device"),
    html("footer", {}, isDoor ? "" : cancel, submit),
  );
  const attributes = { id: "sign-in", class: isDoor ? "door" : "", "aria-label": title };
  const dialog = /** @type {HTMLDialogElement} */ (html("dialog", attributes, form));
  dialog.onkeydown = (event) => event.stopPropagation(); // the page's shortcuts
  return { dialog, form, field, lasting, note, cancel, submit };
}

takeFromAddress();
addEventListener("hashchange", () => takeFromAddress() && location.reload());
document.head.append(html("link", { rel: "stylesheet", href: "static/styles/signin.css" }));
document.getElementById("bar")?.append(signOut);
signOut.hidden = !heldToken();
signOut.onclick = () => {
  keepToken("");
  location.reload();
};
