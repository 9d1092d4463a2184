// @ts-check
/** The flows in words, tooltips and tables. */

import { count, counted, share } from "../../parts/format.js";
import { ORIGINS } from "../referrers/figures.js";

/**
 * @typedef {{column: "from" | "read" | "next", kind: string, name: string | null, count: number,
 *   y: number, height: number, thickness: number}} Node
 * @typedef {Record<"source" | "target" | "count" | "source_y" | "target_y" | "thickness", number>}
 *   Ribbon
 * @typedef {{height: number, nodes: Node[], ribbons: Ribbon[]}} Diagram
 * @typedef {{name: string | null, small: boolean} & Record<string, any>} Concept
 * @typedef {{source: string | null, target: string | null, count: number}} Move
 * @typedef {{origin: string, concept: string | null, count: number}} Entry
 * @typedef {object} Layout
 * @property {Record<"views" | "stays" | "within" | "sessions" | "moves" | "pairs", number>} totals
 * @property {{frozen: string[], waiting: string[]}} without_flows
 * @property {Concept[]} concepts
 * @property {Entry[]} entries
 * @property {Move[]} moves The largest first.
 * @property {number} folded
 * @property {{sessions: Diagram, moves: Diagram}} diagrams
 */

export const [NONE, LEFT] = ["No concept", "Left the site"];
/** @type {Record<string, string>} */
const ENTERED = { ...ORIGINS, direct: "Direct", site: "This site" };
/** @type {Record<string, string>} */
const FIGURES = {
  views: "Views",
  stays: "Stays",
  entries: "Began a session",
  moves_in: "Came from another topic",
  moves_out: "Went on to another topic",
  exits: "Left the site",
};

/** @param {string} origin */
export const originName = (origin) => ENTERED[origin] ?? origin;

/** @param {Node} node @param {Layout} layout */
export function labelOf({ kind, name }, { folded }) {
  if (name !== null) return kind === "origin" ? originName(name) : name;
  const fold = counted(folded, "smaller topic");
  return { moved: "Another topic", folded: fold, exit: LEFT }[kind] ?? NONE;
}

/**
 * Each column's name and what it counts, in full and in short.
 * @param {Layout} layout @param {boolean} onlyMoves
 */
export function headsOf({ totals }, onlyMoves) {
  const moves = counted(totals.moves, "move");
  const [sessions, exits] = ["session", "exit"].map((noun) => counted(totals.sessions, noun));
  const all = onlyMoves ? moves : counted(totals.stays, "stay");
  return {
    from: ["Came from", `${sessions} + ${moves}`, all],
    read: ["Read", onlyMoves ? `${moves} from a topic` : all, all],
    next: ["Read next", onlyMoves ? `${moves} to a topic` : `${moves} + ${exits}`, all],
  };
}

/** @param {Layout} layout */
export const betweenConcepts = ({ moves }) => moves.filter((move) => move.source && move.target);

/** @param {Layout} layout */
export function finding(layout) {
  const [top, second] = betweenConcepts(layout);
  if (!top) return "No visitor went straight from one concept to another.";
  const isTied = second?.count === top.count;
  const times = top.count === 1 ? "once" : `${count(top.count)} times`;
  const rank = isTied ? "one of the most common moves" : "the most common move";
  return `Readers went from ${top.source} to ${top.target} ${times}: ${rank} between concepts.`;
}

/** @param {Layout} layout */
export function note({ totals, without_flows: { frozen, waiting } }) {
  const within = `${count(totals.within)} of ${counted(totals.views, "view")}`;
  return [
    "Each page counts for the concept that it mentions most. A stay is a run of views on one.",
    totals.within && `${within} only continued a stay, and are not drawn.`,
    frozen.length && `Left out: ${counted(frozen.length, "day")} frozen before flows were counted.`,
    waiting.length && `Still to be counted: ${counted(waiting.length, "day")}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** @param {Concept} concept */
export const rowsOf = (concept) =>
  Object.entries(FIGURES).map(([key, name]) => [name, count(concept[key])]);

/** @param {Node} node @param {Layout} layout @param {Diagram} diagram */
export function nodeTip(node, layout, { nodes }) {
  const all = nodes.reduce((sum, each) => sum + (each.column === node.column ? each.count : 0), 0);
  const isWhole = nodes.some(({ column }) => column === "from");
  const what = {
    from: node.kind === "origin" ? "Sessions" : "Moves",
    read: isWhole ? "Stays" : "Moves from it",
    next: node.kind === "exit" ? "Exits" : "Moves to it",
  }[node.column];
  const isConcept = ["concept", "none"].includes(node.kind);
  const concept = isConcept && layout.concepts.find(({ name }) => name === node.name);
  const own = [
    [what, count(node.count)],
    ["Of this column", share(node.count, all)],
  ];
  const sections = [{ rows: own }, { heading: "In all", rows: concept ? rowsOf(concept) : [] }];
  return { title: labelOf(node, layout), sections };
}

/** @param {Ribbon} ribbon @param {Layout} layout @param {Diagram} diagram */
export function ribbonTip(ribbon, layout, { nodes }) {
  const [source, target] = [nodes[ribbon.source], nodes[ribbon.target]];
  const [from, to] = [labelOf(source, layout), labelOf(target, layout)];
  const what = source.kind === "origin" ? "Sessions" : target.kind === "exit" ? "Exits" : "Moves";
  const rows = [
    [what, count(ribbon.count)],
    [`Of all from ${from}`, share(ribbon.count, source.count)],
    [`Of all to ${to}`, share(ribbon.count, target.count)],
  ];
  return { title: `${from} → ${to}`, sections: [{ rows }] };
}

/** @param {Layout} layout @returns {import("../../parts/tables.js").Table[]} */
export function tables({ concepts, entries, moves, totals }) {
  const stays = new Map(concepts.map((concept) => [concept.name, concept.stays]));
  const cut = moves.length < totals.pairs;
  const rest = cut ? ` Of ${count(totals.pairs)} pairs, the smallest are left out.` : "";
  const keys = Object.keys(FIGURES);
  return [
    {
      title: "Moves between concepts",
      note: `A view of one concept, and then one of another, in the same session.${rest}`,
      columns: ["Read", "Read next", "Moves", "Of the first one’s stays"],
      headers: ["source", "target", "moves", "share"],
      names: 2,
      items: moves,
      cells: ({ source, target, count: n }) => [
        ...[source ?? NONE, target ?? NONE],
        ...[count(n), share(n, stays.get(source))],
      ],
      values: ({ source, target, count: n }) => [source, target, n, n / stays.get(source)],
    },
    {
      title: "Stays on each concept",
      note: "Each stay has one beginning and one end.",
      columns: ["Concept", ...Object.values(FIGURES)],
      headers: ["concept", ...keys],
      names: 1,
      items: concepts,
      cells: (concept) => [concept.name ?? NONE, ...keys.map((key) => count(concept[key]))],
      values: (concept) => [concept.name, ...keys.map((key) => concept[key])],
    },
    {
      title: "Where sessions began",
      note: "By the referrer and the concept of their first view.",
      columns: ["Came from", "Concept", "Sessions"],
      headers: ["origin", "concept", "sessions"],
      names: 2,
      items: entries,
      cells: (entry) => [originName(entry.origin), entry.concept ?? NONE, count(entry.count)],
      values: (entry) => [entry.origin, entry.concept, entry.count],
    },
  ];
}
