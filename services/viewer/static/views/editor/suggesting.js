// @ts-check
/** Asking for suggested concepts, and what invites the user to answer them. */

import { html, setText } from "../../parts/dom.js";
import { counted } from "../../parts/format.js";
import { send } from "../../shell/api.js";
import { MAX_CONCEPTS, MAX_PHRASE, sketchOf } from "./draft.js";

/** @typedef {import("./draft.js").Draft} Draft */

/**
 * Asks again if a concept was accepted meanwhile, since the answer might repeat it.
 * @param {string} site @param {Draft} draft @returns {Promise<import("./edits.js").Suggestions>}
 */
export async function suggestionsFor(site, draft) {
  const accepted = () =>
    draft.kept
      .filter((entry) => !entry.suggested)
      .slice(0, MAX_CONCEPTS)
      .map((it) => ({ name: [...it.name].slice(0, MAX_PHRASE).join(""), ...sketchOf(it) }));
  for (;;) {
    const concepts = accepted();
    const path = `concepts/suggestions?${new URLSearchParams({ site })}`;
    const answer = await send("POST", path, { concepts });
    if (JSON.stringify(concepts) === JSON.stringify(accepted())) return answer;
  }
}

/** @param {{suggest: () => void, acceptAll: () => void, add: () => void}} actions */
export function suggestionControls(actions) {
  const again = html("button", { type: "button" });
  const first = html("button", { type: "button", class: "primary" });
  const add = html("button", { type: "button" }, "Add the first concept");
  const all = html("button", { type: "button" }, "Accept all");
  again.onclick = first.onclick = actions.suggest;
  add.onclick = actions.add;
  all.onclick = actions.acceptAll;

  const [waiting, advice] = [html("strong"), html("span")];
  const banner = html("div", { class: "card news" }, html("p", {}, waiting, " ", advice), all);
  banner.dataset.kind = "suggested";
  const outcome = html("p", { class: "outcome", role: "status" });
  const invitation = html(
    "div",
    { class: "notice" },
    html("h2", {}, "What is this site about?"),
    html(
      "p",
      {},
      "A concept is a topic and a few words that signal it, such as Baking: bread, oven, ",
      "sourdough. Footfall can find them in the site's own words, for you to keep or change.",
    ),
    html("div", { class: "choices" }, first, add),
    outcome,
    html("p", {}, "Or bring a file: ", html("code", {}, "footfall concepts import concepts.toml")),
  );

  return {
    again,
    banner,
    invitation,
    /** @param {import("./session.js").Session} session */
    show({ draft: { suggestions, entries }, stored: { scanned }, isSuggesting: isBusy, said }) {
      const hasHadSome = entries.some((entry) => entry.suggested || entry.was?.suggested);
      const label = hasHadSome ? "Suggest again" : "Suggest concepts";
      for (const button of [again, first]) {
        setText(button, isBusy ? "Finding topics…" : label);
        button.ariaDisabled = String(isBusy);
      }
      invitation.hidden = entries.length > 0;
      setText(outcome, entries.length ? "" : said);
      banner.hidden = !suggestions.length;
      const source = scanned ? "the site's text" : "the words of URLs";
      setText(waiting, `${counted(suggestions.length, "suggestion")} from ${source}.`);
      setText(advice, "Accept, rename, merge or drop each. “Suggest again” replaces the rest.");
    },
  };
}
