// @ts-check
/** One finding in full: its sentence, which is the link, its evidence, and bars for its causes. */

import { html, setText, sync } from "../../parts/dom.js";
import { causeName, kindMark, kindName, leadTo } from "./findings.js";

/** @typedef {{finding: import("./findings.js").Finding}} Item */

const GROUPS = { page: "Pages", referrer: "Referrers" };

/** @param {Item} item */
export function cardOf({ finding: { kind } }) {
  return html(
    "li",
    { class: "card" },
    html(
      "div",
      {},
      html("p", { class: "kind" }, kindMark(kind), kindName(kind)),
      html("h2", {}, html("a")),
      html("ul", { class: "evidence", "aria-label": "Evidence" }),
    ),
    html("div", { class: "causes" }),
  );
}

/** @param {HTMLElement} card @param {Item} item */
export function fillCard(card, { finding }) {
  const [{ children }, causes] = card.children;
  setText(leadTo(card.getElementsByTagName("a")[0], finding.view), finding.sentence);
  sync(children[2], [...new Set(finding.evidence)], String, () => html("li"), setText);

  // A page is no cause of its own rise.
  const subject = finding.concepts.length ? undefined : finding.pages[0];
  const others = finding.causes.filter(({ name }) => name !== subject);
  const groups = Object.entries(GROUPS)
    .map(([kind, title]) => ({ title, own: others.filter((one) => one.kind === kind) }))
    .filter(({ own }) => own.length);
  sync(
    causes,
    groups,
    ({ title }) => title,
    ({ title }) => html("div", {}, html("h3", {}, title), html("dl")),
    (group, { own }) => sync(group.children[1], own, ({ name }) => name, barOf, fillBar),
  );
}

/** @param {import("./findings.js").Cause} cause */
function barOf(cause) {
  return html("div", {}, html("dt", { title: causeName(cause) }, causeName(cause)), html("dd"));
}

/** @param {HTMLElement} bar @param {import("./findings.js").Cause} cause */
function fillBar(bar, { share }) {
  const percent = `${Math.round(100 * share)}%`;
  bar.style.setProperty("--share", percent);
  setText(bar.children[1], percent);
}
