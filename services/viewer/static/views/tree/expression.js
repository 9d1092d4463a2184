// @ts-check
/** The expression box, with its presets. A mistake is marked where it stands. */

import { html } from "../../parts/dom.js";
import { get } from "../../shell/api.js";
import { changeState, readState } from "../../shell/state.js";
import { request } from "./choices.js";
import { entry, opener } from "./fields.js";

/** @param {import("./menus.js").Current} current */
export function expressionBox(current) {
  const field = /** @type {HTMLInputElement} */ (
    html("input", {
      "aria-label": "Expression",
      "aria-describedby": "tree-mistake",
      spellcheck: "false",
    })
  );
  const mistake = html("div", { id: "tree-mistake", class: "mistake", role: "alert" });
  const box = html("form", {}, field);
  /** @type {string | undefined} */
  let applied;

  /** Tried first, so that a mistake leaves the picture and the history alone. */
  async function apply() {
    const typed = field.value;
    const changes = { expression: typed.trim() ? typed : undefined, tube: undefined };
    const asked = request({ ...readState(), ...changes }, current.scene?.period ?? "");
    if (changes.expression && asked) {
      const parameters = { ...asked.parameters, site: current.scene?.site?.name };
      const problem = await get(asked.path, parameters).then(
        () => undefined,
        (error) => error.status === 400 && error,
      );
      if (field.value !== typed) return;
      if (problem) return point(typed, problem);
    }
    clear();
    changeState(changes);
  }

  /** @param {string} typed @param {{message: string, position?: number, length?: number}} problem */
  function point(typed, { message, position, length = 1 }) {
    field.ariaInvalid = "true";
    mistake.replaceChildren(html("span", {}, message));
    if (position === undefined) return;
    const letters = [...typed]; // the server counts code points
    const [before, wrong, after] = [
      [0, position],
      [position, position + length],
      [position + length],
    ].map((ends) => letters.slice(...ends).join(""));
    mistake.prepend(html("code", {}, before, html("mark", {}, wrong || " "), after));
    field.setSelectionRange(before.length, before.length + wrong.length);
  }

  function clear() {
    field.ariaInvalid = null;
    mistake.replaceChildren();
  }

  /** @param {() => void} close */
  function presets(close) {
    const list = html("div", {}, html("small", {}, "Loading"));
    /** @param {{title: string, about: string, expression: string}} preset */
    const entryOf = ({ title, about, expression }) =>
      entry(title, about, () => {
        close();
        field.value = expression;
        apply();
      });
    get(`presets/${current.scene?.period}`, { site: current.scene?.site?.name }).then(
      ({ layout }) => list.replaceChildren(...layout.presets.map(entryOf)),
      (error) => list.replaceChildren(html("small", {}, error.message)),
    );
    const signs =
      "Also: a + b, a - b, a :: b (common), a -. b (minus in), a .- b (minus out), a except b";
    return [list, html("p", {}, signs)];
  }

  box.onsubmit = (event) => {
    event.preventDefault();
    apply();
  };
  return {
    element: html("div", { class: "expression" }, ...opener("Presets", presets), box),
    mistake,
    /** @param {string | undefined} expression */
    show(expression) {
      field.placeholder = `An expression, such as filter(${current.scene?.period}, visits >= 10)`;
      if (expression === applied) return;
      field.value = (applied = expression) ?? "";
      clear();
    },
  };
}
