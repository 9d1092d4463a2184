// @ts-check
/** The two concept graphs, and their figures as tooltips and tables. */

import { count, figure } from "../../parts/format.js";

/**
 * @typedef {{id: string, x: number, y: number, r: number, presence: number, consultation: number,
 *   gross_interest: number, pages: number, visitors: number}} Concept
 * @typedef {{source: string, target: string, curve: number[][], graphs: string[],
 *   shared_pages: number, gross_users: number, net_users: number, net_interest_a: number,
 *   net_interest_b: number}} Pair
 * @typedef {{nodes: Concept[], edges: Pair[]}} Layout
 * @typedef {{id: string, title: string, sentence: string, unit: string,
 *   weight: "shared_pages" | "gross_users"}} Graph
 */

/** @type {Graph[]} */
export const GRAPHS = [
  {
    id: "pages",
    title: "Shared pages",
    sentence: "Concepts that are written about together",
    unit: "page",
    weight: "shared_pages",
  },
  {
    id: "users",
    title: "Shared users",
    sentence: "Concepts that the same visitors read",
    unit: "visitor",
    weight: "gross_users",
  },
];

const STRONGEST_TIES = 3;

/** @type {Record<string, (concept: Concept) => string>} */
const OF_CONCEPT = {
  "Gross interest": (concept) => figure(concept.gross_interest),
  Consultation: (concept) => figure(concept.consultation),
  Presence: (concept) => figure(concept.presence),
  "Pages viewed": (concept) => count(concept.pages),
  Visitors: (concept) => count(concept.visitors),
};

/** @type {Record<string, (pair: Pair) => string>} */
const OF_PAIR = {
  "Shared pages": (pair) => count(pair.shared_pages),
  "Gross users": (pair) => count(pair.gross_users),
  "Net users": (pair) => count(pair.net_users),
};

/** @param {Pair} pair */
export const keyOf = (pair) => JSON.stringify([pair.source, pair.target]);

/** @param {Pair} pair @param {string | undefined} id */
export const touches = (pair, id) => pair.source === id || pair.target === id;

/** @param {Concept[]} concepts */
export const byInterest = (concepts) =>
  [...concepts].sort((a, b) => b.gross_interest - a.gross_interest);

/** One graph's edges, the heaviest first. @param {Layout} layout @param {Graph} graph */
export const edgesOf = (layout, { id, weight }) =>
  layout.edges.filter((pair) => pair.graphs.includes(id)).sort((a, b) => b[weight] - a[weight]);

/** @param {Concept} concept @param {Pair[]} edges Heaviest first. @param {Graph} graph */
export function conceptTip(concept, edges, graph) {
  const ties = edges
    .filter((pair) => touches(pair, concept.id))
    .slice(0, STRONGEST_TIES)
    .map((pair) => [
      pair.source === concept.id ? pair.target : pair.source,
      count(pair[graph.weight]),
    ]);
  const rows = Object.entries(OF_CONCEPT).map(([name, of]) => [name, of(concept)]);
  const heading = `Shares most ${graph.unit}s with`;
  return { title: concept.id, sections: [{ rows }, { heading, rows: ties }] };
}

/** @param {Pair} pair */
export function pairTip(pair) {
  const { source, target } = pair;
  const rows = Object.entries(OF_PAIR).map(([name, of]) => [name, of(pair)]);
  const net = [
    [`${source} without ${target}`, figure(pair.net_interest_a)],
    [`${target} without ${source}`, figure(pair.net_interest_b)],
  ];
  const sections = [{ rows }, { heading: "Net interest", rows: net }];
  return { title: `${source} and ${target}`, sections };
}

/** @param {Layout} layout @returns {import("../../parts/tables.js").Table[]} */
export function tables({ nodes, edges }) {
  return [
    {
      title: "Concepts",
      note: "Gross interest is consultation (mentions read) divided by presence (mentions written).",
      columns: ["Concept", ...Object.keys(OF_CONCEPT)],
      names: 1,
      items: byInterest(nodes),
      cells: (concept) => [concept.id, ...Object.values(OF_CONCEPT).map((of) => of(concept))],
    },
    {
      title: "Pairs",
      note: edges.length
        ? "Net figures leave out the pages that hold both concepts."
        : "No two concepts share a page or a visitor on this day.",
      columns: ["A", "B", ...Object.keys(OF_PAIR), "Net interest of A", "Net interest of B"],
      names: 2,
      items: [...edges].sort((a, b) => b.gross_users - a.gross_users),
      cells: (pair) => [
        pair.source,
        pair.target,
        ...Object.values(OF_PAIR).map((of) => of(pair)),
        figure(pair.net_interest_a),
        figure(pair.net_interest_b),
      ],
    },
  ];
}
