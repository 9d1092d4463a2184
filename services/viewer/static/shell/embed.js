// @ts-check
/** The page inside a dashboard's frame: the view alone, in the dashboard's theme. */

import { byId, setAttributes, setText } from "../parts/dom.js";
import { periodName } from "../parts/format.js";
import { liveness } from "./header.js";
import { addressAfter, isEmbedded } from "./state.js";

const SMALLEST = 0.6; // below this scale no label can be read, so the drawing scrolls instead
const LOWEST_CHART = 380;

export function mountEmbed() {
  // A frame later than the views, which also answer to a change of size.
  const soon = () => requestAnimationFrame(() => requestAnimationFrame(fit));
  new ResizeObserver(soon).observe(byId("drawing"));
}

/** Two views have a least size of their own. They are shrunk to the frame. */
export function fit() {
  if (!isEmbedded()) return;
  const chart = document.querySelector(".interest .chart");
  if (chart instanceof HTMLElement) {
    const scale = scaleFor(chart.getBoundingClientRect().height / LOWEST_CHART);
    chart.style.zoom = String(scale);
    chart.classList.toggle("shrunk", scale < 1);
  }
  const surface = document.querySelector(".exploration .surface");
  if (surface instanceof HTMLElement && surface.parentElement) {
    const { offsetWidth: width, offsetHeight: height } = surface.parentElement;
    const scale = scaleFor(Math.min(width / surface.offsetWidth, height / surface.offsetHeight));
    surface.style.scale = String(scale);
    surface.style.translate = `${Math.max(0, (width - scale * surface.offsetWidth) / 2)}px`;
  }
}

/** @param {number} fitting */
const scaleFor = (fitting) => Math.max(SMALLEST, Math.min(1, Math.floor(fitting * 100) / 100 || 1));

/** @param {import("./load.js").Scene} scene @param {import("./state.js").State} state */
export function showEmbed(scene, state) {
  const root = document.documentElement;
  root.classList.toggle("embedded", isEmbedded());
  root.style.colorScheme = state.theme === "light" || state.theme === "dark" ? state.theme : "";
  if (!isEmbedded()) return;
  // Without the bar, nothing else would tell that `latest` has stood still since last week.
  const frozen = scene.chosen.some((day) => "frozen" in day && day.frozen) && "Frozen";
  const period = scene.chosen.length && periodName(scene.period);
  setText(byId("stamp"), [period, frozen || liveness(scene)[1]].filter(Boolean).join(" · "));
  setAttributes(byId("stamp"), { href: addressAfter({ embed: undefined, theme: undefined }) });
}
