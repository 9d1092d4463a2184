// @ts-check
/** Measures text in the page's font, for SVG, which neither wraps nor shortens it. */

const pen = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);
const family = getComputedStyle(document.body).fontFamily;

/** @param {string} text */
export function widthOf(text, size = 12, weight = 400) {
  pen.font = `${weight} ${size}px ${family}`;
  return pen.measureText(text).width;
}

/** With an ellipsis, if it does not fit. @param {string} text @param {number} room */
export function shortened(text, room, size = 12, weight = 400) {
  if (widthOf(text, size, weight) <= room) return text;
  const kept = [...text];
  while (kept.length > 1 && widthOf(`${kept.join("")}…`, size, weight) > room) kept.pop();
  return `${kept.join("").trimEnd()}…`;
}
