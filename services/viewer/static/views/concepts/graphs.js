// @ts-check
/** The two concept graphs, as the layout gives them. `docs/api/views.md` describes the fields. */

/**
 * @typedef {{id: string, x: number, y: number, r: number, gross_r: number, presence: number,
 *   consultation: number, gross_interest: number, interest: number, without: string[],
 *   pages: number, visitors: number}} Concept
 * @typedef {{source: string, target: string, curve: number[][], graphs: string[], hidden: string[],
 *   weights: Record<string, number>, ranks: Record<string, number>, shared_pages: number,
 *   gross_users: number, net_users: number, expected_users: number, lift: number | null,
 *   net_interest_a: number, net_interest_b: number}} Pair
 * @typedef {{concepts: string[], presence: number, consultation: number, gross_interest: number,
 *   net_interest: number}} Group
 * @typedef {{nodes: Concept[], edges: Pair[], group: Group | null, days: number, backbone: number,
 *   weigh: string, redraws: number, heaviest: Record<string, number>, unknown: string[]}} Layout
 * @typedef {{id: string, title: string, sentence: string, unit: string, camera: string}} Graph
 */

/** @type {Graph[]} */
export const GRAPHS = [
  {
    id: "pages",
    title: "Shared pages",
    sentence: "Concepts that are written about together",
    unit: "page",
    camera: "pages_zoom",
  },
  {
    id: "users",
    title: "Shared users",
    sentence: "Concepts that the same visitors read",
    unit: "visitor",
    camera: "users_zoom",
  },
];

/** @param {Pair} pair */
export const keyOf = (pair) => JSON.stringify([pair.source, pair.target]);

/** @param {Pair} pair @param {string | undefined} id */
export const touches = (pair, id) => pair.source === id || pair.target === id;

/** @param {Pair} pair @param {string} id */
export const otherEnd = (pair, id) => (pair.source === id ? pair.target : pair.source);

/** Whether the pair's shared pages are left out. @param {Pair} pair */
export const isNet = (pair) => pair.hidden.includes("pages");

/** @param {Layout} layout @param {Graph} graph */
export const byLift = (layout, graph) => graph.id === "users" && layout.weigh === "lift";

/** @param {Concept[]} concepts */
export const byInterest = (concepts) =>
  [...concepts].sort((a, b) => b.gross_interest - a.gross_interest);

/** One graph's edges, the heaviest first. @param {Layout} layout @param {Graph} graph */
export const edgesOf = (layout, { id }) =>
  layout.edges
    .filter((pair) => pair.graphs.includes(id))
    .sort((a, b) => b.weights[id] - a.weights[id]);

/** @param {Layout} layout @param {string | undefined} key */
export const pairOf = (layout, key) =>
  key ? layout.edges.find((pair) => keyOf(pair) === key) : undefined;

/**
 * The backbone, edges that have turned net, and the selected edge or group; the heaviest first.
 * @param {Layout} layout
 * @param {Graph} graph
 * @param {number} backbone
 * @param {import("./choices.js").Focus} selected
 */
export function drawnEdges(layout, graph, backbone, selected) {
  // A lone concept's other edges would be a fan across the picture. The details list them.
  const focus = selected.concepts.length === 1 ? { concepts: [] } : selected;
  return edgesOf(layout, graph).filter(
    (pair) =>
      !pair.hidden.includes(graph.id) &&
      (pair.ranks[graph.id] < backbone || isNet(pair) || inFocus(pair, focus)),
  );
}

/**
 * The pair itself, a lone concept's edges, or those within a group.
 * @param {Pair} pair
 * @param {import("./choices.js").Focus} focus
 */
export function inFocus(pair, { concepts, pair: key }) {
  if (key) return keyOf(pair) === key;
  if (concepts.length === 1) return touches(pair, concepts[0]);
  return concepts.includes(pair.source) && concepts.includes(pair.target);
}

/**
 * A cached layout that an earlier algorithm drew, until the worker has drawn it again.
 * @param {Layout} layout
 */
export const isOutdated = (layout) => layout.backbone === undefined;
