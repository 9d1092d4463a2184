// @ts-check
/** The fields of one concept. */

import { html, setText } from "../../parts/dom.js";
import { showMistake, termFields } from "./terms.js";

/** @typedef {import("./draft.js").Entry} Entry */

/** @param {string} tag @param {string} key @param {string} label @param {string} placeholder */
function field(tag, key, label, placeholder) {
  const id = `editor-${key}`;
  const attributes = { id, placeholder, "aria-describedby": `${id}-mistake`, dir: "auto" };
  const input = /** @type {HTMLInputElement} */ (html(tag, { ...attributes, autocomplete: "off" }));
  const note = html("p", { class: "mistake", id: `${id}-mistake` });
  return { input, note, element: html("div", {}, html("label", { for: id }, label), input, note) };
}

/** @param {() => void} onChange @param {(entry: Entry) => void} onDelete */
export function conceptForm(onChange, onDelete) {
  /** @type {Entry} */
  let entry;
  /** @param {Partial<Entry>} values */
  const change = (values) => {
    Object.assign(entry, values);
    onChange();
  };
  const name = field("input", "name", "Name", "What the topic is called");
  const description = field("textarea", "description", "Description", "Optional");
  name.input.oninput = () => change({ name: name.input.value });
  description.input.oninput = () => change({ description: description.input.value });

  const terms = termFields((values) => change({ terms: values }));
  const termsNote = html("p", { class: "mistake", id: "editor-terms-mistake" });
  const about = "Case and word endings do not matter. Several words match in a row.";
  const fields = html(
    "fieldset",
    {},
    name.element,
    description.element,
    html(
      "div",
      {},
      html("span", { id: "editor-terms" }, "Terms"),
      html("p", { class: "about" }, about),
      terms.element,
      termsNote,
    ),
  );
  const remove = html("button", { type: "button" });
  remove.onclick = () => (entry.deleted ? change({ deleted: false }) : onDelete(entry));
  const fate = html("p", { class: "about" });
  const footer = html("footer", {}, remove, fate);
  const element = html("section", { class: "card form", "aria-label": "Concept" }, fields, footer);

  return {
    element,
    /**
     * The fields are written only for another entry, so nothing disturbs typing.
     * @param {Entry} shown
     * @param {import("./draft.js").Mistakes | undefined} mistakes
     * @param {import("./preview.js").TermMatches[] | undefined} matches
     */
    show(shown, mistakes, matches) {
      if (shown !== entry) {
        entry = shown;
        name.input.value = entry.name;
        description.input.value = entry.description;
        terms.fill(entry.terms);
      }
      showMistake(name.input, name.note, mistakes?.name ?? "");
      showMistake(description.input, description.note, mistakes?.description ?? "");
      terms.annotate(mistakes?.each ?? [], matches);
      setText(termsNote, mistakes?.terms ?? "");
      if (mistakes?.terms) terms.element.getElementsByTagName("input")[0].ariaInvalid = "true";
      fields.toggleAttribute("disabled", !!entry.deleted);
      setText(remove, entry.deleted ? "Restore concept" : "Delete concept");
      setText(fate, entry.deleted ? "It goes when you save." : "");
    },
    /** The first field with a mistake, or else the name. */
    focus() {
      /** @type {HTMLElement} */ (fields.querySelector("[aria-invalid=true]") ?? name.input).focus();
    },
  };
}
