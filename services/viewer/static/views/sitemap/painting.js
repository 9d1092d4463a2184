// @ts-check
/** Paints the map: frames, icons, columns and labels. What is too small to read is folded. */

import { count } from "../../parts/format.js";
import { shortened, widthOf } from "../../parts/text.js";
import { HEATS } from "./relief.js";

/**
 * @typedef {import("./relief.js").Relief} Relief
 * @typedef {import("../../parts/canvas.js").Surface} Surface
 * @typedef {{x: number, y: number, width: number, height: number}} Rectangle
 * @typedef {Rectangle & {icon?: number, directory?: number}} Mark
 * @typedef {{left: number, top: number, cell: number, fit: number}} Lens From cells to pixels.
 */

export const SMALLEST_ICON = 4; // pixels
const SMALLEST_OPEN = 48; // a smaller directory is folded whatever it holds
const LARGEST_FIT = 44;
const TALLEST = 64;
const EDGE = 12;
const INSET = 0.18; // of a cell, around a frame
const CALLOUTS = 3;
const FONT = getComputedStyle(document.body).fontFamily;

/** @param {Relief} relief @param {Surface} surface @param {import("../../parts/camera.js").Camera} camera @returns {Lens} */
export function lensOf({ directories: [root] }, { width, height }, { factor, x, y }) {
  const room = [(width - 2 * EDGE) / root.width, (height - TALLEST - EDGE) / root.height];
  const fit = Math.max(0.01, Math.min(...room, LARGEST_FIT));
  const cell = fit * factor;
  const left = width * (0.5 - x * factor) - (root.width * cell) / 2;
  const top = height * (0.5 - y * factor) - (root.height * cell - (TALLEST - EDGE)) / 2;
  return { left, top, cell, fit };
}

/** An icon, with the column that stands on it. @param {Relief} relief @param {Lens} lens @param {number} icon @returns {Mark} */
export function markOf({ icons, requests, most }, { left, top, cell }, icon) {
  const width = Math.max(cell * 0.76, 3);
  const rise = most > 1 ? ((TALLEST - 6) * requests[icon]) / most : 0;
  const [x, y] = [left + (icons.x[icon] + 0.5) * cell, top + (icons.y[icon] + 0.5) * cell];
  return { icon, x: x - width / 2, y: y - width / 2 - rise, width, height: width + rise };
}

/** @param {Rectangle} a @param {Rectangle} b */
export const meet = (a, b) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/**
 * @param {CanvasRenderingContext2D} pen @param {Surface} surface @param {Relief} relief
 * @param {Lens} lens @param {number | undefined} selected
 * @returns {Mark[]} What can be pointed at, the topmost last.
 */
export function paint(pen, surface, relief, lens, selected) {
  const screen = { x: 0, y: 0, width: surface.width, height: surface.height };
  pen.fillStyle = surface.colour("--surface");
  pen.fillRect(0, 0, screen.width, screen.height);
  pen.textBaseline = "middle";
  const { frames, open } = paintFrames(pen, surface, relief, lens, screen);

  /** @type {Mark[][]} */
  const flat = Array.from({ length: HEATS + 1 }, () => []);
  for (const icon of open.flatMap((directory) => relief.held[directory])) {
    const mark = markOf(relief, lens, icon);
    if (mark.height < mark.width + 1 && meet(mark, screen)) flat[relief.heats[icon]].push(mark);
  }
  flat.forEach((marks, heat) => {
    pen.fillStyle = surface.colour(`--heat-${heat}`);
    for (const { x, y, width, height } of marks) pen.fillRect(x, y, width, height);
  });

  // Columns stand out even from a folded directory. Those in front are painted last.
  const columns = [];
  for (const icon of relief.ranked) {
    const mark = markOf(relief, lens, icon);
    if (mark.height < mark.width + 1) break;
    if (meet(mark, screen)) columns.push(mark);
  }
  const tallest = columns.slice(0, CALLOUTS);
  columns.sort((a, b) => a.y + a.height - b.y - b.height);
  for (const mark of columns) paintColumn(pen, surface, mark, relief.heats[mark.icon ?? 0]);

  if (selected !== undefined) {
    const mark = markOf(relief, lens, selected);
    [pen.strokeStyle, pen.lineWidth] = [surface.colour("--ink"), 2];
    pen.strokeRect(mark.x - 2, mark.y - 2, mark.width + 4, mark.height + 4);
    if (meet(mark, screen)) tallest.unshift(mark);
  }
  const names = placeNames(relief, lens, frames);
  const callouts = placeCallouts(relief, tallest, names, screen);
  for (const name of names) {
    if (callouts.some((callout) => meet(name, callout))) continue;
    paintName(pen, surface, name, name.folded || columns.some((column) => meet(name, column)));
  }
  for (const callout of callouts) paintCallout(pen, surface, callout);
  return [...frames, ...flat.flat(), ...columns, ...callouts];
}

/** @param {CanvasRenderingContext2D} pen @param {Surface} surface @param {Relief} relief @param {Lens} lens @param {Rectangle} screen */
function paintFrames(pen, surface, relief, { left, top, cell }, screen) {
  const frames = [];
  /** The depth of each directory that shows what it holds. */
  const depths = new Map([[0, 0]]);
  const reach = { ...screen, height: screen.height + TALLEST };
  for (const [directory, d] of relief.directories.entries()) {
    const above = depths.get(d.parent ?? -1);
    if (above === undefined) continue;
    const [x, y] = [left + (d.x + INSET) * cell, top + (d.y + INSET) * cell];
    const [width, height] = [(d.width - 2 * INSET) * cell, (d.height - 2 * INSET) * cell];
    if (!meet({ x, y, width, height }, reach)) continue;
    const opens = relief.branches.has(directory) && Math.min(width, height) >= SMALLEST_OPEN;
    const folded = cell < SMALLEST_ICON && !opens;
    const heat = relief.heatOf(relief.totals[directory] / d.pages);
    pen.fillStyle = surface.colour(folded ? `--heat-${heat}` : above % 2 ? "--surface" : "--page");
    pen.beginPath();
    pen.roundRect(x, y, width, height, Math.min(cell / 3, 6));
    pen.fill();
    pen.strokeStyle = surface.colour(folded ? "--surface" : "--frame");
    pen.stroke();
    if (!folded) depths.set(directory, above + 1);
    frames.push({ x, y, width, height, directory, folded });
  }
  return { frames, open: [...depths.keys()] };
}

/** @param {CanvasRenderingContext2D} pen @param {Surface} surface @param {Mark} mark @param {number} heat */
function paintColumn(pen, surface, { x, y, width, height }, heat) {
  pen.fillStyle = surface.colour(`--heat-${heat}`);
  pen.fillRect(x, y, width, height);
  pen.fillStyle = "#0004"; // its side lies in shade
  pen.fillRect(x, y + width, width, height - width);
}

/**
 * Beside the top of each column, and clear of directories' names where that can be.
 * @param {Relief} relief @param {Mark[]} marks @param {Rectangle[]} names @param {Rectangle} screen
 */
function placeCallouts(relief, marks, names, screen) {
  /** @type {(Mark & {text: string})[]} */
  const placed = [];
  for (const { icon = 0, ...mark } of marks) {
    const [page, requests] = [relief.icons.page[icon], relief.requests[icon]];
    const isMinor = icon !== marks[0].icon && requests < relief.most / 4;
    if (isMinor || placed.some((other) => other.icon === icon)) continue;
    const name = shortened(page.slice(0, 120), Math.min(280, screen.width / 2 - 60), 12, 500);
    const text = `${name}  ${count(requests)}`;
    const [width, height] = [widthOf(text, 12, 500) + 12, 20];
    const sides = [mark.x + mark.width + 5, mark.x - 5 - width];
    const spots = [-10, -20, 0, 10, 20]
      .filter((drop) => drop < mark.height - 10)
      .flatMap((drop) => sides.map((x) => ({ x, y: Math.max(2, mark.y + drop), width, height })))
      .filter(({ x }) => x >= 0 && x + width <= screen.width)
      .filter((box) => ![...placed, ...marks].some((other) => meet(box, other)));
    const spot = spots.find((box) => !names.some((other) => meet(box, other))) ?? spots[0];
    if (spot) placed.push({ ...spot, icon, text });
  }
  return placed;
}

/** @param {CanvasRenderingContext2D} pen @param {Surface} surface @param {Rectangle & {text: string}} callout */
function paintCallout(pen, surface, { x, y, width, height, text }) {
  pen.fillStyle = surface.colour("--ink");
  pen.beginPath();
  pen.roundRect(x, y, width, height, 4);
  pen.fill();
  [pen.font, pen.fillStyle] = [`500 12px ${FONT}`, surface.colour("--surface")];
  pen.fillText(text, x + 6, y + height / 2 + 0.5);
}

/**
 * Each in its own header, or on its folded block, so that no two can meet.
 * @param {Relief} relief @param {Lens} lens
 * @param {(Rectangle & {directory: number, folded: boolean})[]} frames
 */
function placeNames({ directories }, { cell }, frames) {
  return frames.flatMap(({ directory, folded, ...frame }) => {
    const { path, parent, header } = directories[directory];
    const band = folded ? Math.min(frame.height, 18) : (header + 0.4) * cell;
    const size = Math.min(Math.floor(band), parent ? 11 : 12);
    const x = Math.max(frame.x, 0) + Math.max(3, 0.44 * cell);
    const room = frame.x + frame.width - x - 2;
    if (size < 9 || room < 24) return [];
    const weight = parent ? 400 : 600;
    const name = path.slice(parent ? directories[parent].path.length + 1 : 1).slice(0, 80);
    const text = shortened(name, room, size, weight);
    if (text !== name && text.length < 5) return [];
    const [y, width] = [frame.y + (band - size) / 2 + 0.5, widthOf(text, size, weight)];
    return [{ x, y, width, height: size, text, weight, folded, quiet: !!parent && !folded }];
  });
}

/**
 * @param {CanvasRenderingContext2D} pen @param {Surface} surface
 * @param {ReturnType<typeof placeNames>[number]} name @param {boolean} outlined
 */
function paintName(pen, surface, { x, y, height, text, weight, quiet }, outlined) {
  pen.font = `${weight} ${height}px ${FONT}`;
  [pen.strokeStyle, pen.lineWidth, pen.lineJoin] = [surface.colour("--page"), 2.5, "round"];
  if (outlined) pen.strokeText(text, x, y + height / 2);
  pen.fillStyle = surface.colour(quiet ? "--muted" : "--ink");
  pen.fillText(text, x, y + height / 2);
}
