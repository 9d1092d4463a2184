// @ts-check
/** The analyst's choices, in the URL. Lists are JSON there, since a name may hold any character. */

import { changeState, readState } from "../../shell/state.js";

/**
 * @typedef {import("../../shell/state.js").State} State
 * @typedef {[graph: string, a: string, b: string]} EdgeName
 * @typedef {{concepts: string[], pair?: string}} Focus Some concepts, or a pair by its key.
 */

// The API's limits.
export const MOST_EDGES = 1500;
const MOST_REDRAWS = 99;

/**
 * What cannot be read is passed over: addresses get cut short and mistyped.
 * @param {State} state
 */
export function choicesOf(state) {
  const group = listOf(state.group).filter((name) => typeof name === "string");
  const edge = edgeOf(listOf(state.edge));
  const concepts = group.length ? [...new Set(group)] : state.concept ? [state.concept] : [];
  const redraws = wholeOf(state.redraws, MOST_REDRAWS) ?? 0;
  return {
    edge,
    /** @type {Focus} */
    selected: edge ? { concepts: [], pair: JSON.stringify(edge.slice(1)) } : { concepts },
    hidden: edgesOf(state.hide),
    weigh: state.weigh === "lift" ? "lift" : "visitors",
    backbone: wholeOf(state.backbone, MOST_EDGES),
    redraws,
    drawnWithout: redraws ? edgesOf(state.drawn_without) : [],
  };
}

/** Nothing for the standard view, which is cached. @param {State} state @param {string} period */
export function request(state, period) {
  const { selected, hidden, weigh, backbone, redraws, drawnWithout } = choicesOf(state);
  const parameters = Object.entries({
    hide: hidden.map(textOf),
    group: selected.concepts.length > 1 ? selected.concepts : [],
    weigh: weigh === "lift" ? [weigh] : [],
    backbone: backbone === undefined ? [] : [String(backbone)],
    redraws: redraws ? [String(redraws)] : [],
    drawn_without: drawnWithout.map(textOf),
  }).filter(([, values]) => values.length);
  if (!parameters.length) return undefined;
  return { path: `views/concepts/${period}`, parameters: Object.fromEntries(parameters) };
}

const now = () => choicesOf(readState());

/** @param {string[]} names */
export function selectConcepts(names) {
  const several = names.length > 1;
  const group = several ? textOf([...names].sort()) : undefined;
  changeState({ concept: several ? undefined : names[0], group, edge: undefined });
}

/**
 * Selects it alone, or joins it to the selection. A second time undoes that.
 * @param {string} name
 * @param {boolean} joining
 */
export function toggleConcept(name, joining) {
  const { concepts } = now().selected;
  const others = concepts.filter((other) => other !== name);
  if (joining) selectConcepts(concepts.includes(name) ? others : [...others, name]);
  else selectConcepts(concepts.length && !others.length ? [] : [name]);
}

/** @param {EdgeName} edge */
export function toggleEdge(edge) {
  const again = textOf(edge) === textOf(now().edge);
  changeState({ concept: undefined, group: undefined, edge: again ? undefined : textOf(edge) });
}

/** @param {EdgeName} edge */
export const isHidden = (edge) => now().hidden.map(textOf).includes(textOf(edge));

/** @param {EdgeName} edge */
export function toggleHidden(edge) {
  const others = now().hidden.filter((other) => textOf(other) !== textOf(edge));
  changeState({ hide: listText(isHidden(edge) ? others : [...others, edge]) });
}

export const restoreAll = () => changeState({ hide: undefined });

export function redraw() {
  const { redraws, hidden } = now();
  const next = Math.min(redraws + 1, MOST_REDRAWS);
  changeState({ redraws: String(next), drawn_without: listText(hidden) });
}

/** @param {unknown} value */
function textOf(value) {
  return JSON.stringify(value);
}

/** @param {EdgeName[]} edges */
function listText(edges) {
  return edges.length ? textOf(edges) : undefined;
}

/** @param {string | undefined} text @returns {any[]} */
function listOf(text) {
  try {
    const value = JSON.parse(text ?? "[]");
    return Array.isArray(value) ? value : [];
  } catch {
    return [];
  }
}

/** @param {any} value @returns {EdgeName | undefined} */
function edgeOf(value) {
  if (!Array.isArray(value) || value.some((part) => typeof part !== "string")) return undefined;
  const [graph, a, b] = value;
  if (value.length !== 3 || a === b || !["pages", "users"].includes(graph)) return undefined;
  return precedes(a, b) ? [graph, a, b] : [graph, b, a];
}

/**
 * By code points, as the API orders a pair. JavaScript's `<` goes by UTF-16 units.
 * @param {string} a
 * @param {string} b
 */
function precedes(a, b) {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return (a.codePointAt(i) ?? -1) < (b.codePointAt(i) ?? -1);
}

/** @param {string | undefined} text */
function edgesOf(text) {
  const edges = listOf(text).map(edgeOf);
  return [...new Map(edges.flatMap((edge) => (edge ? [[textOf(edge), edge]] : []))).values()];
}

/** @param {string | undefined} text @param {number} most */
function wholeOf(text, most) {
  return /^\d+$/.test(text ?? "") ? Math.min(Number(text), most) : undefined;
}
