// @ts-check
/** A view's pictures as one file: side by side, under their titles and over the legend. */

import { byId, setAttributes, svg } from "../parts/dom.js";
import { widthOf } from "../parts/text.js";
import { standalone } from "./standalone.js";

/**
 * @typedef {{canvas: HTMLCanvasElement, x: number, y: number, width: number, height: number}} Inset
 * @typedef {{text: string, width: number, height: number, insets: Inset[]}} Poster
 */

const MARGIN = 24;
const HEAD = 52;
const LINE = 22;
const PNG_SCALE = 2;
/** What every browser's canvas can hold. */
const [LONGEST_SIDE, MOST_PIXELS] = [16384, 16e6];
const NOT_IN_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/**
 * @param {import("../views/index.js").Picture[]} pictures
 * @param {string} about The site and the period.
 * @returns {Poster}
 */
export function posterOf(pictures, about) {
  const { color: ink, fontFamily } = getComputedStyle(document.body);
  const muted = getComputedStyle(byId("sentence")).color;
  const body = svg("g", { "font-size": 12, fill: muted });
  let [width, bottom] = [MARGIN, 0];
  /** @type {Inset[]} */
  const insets = [];
  for (const { title, svg: original, canvas } of pictures) {
    const at = { x: width, y: MARGIN + HEAD };
    const { copy, ...size } = original
      ? standalone(original)
      : { copy: svg("g"), width: canvas?.clientWidth ?? 0, height: canvas?.clientHeight ?? 0 };
    if (canvas) insets.push({ canvas, ...at, ...size });
    body.append(
      svg(
        "text",
        { x: width, y: MARGIN + 14, fill: ink, "font-size": 16, "font-weight": 600 },
        title,
      ),
      svg("text", { x: width, y: MARGIN + 34 }, about),
      setAttributes(copy, at),
    );
    width += Math.ceil(Math.max(size.width, widthOf(title, 16, 600), widthOf(about))) + MARGIN;
    bottom = Math.max(bottom, MARGIN + HEAD + size.height);
  }
  const legend = legendOf(width, bottom + MARGIN / 2);
  body.append(...legend.marks);
  width = Math.ceil(Math.max(width, legend.right + MARGIN));
  const height = Math.ceil(legend.bottom + MARGIN);

  const root = svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": fontFamily },
    svg("title", {}, [...pictures.map(({ title }) => title), about].join(" · ")),
    svg("rect", { width, height, fill: getComputedStyle(byId("bar")).backgroundColor }),
    body,
  );
  const text = new XMLSerializer().serializeToString(root).replace(NOT_IN_XML, "\ufffd");
  return { text, width, height, insets };
}

/** @param {number} width @param {number} y */
function legendOf(width, y) {
  const marks = [];
  let [x, right] = [MARGIN, 0];
  for (const original of byId("legend").querySelectorAll("svg")) {
    const text = original.parentElement?.textContent ?? "";
    const { copy, ...size } = standalone(original);
    if (!size.width) continue;
    const indent = size.width + 8;
    const length = indent + widthOf(text);
    if (x > MARGIN && x + length > width - MARGIN) [x, y] = [MARGIN, y + LINE];
    marks.push(setAttributes(copy, { x, y }), svg("text", { x: x + indent, y: y + 12 }, text));
    right = Math.max(right, x + length);
    x += length + MARGIN;
  }
  return { marks, right, bottom: marks.length ? y + 16 : y };
}

/** @param {Poster} poster */
export function asSvg({ text }) {
  return new Blob([text], { type: "image/svg+xml" });
}

/** @param {Poster} poster */
export async function asPng(poster) {
  const { width, height } = poster;
  const image = new Image();
  image.src = URL.createObjectURL(asSvg(poster));
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const scale = Math.min(
    PNG_SCALE,
    LONGEST_SIDE / Math.max(width, height),
    Math.sqrt(MOST_PIXELS / (width * height)),
  );
  const canvas = new OffscreenCanvas(Math.floor(width * scale), Math.floor(height * scale));
  const context = canvas.getContext("2d");
  context?.drawImage(image, 0, 0, canvas.width, canvas.height);
  context?.scale(scale, scale);
  for (const inset of poster.insets) {
    context?.drawImage(inset.canvas, inset.x, inset.y, inset.width, inset.height);
  }
  return canvas.convertToBlob({ type: "image/png" });
}
