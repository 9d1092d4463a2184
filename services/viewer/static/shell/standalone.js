// @ts-check
/** Copies an SVG from the page so that it looks the same without the page's style sheets. */

import { setAttributes } from "../parts/dom.js";

const INHERITED = `fill fill-opacity fill-rule stroke stroke-width stroke-opacity stroke-dasharray
  stroke-dashoffset stroke-linecap stroke-linejoin paint-order marker-start marker-mid marker-end
  font-family font-size font-weight font-style letter-spacing text-anchor dominant-baseline
  shape-rendering visibility`.split(/\s+/);
/** The others, each with the value that goes without saying. */
const OWN = Object.entries({
  opacity: "1",
  "clip-path": "none",
  "vector-effect": "none",
  "stop-color": "rgb(0, 0, 0)",
  "stop-opacity": "1",
});
const OF_THE_PAGE = /^(class|style|tabindex|role|aria-.*|data-.*)$/;

/** @param {SVGSVGElement} original It must be on the screen. */
export function standalone(original) {
  const { width, height } = original.getBoundingClientRect();
  const copy = setAttributes(copyOf(original), { width, height });
  return { copy, width, height };
}

/** @param {Element} original @param {CSSStyleDeclaration} [above] */
function copyOf(original, above) {
  const copy = /** @type {Element} */ (original.cloneNode());
  const style = getComputedStyle(original);
  for (const name of copy.getAttributeNames()) {
    if (OF_THE_PAGE.test(name)) copy.removeAttribute(name);
  }
  const unsaid = [...INHERITED.map((name) => [name, above?.getPropertyValue(name)]), ...OWN];
  for (const [name = "", otherwise] of unsaid) {
    const value = style.getPropertyValue(name);
    if (value === otherwise) copy.removeAttribute(name);
    else copy.setAttribute(name, portable(value));
  }
  if (above && style.transform !== "none" && original instanceof SVGGraphicsElement) {
    copy.setAttribute("transform", transformOf(original));
  }
  for (const child of original.childNodes) {
    if (!(child instanceof Element)) copy.append(child.cloneNode());
    else if (getComputedStyle(child).display !== "none") copy.append(copyOf(child, style));
  }
  return copy;
}

/** Whether it comes from the attribute or from a style sheet. @param {SVGGraphicsElement} element */
function transformOf(element) {
  const outer = /** @type {SVGGraphicsElement} */ (element.parentNode).getScreenCTM?.();
  const inner = element.getScreenCTM();
  if (!outer || !inner) return element.getAttribute("transform") ?? "";
  const { a, b, c, d, e, f } = outer.inverse().multiply(inner);
  return `matrix(${[a, b, c, d, e, f].map((number) => +number.toFixed(5))})`;
}

/** Drawing programs do not read the form that mixed colours are computed in. @param {string} value */
function portable(value) {
  return value.replace(
    /color\(srgb (\S+) (\S+) ([^\s)]+)(?: \/ ([^)]+))?\)/,
    (_, r, g, b, alpha) => {
      const channels = [r, g, b].map((channel) => Math.round(channel * 255)).join(", ");
      return alpha ? `rgba(${channels}, ${alpha})` : `rgb(${channels})`;
    },
  );
}
