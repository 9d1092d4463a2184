// @ts-check
/** Says that the concepts are suggestions, until someone has looked them over. */

import { html, setAttributes, setText } from "../../parts/dom.js";
import { count } from "../../parts/format.js";
import { addressAfter, changeState, followInPage } from "../../shell/state.js";

const EDITOR = { view: "editor" };

export class Suggested {
  #text = html("span");
  #link = html("a", {}, "Review");
  element = html("p", { class: "suggested banner", role: "note" }, this.#text, " ", this.#link);

  constructor() {
    this.element.hidden = true;
    followInPage(this.#link, () => changeState(EDITOR));
  }

  /** @param {{concepts: number, suggested?: number}} [site] */
  show({ concepts, suggested = 0 } = { concepts: 0 }) {
    this.element.hidden = !suggested;
    const which = suggested === concepts ? "These concepts" : `${count(suggested)} of these concepts`;
    setText(this.#text, suggested > 1 ? `${which} are suggestions.` : "One concept is a suggestion.");
    setText(this.#link, suggested > 1 ? "Review them" : "Review it");
    setAttributes(this.#link, { href: addressAfter(EDITOR) });
  }
}
