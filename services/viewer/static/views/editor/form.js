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

/**
 * @param {(entry: Entry, values: Partial<Entry>) => void} onChange
 * @param {{above: HTMLElement, underTerms: HTMLElement}} parts
 */
export function conceptForm(onChange, { above, underTerms }) {
  /** @type {Entry} */
  let entry;
  /** @param {Partial<Entry>} values */
  const change = (values) => onChange(entry, values);
  const name = field("input", "name", "Name", "What the topic is called");
  const description = field("textarea", "description", "Description", "Optional");
  name.input.oninput = () => change({ name: name.input.value });
  description.input.oninput = () => change({ description: description.input.value });

  const terms = termFields((values) => change({ terms: values }));
  const termsNote = html("p", { class: "mistake", id: "editor-terms-mistake" });
  name.input.onkeydown = ({ key, isComposing }) => {
    if (key === "Enter" && !isComposing) terms.element.querySelector("input")?.focus();
  };
  const about = "Case and word endings do not matter. Several words match in a row.";
  const fields = html(
    "fieldset",
    {},
    name.element,
    html(
      "div",
      {},
      html("span", { id: "editor-terms", class: "label" }, "Terms"),
      html("p", { class: "about" }, about),
      terms.element,
      termsNote,
    ),
    underTerms,
    description.element,
  );
  const element = html("section", { class: "card form", "aria-label": "Concept" }, above, fields);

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
        if (shown.id !== entry?.id) fields.scrollTop = 0;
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
    },
    rename() {
      name.input.focus();
      name.input.select();
    },
    /** The first field with a mistake, or else the name. */
    focus() {
      /** @type {HTMLElement} */ (fields.querySelector("[aria-invalid=true]") ?? name.input).focus();
    },
  };
}
