// @ts-check
/** All concepts on one pair of axes, each named at the end of its line. */

import { svg } from "../../parts/dom.js";
import { shortened, widthOf } from "../../parts/text.js";
import { peakOf } from "./figures.js";
import { Plot } from "./plot.js";
import { linearScale, logScale, spread, tickRoom } from "./scales.js";

export const COLOURS = 8;
const MOST_NAMED = 60;
const ROW = 17;
const LEADER = 24;
const [HEAD, FOOT] = [12, 28];
/** Beyond this ratio of peaks, a linear scale presses the small concepts flat. */
const WIDE_APART = 12;

/** @param {import("./figures.js").Layout} layout */
export function suitsLog({ concepts }) {
  const peaks = concepts.map(peakOf).filter(Boolean);
  return Math.max(...peaks) > WIDE_APART * Math.min(...peaks);
}

/** @type {import("./chart.js").Arrangement} */
export function together(layout, { width, height, marked, log }) {
  const { concepts } = layout;
  const named = concepts.slice(0, MOST_NAMED);
  height = Math.max(height, named.length * ROW + HEAD + FOOT);
  const scale = log
    ? logScale(concepts.flatMap(({ interest }) => interest))
    : linearScale(Math.max(...concepts.map(peakOf)), 6);
  const left = tickRoom([scale]);
  const room = Math.min(width * 0.28, Math.max(...named.map(({ name }) => widthOf(name, 12, 600))));
  const box = {
    left,
    top: HEAD,
    width: width - left - LEADER - room,
    height: height - HEAD - FOOT,
  };
  const plot = new Plot(layout, box, scale);
  const lines = concepts.map((series) => plot.line(series, false));

  // By name, so that two concepts keep their colours when they change places.
  const coloured = named.slice(0, COLOURS).map(({ name }) => name);
  coloured.sort();
  for (const { series, group } of lines) {
    const place = coloured.indexOf(series.name);
    if (place < 0) group.classList.add("minor");
    else group.style.setProperty("--hue", `var(--series-${place + 1})`);
  }

  const ends = lines
    .slice(0, MOST_NAMED)
    .map((line) => ({ line, y: plot.y(line.series.interest.findLast((v) => v !== null) ?? 0) }))
    .sort((a, b) => a.y - b.y);
  const wanted = ends.map(({ y }) => y);
  const x = left + box.width;
  spread(wanted, ROW, HEAD, HEAD + box.height).forEach((place, i) => {
    const { line, y } = ends[i];
    const name = shortened(line.series.name, room, 12, 600);
    line.group.append(
      svg("path", {
        class: "leader",
        d: `M${x} ${y}C${x + 9} ${y} ${x + 9} ${place} ${x + 19} ${place}`,
      }),
      svg("text", { class: "name", x: x + LEADER, y: place + 4 }, name),
    );
  });
  return { height, lines, axes: [plot.axes(marked)] };
}
